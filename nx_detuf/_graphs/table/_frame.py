"""A table's edges as the pandas frame that NetworkX would make of its dicts."""

from typing import Any

from nx_detuf._graphs.table._table import EdgeTable


def _as_pandas_infers(values: Any, dtype: Any) -> Any:
    """The values as a new array of the dtype that pandas would infer from a list; or as a list."""
    kind = values.dtype.kind
    if dtype is not None or kind == "O" or (kind == "u" and values.max() >= 2**63):
        return values.tolist()
    return values.astype({"b": "bool", "f": "float64"}.get(kind, "int64"))


def frame_of(edges: EdgeTable, source: Any, target: Any, dtype: Any, edge_key: Any) -> Any:
    """`to_pandas_edgelist` for `EdgeTable.edges`. None if that is empty, or two names clash."""
    import pandas as pd

    has_keys = edges.keys is not None and edge_key is not None
    attributes: set[Any] = set().union(edges.attributes.names())  # in NetworkX's order
    if not len(edges.u) or not attributes.isdisjoint([source, target, *[edge_key] * has_keys]):
        return None
    if dtype is None and not edges.end_objects and type(edges.nodes.given[0]) is str:
        strings = pd.Series(edges.nodes.objects)  # converts each string once
        u, v = (strings.take(ends).reset_index(drop=True) for ends in (edges.u, edges.v))
    else:
        both = edges.end_objects or (edges.nodes.array[edges.u], edges.nodes.array[edges.v])
        u, v = (_as_pandas_infers(ends, dtype) for ends in both)
    named = {source: u, target: v}
    if has_keys:
        named[edge_key] = _as_pandas_infers(edges.keys, dtype)
    for name in attributes:
        named[name] = _as_pandas_infers(edges.attributes.column(name, float("nan")), dtype)
    return pd.DataFrame(named, dtype=dtype)
