"""Clusters that keep to rules, and the reading of those rules."""

from collections.abc import Iterable, Mapping, Set
from itertools import islice
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from nx_detuf._core.kruskal import check_ties, kruskal
from nx_detuf._core.rules import RULES, Rules, Tokens
from nx_detuf._core.threads import Team
from nx_detuf._core.union_find import Forest, as_integer
from nx_detuf._input.columns import (
    Column,
    Weights,
    check_indexes,
    read_column,
    read_columns,
    read_weights,
    table_columns,
    warn,
)
from nx_detuf._input.ids import places_or_beyond
from nx_detuf._input.numbering.ascending import (
    NumberedEdges,
    check_n_nodes,
    number_keys,
    number_nodes,
)
from nx_detuf._jobs import threads
from nx_detuf.arrays._functions import read_with_nodes
from nx_detuf.arrays._results import Clustering

_TWO_COLUMNS = "apart must be two columns of ids, such as (df.left, df.right), or a list of pairs"


def _read_values(rule: str, data: Any, nodes: Column | None, n_nodes: int | None) -> Column:
    if nodes is None and n_nodes is None:
        raise ValueError(f"{rule} needs nodes or n_nodes, to say which node each value belongs to")
    column = read_column(data, rule)
    if len(column) != (n_nodes if nodes is None else len(nodes)):
        other = f"n_nodes is {n_nodes}" if nodes is None else f"{nodes.name} has {len(nodes)}"
        raise ValueError(
            f"column {column.name} has {len(column)} rows and {other}: "
            f"{rule} needs one value for each node"
        )
    if nodes is not None:
        check_indexes([nodes, column])
    return column


def _is_pair(item: Any) -> bool:
    return isinstance(item, tuple | list | np.ndarray) and len(item) == 2


def _could_be_pairs(apart: Any, items: list[Any]) -> bool:
    """Whether two columns of two ids might be two pairs. The usual ways to give columns cannot."""
    if type(apart) is zip or not all(map(_is_pair, items)):
        return False
    if type(apart) is tuple:
        return all(isinstance(item, tuple) for item in items)
    return isinstance(apart, np.ndarray) or not any(isinstance(x, np.ndarray) for x in items)


def _read_apart(apart: Any) -> list[Column]:
    if (named := table_columns(apart)) is not None:
        items = [column for _, column in named]
    elif not isinstance(apart, Iterable) or isinstance(apart, str | bytes | Mapping):
        raise TypeError(f"{_TWO_COLUMNS}, not {type(apart).__name__}")
    else:
        # A `zip` is the way to turn pairs into columns. Were it read as pairs too, then only two
        # pairs would be misread, and in silence.
        items = list(islice(apart, 3) if type(apart) is zip else apart)
        may_be_pairs = not items or (type(apart) is not zip and all(map(_is_pair, items)))
        if may_be_pairs and (len(items) != 2 or isinstance(apart, Set)):
            items = [[pair[end] for pair in items] for end in (0, 1)]
        elif isinstance(apart, Set):
            raise TypeError(f"{_TWO_COLUMNS}, not {type(apart).__name__}")
        elif len(items) == 2 and _could_be_pairs(apart, items):
            (a, b), (c, d) = apart.tolist() if isinstance(apart, np.ndarray) else items
            warn(
                f"apart is read as two columns, which keep {a!r} from {c!r} and {b!r} from {d!r}. "
                "If it holds two pairs, pass zip(*pairs); if two columns, a tuple of two lists."
            )
    if len(items) != 2:
        raise ValueError(f"{_TWO_COLUMNS}, but has {'more' if items[2:] else 'fewer'} than two")
    return read_columns(**{f"apart[{k}]": column for k, column in enumerate(items)})


def _node_numbers(
    edges: NumberedEdges, ids: NDArray, u: Column, v: Column, nodes: Column
) -> NDArray:
    """The number of each of `nodes`, which must name every node once."""

    def named(number: int) -> Any:
        return ids[number : number + 1].tolist()[0]

    node_numbers = np.array(edges.more if len(nodes) else [], np.int32)
    is_listed = np.zeros(len(ids), np.bool_)
    is_listed[node_numbers] = True
    if (count := np.count_nonzero(is_listed)) < len(node_numbers):
        is_first = np.zeros(len(node_numbers), np.bool_)
        is_first[np.unique(node_numbers, return_index=True)[1]] = True
        cause = f"the repeated id {named(node_numbers[row := is_first.argmin()])!r}"
        raise nodes.error(ValueError, cause, row, "distinct and same need each node once")
    if count < len(ids):
        column, ends = (v, edges.v) if is_listed[edges.u].all() else (u, edges.u)
        cause = f"the unknown id {named(ends[row := is_listed[ends].argmin()])!r}"
        advice = f"{nodes.name} lacks it, and distinct and same need a value for each node"
        raise column.error(ValueError, cause, row, advice)
    return node_numbers


def _same(column: Column, node_numbers: NDArray | None, team: Team) -> NDArray[np.int32]:
    numbers = number_keys(column, team)[0]
    if node_numbers is not None:
        numbers[node_numbers] = numbers.copy()
    return numbers


