"""Rewrites of NetworkX's code that change no answer must leave every job on."""

import pytest
from later_networkx import Later
from reference import run_python

GRAPH, DIGRAPH, MULTI = "classes/graph.py", "classes/digraph.py", "classes/multigraph.py"
VIEWS, CORE, MST = "classes/reportviews.py", "classes/coreviews.py", "algorithms/tree/mst.py"
CONNECTED, READERS = "algorithms/components/connected.py", "readwrite/edgelist.py"

REWRITES = {
    "a helper adds a node": [
        (
            GRAPH,
            r"(u, v = u_of_edge, v_of_edge\n)(?s:.*?)(        # add the edge)",
            r"\1        self._ensure(u)\n        self._ensure(v)\n\2",
        ),
        (
            GRAPH,
            r"(    def add_edge\()",
            """    def _ensure(self, node):
        if node in self._node:
            return
        if node is None:
            raise ValueError("None cannot be a node")
        self._adj[node] = self.adjlist_inner_dict_factory()
        self._node[node] = self.node_attr_dict_factory()

\\1""",
        ),
    ],
    "a chained assignment": [
        (
            GRAPH,
            r"self._adj\[u\]\[v\] = datadict\n +self._adj\[v\]\[u\] = datadict",
            "self._adj[u][v] = self._adj[v][u] = datadict",
            0,
        )
    ],
    "an edge's dict is made only if needed": [
        (
            DIGRAPH,
            r"datadict = self._adj\[u\].get\(v, self.edge_attr_dict_factory\(\)\)",
            "datadict = self._adj[u][v] if v in self._adj[u] else self.edge_attr_dict_factory()",
            0,
        )
    ],
    "a key is counted up with itertools": [
        (
            MULTI,
            r"while key in keydict:\n +key \+= 1\n +return key",
            "return next(k for k in __import__('itertools').count(key) if k not in keydict)",
        )
    ],
    "size adds up in a loop": [
        (
            GRAPH,
            r"s = sum\(d for v, d in self.degree\(weight=weight\)\)",
            "s = 0\n        for _, d in self.degree(weight=weight):\n            s += d",
        )
    ],
    "copy uses dict()": [(GRAPH, r"\(n, d.copy\(\)\) for n, d", "(n, dict(d)) for n, d")],
    "seen becomes a set": [
        (VIEWS, r"seen = \{\}", "seen = set()", 0),
        (VIEWS, r"seen\[n\] = 1", "seen.add(n)", 0),
    ],
    "an early continue in a view": [
        (
            VIEWS,
            r"if nbr not in seen:\n( +)(yield self._report\(n, nbr, dd\))",
            r"if nbr in seen:\n\1continue\n                \2",
        )
    ],
    "get in place of a test": [
        (
            VIEWS,
            r"\(n, nbr, dd\[data\]\)\s+if data in dd\s+else \(n, nbr, default\)",
            "(n, nbr, dd.get(data, default))",
        )
    ],
    "filter in place of a generator": [
        (
            CORE,
            r"\(n for n in self._atlas if self.NODE_OK\(n\)\)",
            "filter(self.NODE_OK, self._atlas)",
            0,
        )
    ],
    "a conditional expression picks a class": [
        (
            "classes/graphviews.py",
            r"newG._node = FilterAtlas",
            "kind = FilterAtlas if G.is_directed() else FilterAtlas\n    newG._node = kind",
        )
    ],
    "the search takes a queue": [
        (
            CONNECTED,
            r"    nextlevel = \[source\]\n(?s:.*)",
            """    queue = [source]
    for v in queue:
        fresh = [w for w in adj[v] if w not in seen]
        for w in fresh:
            seen.add(w)
        queue += fresh
        if len(seen) == n:
            break
    return seen
""",
        )
    ],
    "components skip with continue": [
        (
            CONNECTED,
            r"if v not in seen:\n(?s:.*?)yield c\n",
            "if v in seen:\n            continue\n        c = _plain_bfs(G, n - len(seen), v)\n"
            "        seen |= c\n        yield c\n",
        )
    ],
    "components are counted in a list": [
        (
            CONNECTED,
            r"sum\(1 for \w+ in connected_components\(G\)\)",
            "len(list(connected_components(G)))",
        )
    ],
    "Kruskal sorts in place": [
        (
            MST,
            r"    if minimum:\n +sorted_open_edges = .*\n +else:\n.*\n",
            "    open_edges.sort(key=lambda e: e[0], reverse=not minimum)\n"
            "    sorted_open_edges = open_edges\n",
        )
    ],
    "Kruskal looks the partition up once": [
        (
            MST,
            r"if d.get\(partition\) == EdgePartition.INCLUDED",
            "if (side := d.get(partition)) is EdgePartition.INCLUDED",
        ),
        (
            MST,
            r"elif d.get\(partition\) == EdgePartition.EXCLUDED",
            "elif side is EdgePartition.EXCLUDED",
        ),
    ],
    "the union-find halves its paths": [
        (
            "utils/union_find.py",
            r"        path = \[\]\n(?s:.*?)return root\n",
            """        parents = self.parents
        while parents[object] != object:
            parents[object] = parents[parents[object]]
            object = parents[object]
        return object
""",
        )
    ],
    "a line is unpacked": [
        (READERS, r"u = s.pop\(0\)\n +v = s.pop\(0\)\n +d = s\n", "u, v, *d = s\n"),
    ],
    "comments are split off": [
        (
            READERS,
            r"p = line.find\(comments\)\n +if p >= 0:\n +line = line\[:p\]",
            "line = line.partition(comments)[0]",
        )
    ],
    "a table picks the matrix's reader": [
        (
            "convert_matrix.py",
            r'    if A.format == "csr":\n(?s:.*?)(    if A.format == "dok")',
            """    readers = {"csr": _csr_gen_triples, "csc": _csc_gen_triples}
    if A.format in readers:
        return readers[A.format](A)
\\1""",
        )
    ],
}
VERDICTS = """
    import pandas
    from nx_detuf._graphs.guard import _cases, _releases, _trial
    jobs = _trial.known()["jobs"]
    assert any(map(_trial.changes, jobs))
    print({job: reason.detail for job in jobs if (reason := _releases.verdict(job))})
"""


@pytest.mark.slow
@pytest.mark.parametrize("name", REWRITES)
def test_every_job_stays_on(name, tmp_path):
    later = Later(tmp_path)
    for edit in REWRITES[name]:
        later.edit(*edit)
    assert run_python(VERDICTS, env=later.env) == "{}"
