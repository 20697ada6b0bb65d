"""The automaton of a person's lawful lines.

A line is one choice a day: the day off, which is choice 0, or a shift. Each form is a track that remembers
one number about the days so far, such as the length of the current run. A node is the memories of all the
tracks on one day. `advance` takes a day's nodes through every choice, and prices the breaches on the way.

Steps compare by value, so that people and days with the same rules can share their nodes.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from solvers.engine.mip.arrays import distinct_rows
from solvers.rules.forms import (
    Balance,
    Charge,
    Form,
    Integers,
    Numbers,
    OneOf,
    Restrict,
    Run,
    Spells,
    Succession,
    Total,
    Windows,
)

DEAD = -1  # in place of a node: the choice breaks a hard rule
MOST_BITS = 50  # a memory is a float, which holds whole numbers exactly only so far
_WINDOW_BITS = 46  # which leaves room to count a year's Sundays


class UnsupportedError(Exception):
    """The problem has a form or a size that the automaton cannot hold."""


class Transition(Protocol):
    def take(self, memory: Numbers) -> tuple[Numbers, Numbers]:
        """From a column of memories, the next memory and the breach, with a column for each choice."""
        ...


@dataclass(frozen=True)
class Track:
    """One form, followed through the days on which it has a step."""

    price: float  # of a unit of breach; infinite for a hard form
    steps: Mapping[int, Transition]
    start: float = 0.0


@dataclass(frozen=True)
class Move:
    """What one track does on one day."""

    step: Transition | None
    price: float
    start: float | None  # the memory with which it joins on this day; None if it is under way
    goes_on: bool


@dataclass(frozen=True)
class RunStep:
    """Remembers twice the length of the run, plus one while its start is unknown."""

    members: tuple[bool, ...]
    least: int
    most: int | None

    def take(self, memory: Numbers) -> tuple[Numbers, Numbers]:
        length, is_open = np.divmod(memory, 2)
        longer = np.minimum(length + 1, max(self.least, self.most or 0))
        too_long = length >= (math.inf if self.most is None else self.most)
        lacking = np.maximum(self.least - length, 0) * (length > 0) * (1 - is_open)
        going_on = 2 * longer + is_open * (longer < self.least)
        return np.where(self.members, going_on, 0.0), np.where(self.members, too_long, lacking)


@dataclass(frozen=True)
class TotalStep:
    """Remembers the sum. Its limits are those on the sum so far, given what later days can add."""

    amounts: tuple[int, ...]
    lawful: tuple[float, float]  # beyond these a breach is certain, so it is charged at once
    safe: tuple[float, float]  # within these no breach can follow, so the sums need not be told apart
    is_last: bool

    def take(self, memory: Numbers) -> tuple[Numbers, Numbers]:
        total = memory + self.amounts
        kept = np.clip(total, *self.lawful)
        breach = np.abs(total - kept)
        low, high = self.safe
        kept[(low <= kept) & (kept <= high)] = low if math.isfinite(low) else high
        return np.zeros_like(kept) if self.is_last else kept.round(9), breach * (breach > 1e-7)


@dataclass(frozen=True)
class SpellStep:
    """Remembers twice the groups worked, if it counts them, plus one once this group holds work."""

    works: tuple[bool, ...]
    ends_group: bool
    most: int | None

    def take(self, memory: Numbers) -> tuple[Numbers, Numbers]:
        count, begun = np.divmod(memory, 2)
        opens = (1 - begun) * self.works
        begun = (begun + opens) * (not self.ends_group)
        if self.most is None:
            return begun, np.zeros_like(begun)
        return 2 * np.minimum(count + opens, self.most) + begun, opens * (count >= self.most)


@dataclass(frozen=True)
class SuccessionStep:
    """Remembers a digit for each of the last `gap` days: the kind of shift worked, by what it forbids."""

    digits: tuple[int, ...]
    forbidden: tuple[tuple[bool, ...], ...]  # by the oldest digit
    gap: int

    def take(self, memory: Numbers) -> tuple[Numbers, Numbers]:
        base = len(self.digits)
        later, oldest = np.divmod(memory, base)
        breach = np.array(self.forbidden, dtype=np.float64)[oldest[:, 0].astype(np.int64)]
        return later + np.array(self.digits) * base ** (self.gap - 1), breach


@dataclass(frozen=True)
class OneOfStep:
    """Remembers, as bits, the rows that hold every shift worked so far."""

    rows: tuple[int, ...]

    def take(self, memory: Numbers) -> tuple[Numbers, Numbers]:
        left = memory.astype(np.int64) & np.array(self.rows)
        return left.astype(np.float64), (left == 0).astype(np.float64)


@dataclass(frozen=True)
class WindowStep:
    """Remembers a bit for each window that is under way and still empty, and above those, a count of the
    windows that ended empty. Once there are enough, it forgets the rest."""

    opening: int
    spared: tuple[int, ...]  # for each choice, the bits that it leaves alone
    closing: int
    least: int
    is_last: bool

    def take(self, memory: Numbers) -> tuple[Numbers, Numbers]:
        count, empty = np.divmod(memory.astype(np.int64), 1 << _WINDOW_BITS)
        empty = (empty | self.opening) & np.array(self.spared)
        count = np.minimum(count + np.bitwise_count(empty & self.closing), self.least)
        kept = (count << _WINDOW_BITS) + (empty & ~self.closing) * (count < self.least)
        return kept.astype(np.float64), (self.least - count) * float(self.is_last)


# In what follows, `names` gives the grid's name for each of a person's choices but the first, the day off.


def limits_of(form: Total) -> tuple[float, float]:
    return -math.inf if form.least is None else form.least, math.inf if form.most is None else form.most


def track_of(form: Form, names: Integers, days: int, price: float) -> Track:
    """The track of a form on one person's line."""
    match form:
        case Run():
            run = RunStep((bool(form.members[-1]), *form.members[names].tolist()), form.least, form.most)
            return Track(price, dict.fromkeys(range(days), run), 2 * form.carried + form.open_start)
        case Total():
            return Track(price, _total_steps(form, names))
        case Spells():
            return Track(price, spell_steps(form, names, form.most))
        case Succession() if form.gap * math.log2(len(names) + 1) <= MOST_BITS:
            return Track(price, _succession_steps(form, names, days))
        case Windows():
            return Track(price, _window_steps(form, names))
        case OneOf() if 0 < len(form.choices) <= MOST_BITS:
            bits = 1 << np.arange(len(form.choices))
            one_of = OneOfStep((int(bits.sum()), *(bits @ form.choices[:, names]).tolist()))
            return Track(price, dict.fromkeys(range(days), one_of), float(bits.sum()))
    raise UnsupportedError(f"{form.rule} ties people together, or needs too long a memory")