def _distinct(column: Column, node_numbers: NDArray | None, team: Team) -> Tokens:
    numbers, count = number_keys(column, team)
    holders = np.arange(len(column), dtype=np.int32) if node_numbers is None else node_numbers
    return Tokens(holders, numbers, len(column), count)


def _apart(columns: list[Column], ids: NDArray, team: Team) -> Tokens:
    a, b = (places_or_beyond(ids, column, team) for column in columns)
    counts = (a < len(ids)) & (b < len(ids)) & (a != b)
    holders = np.concatenate([a[counts], b[counts]], dtype=np.int32, casting="unsafe")
    pairs = np.arange(len(holders) // 2, dtype=np.int32)
    return Tokens(holders, np.tile(pairs, 2), len(ids), len(pairs))


def constrained_clusters(
    u: Any,
    v: Any,
    weight: Any = None,
    *,
    nodes: Any = None,
    n_nodes: int | None = None,
    maximum: bool = False,
    ties: Literal["order", "nodes"] = "order",
    ignore_nan: bool = False,
    max_size: int | None = None,
    distinct: Any = None,
    same: Any = None,
    apart: Any = None,
    n_jobs: int | None = None,
) -> Clustering:
    """Join matches from the best to the worst, and refuse those that would break a rule.

    Rows are taken in the order of `spanning_forest`. A row whose ends are in two clusters joins
    them, unless the result would break one of the rules, which may be given in any combination.

    Parameters
    ----------
    u, v, nodes, n_nodes, n_jobs
        As in `component_labels`. `distinct` and `same` need `n_nodes`, or `nodes` that name every
        node exactly once.
    weight, maximum, ties, ignore_nan
        As in `spanning_forest`: by default the least weight is the best, as for distances.
        **Scores and similarities need** ``maximum=True``. A row that is skipped for its weight
        is neither accepted nor refused.
    max_size : int, optional
        No cluster has more nodes than this.
    distinct : column, optional
        A value for each node, such as its source. No cluster holds one value twice.
    same : column, optional
        A value for each node, such as a trusted id. No cluster holds two different values.
        In both, a value may be any hashable, and a null is exempt.
    apart : two columns of ids, or a list of pairs, optional
        No cluster holds both ``apart[0][i]`` and ``apart[1][i]``. A table of two columns will do.
        A list of exactly two pairs is read as two columns, with a warning. A pair is ignored unless
        it names two different nodes.

    Returns
    -------
    Clustering

    Examples
    --------
    >>> from nx_detuf.arrays import constrained_clusters
    >>> found = constrained_clusters([0, 1], [1, 2], n_nodes=3, distinct=["crm", "web", "crm"])
    >>> found.labels.tolist(), found.refused
    ([0, 0, 1], {'distinct': array([1])})
    """
    check_ties(ties)
    n_nodes = None if n_nodes is None else check_n_nodes(n_nodes)
    max_size = None if max_size is None else as_integer(max_size, "max_size must be an integer")
    if max_size is not None and max_size < 1:
        raise ValueError(f"max_size must be at least 1, not {max_size}")
    if isinstance(nodes, Set | Mapping) and not (distinct is None and same is None):
        raise TypeError(
            f"column nodes must be an array or a list, not {type(nodes).__name__}: distinct and "
            "same give their values by position"
        )
    weights_given = {} if weight is None else {"weight": weight}
    more, (u, v, *weighted) = read_with_nodes(nodes, n_nodes, u=u, v=v, **weights_given)
    maximum = bool(maximum)
    distinct = None if distinct is None else _read_values("distinct", distinct, more, n_nodes)
    same = None if same is None else _read_values("same", same, more, n_nodes)
    apart = None if apart is None else _read_apart(apart)
    weights = (
        read_weights(weighted[0], maximum, bool(ignore_nan)) if weighted else Weights.equal(len(u))
    )
    with threads(n_jobs, len(u) + len(more or ())) as team:
        edges = number_nodes(u, v, n_nodes, team, nodes=more)
        ids, node_numbers = edges.nodes(team), None
        if more is not None and not (distinct is None and same is None):
            node_numbers = _node_numbers(edges, ids, u, v, more)
        rules = Rules(
            len(ids),
            len(u),
            max_size,
            None if distinct is None else _distinct(distinct, node_numbers, team),
            None if same is None else _same(same, node_numbers, team),
            None if apart is None else _apart(apart, ids, team),
        )
        forest = Forest(len(ids), team)
        accepted = kruskal(
            forest,
            edges.u,
            edges.v,
            weights.keys,
            team,
            rows=weights.rows,
            maximum=maximum,
            ties=ties,
            rules=rules,
        )
        verdicts = rules.verdicts
        del rules
        labels, sizes = forest.components(team)
    given = zip(RULES, (max_size, distinct, same, apart), strict=True)
    refused = {
        name: np.flatnonzero(verdicts == verdict)
        for verdict, (name, rule) in enumerate(given, 1)
        if rule is not None
    }
    return Clustering(ids, labels, sizes, accepted, refused)
