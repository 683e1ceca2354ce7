"""Edge lists: generated, or read from files."""

import gzip
import math
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

ROADS = "USA-road-d.NY.gr.gz"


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
