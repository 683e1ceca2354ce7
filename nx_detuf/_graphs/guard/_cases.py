"""All jobs, with their cases. After a change to any case, run `tools/compare-networkx --record`.

A job has a function that takes a backend's name, builds the inputs, and yields the calls to make on
them. Only those calls count as the job's work. They should take every branch that we imitate: an
untaken one is recorded in `known.json`, and a later change inside it goes unseen.
"""

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from functools import partial
from typing import Any

import networkx as nx

from nx_detuf._backend_info import ALGORITHMS, BUILDERS, FUNCTIONS
from nx_detuf._graphs.guard._algorithm_cases import on_graphs, on_views
from nx_detuf._graphs.guard._builder_cases import BUILDER_INPUTS, builder, reader
from nx_detuf._graphs.guard._deferring_cases import USES, building, uses
from nx_detuf._graphs.guard._outcomes import Case
from nx_detuf._graphs.guard._samples import CLASSES, OURS, THEIRS, new_graph


def _cache_after_a_call(backend: str) -> Any:
    """We take what the dispatcher has cached out of a graph again."""
    G = new_graph(nx.Graph, THEIRS)
    with suppress(Exception):  # its outcome is another job's concern
        nx.is_tree(G, backend=backend)
    return G.__networkx_cache__


def _both_ends(cls: Any, backend: str) -> Any:
    """We take it that each edge is in the dicts of both its ends, and each of those in `_node`."""
    G = new_graph(cls, THEIRS)
    G.add_edges_from([(0, 8), (24, 32)])
    G.add_edge(16, 40)
    G.add_node(48)
    if backend == THEIRS:
        return [[*G], [*G]], sorted((u, v) for u in G for v in G.adj[u])
    into = getattr(G, "_pred", G._adj)
    return [[*G._node], [*G._adj]], sorted((u, v) for v in into for u in into[v])


def _raising(backend: str) -> Any:
    """Under a priority, the caller's own NotImplementedError must come out of the dispatcher."""

    def edges() -> Iterator[Any]:
        yield 0, 1
        raise NotImplementedError("the caller's own")

    return nx.from_edgelist(edges()) if backend == OURS else list(edges())


# What all algorithms assume, and what `raise_past_dispatcher` does. These are short, so they have
# no record, and run under any untested release.
UNRECORDED: dict[str, Callable[[str], Iterable[Case]]] = {
    "algorithms": lambda backend: [
        partial(_cache_after_a_call, backend),
        *(partial(_both_ends, cls, backend) for cls in CLASSES),
    ],
    "raising": lambda backend: [partial(_raising, backend)],
}
JOBS: dict[str, Callable[[str], Iterable[Case]]] = {
    **UNRECORDED,
    "building": building,
    **{job: partial(uses, job) for job in USES},
    **{name: partial(on_graphs, name) for name in FUNCTIONS if name not in BUILDERS},
    **{f"{name} on views": partial(on_views, name) for name in ALGORITHMS},
    **{name: partial(builder if name in BUILDER_INPUTS else reader, name) for name in BUILDERS},
}


def called_among(functions: Iterable[str]) -> list[str]:
    """The dispatched functions among these pieces of NetworkX. Each is a job too."""
    return [name for piece in functions if (name := piece.partition(":")[2]) in FUNCTIONS]


def related_to(job: str, functions: Iterable[str]) -> list[str]:
    """The jobs whose cases may take a branch that those of a job with these functions cannot."""
    if job == "building":  # which must load no NumPy
        return []
    called = called_among(functions)
    kinds = [FUNCTIONS[name][1] for name in called]
    siblings = [name for name in ALGORITHMS if FUNCTIONS[name][1] in kinds]
    return [x for x in dict.fromkeys(["building", *USES, *called, *siblings]) if x != job]
