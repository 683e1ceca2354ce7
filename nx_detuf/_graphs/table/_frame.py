"""A table's edges as the pandas frame that NetworkX would make of its dicts."""

from typing import Any

from nx_detuf._graphs.table._table import EdgeTable


def _as_pandas_infers(values: Any, dtype: Any) -> Any:
    """A new array of the type that pandas gives a list of these values; or that list."""
    kind = values.dtype.kind
    if dtype is not None or kind == "O" or (kind == "u" and values.max() >= 2**63):
        return values.tolist()
    return values.astype({"b": "bool", "f": "float64"}.get(kind, "int64"))


def frame_of(edges: EdgeTable, source: Any, target: Any, dtype: Any, edge_key: Any) -> Any:
    """None if there is no edge, or if two columns would have one name."""
    import pandas as pd

    has_keys = edges.keys is not None and edge_key is not None
    attributes: set[Any] = set().union(edges.attributes.names())  # in NetworkX's order
    if not len(edges.u) or not attributes.isdisjoint([source, target, *[edge_key] * has_keys]):
        return None
    if dtype is None and not edges.spellings and type(edges.nodes.given[0]) is str:
        strings = pd.Series(edges.nodes.objects)  # converts each string once
        u, v = (strings.take(ends).reset_index(drop=True) for ends in (edges.u, edges.v))
    else:
        both = edges.spellings or (edges.nodes.array[edges.u], edges.nodes.array[edges.v])
        u, v = (_as_pandas_infers(ends, dtype) for ends in both)
    named = {source: u, target: v}
    if has_keys:
        named[edge_key] = _as_pandas_infers(edges.keys, dtype)
    for name in attributes:
        named[name] = _as_pandas_infers(edges.attributes.column(name, float("nan")), dtype)
    return pd.DataFrame(named, dtype=dtype)
