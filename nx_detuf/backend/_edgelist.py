"""NetworkX's readers of edge-list files. The rule of `_convert` holds here too."""

import io
from collections.abc import Callable
from typing import Any

import networkx as nx

from nx_detuf._graphs.deferred.edge_lines import line_parser
from nx_detuf._graphs.deferred.graphs import growing
from nx_detuf._graphs.guard import original
from nx_detuf.backend._convert import check_jobs, new_graph
from nx_detuf.backend._gate import gated

_COMPRESSED = {("gzip", "GzipFile"), ("bz2", "BZ2File"), ("lzma", "LZMAFile")}
# Opens a path. It must wrap `gated`, since NetworkX's inner function takes only an open file.
_opening: Callable[[Callable[..., nx.Graph]], Callable[..., nx.Graph]] = nx.utils.open_file(0, "rb")


def _lines_of(file: Any) -> Any:
    """The file; or if it is compressed, the buffer to which it would pass each `readline`.

    That passing is Python code, and takes longer than parsing the line does.
    """
    kind = type(file)
    if (kind.__module__, kind.__name__) in _COMPRESSED and "readline" not in vars(file):
        buffer = getattr(file, "_buffer", None)
        if type(buffer) is io.BufferedReader and not file.closed:
            return buffer
    return file


@_opening
@gated
def read_edgelist(
    path: Any,
    comments: str | None = "#",
    delimiter: str | None = None,
    create_using: Any = None,
    nodetype: Any = None,
    data: Any = True,
    edgetype: Any = None,
    encoding: str = "utf-8",
    *,
    n_jobs: int | None = None,
) -> nx.Graph:
    """Read a graph from a file of edges, as `networkx.read_edgelist` does.

    A large graph builds its dicts only when something first needs them.

    Examples
    --------
    >>> import io, nx_detuf
    >>> file = io.BytesIO(b"# from, to, km\\n1,2,4.5\\n2,3,2\\n")
    >>> G = nx_detuf.read_edgelist(file, delimiter=",", nodetype=int, data=[("km", float)])
    >>> list(G.edges(data="km"))
    [(1, 2, 4.5), (2, 3, 2.0)]
    """
    check_jobs(n_jobs)
    options = {"comments": comments, "delimiter": delimiter, "nodetype": nodetype, "data": data}
    parser = line_parser(comments, delimiter, nodetype, data, encoding)
    if parser is not None and (G := new_graph(create_using)) is not None:
        with growing(G) as deferral:
            # NetworkX's loop must add to G itself. It gets its graph from this dispatched function,
            # which another backend may answer.
            if nx.empty_graph(0, G) is G:
                lines = parser.lines_in_doubt(_lines_of(path), deferral)
                return original(nx.parse_edgelist)(lines, create_using=G, **options)
    return original(nx.read_edgelist)(
        path, create_using=create_using, edgetype=edgetype, encoding=encoding, **options
    )


@gated
def read_weighted_edgelist(
    path: Any,
    comments: str | None = "#",
    delimiter: str | None = None,
    create_using: Any = None,
    nodetype: Any = None,
    encoding: str = "utf-8",
    *,
    n_jobs: int | None = None,
) -> nx.Graph:
    """`read_edgelist` for lines that have two nodes and then a weight."""
    data = (("weight", float),)
    return read_edgelist(
        path, comments, delimiter, create_using, nodetype, data, encoding=encoding, n_jobs=n_jobs
    )
