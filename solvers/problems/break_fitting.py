"""Fits the required breaks into one shift, whose times and paid hours stay as they are."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import lru_cache
from itertools import pairwise, product

from schemas.settings.shifts import GRID_MINUTES
from schemas.settings.working_time import RequiredBreak, break_due
from solvers.checker.checks.breaks import fault_in_breaks
from solvers.model import Break, Shift

Required = tuple[RequiredBreak, ...]
Breaks = tuple[Break, ...]

_MOST_MEALS = 3
_MOST_TIMINGS = 2000  # tried for one set of lengths
_LEAST_MINUTES_FROM_AN_END = 60
_STEP_MINUTES = 30  # between the starts of a longer meal, which keeps the solves small


def with_breaks_in_time(shift: Shift, required: Required) -> Shift:
    """The shift with its breaks' windows narrowed to their lawful part, if they have one."""
    return _fitted(shift, required, 0)


def with_breaks_moved(shift: Shift, required: Required) -> Shift:
    """The same, but the meal may be taken at any time, or in pieces."""
    return _fitted(shift, required, 1)


def with_breaks_added(shift: Shift, required: Required) -> Shift:
    """The same, with the least further minutes that are due. They are paid, as that time was."""
    return _fitted(shift, required, 2)


def _fitted(shift: Shift, required: Required, freedom: int) -> Shift:
    if not fault_in_breaks([shift], required):
        return shift
    # By the clock, every day's shift is the same one, and is fitted once.
    midnight = shift.start - shift.clock_span[0]
    by_clock = Shift("", 0, shift.start - midnight, shift.end - midnight, _later(shift.breaks, -midnight))
    return replace(shift, breaks=_later(_lawful_breaks(by_clock, required, freedom), midnight))


def _later(breaks: Breaks, minutes: int) -> Breaks:
    return tuple(replace(each, starts=tuple(at + minutes for at in each.starts)) for each in breaks)


@lru_cache(maxsize=4096)
def _lawful_breaks(shift: Shift, required: Required, freedom: int) -> Breaks:
    """The first lawful one of ever greater changes; the shift's own breaks if there is none."""
    own = sum(each.minutes for each in shift.breaks)
    for breaks in _alternatives(shift, required) if freedom else [shift.breaks]:
        minutes = sum(each.minutes for each in breaks)
        if minutes > own and freedom < 2:
            break
        is_enough = minutes >= break_due(required, shift.end - shift.start - minutes)
        if is_enough and (timed := _timed(shift, breaks, required)):
            return timed
    return shift.breaks


def _alternatives(shift: Shift, required: Required) -> Iterator[Breaks]:
    """The shift's breaks, and then its meal made anew: shortest first, and in fewest pieces."""
    yield shift.breaks
    own = [each for each in shift.breaks if not each.is_gap]
    meals = [each for each in own if not each.paid or len(own) == 1]
    meal = max(meals, key=lambda each: each.minutes, default=Break(0, (), name="meal"))
    others = tuple(each for each in shift.breaks if each is not meal)
    sizes = {meal.minutes, *(size for due in required for size in (due.minutes, due.piece_minutes))}
    sizes |= {size // 2 for size in sizes if size >= 4 * GRID_MINUTES}
    splits = (
        lengths
        for pieces in range(1, _MOST_MEALS + 1)
        for lengths in product(sorted(sizes - {0}, reverse=True), repeat=pieces)
        if sum(lengths) >= meal.minutes
    )
    for lengths in sorted(splits, key=sum):
        for is_central in (True, False):
            yield (*others, *_pieces(shift, meal, lengths, is_central))


def _pieces(shift: Shift, meal: Break, lengths: Sequence[int], is_central: bool) -> Iterator[Break]:
    """The meal in pieces of these lengths. Central ones lie about their even shares of the shift."""
    unpaid, length = meal.unpaid_minutes, shift.end - shift.start
    share = length / (len(lengths) + 1)
    for number, minutes in enumerate(lengths, 1):
        opens, closes = (number - 0.5) * share, (number + 0.5) * share
        if not is_central:
            opens, closes = _LEAST_MINUTES_FROM_AN_END, length - _LEAST_MINUTES_FROM_AN_END
        step = _STEP_MINUTES if is_central and minutes >= _STEP_MINUTES else GRID_MINUTES
        starts = tuple(shift.start + at for at in range(0, length, step) if opens <= at <= closes - minutes)
        own, unpaid = min(unpaid, minutes), max(unpaid - minutes, 0)
        yield Break(minutes, starts, not own, meal.name, paid_part=minutes - own if own else 0)


def _timed(shift: Shift, breaks: Breaks, required: Required) -> Breaks | None:
    """The breaks with as many of their starts as are lawful together, grown from one lawful timing."""

    def with_starts(starts: Sequence[Sequence[int]]) -> Breaks | None:
        timed = (replace(each, starts=tuple(sorted(own))) for each, own in zip(breaks, starts, strict=True))
        ordered = tuple(sorted(timed, key=lambda each: each.starts))
        are_apart = all(one.starts[-1] + one.minutes <= other.starts[0] for one, other in pairwise(ordered))
        return (
            ordered if are_apart and not fault_in_breaks([replace(shift, breaks=ordered)], required) else None
        )

    options = [each.starts for each in breaks]
    while math.prod(map(len, options)) > _MOST_TIMINGS:
        options = [starts[::2] for starts in options]
    options = [tuple(sorted(each, key=lambda at: abs(2 * at - each[0] - each[-1]))) for each in options]
    seed = next((times for times in product(*options) if with_starts([[at] for at in times])), None)
    if seed is None:
        return None
    chosen = [[at] for at in seed]
    further = ((abs(at - seed[n]), n, at) for n, each in enumerate(breaks) for at in each.starts)
    for distance, number, at in sorted(further):
        if distance and with_starts([*chosen[:number], [*chosen[number], at], *chosen[number + 1 :]]):
            chosen[number].append(at)
    return with_starts(chosen)
