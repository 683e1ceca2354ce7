"""A copy of NetworkX with a later version, and with one thing changed."""

import json
import re

import networkx as nx
import pytest
from later_networkx import Later, environment
from reference import run_python

SCRIPT = """
    import json, warnings, networkx as nx, nx_detuf
    from graph_parity import outcome

    def script(**options):
        edges = [(i * 7919 % 2003 * 64, i * 104729 % 1999 * 64) for i in range(4000)]
        G = nx.Graph()
        for u, v in edges:
            G.add_edge(u, v)
        found = [len(G.edges), G.size()]
        deferred = [type(H._adj) is not dict for H in (G, nx.from_edgelist(edges))]
        found += [list(c) for c in nx.connected_components(G, **options)]
        found += [list(nx.minimum_spanning_tree(G, **options).edges(data=True))]
        return [*found, outcome(lambda: G.add_edge(-1, -1)), outcome(lambda: EXTRA)], deferred

    expected = script()[0]
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        with nx_detuf.enable(), nx_detuf.profile() as seen:
            found, deferred = script()
        assert found == expected
        assert script(backend="detuf")[0] == expected
    print(json.dumps({
        "deferred": deferred,
        "ours": [call.name for call in seen.calls if not call.declined],
        "off": {c.name: c.declined for c in seen.calls if c.declined and "small" not in c.declined},
        "warnings": [[str(x.message), x.filename] for x in caught],
        "bad edge": repr(found[-2]),
        "extra": repr(found[-1]),
    }))
"""
CAN_GROW = hasattr(nx.config.backend_priority, "classes")
needs_constructors = pytest.mark.skipif(not CAN_GROW, reason="they are dispatched from 3.6 on")
pytestmark = pytest.mark.slow
GRAPH, MST, VIEWS = "classes/graph.py", "algorithms/tree/mst.py", "classes/reportviews.py"
CONNECTED, DISPATCHER = "algorithms/components/connected.py", "utils/backends.py"
TREES = "minimum_spanning_tree", "minimum_spanning_edges"  # NetworkX's first calls the second
REVERSED_TIES = MST, r"sorted\(open_edges, key", "sorted(open_edges[::-1], key"
NEW_CHECK = (
    GRAPH,
    r"(        u, v = u_of_edge, v_of_edge\n)",
    r"\1        if u == -1:\n            raise ValueError('no')\n",
)


@pytest.fixture
def later(tmp_path):
    """Runs a program under a changed copy, and returns what it printed as JSON."""
    copy = Later(tmp_path)

    def run(*edits, extra="None", code=SCRIPT):
        for edit in edits:
            copy.edit(*edit)
        return json.loads(run_python(code.replace("EXTRA", extra), env=copy.env))

    run.root = copy.root
    return run


def assert_all_is_on(seen):
    assert (seen["deferred"], seen["off"], seen["warnings"]) == ([CAN_GROW, True], {}, [])
    assert seen["ours"][:2] == ["connected_components", "minimum_spanning_tree"]


def assert_only_off(seen, *names):
    assert sorted(seen["off"]) == sorted(names)
    assert all(reason.startswith("NetworkX 99.0 has changed") for reason in seen["off"].values())
    assert len(seen["warnings"]) == 1


@pytest.mark.parametrize(
    "edits",
    [
        [(GRAPH, "Add an edge between u and v", "Join"), (GRAPH, "# add the edge", "# join\n")],
        [(GRAPH, r"    def order\(", "    def new(self):\n        pass\n\n    def order(")],
        [(VIEWS, r"def __len__\(self\):", "def __len__(self) -> int:", 0)],
        [("classes/graphviews.py", r"\bnewG\b", "view", 0), (MST, r"\bsubtrees\b", "forest", 0)],
        [
            (MST, r" +edges_added \+= 1\n.*\n +return\n|\Z", "", 0),  # as 3.7 has it
            (MST, r"(    included_edges = \[\]\n)", r"\1    missing = len(G) - 1\n"),
            (
                MST,
                r"( +)(subtrees.union\(u, v\)\n)",
                r"\1\2\1missing -= 1\n\1if not missing:\n\1    return\n",
                2,
            ),
        ],
    ],
    ids=["comments", "method", "annotations", "variables", "early end"],
)
def test_a_change_that_alters_no_answer_leaves_all_on(later, edits):
    assert_all_is_on(later(*edits))


def test_another_order_of_ties_turns_off_trees_with_one_warning(later):
    seen = later(REVERSED_TIES, extra="nx.minimum_spanning_edges(G, **options)")
    assert_only_off(seen, *TREES)
    assert (seen["deferred"], seen["ours"]) == ([CAN_GROW, True], ["connected_components"])
    ((message, filename),) = seen["warnings"]
    assert message.startswith("NetworkX 99.0 has changed kruskal_mst_edges")
    assert "minimum_spanning_tree" in message
    assert "a newer nx-detuf" in message
    assert 'pip install "networkx<' in message
    assert filename == "<string>"


