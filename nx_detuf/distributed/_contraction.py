"""Components by the randomised contraction of Bögeholz, Brand and Todor, with no edge moved.

In a round, every node takes the name of its neighbour of least priority, itself included. Here all
nodes of a block are neighbours, so a partition sends one row for each of its distinct nodes to that
node's *owner*, and a hub's owner gets one row from each partition. The owner replies with the least
of the proposals. A name belongs to its node's component, and in expectation a round removes a fixed
share of the nodes that still have an edge, whatever their order.

Once one task can hold what is left, the engine finishes. The names then go back down the rounds,
and a last exchange finds each component's smallest id.
"""

import logging
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from nx_detuf.distributed._blocks import (
    Blocks,
    Table,
    by_route,
    distinct,
    least,
    names_of,
    priorities,
)
from nx_detuf.distributed._messages import MAX_OWNERS, Inbox, Letter, answers, joined, letters, send
from nx_detuf.distributed._wrapping import box, each, gathered, unbox

_Mail = tuple[int, list[Letter]]
_log = logging.getLogger("nx_detuf.distributed")


def _only(boxes: Any) -> Any:
    (value,) = unbox(boxes)
    return value


def _propose(level: int, named: bool, owners: int, number: int, boxes: Any) -> _Mail:
    blocks = _only(boxes)
    if level or named:
        proposals = blocks.lowest(priorities(blocks.nodes.view(np.uint64), level))
    else:  # ids that are no names take the name of one of their blocks
        proposals = priorities(blocks.labels.astype(np.uint64) + np.uint64(number << 32), level)
    return number, letters(blocks.routes, owners, blocks.nodes, proposals)


def _choose(level: int, _: int, mail: Any) -> Any:
    inbox = Inbox.of(mail, 2)
    numbers, nodes = distinct(inbox.columns[0])
    names = names_of(least(inbox.columns[1], numbers, len(nodes)), level)
    return box(Table.of(nodes, names)._replace(more=inbox.replies(names[numbers])))


def _reply(number: int, boxes: Any) -> _Mail:
    return number, _only(boxes).more


def _without_replies(_: int, boxes: Any) -> Any:
    return box(_only(boxes)._replace(more=None))


def _rename(_: int, boxes: Any, mail: Any) -> Any:
    blocks = _only(boxes)
    names = answers(mail, len(blocks.nodes))
    return box(Blocks.of_unsettled(names, blocks.lowest(names)))


def _merge(_: int, boxes: Any) -> Any:
    stars = [(blocks.nodes, blocks.lowest(blocks.nodes)) for blocks in unbox(boxes)]
    return box(Blocks.of_unsettled(*map(np.concatenate, zip(*stars, strict=True))))


def _size(_: int, boxes: Any) -> Any:
    return box(len(_only(boxes).nodes))


def _finish(_: int, boxes: Any) -> Any:
    blocks = _only(boxes)
    return box((blocks.nodes, blocks.lowest(blocks.nodes)))


def _ask(owners: int, number: int, boxes: Any) -> _Mail:
    table = _only(boxes)
    more = () if table.more is None else (table.more,)
    return number, letters(table.routes, owners, table.names, *more)


def _tell(owners: int, number: int, boxes: Any) -> _Mail:
    """Send a later round's renamings, with a negative signature."""
    nodes, names = _only(boxes)
    rows = np.flatnonzero(nodes != names)
    routes, order = by_route(nodes[rows])
    return ~number, letters(routes, owners, nodes[rows[order]], names[rows[order]])


def _look_up(number: int, mail: Any) -> _Mail:
    asked = Inbox.of(mail[mail["from"] >= 0], 1)
    nodes, names = Inbox.of(mail[mail["from"] < 0], 2).columns
    numbers, final = distinct(np.concatenate([nodes, *asked.columns]))
    final[numbers[: len(nodes)]] = names
    return number, asked.replies(final[numbers[len(nodes) :]])


def _answered(_: int, boxes: Any, mail: Any = None) -> Any:
    table = _only(boxes)
    found = table.names if mail is None else answers(mail, len(table.names))
    return box((table.nodes, found[table.numbers]))


def _with_smallest(_: int, boxes: Any) -> Any:
    table = Table.of(*_only(boxes))
    return box(table._replace(more=least(table.nodes, table.numbers, len(table.names))))


def _smallest(number: int, mail: Any) -> _Mail:
    inbox = Inbox.of(mail, 2)
    numbers, names = distinct(inbox.columns[0])
    return number, inbox.replies(least(inbox.columns[1], numbers, len(names))[numbers])


def _in_one_task(_: int, boxes: Any) -> Any:
    parts = [blocks for blocks in unbox(boxes) if len(blocks.nodes)]
    numbers, nodes = distinct(joined([blocks.nodes for blocks in parts]))
    starts = np.cumsum([len(nodes), *(blocks.n_blocks for blocks in parts)])
    hubs = np.concatenate([b.labels + start for b, start in zip(parts, starts, strict=False)])
    whole = Blocks.of_edges(numbers.astype(np.uint64), hubs.astype(np.uint64))
    labels: NDArray = np.empty(len(whole.nodes), np.int32)
    labels[whole.nodes] = whole.labels
    labels = labels[: len(nodes)]
    return box((nodes, least(nodes, labels, whole.n_blocks)[labels]))


def _contract(held: list[Any], total: int, capacity: int, named: bool) -> tuple[list[Any], Any]:
    """Each round's tables; and the final names of the nodes that outlast the rounds, or None."""
    tables: list[Any] = []
    blocks = held.pop()
    while total and blocks.npartitions > 1:
        level, owners = len(tables), min(-(-total // capacity), MAX_OWNERS)
        _log.info("round %d: %d nodes in %d partitions", level + 1, total, blocks.npartitions)
        proposals = send(owners, (partial(_propose, level, named, owners), blocks))
        chosen = each(partial(_choose, level), proposals).persist()
        blocks = each(_rename, blocks, send(blocks.npartitions, (_reply, chosen))).persist()
        tables.append(each(_without_replies, chosen).persist())
        del proposals, chosen
        sizes = unbox(each(_size, blocks).compute())
        fan_in = len(sizes) if sum(sizes) <= capacity else capacity // max(sizes)
        if (total := sum(sizes)) and fan_in > 1:
            blocks = each(_merge, gathered(blocks, fan_in)).persist()
    return tables, each(_finish, blocks) if total else None


def _exchange(tables: Any, serve: Callable[..., _Mail], *others: Any) -> Any:
    """Boxes of the tables' nodes, and the answers to their names."""
    count = tables.npartitions
    questions = send(count, (partial(_ask, count), tables), *others)
    return each(_answered, tables, send(count, (serve, questions)))


def smallest_nodes(held: list[Any], total: int, capacity: int, named: bool) -> Any:
    """Boxes of nodes and their components' smallest, from `Blocks` that have `total` nodes.

    A task gets about `capacity` nodes, which no partition may exceed. The frame of blocks is taken
    out of the list `held`, so that the workers can drop it after the first round. `named` says
    that one 64-bit dtype holds all ids, which can then serve as names.
    """
    if total <= capacity:
        return each(_in_one_task, gathered(held[0], held[0].npartitions))
    tables, later = _contract(held, total, capacity, named)
    while tables:
        table = tables.pop()
        if later is None:
            later = each(_answered, table)
        else:
            later = _exchange(table, _look_up, (partial(_tell, table.npartitions), later))
        later = (later if tables else each(_with_smallest, later)).persist()
    return _exchange(later, _smallest)
