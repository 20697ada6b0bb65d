"""Each person's automaton as tables for compiled pricing, one layer a day.

Choices that act alike on a day are one action. Hard successions stay
out of the nodes: yesterday's action sets a class, and each class allows the actions of its parent class
and some of its own, which keeps the arcs few. Equal layers are stored once, whoever and whenever they serve.
"""

import time
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from solvers.engine.columns.automaton import (
    Move,
    SpellStep,
    UnsupportedError,
    advance,
    moves_by_day,
    with_joining,
)
from solvers.engine.columns.line_costs import MAIN, LineCosts
from solvers.engine.mip.arrays import distinct_rows
from solvers.rules.forms import Flags, Integers, Numbers

MOST_NODES_A_DAY = 4000
MOST_ARCS = 30_000_000
SmallIntegers = NDArray[np.int32]


class Layers(NamedTuple):
    first_node: Integers  # layers + 1
    heads: SmallIntegers  # nodes × actions: a node of the next layer, or -1
    penalties: Numbers  # nodes × actions: the price of the breaches
    opens: SmallIntegers  # nodes: 1 if work here opens a spell
    action_of: SmallIntegers  # layers × choices; the day off alone is action 0
    class_after: SmallIntegers  # layers × actions; class 0 allows everything
    main: SmallIntegers  # layers × actions: the amount of the main total
    class_count: SmallIntegers  # layers
    allows: Flags  # layers × classes × actions
    parent: SmallIntegers  # layers × classes: a later class, or -1
    own: SmallIntegers  # layers × classes × actions: those that the parent lacks, and then -1
    amounts: SmallIntegers  # layers × choices × limits


@dataclass(frozen=True)
class _Layer:
    number: int
    tables: dict[str, NDArray[Any]]
    memories: Numbers  # of the next layer's nodes


def build_layers(people: Sequence[LineCosts], deadline: float) -> tuple[Layers, SmallIntegers]:
    """The distinct layers, and which of them each person has on each day."""
    known: dict[Hashable, _Layer] = {}
    paths = []
    for line_costs in people:
        paths.append(_layers_of(line_costs, known))
        if time.monotonic() > deadline:
            raise UnsupportedError("no time to build the graphs")
        if sum(layer.tables["heads"].size for layer in known.values()) > MOST_ARCS:
            raise UnsupportedError("the graphs are too large")

    def gather(name: str, fill: int = 0) -> NDArray[Any]:
        return stack_padded([layer.tables[name] for layer in known.values()], fill)

    def join(name: str, fill: int) -> NDArray[Any]:
        tables = [layer.tables[name] for layer in known.values()]
        joined = np.full((first_node[-1], max(table.shape[1] for table in tables)), fill, tables[0].dtype)
        for first, table in zip(first_node, tables, strict=False):
            joined[first : first + len(table), : table.shape[1]] = table
        return joined

    first_node = np.cumsum([0, *(len(layer.tables["heads"]) for layer in known.values())])
    layers = Layers(
        first_node,
        join("heads", -1),
        join("penalties", 0),
        np.concatenate([layer.tables["opens"] for layer in known.values()]),
        gather("action_of"),
        gather("class_after"),
        gather("main"),
        np.array([len(layer.tables["parent"]) for layer in known.values()], dtype=np.int32),
        gather("allows"),
        gather("parent", -1),
        gather("own", -1),
        gather("amounts"),
    )
    return layers, np.array(paths, dtype=np.int32)


def stack_padded(arrays: Sequence[NDArray[Any]], fill: float) -> NDArray[Any]:
    shape = np.max([array.shape for array in arrays], axis=0)
    stacked = np.full((len(arrays), *shape), fill, dtype=arrays[0].dtype)
    for index, array in enumerate(arrays):
        stacked[index][tuple(slice(size) for size in array.shape)] = array
    return stacked


def _layers_of(line_costs: LineCosts, known: dict[Hashable, _Layer]) -> list[int]:
    days, memories, path = len(line_costs.costs), np.zeros((1, 0)), []
    before = np.zeros_like(line_costs.forbidden[0])
    for day, moves in enumerate(moves_by_day(line_costs.tracks, days)):
        after = line_costs.forbidden[day] if day < days - 1 else np.zeros_like(before)
        amounts = line_costs.amounts[day]
        key = (moves, memories.tobytes(), before.tobytes(), after.tobytes(), amounts.tobytes())
        if key not in known:
            known[key] = _build_layer(len(known), moves, memories, before, after, amounts)
        path.append(known[key].number)
        memories, before = known[key].memories, after
    return path


def _build_layer(
    number: int, moves: Sequence[Move], memories: Numbers, before: Flags, after: Flags, amounts: Integers
) -> _Layer:
    heads, penalties, reached = advance(memories, moves, len(amounts))
    if not 0 < len(reached) <= MOST_NODES_A_DAY:
        raise UnsupportedError("the rules need too many nodes, or leave no line")
    opens = np.zeros(len(memories), dtype=np.int32)
    for move, column in zip(moves, with_joining(memories, moves).T, strict=True):
        if isinstance(move.step, SpellStep) and move.step.most is None:
            opens[:] = column == 0
    allows, class_after = _classes(before)[0], _classes(after)[1]
    works = np.arange(len(amounts)) > 0
    actions, action_of = distinct_rows(np.vstack([works, class_after, amounts.T, allows, heads, penalties]).T)
    allows = allows[:, actions]
    parent = np.full(len(allows), -1, dtype=np.int32)
    own = np.full((len(allows), len(actions) + 1), -1, dtype=np.int32)
    for kind, allowed in enumerate(allows):
        within = np.flatnonzero((allows[kind + 1 :] <= allowed).all(axis=1))
        parent[kind] = kind + 1 + within[0] if len(within) else -1
        added = np.flatnonzero(allowed & ~allows[parent[kind]] if len(within) else allowed)
        own[kind, : len(added)] = added
    tables: dict[str, NDArray[Any]] = {
        "heads": heads[:, actions].astype(np.int32),
        "penalties": penalties[:, actions],
        "opens": opens,
        "action_of": action_of.astype(np.int32),
        "class_after": class_after[actions].astype(np.int32),
        "main": amounts[actions, MAIN].astype(np.int32),
        "allows": allows,
        "parent": parent,
        "own": own,
        "amounts": amounts.astype(np.int32),
    }
    return _Layer(number, tables, reached)


def _classes(forbidden: Flags) -> tuple[Flags, Integers]:
    """The distinct sets of choices that may follow, largest first, and the set that each choice leaves."""
    follows = np.ones((len(forbidden) + 1,) * 2, dtype=np.bool_)
    follows[1:, 1:] = ~forbidden
    order = np.argsort(-follows.sum(axis=1), kind="stable")
    examples, numbers = distinct_rows(follows[order])
    return follows[order[examples]], numbers[np.argsort(order)]