@pytest.mark.parametrize(
    "edges",
    [
        "open_edges[::-1] if len(G) > 1000 else open_edges",
        "len(G) > len('x' * 10) ** 3 and open_edges[::-1] or open_edges",
        "open_edges[:: 1 - 2 * (len(G) > 10**3)]",
        "open_edges[:1000]",
        "[x for _ in range(len(G) // 10**3) for x in open_edges[::-1]] + open_edges",
        "nx.utils.misc.in_order(open_edges)",
    ],
)
def test_a_change_that_only_large_graphs_meet_turns_off_trees(later, edges):
    helper = "\n\ndef in_order(x):\n    return x[::-1] if len(x) > 10**3 else x\n"
    seen = later(
        (MST, r"sorted\(open_edges, key", f"sorted({edges}, key"), ("utils/misc.py", r"\Z", helper)
    )
    assert_only_off(seen, *TREES)


def test_another_order_of_search_is_kept(later):
    seen = later((CONNECTED, r"in adj\[v\]:", "in reversed(adj[v]):"))
    assert seen["off"] == {"connected_components": "NetworkX 99.0 has changed _plain_bfs"}
    assert (seen["deferred"], seen["ours"]) == ([CAN_GROW, True], ["minimum_spanning_tree"])


def test_a_new_check_in_add_edge_ends_deferring_alone(later):
    seen = later(NEW_CHECK)
    assert_only_off(seen, "from_edgelist", *["Graph"] * CAN_GROW)
    assert seen["deferred"] == [False, False]
    assert seen["ours"] == ["connected_components", "minimum_spanning_tree"]
    assert "turned off deferring" in seen["warnings"][0][0]
    assert "ValueError" in seen["bad edge"]


@needs_constructors
def test_a_changed_view_fills_the_graph_that_it_is_used_on(later):
    seen = later((VIEWS, r"yield \(n, len\(nbrs\) \+ \(n in nbrs\)\)", "yield (n, 2 * len(nbrs))"))
    assert_only_off(seen, "degree views")
    assert seen["deferred"] == [False, True]


def test_a_changed_subgraph_costs_only_calls_on_views(later):
    seen = later(
        ("classes/coreviews.py", r"2 \* len\(", "3 * len(", 0),
        extra="nx.connected_components(nx.subgraph_view(G, filter_node=nx.filters.show_nodes("
        "list(G)[:900])), **options)",
    )
    assert_only_off(seen, "connected_components")
    assert seen["ours"] == ["connected_components", "minimum_spanning_tree"]


@pytest.mark.parametrize(
    ("old", "new", "files"),
    [
        (r"\b_clear_cache\b", "_forget", "**/*.py"),
        (r"\borig_func\b", "plain", "**/*.py"),
        (r"\bdataview\b", "with_data", VIEWS),
    ],
)
def test_a_renamed_private_name_costs_nothing(later, old, new, files):
    for path in later.root.glob(files):
        path.write_text(re.sub(old, new, path.read_text("utf-8")), "utf-8")
    assert_all_is_on(later(extra="nx.from_edgelist([(0, 1)], **options)"))


@pytest.mark.parametrize("name", ["_adjdict", "_nodes_nbrs", "_atlas", "NODE_OK", "_node"])
def test_a_renamed_field_that_we_read_gives_no_wrong_answer(later, name):
    for path in later.root.glob("**/*.py"):
        path.write_text(re.sub(rf"\b{name}\b", f"{name}2", path.read_text("utf-8")), "utf-8")
    seen = later(extra="nx.connected_components(G.subgraph(list(G)[9:]), **options)")
    assert "Error" not in seen["extra"]
    assert len(seen["warnings"]) == bool(seen["off"])


def test_a_dispatcher_with_another_cache_turns_the_algorithms_off(later):
    seen = later((DISPATCHER, r'setdefault\("backends"', 'setdefault("converted"', 0))
    assert_only_off(seen, "connected_components", *TREES)
    assert seen["deferred"] == [CAN_GROW, True]


@pytest.mark.parametrize(
    ("edits", "error"),
    [
        ([], "NotImplementedError('mine')"),
        ([(DISPATCHER, r"\btry_order\b", "order", 0)], "RuntimeError"),
        ([(DISPATCHER, r"enumerate\(try_order\)", "enumerate(list(try_order))")], "RuntimeError"),
    ],
)
def test_an_iterator_that_raises_is_never_read_twice(later, edits, error):
    code = """
        import json, networkx as nx, nx_detuf
        def edges():
            yield 0, 1
            raise NotImplementedError("mine")
        nx_detuf.enable()
        try:
            print(json.dumps(str(nx.from_edgelist(edges()))))
        except Exception as error:
            print(json.dumps(repr(error)))
    """
    assert later(*edits, code=code).startswith(error)


