"""The readers against NetworkX's: the same graph, or the same error after the same lines."""

import bz2
import gzip
import io
import os
import pickle
import random
import tracemalloc
from collections import Counter
from decimal import Decimal
from unittest.mock import patch

import networkx as nx
import pytest
from graph_parity import CLASSES, described, is_deferred, outcome, plainly
from reference import run_python

import nx_detuf
from nx_detuf._graphs.deferred import _deferral

FILES = int(os.environ.get("NX_DETUF_RANDOM_FILES", 400))  # for each class; raise it to fuzz
ODD_FIELDS = [
    *["007", "-0", "+3", "1_000", "-", ".", "1.", ".5", "-.5", "1e3", "1.5.", "--1", "0x10", "3-"],
    *["nan", "-inf", "-0.0", "9" * 15, "9" * 16, "9" * 40, "0." + "3" * 14, "0." + "1" * 30],
    *["9" * 4400, "x" * 5000, "{}", "{}x", "{'w':1}", "{'w': 1}", "{'key':2}", "{1:2}", "{", ""],
    *["Zürich", "東京", "😀", "٣", "\ufeff1", "1\0", "a\xa0b", "a\x1cb", "a\x85b", "a\u2003b"],
    *["1\r", "\r", " 1", "1 ", "1\t", "#", "a#b", "//", "/", "%", '"a"', "None"],
]
NODES = [
    lambda rng: str(rng.randrange(-3, 30)),
    lambda rng: str(rng.randrange(9) * 10**12),
    lambda rng: rng.choice(["a", "bb", "é", "東", "node-with-a-longer-name"]),
]
COLUMNS = [
    True,
    False,
    [("weight", float)],
    (("weight", int), ("note", str)),
    [["a", float], ["b", float], ["c", int]],
]
ODD_COLUMNS = [
    [],
    None,
    [("key", int)],
    [("w", int), ("w", str)],
    [("w", Decimal)],
    [(1, int)],
    "w",
]


def random_number(rng):
    digits = rng.randrange(17)
    return rng.choice(
        [
            str(rng.randrange(999)),
            f"{rng.uniform(-9, 9) * 10**digits:.{16 - digits}f}"[: rng.randrange(2, 19)],
        ]
    )


def random_file(rng):
    """The bytes of a file, and arguments that mostly suit it."""
    oddity = rng.choice([0, 0.003, 0.03, 0.3])

    def usually(usual, odd):
        return rng.choice(odd) if rng.random() < oddity else usual

    node = rng.choice(NODES)
    options = {
        "comments": usually(rng.choice(["#", "#", "%", "//", None]), ["", "1", "\n", "東", 5]),
        "delimiter": usually(rng.choice([None, None, ",", "\t", ";", " ", "→"]), ["", "::", "1"]),
        "nodetype": usually(rng.choice([None, str, int][: 2 + (node in NODES[:2])]), [float, len]),
        "data": usually(rng.choice(COLUMNS), ODD_COLUMNS),
        "encoding": usually(
            rng.choice(["utf-8", "UTF8", "latin-1"]), ["ascii", "utf-16", "?", "hex"]
        ),
    }
    kinds = [kind for _, kind in options["data"]] if options["data"] in COLUMNS[2:] else []
    lines, end = [], rng.choice(["\n", "\r\n"])
    for _ in range(rng.randrange(60)):
        fields = [node(rng), node(rng)]
        fields += [random_number(rng) if kind is float else NODES[0](rng) for kind in kinds]
        fields = [usually(field, ODD_FIELDS) for field in fields]
        fields = usually(fields, [fields[:-1], [*fields, "{}"], [*fields, "{'w':", "[1]}"], []])
        gap = options["delimiter"] or usually(
            rng.choice([" ", "\t"]), ["  ", "\x0b", "\u3000", "\x1f"]
        )
        comment = f"{options['comments']} so" if options["comments"] and rng.random() < 0.05 else ""
        lines.append(gap.join(fields) + comment + usually(end, ["", "\r", "\n\n", " \n"]))
    content = bytearray("".join(lines).encode())
    if content and rng.random() < oddity:
        content[rng.randrange(len(content))] = rng.randrange(256)
    return bytes(content), options


def as_text(content, newline):
    return io.TextIOWrapper(io.BytesIO(content), "utf-8", "surrogateescape", newline)


OPENERS = [
    io.BytesIO,
    io.BytesIO,
    lambda content: gzip.GzipFile(fileobj=io.BytesIO(gzip.compress(content, 1))),
    lambda content: as_text(content, None),
    lambda content: as_text(content, ""),
    lambda content: iter(content.split(b"\n")),
    lambda content: map(bytearray, content.splitlines(True)),
]


def reading(read, file, G, options):
    """What the call gives or raises, what the graph holds then, and what is left of the file."""
    result = outcome(lambda: read(file, create_using=G, **options) is G)
    return is_deferred(G), result, described(G), list(file)


@pytest.mark.usefixtures("deferring")
@pytest.mark.parametrize("kind", CLASSES)
def test_random_files(monkeypatch, kind):
    monkeypatch.setattr(_deferral, "LOG_ROWS", 16)
    counts = Counter()
    for seed in range(CLASSES.index(kind), 4 * FILES, 4):
        content, options = random_file(rng := random.Random(seed))
        opener = rng.choice(OPENERS)
        deferred, *found = reading(nx_detuf.read_edgelist, opener(content), kind(), options)
        _, *expected = reading(nx.read_edgelist, opener(content), kind(), options)
        assert (seed, found) == (seed, expected)
        counts.update(deferred=deferred, failed=isinstance(found[0], list))
    assert counts["deferred"] > FILES / 2
    assert FILES / 20 < counts["failed"] < FILES / 2


