"""`enable` loses nothing and keeps nothing, in a process that never heard of us."""

import copy
import gc
import itertools
import pickle
import tracemalloc
from concurrent.futures import ThreadPoolExecutor

import joblib
import networkx as nx
import pytest
from graph_parity import CLASSES, is_deferred
from reference import run_python

import nx_detuf
from nx_detuf._graphs.dicts.plain import collector_paused


class Unfinished(NotImplementedError):
    pass


@pytest.mark.parametrize("kind", [NotImplementedError, Unfinished, KeyError, TypeError])
@pytest.mark.parametrize("count", [1, 3000])
@pytest.mark.parametrize("build", [nx.from_edgelist, nx_detuf.from_edgelist])
def test_an_error_from_the_callers_iterator_comes_out_as_it_is(kind, count, build):
    error = kind("mine")

    def edges():
        yield from itertools.pairwise(range(count + 1))
        raise error

    with nx_detuf.enable(), pytest.raises(kind) as caught:
        build(edges())
    assert caught.value is error


@pytest.mark.parametrize("size", [2000, 40_000])
@pytest.mark.parametrize("in_cycle", [False, True])
def test_a_graph_can_be_read_while_the_interpreter_shuts_down(size, in_cycle):
    code = """
        import os, sys, networkx as nx, nx_detuf
        if int(sys.argv[2]) > 2000:
            import numpy  # without which a graph of this size would make no table
        if sys.argv[1] == "on":
            nx_detuf.enable()
        reads = [
            lambda G: list(G.edges)[-1],
            lambda G: G.size("weight"),
            lambda G: max(G.degree),
            lambda G: G.subgraph(range(1500)).copy().number_of_edges(),
            lambda G: (G.add_edges_from((-i, i) for i in range(20_000)), len(G)),
            lambda G: len(list(nx.connected_components(G))),
            lambda G: len(nx.minimum_spanning_tree(G)),
            lambda G: len(nx.from_edgelist(list(G.edges))),
        ]
        for read in reads:  # NetworkX compiles its decorators at their first use
            read(nx.path_graph(3))

        class Writer:
            def __del__(self, write=os.write):
                write(1, repr(self.read(self.G)).encode())

        writers = [Writer() for _ in reads]
        for writer, writer.read in zip(writers, reads):
            writer.G, writer.itself = nx.Graph(), writer if sys.argv[3] == "True" else None
            for i in range(int(sys.argv[2])):
                writer.G.add_edge(i, i + 1, weight=2)
    """
    expected = run_python(code, "off", size, in_cycle)
    assert expected.count("(") == 3
    assert sorted(run_python(code, "on", size, in_cycle)) == sorted(expected)


def text(i=0):
    return f"{i:010000}"


def overwrite(G, rows):
    for u, v, data in rows:
        G.add_edge(u, v, **data)
    return G


ROWS = {
    "strings in a tuple": lambda i: (i % 10, 10, {"last": (i, text(i))}),
    "strings": lambda i: (i % 10, 10, {"last": text(i)}),
    "integers": lambda i: (i % 10, 10, {"last": i << 80_000}),
    "nodes": lambda i: (text(i % 10), text(), {}),
    "bytes as nodes": lambda i: (text(i % 10).encode(), 10, {}),
    "tuples as nodes": lambda i: ((1, (text(i % 10),)), 10, {}),
}


@pytest.mark.usefixtures("enabled")
@pytest.mark.parametrize("row", ROWS)
@pytest.mark.parametrize("build", [nx.Graph, lambda rows: overwrite(nx.Graph(), rows)])
def test_what_networkx_would_free_does_not_pile_up(row, build):
    list(nx.path_graph(2000).edges)  # the imports
    tracemalloc.start()
    G = build(map(ROWS[row], range(6000)))  # 60 MB
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 12e6
    assert list(G.edges(data=True))[-1][2] == ROWS[row](5999)[2]
    assert G.number_of_edges() == 10


@pytest.mark.usefixtures("enabled")
@pytest.mark.parametrize("kind", CLASSES[2:])
def test_large_keys_do_not_pile_up(kind):
    G = kind()
    tracemalloc.start()
    for i in range(6000):
        G.add_edge(0, 1, text(i % 10))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert (peak < 20e6, G.number_of_edges()) == (True, 10)


@pytest.mark.usefixtures("enabled")
def test_large_nodes_and_values_that_nothing_overwrites_stay_deferred():
    G = nx.Graph((text(i), text(i + 1), {"notes": [i]}) for i in range(1500))
    assert nx.is_connected(G)
    assert is_deferred(G)


@pytest.mark.parametrize("order", [*itertools.permutations(range(3))])
def test_blocks_may_end_in_any_order(order):
    lists = nx.config.backend_priority
    before, blocks = dict(lists), [nx_detuf.enable() for _ in order]
    for k in order:
        assert lists.algos == ["detuf"]
        blocks[k].__exit__(None, None, None)
    assert dict(lists) == before


def test_threads_leave_the_priorities_and_the_collector_as_they_were():
    def work(_):
        with nx_detuf.enable(), collector_paused():
            return nx.config.backend_priority.algos == ["detuf"]

    before = dict(nx.config.backend_priority)
    with ThreadPoolExecutor(4) as pool:
        assert all(pool.map(work, range(2000)))
    assert (dict(nx.config.backend_priority), gc.isenabled()) == (before, True)


def test_a_pause_that_ends_as_another_begins(monkeypatch):
    (first := collector_paused()).__enter__()
    is_enabled = gc.isenabled
    monkeypatch.setattr(
        gc, "isenabled", lambda: (is_enabled(), first.__exit__(None, None, None))[0]
    )
    with collector_paused():
        pass
    assert is_enabled()


@pytest.mark.parametrize("kind", CLASSES)
def test_a_loop_over_components_leaves_no_mark_meanwhile(kind):
    G = kind((i, i + 1) for i in range(0, 20_000, 2))
    function = nx.weakly_connected_components if G.is_directed() else nx.connected_components
    G.adj, G.is_directed() and (G.succ, G.pred)

    def looks():
        return joblib.hash(G), pickle.dumps(G), copy.copy(G).__networkx_cache__.copy()

    before = looks()
    with nx_detuf.enable(), nx_detuf.profile() as seen:
        components = function(G)
        list(itertools.islice(components, 9000))
        assert seen.calls[0].edges == 10_000
        assert looks() == before


@pytest.mark.parametrize("kind", CLASSES)
def test_edges_that_are_swapped_between_two_components(engine, kind):
    def components(home):
        G, found = kind((i, i + 1) for i in range(0, 40, 2)), []
        name = "weakly_connected_components" if G.is_directed() else "connected_components"
        for component in getattr(home, name)(G):
            found.append(list(component))
            if len(found) == 5:  # every node keeps its number of neighbours
                G.remove_edges_from([(20, 21), (30, 31)])
                G.add_edges_from([(20, 31), (30, 21)])
        return found

    assert components(nx_detuf) == components(nx)
    assert all(engine)
