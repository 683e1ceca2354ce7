import inspect
import json
import logging
import os
import re
import subprocess
import sys
from pathlib import Path

import networkx as nx
import pytest
from reference import run_python

import nx_detuf
from nx_detuf._backend_info import ALGORITHMS, BUILDERS, FUNCTIONS, FUNCTIONS_WITH_TIES


@pytest.mark.parametrize("name", FUNCTIONS)
def test_signature_and_metadata_match_networkx(name):
    def parameters(function):
        return [
            (p.name, p.kind, p.default) for p in inspect.signature(function).parameters.values()
        ]

    theirs = getattr(nx, name)
    extra = [("ties", "order")] * (name in FUNCTIONS_WITH_TIES) + [("n_jobs", None)]
    keywords = [(key, inspect.Parameter.KEYWORD_ONLY, default) for key, default in extra]
    expected = parameters(theirs.orig_func)
    if name in ("from_numpy_array", "from_pandas_adjacency") and expected[-1][0] != "nonedge":
        expected.append(("nonedge", inspect.Parameter.KEYWORD_ONLY, 0))  # new in NetworkX 3.7
    assert parameters(getattr(nx_detuf, name)) == expected + keywords
    assert "detuf" in theirs.backends
    assert name in nx_detuf.__all__


def test_every_public_name_loads():
    assert all(getattr(nx_detuf, name) for name in dir(nx_detuf))
    assert not hasattr(nx_detuf, "pagerank")


@pytest.mark.parametrize(
    ("function", "n", "args", "kwargs", "ours"),
    [
        (nx.is_connected, 5000, (), {}, True),
        (nx.is_connected, 5, (), {}, False),
        (nx.is_connected, 5, (), {"n_jobs": 1}, True),
        (nx.node_connected_component, 5000, (7,), {}, True),
        (nx.node_connected_component, 5000, (-1,), {}, False),
        (nx.node_connected_component, 5000, (), {"n": -1}, False),
        (nx.minimum_spanning_tree, 5000, (), {}, True),
        (nx.minimum_spanning_tree, 5, (), {}, False),
        (nx.minimum_spanning_tree, 5, (), {"ties": "nodes"}, True),
        (nx.minimum_spanning_tree, 5000, ("weight", "prim"), {}, False),
        (nx.minimum_spanning_edges, 5000, ("boruvka",), {}, False),
        (nx.maximum_spanning_edges, 5000, (), {"algorithm": "prim"}, False),
        (nx.partition_spanning_tree, 5000, (), {}, True),
        (nx.has_bridges, 5000, (), {}, True),
        (nx.has_bridges, 5, (), {}, False),
        (nx.has_bridges, 5000, (7,), {}, True),
        (nx.has_bridges, 5000, (), {"root": -1}, False),
    ],
)
def test_priority_uses_the_backend_where_it_gains(caplog, function, n, args, kwargs, ours):
    G = nx.path_graph(n)
    G.add_node(-1)
    priority = nx.config.backend_priority(algos=["detuf"], generators=["detuf"])
    with priority, caplog.at_level(logging.DEBUG, "networkx"):
        function(G, *args, **kwargs)
    assert ("Using backend 'detuf'" in caplog.text) == ours


def test_importing_networkx_loads_only_our_metadata():
    code = """
        import sys, networkx
        print(sorted(m for m in sys.modules if m.startswith(("nx_detuf", "numpy", "joblib"))))
    """
    assert run_python(code) == "['nx_detuf', 'nx_detuf._backend_info']"


def test_a_declined_call_loads_nothing():
    code = """
        import sys, networkx as nx
        nx.config.backend_priority(algos=["detuf"], generators=["detuf"])
        G = nx.path_graph(3)
        assert nx.is_connected(G) and len(nx.minimum_spanning_tree(G.subgraph([0, 1]))) == 2
        print("nx_detuf.backend._interface" in sys.modules, {"numpy", "joblib"} & set(sys.modules))
    """
    assert run_python(code) == "True set()"


