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


def _in_order(u, v, weight, maximum, ties):
    rows = [row for row, w in enumerate(weight) if w is not None and w == w]
    if ties == "nodes":
        rows.sort(key=lambda row: sorted((u[row], v[row])))
    return sorted(rows, key=weight.__getitem__, reverse=maximum)


def greedy(u, v, weight, nodes, maximum=False, ties="order", **rules):
    """The accepted rows, and those refused by each rule. None is the only null."""
    u, v, nodes = _plain(u), _plain(v), _plain(nodes)
    weight = [0] * len(u) if weight is None else _plain(weight)
    rules = {name: rule for name, rule in rules.items() if rule is not None}
    clusters = {x: {"nodes": {x}, "distinct": set(), "same": set(), "foes": set()} for x in nodes}
    for name in rules.keys() & {"distinct", "same"}:
        for node, value in zip(nodes, _plain(rules[name]), strict=True):
            clusters[node][name] = {value} - {None}
    for x, y in zip(*map(_plain, rules.get("apart", ([], []))), strict=True):
        if x in clusters and y in clusters:
            clusters[x]["foes"].add(y)
            clusters[y]["foes"].add(x)
    accepted, refused = [], {name: [] for name in rules}
    for row in _in_order(u, v, weight, maximum, ties):
        a, b = sorted((clusters[u[row]], clusters[v[row]]), key=lambda c: -len(c["nodes"]))
        if a is b:
            continue
        if len(a["nodes"]) + len(b["nodes"]) > rules.get("max_size", len(nodes)):
            refused["max_size"].append(row)
        elif not a["distinct"].isdisjoint(b["distinct"]):
            refused["distinct"].append(row)
        elif len(a["same"] | b["same"]) > 1:
            refused["same"].append(row)
        elif not a["nodes"].isdisjoint(b["foes"]):
            refused["apart"].append(row)
        else:
            accepted.append(row)
            for name, members in b.items():
                a[name] |= members
            clusters.update(dict.fromkeys(b["nodes"], a))
    return accepted, {name: sorted(rows) for name, rows in refused.items()}


def kruskal(u, v, weight, maximum=False, ties="order"):
    u, v = _plain(u), _plain(v)
    rows = _in_order(u, v, _plain(weight), maximum, ties)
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


def assert_greedy(found, u, v, expected, nodes):
    """`expected` is what `greedy` returned."""
    accepted, refused = expected
    assert found.accepted.tolist() == accepted
    assert {name: rows.tolist() for name, rows in found.refused.items()} == refused
    u, v = _plain(u), _plain(v)
    assert_components(found, [u[k] for k in accepted], [v[k] for k in accepted], _plain(nodes))


def state_of(ic):
    return ic.nodes, ic.spanning_edges(), ic.labels().tolist(), repr(ic)
