"""Run cases, and describe what they gave so closely that equal descriptions mean equal outcomes."""

import io
import pickle
from collections.abc import Iterator
from functools import cached_property, partial
from typing import Any

import networkx as nx

Case = partial[Any]


def results_of(cases: list[Case]) -> list[Any]:
    """For each case, the graphs that it was given, and what it returns, yields and raises."""
    results = []
    for case in cases:
        events: list[Any] = [G for G in case.args if isinstance(G, nx.Graph)]
        try:
            result = case()
            if isinstance(result, Iterator):
                events.append("an iterator")
                events.extend(result)
            else:
                events.append(result)
        except Exception as error:
            events.append(f"{type(error)}: {error}")
        results.append(events)
    return results


class _Describer(pickle.Pickler):
    """A pickle shows order, types, and which dicts are shared. This one is never loaded."""

    def reducer_override(self, value: Any) -> Any:
        kind = type(value)
        if isinstance(value, nx.Graph):
            attributes = sorted(vars(value).items())  # which fills a deferred graph
            own = [x for x in attributes if type(getattr(kind, x[0], None)) is not cached_property]
            return list, ([kind, own],)
        if kind.__name__ == "DataFrame":
            return str, (repr([list(map(str, value.dtypes)), value.to_dict("list")]),)
        if not isinstance(value, type) and callable(value):  # perhaps a closure
            return str, (kind.__name__,)
        return NotImplemented


def described(result: Any) -> bytes:
    file = io.BytesIO()
    _Describer(file).dump(result)
    return file.getvalue()