def _total_steps(form: Total, names: Integers) -> dict[int, Transition]:
    least, most = limits_of(form)
    steps: dict[int, Transition] = {}
    fewest = greatest = 0  # that the later days can add
    for day, row in sorted(zip(form.days, form.amounts[:, names].tolist(), strict=True), reverse=True):
        amounts = (0, *row)
        lawful, safe = (least - greatest, most - fewest), (least - fewest, most - greatest)
        steps[day] = TotalStep(amounts, lawful, safe, is_last=not steps)
        fewest += min(amounts)
        greatest += max(amounts)
    return steps


def spell_steps(form: Spells, names: Integers, most: int | None) -> dict[int, Transition]:
    """With no `most`, the steps only mark the first work in each group, for a caller that counts them."""
    ordered = [day for group in sorted(sorted(group) for group in form.groups) for day in group]
    if ordered != sorted(set(ordered)):
        raise UnsupportedError("groups of days interleave")
    works = (False, *[True] * len(names))
    return {day: SpellStep(works, day == max(group), most) for group in form.groups for day in group}


def _window_steps(form: Windows, names: Integers) -> dict[int, Transition]:
    """The steps that follow a `Windows` form.

    A window holds a bit from its first day to its last, and then gives it up to a later window.
    """
    cells = form.cells[:, :, names]
    reach = [np.flatnonzero(window.any(axis=1)) for window in cells]
    least = form.least - sum(not len(days) for days in reach)
    spans = {number: (int(days[0]), int(days[-1])) for number, days in enumerate(reach) if len(days)}
    if least <= 0 or not spans:
        return {}
    days = range(min(first for first, _ in spans.values()), max(last for _, last in spans.values()) + 1)
    steps: dict[int, Transition] = {}
    bit_of, spare = dict[int, int](), [1 << place for place in reversed(range(_WINDOW_BITS))]
    for day in days:
        opening, closing = ([number for number, span in spans.items() if span[end] == day] for end in (0, 1))
        if len(opening) > len(spare):
            raise UnsupportedError("too many windows are open at once")
        bit_of |= {number: spare.pop() for number in opening}
        bits = np.array(list(bit_of.values()), dtype=np.int64)
        spared = (int(bits.sum()), *(bits @ ~cells[list(bit_of), day]).tolist())
        opened, closed = (sum(bit_of[number] for number in each) for each in (opening, closing))
        steps[day] = WindowStep(opened, spared, closed, least, day == days[-1])
        spare += [bit_of.pop(number) for number in closing]
    return steps


