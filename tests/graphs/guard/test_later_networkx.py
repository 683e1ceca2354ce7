"""A copy of NetworkX with a later version, and with one thing changed."""

import json
import os
import re
import shutil
from pathlib import Path

import networkx as nx
import pytest
from reference import run_python

from nx_detuf._backend_info import FUNCTIONS
from nx_detuf._graphs.guard import _imitated, _releases

SCRIPT = """
    import json, networkx as nx, nx_detuf, pandas as pd

    def script(**options):
        edges = [(i * 7919 % 2003 * 64, i * 104729 % 1999 * 64) for i in range(4000)]
        G = nx.Graph()
        for u, v in edges:
            G.add_edge(u, v)
        deferred = [type(H._adj) is not dict for H in (G, nx.from_edgelist(edges))]
        sets = [list(c) for c in nx.connected_components(G, **options)]
        found = [sets, list(nx.minimum_spanning_tree(G, **options).edges(data=True))]
        for call in [lambda: G.add_edge(-1, -1), *EXTRA(G, options)]:
            try:
                found.append(repr(call()))
            except Exception as error:
                found.append(repr(error))
        return found, deferred

    EXTRA = lambda G, options: [MORE]
    expected = script()[0]
    assert script(backend="detuf")[0] == expected
    with nx_detuf.enable(), nx_detuf.profile() as seen:
        found, deferred = script()
    assert found == expected
    calls = [[call.name, call.declined] for call in seen.calls]
    print(json.dumps({"deferred": deferred, "calls": calls, "last": found[-1]}))
"""
CAN_GROW = hasattr(nx.config.backend_priority, "classes")


@pytest.fixture
def later(tmp_path):
    """Runs the script under a changed copy, and returns what it saw."""
    root = tmp_path / "networkx"
    ignored = shutil.ignore_patterns("__pycache__", "tests")
    # The default way to copy calls CopyFile2 on Windows, which Wine 8 lacks.
    shutil.copytree(Path(nx.__file__).parent, root, ignore=ignored, copy_function=shutil.copy)

    def edit(file, pattern, replacement):
        text, count = re.subn(pattern, replacement, (root / file).read_text("utf-8"), count=1)
        assert count == 1
        (root / file).write_text(text, "utf-8")

    def run(*edits, extra=""):
        edit("__init__.py", r'__version__ = ".*"', '__version__ = "99.0"')
        for arguments in edits:
            edit(*arguments)
        path = os.pathsep.join(filter(None, [str(tmp_path), os.environ.get("PYTHONPATH")]))
        return json.loads(
            run_python(SCRIPT.replace("MORE", extra), env=os.environ | {"PYTHONPATH": path})
        )

    return run


ALL_OURS = [["connected_components", None], ["minimum_spanning_tree", None]]


def test_a_new_version_with_other_comments_and_docstrings_stays_fast(later):
    seen = later(
        ("classes/graph.py", "Add an edge between u and v", "Join u and v"),
        ("classes/graph.py", "# add the edge", "# now join them\n"),
        (
            "classes/graph.py",
            r"    def order\(",
            "    def new(self):\n        pass\n\n    def order(",
        ),
    )
    assert (seen["deferred"], seen["calls"]) == ([CAN_GROW, True], ALL_OURS)


@pytest.mark.parametrize("parameters", ["G, *, turbo=False, ", "G, turbo=False, "])
def test_a_new_parameter_is_fine_at_its_default(later, parameters):
    seen = later(
        ("algorithms/tree/mst.py", r"(def minimum_spanning_tree\()G, ", rf"\1{parameters}"),
        extra="lambda: len(nx.minimum_spanning_tree(G, turbo=True, **options))",
    )
    assert seen["calls"][:2] == ALL_OURS
    assert seen["calls"][2][0] == "minimum_spanning_tree"
    assert "parameter" in seen["calls"][2][1]


def test_a_new_check_in_add_edge_is_made(later):
    check = r"\1        if u == -1:\n            raise ValueError('no')\n"
    seen = later(("classes/graph.py", r"(        u, v = u_of_edge, v_of_edge\n)", check))
    assert (seen["deferred"], seen["calls"]) == ([False, False], ALL_OURS)
    assert seen["last"] == "ValueError('no')"


def test_another_order_of_search_is_kept(later):
    seen = later(("algorithms/components/connected.py", r"in adj\[v\]:", "in reversed(adj[v]):"))
    declined = ["connected_components", "NetworkX 99.0 has changed _plain_bfs"]
    assert (seen["deferred"], seen["calls"]) == ([CAN_GROW, True], [declined, ALL_OURS[1]])


@pytest.mark.parametrize(
    ("edit", "call"),
    [
        (
            ("readwrite/edgelist.py", r"u = s.pop\(0\)", "u = s.pop(0).upper()"),
            "nx.read_edgelist([f'a{k} b' for k in range(2000)], **options).edges",
        ),
        (
            ("convert_matrix.py", r"python_type\(A\[u, v\]\)", "-python_type(A[u, v])"),
            "nx.from_pandas_adjacency(pd.DataFrame([[1] * 50] * 50), **options).size('weight')",
        ),
        (
            ("classes/graph.py", r"G.graph.update\(deepcopy\(self.graph\)\)", "G.name = 'new'"),
            "nx.from_edgelist(list(G.edges), **options).to_directed().name",
        ),
        (
            (
                "algorithms/components/strongly_connected.py",
                "source in G:",
                "source in [*G][::-1]:",
            ),
            "list(nx.strongly_connected_components(nx.empty_graph(900, nx.DiGraph), **options))",
        ),
    ],
    ids=["reader", "matrix", "copy", "strong"],
)
def test_a_change_to_one_function_is_followed_and_costs_the_others_nothing(later, edit, call):
    seen = later(edit, extra=f"lambda: {call}")
    assert (seen["deferred"], seen["calls"][:2]) == ([CAN_GROW, True], ALL_OURS)
    assert "Error" not in seen["last"]


def test_the_installed_release_is_recorded_if_it_is_tested():
    root = Path(nx.__file__).parent
    unknown = [place for place in _imitated.PLACES if not _releases.is_known(root, place)]
    assert unknown == [] or not _releases.IS_TESTED
    assert set(FUNCTIONS) <= _imitated.JOBS.keys()
    recorded = json.loads(_releases.KNOWN.read_text("utf-8")).keys()
    assert {p for p in _imitated.PLACES if not p.startswith(_imitated.GRAPH_CLASSES)} <= recorded


def test_a_tested_release_is_never_parsed(monkeypatch):
    monkeypatch.setattr(_releases, "is_known", lambda *_: False)
    assert (_releases.changed_for("deferring") is None) == (nx.__version__ in _releases.TESTED)


def test_code_without_its_source_counts_as_changed(tmp_path):
    assert not _releases.is_known(tmp_path, "classes.graph:Graph.add_edge")
