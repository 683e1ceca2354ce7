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
    Renaming,
    by_route,
    distinct,
    least,
    names_of,
    priorities,
)
from nx_detuf.distributed._messages import (
    MAX_OWNERS,
    Message,
    Received,
    answers,
    joined,
    send,
    split_by_owner,
)
from nx_detuf.distributed._wrapping import each, gathered, unwrap, wrap

_Outgoing = tuple[int, list[Message]]
_log = logging.getLogger("nx_detuf.distributed")


def _only(wrapped: Any) -> Any:
    (value,) = unwrap(wrapped)
    return value


def _propose(level: int, named: bool, owners: int, number: int, wrapped: Any) -> _Outgoing:
    """Send each node's owner the least priority in the node's block."""
    blocks = _only(wrapped)
    if level or named:
        proposals = blocks.lowest(priorities(blocks.nodes.view(np.uint64), level))
    else:  # ids that are no names take the name of one of their blocks
        proposals = priorities(blocks.labels.astype(np.uint64) + np.uint64(number << 32), level)
    return number, split_by_owner(blocks.routes, owners, blocks.nodes, proposals)


def _choose(level: int, _: int, incoming: Any) -> Any:
    """As an owner, name each node after its least proposal, and prepare the replies."""
    received = Received.of(incoming, 2)
    numbers, nodes = distinct(received.columns[0])
    names = names_of(least(received.columns[1], numbers, len(nodes)), level)
    return wrap(Renaming.of(nodes, names)._replace(more=received.replies(names[numbers])))


def _reply(number: int, wrapped: Any) -> _Outgoing:
    return number, _only(wrapped).more


def _without_replies(_: int, wrapped: Any) -> Any:
    return wrap(_only(wrapped)._replace(more=None))


def _rename(_: int, wrapped: Any, incoming: Any) -> Any:
    """Replace a partition's nodes by the names in the replies, and find its blocks again."""
    blocks = _only(wrapped)
    names = answers(incoming, len(blocks.nodes))
    return wrap(Blocks.of_unsettled(names, blocks.lowest(names)))


def _merge(_: int, wrapped: Any) -> Any:
    """Join the blocks of several partitions."""
    stars = [(blocks.nodes, blocks.lowest(blocks.nodes)) for blocks in unwrap(wrapped)]
    return wrap(Blocks.of_unsettled(*map(np.concatenate, zip(*stars, strict=True))))


def _size(_: int, wrapped: Any) -> Any:
    return wrap(len(_only(wrapped).nodes))


def _finish(_: int, wrapped: Any) -> Any:
    """Name each node that has outlasted the rounds after the least in its block."""
    blocks = _only(wrapped)
    return wrap((blocks.nodes, blocks.lowest(blocks.nodes)))


def _ask(owners: int, number: int, wrapped: Any) -> _Outgoing:
    """Send a renaming's names to their owners, to learn what they became later."""
    renaming = _only(wrapped)
    more = () if renaming.more is None else (renaming.more,)
    return number, split_by_owner(renaming.routes, owners, renaming.names, *more)


def _tell(owners: int, number: int, wrapped: Any) -> _Outgoing:
    """Send a later round's renamings to the same owners. A negative sender marks them."""
    nodes, names = _only(wrapped)
    rows = np.flatnonzero(nodes != names)
    routes, order = by_route(nodes[rows])
    return ~number, split_by_owner(routes, owners, nodes[rows[order]], names[rows[order]])


def _look_up(number: int, incoming: Any) -> _Outgoing:
    """As an owner, answer each name from `_ask` with what `_tell` says it became."""
    asked = Received.of(incoming[incoming["from"] >= 0], 1)
    nodes, names = Received.of(incoming[incoming["from"] < 0], 2).columns
    numbers, final = distinct(np.concatenate([nodes, *asked.columns]))
    final[numbers[: len(nodes)]] = names
    return number, asked.replies(final[numbers[len(nodes) :]])


