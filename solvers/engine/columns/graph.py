"""Each person's lines as paths through a layered graph, one layer a day.

A node is what the forms remember. Choices that act alike on a day are one letter. Hard successions stay
out of the nodes: yesterday's letter sets a class, and each class allows the letters of its parent class
and some of its own, which keeps the arcs few. Equal layers are stored once, whoever and whenever they serve.
"""

import math
import time
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from solvers.engine.columns.memory import Step, Track, UnsupportedError
from solvers.engine.columns.terms import MAIN, Terms
from solvers.rules.forms import Flags, Numbers, Wholes

MOST_NODES_A_DAY = 4000
MOST_ARCS = 30_000_000
Small = NDArray[np.int32]


class Layers(NamedTuple):
    first_node: Wholes  # layers + 1
    heads: Small  # nodes × letters: a node of the next layer, or -1
    tolls: Numbers  # nodes × letters: the price of the breaches
    opens: Small  # nodes: 1 if work here opens a spell
    letter_of: Small  # layers × choices; the day off alone is letter 0
    class_after: Small  # layers × letters; class 0 allows everything
    main: Small  # layers × letters: the amount of the main total
    class_count: Small  # layers
    allows: Flags  # layers × classes × letters
    parent: Small  # layers × classes: a later class, or -1
    own: Small  # layers × classes × letters: those that the parent lacks, and then -1
    amounts: Small  # layers × choices × limits


@dataclass(frozen=True)
class _Layer:
    number: int
    tables: dict[str, NDArray[Any]]
    memories: Numbers  # of the next layer's nodes


@dataclass(frozen=True)
class _Move:
    """What one track does on one day."""

    step: Step | None
    price: float
    goes_on: bool
    marks_spells: bool


def build_layers(people: Sequence[Terms], deadline: float) -> tuple[Layers, Small]:
    """The distinct layers, and which of them each person has on each day."""
    known: dict[Hashable, _Layer] = {}
    paths = []
    for terms in people:
        paths.append(_layers_of(terms, known))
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
        join("tolls", 0),
        np.concatenate([layer.tables["opens"] for layer in known.values()]),
        gather("letter_of"),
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


def _layers_of(terms: Terms, known: dict[Hashable, _Layer]) -> list[int]:
    days = len(terms.costs)
    starting: dict[int, list[tuple[Track, int]]] = {}
    for track in [*terms.tracks, *filter(None, [terms.spell_track])]:
        if track.steps:
            starting.setdefault(min(track.steps), []).append((track, max(track.steps)))
    active: list[tuple[Track, int]] = []
    memories, path = np.zeros((1, 0)), []
    before = np.zeros_like(terms.forbidden[0])
    for day in range(days):
        if joining := starting.get(day):
            active += joining
            starts = np.tile([float(track.start) for track, _ in joining], (len(memories), 1))
            memories = np.hstack([memories, starts])
        moves = tuple(
            _Move(track.steps.get(day), track.price, day < last, track is terms.spell_track)
            for track, last in active
        )
        after = terms.forbidden[day] if day < days - 1 else np.zeros_like(before)
        amounts = terms.amounts[day]
        key = (moves, memories.tobytes(), before.tobytes(), after.tobytes(), amounts.tobytes())
        layer = known.get(key)
        if layer is None:
            layer = known[key] = _build_layer(len(known), moves, memories, before, after, amounts)
        path.append(layer.number)
        memories, before = layer.memories, after
        active = [each for each in active if day < each[1]]
    return path


def _build_layer(
    number: int, moves: Sequence[_Move], memories: Numbers, before: Flags, after: Flags, amounts: Wholes
) -> _Layer:
    shape = (len(memories), len(amounts))
    tolls, opens, kept = np.zeros(shape), np.zeros(len(memories), dtype=np.int32), []
    for move, column in zip(moves, memories.T, strict=True):
        remembered = np.broadcast_to(column[:, None], shape)
        if move.step is not None:
            remembered, breach = move.step.take(column[:, None])
            tolls += np.where(breach > 0, move.price, 0.0) * breach
            if move.marks_spells:
                opens[:] = column == 0
        if move.goes_on:
            kept.append(remembered)
    lawful = tolls < math.inf
    reached = np.array([each[lawful] for each in kept]).reshape(len(kept), int(lawful.sum())).T
    examples, numbers = _distinct_rows(reached)
    if not 0 < len(examples) <= MOST_NODES_A_DAY:
        raise UnsupportedError("the rules need too many nodes, or leave no line")
    heads = np.full(shape, -1, dtype=np.int32)
    heads[lawful], tolls[~lawful] = numbers, 0.0

    allows, class_after = _classes(before)[0], _classes(after)[1]
    works = np.arange(shape[1]) > 0
    letters, letter_of = _distinct_rows(np.vstack([works, class_after, amounts.T, allows, heads, tolls]).T)
    allows = allows[:, letters]
    parent = np.full(len(allows), -1, dtype=np.int32)
    own = np.full((len(allows), len(letters) + 1), -1, dtype=np.int32)
    for kind, allowed in enumerate(allows):
        within = np.flatnonzero((allows[kind + 1 :] <= allowed).all(axis=1))
        parent[kind] = kind + 1 + within[0] if len(within) else -1
        added = np.flatnonzero(allowed & ~allows[parent[kind]] if len(within) else allowed)
        own[kind, : len(added)] = added
    tables: dict[str, NDArray[Any]] = {
        "heads": heads[:, letters],
        "tolls": tolls[:, letters],
        "opens": opens,
        "letter_of": letter_of.astype(np.int32),
        "class_after": class_after[letters].astype(np.int32),
        "main": amounts[letters, MAIN].astype(np.int32),
        "allows": allows,
        "parent": parent,
        "own": own,
        "amounts": amounts.astype(np.int32),
    }
    return _Layer(number, tables, reached[examples])


def _classes(forbidden: Flags) -> tuple[Flags, Wholes]:
    """The distinct sets of choices that may follow, largest first, and the set that each choice leaves."""
    follows = np.ones((len(forbidden) + 1,) * 2, dtype=np.bool_)
    follows[1:, 1:] = ~forbidden
    order = np.argsort(-follows.sum(axis=1), kind="stable")
    examples, numbers = _distinct_rows(follows[order])
    return follows[order[examples]], numbers[np.argsort(order)]


def _distinct_rows(table: NDArray[Any]) -> tuple[Wholes, Wholes]:
    """The first row of each kind, and each row's kind. Kinds are numbered as they first appear."""
    rows = np.ascontiguousarray(table if table.shape[1] else np.zeros((len(table), 1)))
    keys = rows.view(f"V{rows.itemsize * rows.shape[1]}").ravel().tolist()
    kinds: dict[bytes, int] = {}
    numbers = np.array([kinds.setdefault(key, len(kinds)) for key in keys], dtype=np.int64)
    return np.flatnonzero(np.diff(np.maximum.accumulate(numbers), prepend=-1)), numbers