@pytest.mark.parametrize("parameters", ["G, *, turbo=False, ", "G, turbo=False, "])
def test_a_new_parameter_is_fine_at_its_default(later, parameters):
    seen = later(
        (MST, r"(def minimum_spanning_tree\()G, ", rf"\1{parameters}"),
        extra="[len(nx.minimum_spanning_tree(G, turbo=True, **options)), "
        "len(nx_detuf.minimum_spanning_tree(G, 'weight', 'prim'))]",
    )
    assert seen["ours"][:2] == ["connected_components", "minimum_spanning_tree"]
    assert "Error" not in seen["extra"]
    assert seen["warnings"] == []


@pytest.mark.parametrize(
    ("edit", "call"),
    [
        ((MST, 'algorithm="kruskal"', 'algorithm="prim"', 0), "minimum_spanning_tree(G)"),
        ((MST, 'weight="weight"', 'weight="cost"', 0), "minimum_spanning_tree(G)"),
        (
            (
                CONNECTED,
                r"(@not_implemented_for\(.directed.\)\n)",
                r"\1@not_implemented_for('graph')\n",
            ),
            "connected_components(G)",
        ),
        (
            ("convert_matrix.py", 'edge_attr="weight"', 'edge_attr="cost"'),
            "from_numpy_array(np.ones((40, 40)))",
        ),
    ],
    ids=["algorithm", "weight", "decorator", "builder"],
)
def test_a_direct_call_follows_new_defaults_and_decorators(later, edit, call):
    code = f"""
        import json, networkx as nx, numpy as np, nx_detuf
        from graph_parity import outcome
        G = nx.grid_2d_graph(5, 5)
        nx.set_edge_attributes(G, {{edge: -k for k, edge in enumerate(G.edges)}}, "cost")
        print(json.dumps([repr(outcome(lambda: x.{call})) for x in (nx, nx_detuf)]))
    """
    before, (theirs, ours) = later(code=code), later(edit, code=code)
    assert ours == theirs != before[0]


@needs_constructors
def test_a_constructor_that_does_more_is_called(later):
    code = """
        import json, warnings, networkx as nx
        class Own(nx.Graph):
            pass
        warnings.simplefilter("ignore")
        print(json.dumps([cls(backend="detuf").stamp for cls in (nx.Graph, Own)]))
    """
    edit = GRAPH, r"return object.__new__\(cls\)", "G = object.__new__(cls); G.stamp = 1; return G"
    assert later(edit, code=code) == [1, 1]


@pytest.mark.parametrize(
    ("edit", "call", "name"),
    [
        (
            ("readwrite/edgelist.py", r"u = s.pop\(0\)", "u = s.pop(0) * 2"),
            "nx.read_edgelist([f'a{k} b' for k in range(2000)], **options)",
            "read_edgelist",
        ),
        (
            ("convert_matrix.py", r"python_type\(A\[u, v\]\)", "-python_type(A[u, v])"),
            "nx.from_numpy_array(__import__('numpy').ones((50, 50)), **options)",
            "from_numpy_array",
        ),
        (
            (
                "convert_matrix.py",
                r"_coo_gen_triples\(A.tocoo\(\)\)",
                "_csr_gen_triples(A.tocsr())",
            ),
            "nx.from_scipy_sparse_array(__import__('job_programs').matrix('coo', 'f8'), **options)",
            "from_scipy_sparse_array",
        ),
        (
            (GRAPH, r"G.graph.update\(deepcopy\(self.graph\)\)", "G.name = 'new'"),
            "nx.from_edgelist(list(G.edges), **options).to_directed()",
            "copies",
        ),
        (
            (
                "algorithms/components/strongly_connected.py",
                "source in G:",
                "source in [*G][::-1]:",
            ),
            "nx.strongly_connected_components(nx.empty_graph(900, nx.DiGraph), **options)",
            "strongly_connected_components",
        ),
        (
            (
                "algorithms/bridges.py",
                r"(    multigraph = )",
                r"    __import__('warnings').warn('x')\n\1",
            ),
            "__import__('warnings').filterwarnings('ignore', 'x$') or nx.bridges(G, **options)",
            "bridges",
        ),
    ],
    ids=["reader", "matrix", "repeated entries", "copy", "strong", "warning"],
)
def test_a_change_to_one_function_is_followed_and_costs_the_others_nothing(later, edit, call, name):
    seen = later(edit, extra=call)
    assert_only_off(seen, name)
    assert seen["deferred"] == [CAN_GROW, True]
    assert seen["ours"][:2] == ["connected_components", "minimum_spanning_tree"]
    assert "Error" not in seen["extra"]