def run_networkx_tests(folder, modules, **settings):
    environment = os.environ | settings | {"PYTHONPATH": str(Path(__file__).parent)}
    options = ["-q", "-p", "count_calls", "-p", "no:cacheprovider", "--pyargs"]
    done = subprocess.run(
        [sys.executable, "-m", "pytest", *options, *(f"networkx.{name}" for name in modules)],
        cwd=folder,
        env=environment,
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stdout[-4000:] + done.stderr[-4000:]
    return json.loads((folder / "calls.json").read_text())


def test_networkx_own_tests_pass_and_reach_every_function(tmp_path):
    counts = run_networkx_tests(
        tmp_path,
        ["algorithms.components", "algorithms.tree", "algorithms.tests.test_bridges"],
        NETWORKX_TEST_BACKEND="detuf",
        NETWORKX_FALLBACK_TO_NX="True",
    )
    assert set(counts["calls"]) >= set(ALGORITHMS)


def test_networkx_own_tests_pass_on_deferred_graphs(tmp_path):
    """`tools/check-networkx` runs them all."""
    counts = run_networkx_tests(
        tmp_path,
        [
            *(f"tests.test_convert{part}" for part in ("", "_numpy", "_pandas", "_scipy")),
            "readwrite.tests.test_edgelist",
        ],
        NETWORKX_BACKEND_PRIORITY_ALGOS="detuf",
        NETWORKX_BACKEND_PRIORITY_GENERATORS="detuf",
    )
    assert set(counts["deferred"]) >= set(BUILDERS[1:])
    assert set(counts["calls"]) >= set(BUILDERS)


@pytest.mark.usefixtures("enabled")
def test_networkx_own_tests_pass_on_grown_graphs(tmp_path):
    counts = run_networkx_tests(
        tmp_path,
        ["classes", "readwrite.tests.test_edgelist", "algorithms.operators"],
        **{f"NETWORKX_BACKEND_PRIORITY_{x}": "detuf" for x in ("ALGOS", "GENERATORS", "CLASSES")},
    )
    assert counts["tests"]["met a deferred graph"] > 50


def test_enable_comes_first_in_every_list_and_can_be_undone():
    lists = nx.config.backend_priority
    with lists(algos=["networkx", "detuf"], generators=["networkx"]):
        lists["is_tree"] = ["networkx"]
        try:
            before = dict(lists)
            with pytest.raises(LookupError), nx_detuf.enable():
                assert {*map(tuple, lists.values())} <= {("detuf", "networkx"), ("detuf",)}
                assert lists.algos == lists.generators == lists["is_tree"] == ["detuf", "networkx"]
                raise LookupError
            assert dict(lists) == before
        finally:
            del lists["is_tree"]


def test_enable_acts_at_once_and_small_graphs_load_no_numpy():
    code = """
        import sys, networkx as nx, nx_detuf
        nx_detuf.enable()
        G = nx.Graph()
        G.add_edge(1, 2, weight=3)
        print(G, 1 in G, list(G), G.size("weight"), nx.is_connected(nx.path_graph(5)))
        print(set(map(tuple, nx.config.backend_priority.values())), "numpy" in sys.modules)
    """
    lines = ["Graph with 2 nodes and 1 edges True [1, 2] 3.0 True", "{('detuf',)} False"]
    assert run_python(code).splitlines() == lines


def test_the_table_lists_each_function_of_the_backend_and_so_does_the_manual():
    root = Path(__file__).parents[2]
    defined = {
        name: path.stem
        for path in (root / "nx_detuf" / "backend").glob("*.py")
        for name in re.findall(r"@gated\ndef (\w+)", path.read_text("utf-8"))
    }
    assert defined == {name: module for name, (module, _) in FUNCTIONS.items()}
    for_type_checkers = (root / "nx_detuf" / "__init__.py").read_text("utf-8")
    assert set(defined.values()) <= set(re.findall(r"(\w+) import \*", for_type_checkers))
    reference = (root / "docs" / "api.rst").read_text("utf-8")
    assert defined.keys() <= set(re.findall(r"autofunction:: (\w+)", reference))


@pytest.mark.parametrize("source", [nx, nx_detuf], ids=["dicts", "deferred"])
@pytest.mark.parametrize("shared", ["backends", "detuf"])
def test_a_thread_never_finds_a_conversion_that_another_has_cached(source, shared):
    """Hold the dicts that a thread would hold, were it paused within the dispatcher."""
    G = source.from_edgelist(nx.utils.pairwise(range(2000)))
    backends = G.__networkx_cache__.setdefault("backends", {})
    held = backends.setdefault("detuf", {}) if shared == "detuf" else backends
    assert nx.is_connected(G, backend="detuf")
    if shared == "backends":  # two threads go on from there
        backends.setdefault("detuf", {})["key"] = G
        held = backends.setdefault("detuf", {})
    assert (held, G.__networkx_cache__) == ({}, {})


@pytest.mark.slow
def test_threads_that_ask_one_graph_get_no_warning():
    code = """
        import sys, warnings, networkx as nx
        from concurrent.futures import ThreadPoolExecutor
        G = nx.Graph((k, k + 1) for k in range(0, 2000, 2))
        warnings.simplefilter("error")
        sys.setswitchinterval(1e-6)
        def ask(start):
            nodes = [k % 2000 for k in range(start, start + 15_000)]
            return sum(len(nx.node_connected_component(G, n, backend="detuf")) for n in nodes)
        with ThreadPoolExecutor(4) as pool:
            print(sum(pool.map(ask, range(4))), G.__networkx_cache__)
    """
    assert run_python(code) == "120000 {}"