def _succession_steps(form: Succession, names: Integers, days: int) -> dict[int, Transition]:
    nothing = (False,) * (len(names) + 1)
    kinds: list[tuple[tuple[bool, ...], ...]] = [(nothing,)] * form.gap
    steps: dict[int, Transition] = {}
    for day in range(days):
        rows = [nothing, *((False, *row) for row in form.forbidden[day][np.ix_(names, names)].tolist())]
        kinds.append(tuple(dict.fromkeys(rows)))
        steps[day] = SuccessionStep(tuple(kinds[-1].index(row) for row in rows), kinds[day], form.gap)
    return steps


def moves_by_day(tracks: Sequence[Track], days: int) -> list[tuple[Move, ...]]:
    """Each day's moves. A track takes part from its first step to its last, after those begun earlier."""
    moves: list[list[Move]] = [[] for _ in range(days)]
    for track in sorted((track for track in tracks if track.steps), key=lambda track: min(track.steps)):
        first, last = min(track.steps), max(track.steps)
        for day in range(first, last + 1):
            start = float(track.start) if day == first else None
            moves[day].append(Move(track.steps.get(day), track.price, start, day < last))
    return [tuple(each) for each in moves]


def with_joining(memories: Numbers, moves: Sequence[Move]) -> Numbers:
    """nodes × moves: yesterday's memories, and those with which today's new tracks begin."""
    starts = [move.start for move in moves if move.start is not None]
    return np.hstack([memories, np.tile(starts, (len(memories), 1))])


def advance(memories: Numbers, moves: Sequence[Move], choices: int) -> tuple[Integers, Numbers, Numbers]:
    """Takes each of a day's nodes through each choice.

    Returns the node reached or DEAD and the price of the breaches, both nodes × choices, and the memories
    of the next day's nodes.
    """
    shape = (len(memories), choices)
    penalties, kept = np.zeros(shape), []
    for move, column in zip(moves, with_joining(memories, moves).T, strict=True):
        remembered = np.broadcast_to(column[:, None], shape)
        if move.step is not None:
            remembered, breach = move.step.take(column[:, None])
            penalties += np.where(breach > 0, move.price, 0.0) * breach
        if move.goes_on:
            kept.append(remembered)
    lawful = penalties < math.inf
    reached = np.array([each[lawful] for each in kept]).reshape(len(kept), int(lawful.sum())).T
    examples, numbers = distinct_rows(reached)
    heads = np.full(shape, DEAD)
    heads[lawful], penalties[~lawful] = numbers, 0.0
    return heads, penalties, reached[examples]


def price_of(form: Form, weights: Mapping[str, float]) -> float:
    """What a unit of breach costs under these weights. That of a hard form is infinite."""
    price, is_capped = getattr(form, "price", None), getattr(form, "cap", None) is not None
    if is_capped or not (price or isinstance(form, Restrict | Charge | Balance)):
        return math.inf
    return float(price.amount * weights.get(price.goal, 0.0)) if price else 0.0