def test_without_its_source_a_job_steps_aside(later):
    run_python(
        "import compileall, sys; compileall.compile_file(sys.argv[1], legacy=True)",
        later.root / MST,
    )
    (later.root / MST).unlink()
    assert_only_off(later(), *TREES)


HARMLESS = MST, r"\bsubtrees\b", "forest", 0


def test_small_calls_run_no_trial_and_give_no_warning(later):
    code = """
        import json, sys, threading, warnings, networkx as nx, nx_detuf
        warnings.simplefilter("error")
        threading.Thread.start = lambda thread: sys.exit("a trial began")
        nx_detuf.enable()
        G = nx.Graph([(0, 1), (1, 2)])
        H = nx.path_graph(100)
        found = [str(G), len(H.edges), len(nx.minimum_spanning_tree(H.copy())), nx.is_tree(H)]
        print(json.dumps([found, "numpy" in sys.modules]))
    """
    found, has_numpy = later(REVERSED_TIES, (VIEWS, r"\bnbrs\b", "row", 0), code=code)
    assert (found, has_numpy) == (["Graph with 3 nodes and 2 edges", 99, 100, True], False)


def test_a_trial_leaves_no_trace_and_shares_the_process(later):
    code = """
        import json, random, sys, threading, warnings, networkx as nx, numpy as np, nx_detuf
        from concurrent.futures import ThreadPoolExecutor
        from nx_detuf._graphs.guard import _trial

        def state():
            code = nx.algorithms.tree.mst.kruskal_mst_edges.orig_func.__code__
            generators = random.getstate(), np.random.get_state()[1].tolist()
            return repr(nx.config), generators, id(code), [*warnings.filters], sys.gettrace()

        def debugger(frame, event, arg):
            return debugger

        G, trials, try_job = nx.grid_2d_graph(20, 20), [], _trial.try_job
        _trial.try_job = lambda job: trials.append(job) or try_job(job)
        expected, barrier = list(nx.minimum_spanning_edges(G)), threading.Barrier(4)

        def work(k):
            barrier.wait()
            backends = [["detuf", "networkx"][k % 2]] * 5
            return all(list(nx.minimum_spanning_edges(G, backend=x)) == expected for x in backends)

        warnings.simplefilter("error")
        nx_detuf.enable()
        nx.config.backends.detuf.defer = False
        threading.settrace(debugger)
        sys.settrace(debugger)
        sys.setswitchinterval(1e-5)
        with nx_detuf.profile() as seen, ThreadPoolExecutor(4) as pool:
            before = state()
            assert all(pool.map(work, range(4)))
            assert state() == before
        print(json.dumps([trials, [[call.name, call.declined] for call in seen.calls], seen.fills]))
    """
    trials, calls, fills = later(HARMLESS, code=code)
    assert trials == ["algorithms", "minimum_spanning_edges"]
    assert (calls, fills) == ([["minimum_spanning_edges", None]] * 10, [])


def test_as_an_error_the_warning_is_raised_once_and_changes_nothing(later):
    code = """
        import json, warnings, networkx as nx
        warnings.simplefilter("error")
        G = nx.grid_2d_graph(5, 5)
        try:
            nx.minimum_spanning_tree(G, backend="detuf")
        except RuntimeWarning:
            trees = [nx.minimum_spanning_tree(G, backend=x) for x in ("detuf", "networkx")]
            print(json.dumps([list(T.edges) for T in trees]))
    """
    ours, theirs = later(REVERSED_TIES, code=code)
    assert ours == theirs


def test_with_no_thread_for_the_trial_the_job_steps_aside(later):
    refusal = "import threading; threading._start_new_thread = threading._start_joinable_thread = "
    refusal += "lambda *_, **__: (_ for _ in ()).throw(RuntimeError('no thread'))\n"
    seen = later(
        HARMLESS, code=SCRIPT.replace("    import json,", f"    {refusal}    import json,")
    )
    assert_only_off(seen, "connected_components", *TREES)


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        ("sys.version += ' free-threading build'", "is free-threaded"),
        ("sys.version_info = (3, 99, 0)", "Python 3.99 is untested"),
    ],
)
def test_an_untested_python_defers_nothing(change, reason):
    code = f"""
    import sys, networkx
    real = sys.version, sys.version_info
    {change}
    import nx_detuf._graphs.guard
    sys.version, sys.version_info = real
    {SCRIPT.replace("EXTRA", "None")}"""
    seen = json.loads(run_python(code, env=environment()))
    assert seen["deferred"] == [False, False]
    assert seen["ours"] == ["connected_components", "minimum_spanning_tree"]
    assert reason in seen["off"]["from_edgelist"]
    ((message, _),) = seen["warnings"]
    assert reason in message
    assert "turned off deferring" in message
