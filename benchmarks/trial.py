"""What the guard's trials cost a process. Run it under the newest tested NetworkX.

That release is tried in two ways: as if only the earlier ones were known, and as if each of its
functions had changed.
"""

import statistics
import tempfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import networkx as nx
import pandas as pd

import nx_detuf
from benchmarks.measure import in_new_process, ms, report, require

REPEATS = 7
EDGES = [(k * 7919 % 20_011, k * 104_729 % 19_997, k % 97) for k in range(40_000)]
FRAME = pd.DataFrame(EDGES, columns=["source", "target", "weight"])


def grown() -> nx.Graph:
    G = nx.Graph()
    G.add_weighted_edges_from(EDGES)
    return G


def labels_and_cost(G: nx.Graph) -> Any:
    return list(nx.connected_components(G)), nx.minimum_spanning_tree(G).size("weight")


def from_frame_to_frame() -> Any:
    G = nx.from_pandas_edgelist(FRAME, edge_attr="weight")
    return nx.to_pandas_edgelist(nx.minimum_spanning_tree(G)).to_dict("list")


SCRIPTS: dict[str, Callable[[], Any] | None] = {
    "a small graph": lambda: list(nx.connected_components(nx.path_graph(100))),
    "add edges → components": lambda: list(nx.connected_components(grown())),
    "add edges → components, a spanning tree and its weight": lambda: labels_and_cost(grown()),
    "dataframe → spanning tree → dataframe": from_frame_to_frame,
    "every function and method, also on views": None,
}


def cost(name: str, known: Path | None) -> float:
    """Run a script in this new process. Returns the seconds that the guard took."""
    script = SCRIPTS[name]
    expected = script and script()
    nx.__version__ = "99.0"
    # Import what a call would import under a tested release too.
    import scipy.sparse  # noqa: F401

    from nx_detuf._graphs.deferred import answers, sources  # noqa: F401
    from nx_detuf._graphs.guard import _objections, _releases

    seconds, verdict = {}, _releases.verdict
    start = time.perf_counter()
    from nx_detuf._graphs.guard import _trial

    _trial.KNOWN = known or _trial.KNOWN
    digests = _trial.known()["digests"]
    if known is None:
        digests.update(dict.fromkeys(digests, ()))
    loading = time.perf_counter() - start

    def timed_verdict(job: str) -> str | None:
        is_new, start = job not in _releases._verdicts, time.perf_counter()
        reason = verdict(job)
        if is_new and job in _releases._verdicts:
            require(reason is None, f"{job} fails its trial")
            seconds[job] = time.perf_counter() - start
        return reason

    _objections.verdict = timed_verdict
    with nx_detuf.enable():
        if script:
            require(script() == expected, "the answers differ")
        else:
            for job in _trial.known()["jobs"]:
                timed_verdict(job)
    return loading + sum(seconds.values())


def rows(earlier: Path) -> Iterator[dict[str, str]]:
    for name in SCRIPTS:
        row = {"Script": name}
        for heading, known in (f"As {nx.__version__} came", earlier), ("All changed", None):
            runs = [in_new_process(cost, name, known) for _ in range(REPEATS)]
            row[heading] = ms(statistics.median(runs))
        yield row


if __name__ == "__main__":
    from tools.compare_networkx import TESTED, record  # here, since it loads the guard

    require(nx.__version__ == TESTED[-1], f"NetworkX {TESTED[-1]} is not installed")
    with tempfile.TemporaryDirectory() as folder:
        record(TESTED[:-1], earlier := Path(folder, "known.json"))
        report("trial", rows(earlier))