def test_decimals_are_rounded_as_python_rounds_them():
    rng = random.Random(0)
    numbers = [random_number(rng) for _ in range(30_000)]
    G = nx_detuf.read_weighted_edgelist([f"0 {k} {x}" for k, x in enumerate(numbers)])
    assert [w.hex() for *_, w in G.edges(data="weight")] == [float(x).hex() for x in numbers]


ROWS = [(i * 7919 % 2003, i * 104729 % 1999, i / 8) for i in range(3000)]


def saved(form="{} {} {}\n", head=""):
    return (head + "".join(form.format(*row) for row in ROWS)).encode()


@pytest.mark.parametrize(
    ("content", "options", "left"),
    [
        (saved(), {}, 0),
        (saved(), {"nodetype": int}, 0),
        (saved("{}\t{}\t{}\r\n", "# Nodes: 2003\r\n\r\n"), {"nodetype": int}, 0),
        (saved("{},{},{}\r\n"), {"delimiter": ",", "nodetype": int}, 0),
        (saved("{};{};{}\n"), {"delimiter": ";", "encoding": "cp1252"}, 0),
        (saved("  {:>6} {:>6} {:.3e}  # a note\n"), {}, 0),
        (saved("Zürich{} 東京{} {}\n"), {}, 0),
        (saved("{:05} {:_} {}\n"), {"nodetype": int}, 0),
        (saved(head="\ufeff"), {}, 0),
        (saved(head="\ufeff"), {"nodetype": int, "encoding": "utf-8-sig"}, 0),
        (saved(head="// made by hand\n"), {"comments": "//"}, 1),
        (saved(head="\ufeff"), {"nodetype": int}, 1),
        (saved("{},{},{}\n", "source,target,weight\n"), {"delimiter": ","}, 1),
        (saved("{};{};{}\n").replace(b".", b","), {"delimiter": ";"}, 1),
        (saved('"{}","{}","{}"\n'), {"delimiter": ","}, 1),
        (saved("{},{},{},\n"), {"delimiter": ","}, 1),
        (saved("{} {} {}\r"), {}, 1),
        (saved().decode().encode("utf-16"), {}, 0),
    ],
    ids=lambda value: "" if isinstance(value, bytes) else str(value),
)
def test_files_as_people_save_them(tmp_path, content, options, left):
    """`left` is how many lines NetworkX's own loop gets."""
    (path := tmp_path / "edges.txt").write_bytes(content)
    expected = outcome(lambda: nx.read_weighted_edgelist(path, **options))
    parse, seen = nx.parse_edgelist.orig_func, []

    def watched(lines, **options):
        return parse((seen.append(line) or line for line in lines), **options)

    with patch.object(nx.parse_edgelist, "orig_func", watched):
        found = outcome(lambda: nx.read_weighted_edgelist(path, backend="detuf", **options))
    assert (found, len(seen)) == (expected, left)


@pytest.mark.parametrize(
    ("suffix", "pack"), [("", bytes), (".gz", gzip.compress), (".bz2", bz2.compress)]
)
@pytest.mark.parametrize("form", [str, lambda path: path])
def test_paths_and_compression(tmp_path, suffix, pack, form):
    (path := tmp_path / f"edges{suffix}").write_bytes(packed := pack(saved("{} {} {{}}\n")))
    expected = described(nx.read_edgelist(path))
    for read in nx_detuf.read_edgelist, lambda path: nx.read_edgelist(path, backend="detuf"):
        assert is_deferred(G := read(form(path)))
        assert described(G) == expected
    path.write_bytes(packed[:-9])
    for broken in path, tmp_path / "absent", tmp_path, 7:
        theirs, ours = (outcome(lambda: x.read_edgelist(broken)) for x in (nx, nx_detuf))  # noqa: B023
        assert ours == theirs


def test_a_path_is_opened_even_if_the_call_steps_aside(tmp_path):
    (path := tmp_path / "edges").write_bytes(saved())
    with patch.object(nx.Graph, "extra", lambda self: None, create=True):
        found = nx_detuf.read_weighted_edgelist(path), nx_detuf.read_edgelist(path, data=False)
    assert not any(map(is_deferred, found))
    assert [list(G.edges) for G in found] == [list(nx.read_weighted_edgelist(path).edges)] * 2
    assert pickle.loads(pickle.dumps(nx_detuf.read_edgelist)) is nx_detuf.read_edgelist


def test_the_callers_lines_may_raise_or_use_the_graph():
    def lines(G):
        yield from saved().splitlines()
        G.remove_node("0")
        yield from saved().splitlines()[:5]
        raise NotImplementedError("the caller's own")

    def run():
        G = nx.Graph()
        with pytest.raises(NotImplementedError) as caught:
            nx.read_weighted_edgelist(lines(G), create_using=G)
        return described(G), str(caught.value)

    with nx_detuf.enable():
        assert run() == (plainly(run)[0], "the caller's own")


def test_memory_follows_the_graph_and_not_the_file():
    def peak(repeats):
        lines = (line for _ in range(repeats) for line in saved().splitlines())
        tracemalloc.start()
        try:
            assert is_deferred(nx_detuf.read_weighted_edgelist(lines))
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()

    assert peak(200) < 1.3 * peak(60)


def test_a_small_file_loads_no_numpy():
    code = """
        import sys, networkx as nx, nx_detuf
        nx_detuf.enable()
        G = nx.read_edgelist([f"{i} {i + 1}" for i in range(3000)], nodetype=int)
        print(G.copy(), nx.is_strongly_connected(G.to_directed()), "numpy" in sys.modules)
    """
    assert run_python(code) == "Graph with 3001 nodes and 3000 edges True False"
