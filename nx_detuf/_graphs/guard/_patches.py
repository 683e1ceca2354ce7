"""Tell whether a class of NetworkX has been patched, at any time since it was defined."""

from functools import cached_property
from types import FunctionType, GetSetDescriptorType, MemberDescriptorType
from typing import Any

import networkx as nx
from networkx.classes import coreviews, digraph, filters, graph, reportviews

WATCHED = (
    nx.MultiGraph,
    nx.MultiDiGraph,
    nx.utils.UnionFind,
    *(
        value
        for module in (graph, digraph, coreviews, reportviews, filters)
        for value in vars(module).values()
        if isinstance(value, type) and value.__module__ == module.__name__
    ),
)
# The methods and properties of the graph classes. Other data under such a name is a patch too.
_METHODS = {
    name
    for cls in nx.MultiDiGraph.__mro__
    for name, value in vars(cls).items()
    if hasattr(value, "__get__") or hasattr(value, "__set__")
}
# The members that each class had when it was first found whole, to notice one that is deleted.
_members: dict[type, set[str]] = {}


def is_from_networkx(kind: type) -> bool:
    return str(kind.__module__).startswith("networkx.")


def _is_own(cls: type, name: str, value: Any) -> bool:
    """Whether NetworkX has put this value into the class, or else it is mere data of a user's."""
    kind = type(value)
    if kind in (staticmethod, classmethod):
        return _is_own(cls, name, value.__func__)
    if kind in (property, cached_property):
        return _is_own(cls, name, value.fget if kind is property else value.func)
    if kind is FunctionType:  # `functools.wraps` copies neither its globals nor its code
        is_theirs = str(value.__globals__.get("__name__")).startswith("networkx.")
        is_member = value.__code__.co_qualname.startswith(f"{cls.__name__}.")
        return (is_theirs and is_member) or hasattr(value, "__argmap__")
    if name.endswith("_factory"):
        return value is dict
    if kind in (GetSetDescriptorType, MemberDescriptorType):
        return True
    if is_from_networkx(value if isinstance(value, type) else kind):
        return True
    return not (name in _METHODS or callable(value) or hasattr(kind, "__get__"))


def find_patch() -> str | None:
    """None, or the first patch among the watched classes."""
    for cls in WATCHED:
        members = dict(vars(cls))
        foreign = [name for name, value in members.items() if not _is_own(cls, name, value)]
        if odd := foreign or sorted(_members.get(cls, set()) - members.keys()):
            return f"{cls.__name__}.{odd[0]} has been patched"
        _members.setdefault(cls, {name for name in members if callable(members[name])})
    return None
