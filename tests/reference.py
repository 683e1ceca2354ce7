"""Independent answers, by plain sequential loops, and inputs to try them on."""

import subprocess
import sys
import textwrap

import numpy as np

THREADS = (1, 2, 3, 8)


def merged(u, v):
    parent = {}

    def find(x):
        while parent.setdefault(x, x) != x:
            parent[x] = parent[parent[x]]
            x = parent[x]
        return x

    result = []
    for a, b in zip(_plain(u), _plain(v), strict=True):
        a, b = find(a), find(b)
        parent[a] = b
        result.append(a != b)
    return result


def _plain(column):
    return column.tolist() if isinstance(column, np.ndarray) else list(column)


def kruskal(u, v, weight, maximum=False, ties="order"):
    u, v, weight = _plain(u), _plain(v), _plain(weight)
    rows = [row for row, w in enumerate(weight) if w is not None and w == w]
    if ties == "nodes":
        rows.sort(key=lambda row: sorted((u[row], v[row])))
    rows.sort(key=weight.__getitem__, reverse=maximum)
    flags = merged([u[row] for row in rows], [v[row] for row in rows])
    return [row for row, flag in zip(rows, flags, strict=True) if flag]


def labels(u, v, nodes=None):
    """The sorted nodes, and their labels by a search from each in turn."""
    u, v = _plain(u), _plain(v)
    nodes = sorted({*u, *v} if nodes is None else nodes)
    neighbours = {node: [] for node in nodes}
    for a, b in zip(u, v, strict=True):
        neighbours[a].append(b)
        neighbours[b].append(a)
    label, count = {}, 0
    for node in nodes:
        stack = [] if node in label else [node]
        count += len(stack)
        while stack:
            if (here := stack.pop()) not in label:
                label[here] = count - 1
                stack += neighbours[here]
    return nodes, [label[node] for node in nodes]


def random_edges(n, m, seed=0):
    return np.random.default_rng(seed).integers(0, n, (2, m))


def shaped_edges(shape, n):
    ids, rng = np.arange(n), np.random.default_rng(1)
    match shape:
        case "random":
            return random_edges(n, 3 * n)
        case "dense":
            return random_edges(max(n // 50, 2), 3 * n)
        case "path":
            return ids[:-1], ids[1:]
        case "cycle":
            return (order := rng.permutation(n)), (order + 1) % n
        case "star":
            return np.zeros(n, int), ids
        case "pairs":
            return ids[:-1:2], ids[1::2]
        case "sorted":
            u, v = random_edges(n, 3 * n)
            return np.sort(u), v
    raise AssertionError(shape)


SHAPES = ("random", "dense", "path", "cycle", "star", "pairs", "sorted")


def run_python(code, *args, **options):
    """Run a program in a new interpreter, and return what it printed."""
    command = [sys.executable, "-c", textwrap.dedent(code), *map(str, args)]
    done = subprocess.run(command, capture_output=True, text=True, timeout=240, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout.strip()


def assert_components(found, u, v, nodes=None):
    nodes, expected = labels(u, v, nodes)
    assert (found.nodes.tolist(), found.labels.tolist()) == (nodes, expected)
    assert found.sizes.tolist() == np.bincount(np.array(expected, int)).tolist()
    assert found.n_components == len(set(expected))


def state_of(ic):
    return ic.nodes, ic.spanning_edges(), ic.labels().tolist(), repr(ic)
