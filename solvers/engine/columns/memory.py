"""What each form must remember of the days so far, as one number, and how a day's choice changes it.

A step is a value: equal steps act alike, so people and days with the same rules share their work.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from solvers.rules.forms import Numbers, OneOf, Run, Spells, Succession, Total, Wholes

MOST_BITS = 50  # a memory is a float, which holds whole numbers exactly only so far


class UnsupportedError(Exception):
    """The problem has a form or a size that this path does not handle."""


class Step(Protocol):
    def take(self, memory: Numbers) -> tuple[Numbers, Numbers]:
        """From a column of memories, the next memory and the breach, with a column for each choice."""
        ...


@dataclass(frozen=True)
class Track:
    """One form, followed through the days on which it has a step. A hard form's price is infinite."""

    price: float
    steps: Mapping[int, Step]
    start: float = 0.0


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


# In what follows, `names` gives the grid's name for each of a person's choices but the first, the day off.


def track_run(form: Run, names: Wholes, days: int, price: float) -> Track:
    step = RunStep((bool(form.members[-1]), *form.members[names].tolist()), form.least, form.most)
    return Track(price, dict.fromkeys(range(days), step), 2 * form.carried + form.open_start)


def limits_of(form: Total) -> tuple[float, float]:
    return -math.inf if form.least is None else form.least, math.inf if form.most is None else form.most


def track_total(form: Total, names: Wholes, price: float) -> Track:
    least, most = limits_of(form)
    steps: dict[int, Step] = {}
    fewest = greatest = 0  # that the later days can add
    for day, row in sorted(zip(form.days, form.amounts[:, names].tolist(), strict=True), reverse=True):
        amounts = (0, *row)
        lawful, safe = (least - greatest, most - fewest), (least - fewest, most - greatest)
        steps[day] = TotalStep(amounts, lawful, safe, is_last=not steps)
        fewest += min(amounts)
        greatest += max(amounts)
    return Track(price, steps)


def track_spells(form: Spells, names: Wholes, price: float, *, counts: bool) -> Track:
    ordered = [day for group in sorted(sorted(group) for group in form.groups) for day in group]
    if ordered != sorted(set(ordered)):
        raise UnsupportedError("groups of days interleave")
    works = (False, *[True] * len(names))
    most = form.most if counts else None
    steps = {day: SpellStep(works, day == max(group), most) for group in form.groups for day in group}
    return Track(price, steps)


def track_succession(form: Succession, names: Wholes, days: int, price: float) -> Track:
    if form.gap * math.log2(len(names) + 1) > MOST_BITS:
        raise UnsupportedError("a succession reaches too far")
    nothing = (False,) * (len(names) + 1)
    kinds: list[tuple[tuple[bool, ...], ...]] = [(nothing,)] * form.gap
    steps: dict[int, Step] = {}
    for day in range(days):
        rows = [nothing, *((False, *row) for row in form.forbidden[day][np.ix_(names, names)].tolist())]
        kinds.append(tuple(dict.fromkeys(rows)))
        steps[day] = SuccessionStep(tuple(kinds[-1].index(row) for row in rows), kinds[day], form.gap)
    return Track(price, steps)


def track_one_of(form: OneOf, names: Wholes, days: int) -> Track:
    if not 0 < len(form.choices) <= MOST_BITS:
        raise UnsupportedError("too many sets of shifts to choose from")
    bits = 1 << np.arange(len(form.choices))
    step = OneOfStep((int(bits.sum()), *(bits @ form.choices[:, names]).tolist()))
    return Track(math.inf, dict.fromkeys(range(days), step), float(bits.sum()))
