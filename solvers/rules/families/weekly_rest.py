"""Days of rest: the unbroken weekly rest, and free Sundays."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date, timedelta
from itertools import accumulate
from math import inf
from typing import cast

import numpy as np

from schemas.horizon import MINUTES_PER_DAY
from schemas.settings.working_time import SUNDAYS_OF_GRACE, WeeklyRest
from solvers.model import Person, Rule
from solvers.rules.families.rest import rest_edges
from solvers.rules.forms import Flags, Form, Grid, Integers, Windows
from solvers.rules.layout import per_grid, price_of, title_of

Span = tuple[int, int]
_SUNDAY = 6


def _midnight(grid: Grid, day: int) -> int:
    calendar = grid.problem.calendar
    laps, day = divmod(day, calendar.days) if calendar.cyclic else (0, day)
    return laps * calendar.midnights[-1] + calendar.midnight(day)


def _laps(grid: Grid) -> Integers:
    """The minutes by which a cycle's shifts recur, as far as a fortnight's rest can reach."""
    calendar = grid.problem.calendar
    reach = (21 // calendar.days + 1) * calendar.cyclic
    return np.arange(-reach, reach + 1) * calendar.midnights[-1]


def _touching(grid: Grid, spans: Sequence[Span]) -> Flags:
    """spans × days × names: the shifts that overlap each span."""
    opens, closes = np.array(spans, dtype=np.int64).reshape(-1, 2).T[:, :, None, None]
    rest_begins, rest_ends = rest_edges(grid)
    laps = [(rest_ends + lap < closes) & (rest_begins + lap > opens) for lap in _laps(grid)]
    return cast(Flags, np.any(laps, axis=0) & grid.exists)


@per_grid
def _rest_windows(
    grid: Grid, rest: WeeklyRest, first: int, past: tuple[Span, ...], known_from: int, *, is_apart: bool
) -> Flags | None:
    """The ways in which the week from the day `first` can have its rest. None if the roster has no say.

    With `is_apart`, those in which it or the week before has a rest that the other has no part of.
    A rest may as well begin where a shift ends, or as early as it can, so only those are tried.
    """
    ends = _shift_ends(grid).union(end for _, end in past)

    def rests(hours: float, since: int, until: int, opens: float = -inf, closes: float = inf) -> list[Span]:
        weekly, length = round(hours * 60), round((hours + rest.plus_hours) * 60)
        inside = weekly // MINUTES_PER_DAY * MINUTES_PER_DAY or weekly
        earliest = int(max(_midnight(grid, since) + inside - length, opens))
        latest = min(_midnight(grid, until) - inside, closes - length)
        return [(at, at + length) for at in sorted({earliest, *ends}) if earliest <= at <= latest]

    if rest.days:
        starts = range(first, first + 8 - rest.days)
        spans = [(_midnight(grid, day), _midnight(grid, day + rest.days)) for day in starts]
    elif is_apart:
        spans = rests(rest.hours, first - 7, first, closes=_midnight(grid, first))
        spans += rests(rest.hours, first, first + 7, opens=_midnight(grid, first))
    else:
        spans = rests(rest.hours, first, first + 7)
    if rest.weeks == 2:  # one rest does for two weeks only in days that are known
        known = -inf if grid.problem.calendar.cyclic else _midnight(grid, known_from)
        spans += rests(rest.joined_hours, first - 7, first + 7, opens=known)
    return _least_ways(grid, tuple(s for s in spans if not any(a < s[1] and b > s[0] for a, b in past)))


@per_grid
def _shift_ends(grid: Grid) -> frozenset[int]:
    return frozenset(np.add.outer(rest_edges(grid)[0][grid.exists], _laps(grid)).ravel().tolist())


@per_grid
def _least_ways(grid: Grid, spans: tuple[Span, ...]) -> Flags | None:
    """The shifts that each rest bars. One that bars all that another does, and more, is never needed."""
    if not spans:
        return None
    ways = _touching(grid, spans).reshape(len(spans), -1)
    ways = np.array([way for _, way in sorted({way.tobytes(): way for way in ways}.items())])
    bits = np.packbits(ways, axis=1)
    ways = ways[(~(bits[:, None] & ~bits).any(axis=2)).sum(axis=0) == 1]
    return ways.reshape(-1, *grid.shape) if ways.any() else None


def weekly_rest_forms(grid: Grid, person: Person, rule: Rule) -> Iterator[Form]:
    """The forms of the unbroken weekly rest.

    The week before the first counts too, since its rest may run on into day 0.
    """
    calendar, rest = grid.problem.calendar, cast(WeeklyRest, rule.value)
    firsts, known_from = [week[0] for week in calendar.weeks], person.ledger.first_known_day
    worked = [(shift.rest_ends, shift.rest_begins) for shift in person.ledger.shifts]
    for first in firsts if calendar.cyclic else [firsts[0] - 7, *firsts]:
        days = (day % calendar.days if calendar.cyclic else day for day in range(first, first + 7))
        if any(rule in person.on(day).rules for day in days):
            since = _midnight(grid, first - 7 * (rest.weeks - 1) - 2)
            past = tuple(span for span in worked if span[1] > since)
            for is_apart in (False, True) if rest.weeks == 2 and rest.plus_hours else (False,):
                windows = _rest_windows(grid, rest, first, past, known_from, is_apart=is_apart)
                if windows is not None:
                    yield Windows(
                        f"{rule.name} = {rest.hours + rest.plus_hours:g}", windows, 1, price_of(rule)
                    )


@per_grid
def _on_days(grid: Grid, days: tuple[int, ...]) -> Flags:
    return _touching(grid, [(_midnight(grid, day), _midnight(grid, day + 1)) for day in days])


def free_sundays_forms(grid: Grid, person: Person, rule: Rule) -> Iterator[Form]:
    """By each Sunday, free Sundays ≥ the larger of an even pace and what the later ones could not make up."""
    calendar, wanted, is_yearly = grid.problem.calendar, cast(int, rule.value), rule.name.endswith("year")
    coming = range((_SUNDAY - calendar.first_weekday) % 7, calendar.days + (not calendar.cyclic), 7)
    if calendar.cyclic:
        least = wanted * (1 if is_yearly else 12) * len(coming) // 52
        if least and rule in person.on(0).rules:
            yield Windows(title_of(rule), _on_days(grid, tuple(coming)), least, price_of(rule))
        return
    ledger, periods = person.ledger, defaultdict(list)
    for day in range(coming.start - 7 * 53, calendar.days + 7 * 53, 7):
        when: date = calendar.first_date + timedelta(days=day)
        periods[when.year, 0 if is_yearly else when.month].append(day)
    touched = {
        day
        for shift in ledger.every_shift
        for day in range(shift.day - 1, shift.day + 2)
        if shift.rest_ends < _midnight(grid, day + 1) and shift.rest_begins > _midnight(grid, day)
    }
    for sundays in periods.values():
        known = [day for day in sundays if day >= 0 or ledger.knows(day)]
        owed = wanted * len(known) // len(sundays)
        taken = list(accumulate(day < 0 and day not in touched for day in known))
        for count, day in enumerate(known, 1):
            if day not in coming or rule not in person.on(day).rules:
                continue
            paced = len(known) - SUNDAYS_OF_GRACE
            due = max(
                owed - (len(known) - count), owed * (count - SUNDAYS_OF_GRACE) // paced if paced > 0 else 0
            )
            possible = tuple(each for each in known[:count] if each >= 0 and each not in touched)
            if (least := min(due - taken[count - 1], len(possible))) > 0:
                yield Windows(title_of(rule), _on_days(grid, possible), least, price_of(rule))


FORMS = {
    "min_weekly_rest_hours": weekly_rest_forms,
    **dict.fromkeys(("min_free_sundays_per_year", "min_free_sundays_per_month"), free_sundays_forms),
}
