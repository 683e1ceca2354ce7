"""Edge lists: generated, or read from files."""

import gzip
import math
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from scipy.spatial import KDTree

ROADS, MAIL = "USA-road-d.NY.gr.gz", "email-Enron.txt.gz"


def read_edges(path: Path) -> NDArray:
    """The columns of a DIMACS file, or of numbers split by blanks or commas; gzipped or not.

    Lines that do not start with two integers, such as comments and headings, are skipped.
    """
    with (gzip.open if path.suffix == ".gz" else open)(path, "rt", encoding="utf-8-sig") as file:
        rows = (line.removeprefix("a ").replace(",", " ").split() for line in file)
        edges = (
            " ".join(r[:3]) for r in rows if r[1:] and (r[0] + r[1]).replace("-", "").isdigit()
        )
        lines = list(edges)
    if not lines:
        raise SystemExit(f"{path} has no line that starts with two integer ids")
    whole = not any("." in line or "e" in line for line in lines)
    return np.loadtxt(lines, np.int64 if whole else np.float64, ndmin=2).T


def random_edges(n: int, m: int, seed: int = 0) -> NDArray[np.int64]:
    return np.random.default_rng(seed).integers(0, n, (2, m))


def random_weights(m: int) -> NDArray[np.float64]:
    return np.random.default_rng(1).random(m)


def grid_edges(side: int) -> NDArray[np.int64]:
    """A square grid, sorted by source."""
    ids = np.arange(side * side)
    ends = np.stack([np.repeat(ids, 2), np.stack([ids + 1, ids + side], axis=1).ravel()])
    inside = np.stack([ids % side < side - 1, ids < side * (side - 1)], axis=1).ravel()
    return ends[:, inside]


def _kronecker(scale: int, m: int, rng: np.random.Generator) -> NDArray[np.int64]:
    """Each bit of an edge's ends falls in a quadrant with the chances 0.57, 0.19, 0.19, 0.05."""
    ends = np.zeros((2, m), np.int32)
    for _ in range(scale):
        draw = rng.random(m, np.float32)
        ends *= 2
        ends[0] += draw >= 0.76
        ends[1] += ((draw >= 0.57) & (draw < 0.76)) | (draw >= 0.95)
    return rng.permutation(1 << scale)[ends]


FAMILIES = ("cycle", "sparse random", "dense random", "Kronecker", "road-like grid")


def shuffled(ends: NDArray, seed: int = 0) -> NDArray[np.int32]:
    order = np.random.default_rng(seed).permutation(ends.shape[1])
    return np.stack([ends[0][order], ends[1][order]]).astype(np.int32)


def family(name: str, m: int, seed: int = 0) -> tuple[NDArray[np.int32], int]:
    """About `m` edges in random order, and the number of nodes."""
    rng = np.random.default_rng(seed)
    if name == "cycle":
        n, ends = m, np.stack([np.arange(m), np.roll(np.arange(m), -1)])
    elif name == "Kronecker":
        n = 1 << (scale := round(math.log2(m / 16)))
        ends = _kronecker(scale, m, rng)
    elif name == "road-like grid":  # with 1.4 edges a node, as New York has
        side = math.isqrt(int(m / 1.4))
        n, ends = side * side, grid_edges(side)
        ends = ends[:, rng.random(ends.shape[1]) < 0.7]
    else:
        n = m // 2 if name == "sparse random" else max(m // 100, 2 * math.isqrt(m))
        ends = random_edges(n, m, seed)
    return shuffled(ends, seed + 1), n


def neighbour_edges(n: int, k: int) -> tuple[NDArray, NDArray, NDArray]:
    """Each of `n` points in a cube, with its `k` nearest and the distances to them."""
    points = np.random.default_rng(0).random((n, 3))
    distances, nearest = KDTree(points).query(points, k + 1, workers=-1)
    return np.repeat(np.arange(n), k), nearest[:, 1:].ravel(), distances[:, 1:].ravel()


def match_edges(n_clusters: int) -> tuple[NDArray, NDArray, int]:
    """Matched records in clusters of 1 to 200, with scattered ids; and the number of records.

    Each record matches an earlier one of its cluster, and every other record matches a second one.
    Rows are in the order of their first ids, as a join leaves them.
    """
    rng = np.random.default_rng(0)
    sizes = np.minimum(rng.zipf(2.2, n_clusters), 200)
    first = np.repeat(np.cumsum(sizes) - sizes, sizes)
    later = np.flatnonzero(np.arange(len(first)) > first)
    later = np.concatenate([later, later[rng.random(len(later)) < 0.5]])
    earlier = rng.integers(first[later], later)
    ids = rng.permutation(len(first))
    pairs = np.unique(ids[later] * len(ids) + ids[earlier])
    return pairs // len(ids), pairs % len(ids), len(ids)


def cluster_edges(n_ids: int) -> NDArray[np.int64]:
    """Matches among about `n_ids` records, in random order. Most clusters have 1 to 5 records."""
    rng = np.random.default_rng(0)
    sizes = rng.geometric(0.4, int(n_ids * 0.4))
    first = np.repeat(np.cumsum(sizes) - sizes, sizes)
    later = np.flatnonzero(np.arange(len(first)) > first)
    ends = np.stack([later, rng.integers(first[later], later)])
    return shuffled(rng.permutation(len(first))[ends]).astype(np.int64)


def record_names(ids: NDArray) -> list[str]:
    """A string of 20 characters for each id."""
    return [f"rec-{i * 0x9E3779B97F4A7C15 % 2**64:016x}" for i in ids.tolist()]


REAL_SHAPES = ("New York", "Enron", "grid", "nearest neighbours", "record matches")


def weighted(shape: str, data: Path) -> tuple[NDArray, NDArray, NDArray, int]:
    """Two int64 columns, positive weights and the number of nodes: a real shape, or "random"."""
    rng = np.random.default_rng(1)
    if shape == "New York":  # both directions of each road, and whole lengths
        u, v, weight = read_edges(data / ROADS).copy()
        return u - 1, v - 1, weight, int(u.max())
    if shape == "Enron":  # both directions; few distinct weights, like counts of messages
        u, v = read_edges(data / MAIL).copy()
        pairs = np.unique(np.minimum(u, v) << 32 | np.maximum(u, v), return_inverse=True)[1]
        return u, v, rng.geometric(0.3, len(u))[pairs], int(u.max()) + 1
    if shape == "grid":
        ends = grid_edges(1500)
        u, v = ends[:, rng.random(ends.shape[1]) < 0.6].copy(order="C")
        return u, v, rng.random(len(u)), 1500**2
    if shape == "nearest neighbours":
        return *neighbour_edges(500_000, 10), 500_000
    if shape == "record matches":  # weighted by a score with three decimals
        u, v, n = match_edges(2 * 10**6)
        return u, v, rng.integers(500, 1001, len(u)) / 1000, n
    return *random_edges(10**6, 10**7), random_weights(10**7), 10**6