def _answered(_: int, wrapped: Any, incoming: Any = None) -> Any:
    """A renaming's nodes, each with the answer for its name; or with no messages, that name."""
    renaming = _only(wrapped)
    found = renaming.names if incoming is None else answers(incoming, len(renaming.names))
    return wrap((renaming.nodes, found[renaming.numbers]))


def _with_smallest(_: int, wrapped: Any) -> Any:
    """Note the smallest id that this partition has for each final name."""
    renaming = Renaming.of(*_only(wrapped))
    return wrap(
        renaming._replace(more=least(renaming.nodes, renaming.numbers, len(renaming.names)))
    )


def _smallest(number: int, incoming: Any) -> _Outgoing:
    """As an owner, answer each final name with the smallest id that any partition has for it."""
    received = Received.of(incoming, 2)
    numbers, names = distinct(received.columns[0])
    return number, received.replies(least(received.columns[1], numbers, len(names))[numbers])


def _in_one_task(_: int, wrapped: Any) -> Any:
    """All nodes and their components' smallest, where one task can hold all the blocks."""
    parts = [blocks for blocks in unwrap(wrapped) if len(blocks.nodes)]
    numbers, nodes = distinct(joined([blocks.nodes for blocks in parts]))
    starts = np.cumsum([len(nodes), *(blocks.n_blocks for blocks in parts)])
    hubs = np.concatenate([b.labels + start for b, start in zip(parts, starts, strict=False)])
    whole = Blocks.of_edges(numbers.astype(np.uint64), hubs.astype(np.uint64))
    labels: NDArray = np.empty(len(whole.nodes), np.int32)
    labels[whole.nodes] = whole.labels
    labels = labels[: len(nodes)]
    return wrap((nodes, least(nodes, labels, whole.n_blocks)[labels]))


def _contract(held: list[Any], total: int, capacity: int, named: bool) -> tuple[list[Any], Any]:
    """Run the rounds. Returns their renamings, and the remaining nodes' names or None."""
    renamings: list[Any] = []
    blocks = held.pop()
    while total and blocks.npartitions > 1:
        level, owners = len(renamings), min(-(-total // capacity), MAX_OWNERS)
        _log.info("round %d: %d nodes in %d partitions", level + 1, total, blocks.npartitions)
        proposals = send(owners, (partial(_propose, level, named, owners), blocks))
        chosen = each(partial(_choose, level), proposals).persist()
        blocks = each(_rename, blocks, send(blocks.npartitions, (_reply, chosen))).persist()
        renamings.append(each(_without_replies, chosen).persist())
        del proposals, chosen
        sizes = unwrap(each(_size, blocks).compute())
        fan_in = len(sizes) if sum(sizes) <= capacity else capacity // max(sizes)
        if (total := sum(sizes)) and fan_in > 1:
            blocks = each(_merge, gathered(blocks, fan_in)).persist()
    return renamings, each(_finish, blocks) if total else None


def _exchange(renamings: Any, serve: Callable[..., _Outgoing], *others: Any) -> Any:
    """Ask the owners of the renamings' names, who answer by `serve`. Gives nodes and answers."""
    count = renamings.npartitions
    questions = send(count, (partial(_ask, count), renamings), *others)
    return each(_answered, renamings, send(count, (serve, questions)))


def smallest_nodes(held: list[Any], total: int, capacity: int, named: bool) -> Any:
    """From wrapped `Blocks` with `total` nodes: the nodes, each with its component's smallest.

    A task gets about `capacity` nodes, which no partition may exceed. The frame of blocks is taken
    out of the list `held`, so that the workers can drop it after the first round. `named` says that
    one 64-bit dtype holds all ids, which can then serve as names.
    """
    if total <= capacity:
        return each(_in_one_task, gathered(held[0], held[0].npartitions))
    renamings, later = _contract(held, total, capacity, named)
    while renamings:
        renaming = renamings.pop()
        if later is None:
            later = each(_answered, renaming)
        else:
            later = _exchange(renaming, _look_up, (partial(_tell, renaming.npartitions), later))
        later = (later if renamings else each(_with_smallest, later)).persist()
    return _exchange(later, _smallest)
