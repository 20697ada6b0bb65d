"""Days of rest"""

import math
from collections.abc import Iterator, Sequence
from datetime import date, timedelta
from functools import cache, lru_cache, partial
from itertools import accumulate
from typing import cast

from schemas.horizon import MINUTES_PER_DAY
from schemas.settings.working_time import SUNDAYS_OF_GRACE, WeeklyRest
from solvers.checker.record import Breach, Check, WorkRecord, counted
from solvers.model import Rule, Shift

Span = tuple[float, float]


def _midnight(record: WorkRecord, day: int) -> int:
    if not record.calendar.cyclic:
        return record.calendar.midnight(day)
    return day // record.days * record.calendar.midnights[-1] + record.calendar.midnight(day % record.days)


def _rests(record: WorkRecord, shifts: Sequence[Shift]) -> list[Span]:
    """The times between shifts. Nothing is known to be worked before the first or after the last."""
    lap, laps = record.calendar.midnights[-1], (28 // record.days + 1) * record.calendar.cyclic
    work = sorted(
        (s.rest_ends + n * lap, s.rest_begins + n * lap) for s in shifts for n in range(-laps, laps + 1)
    )
    free_from = accumulate([end for _, end in work], max, initial=-math.inf)
    return list(zip(free_from, [*(start for start, _ in work), math.inf], strict=True))


def _longest_in(record: WorkRecord, rests: Sequence[Span], days: range, hours: float) -> float:
    """The hours of the longest rest that has as many whole days within `days` as a rest of `hours` has."""
    opens, closes = _midnight(record, days.start), _midnight(record, days.stop)
    inside = round(hours * 60) // MINUTES_PER_DAY * MINUTES_PER_DAY or round(hours * 60)
    return max((b - a for a, b in rests if min(b, closes) - max(a, opens) >= inside), default=0) / 60


def _most_days_off(record: WorkRecord, rests: Sequence[Span], week: range) -> int:
    """The most calendar days of the week that one rest holds whole."""
    days = [(_midnight(record, day), _midnight(record, day + 1)) for day in week]
    return max(sum(start <= opens and closes <= end for opens, closes in days) for start, end in rests)


def check_weekly_rest(record: WorkRecord, rule: Rule) -> Iterator[Breach]:
    rest, cyclic = cast(WeeklyRest, rule.value), record.calendar.cyclic

    def has(
        rests: Sequence[Span], days: range, hours: float, opens: float = -math.inf, closes: float = math.inf
    ) -> bool:
        if opens > -math.inf or closes < math.inf:
            rests = [(max(start, opens), min(end, closes)) for start, end in rests]
        return _longest_in(record, rests, days, hours) >= round((hours + rest.plus_hours) * 60) / 60

    def is_joined(rests: Sequence[Span], week: range) -> bool:
        """One rest does for two weeks only if it is known to have been taken."""
        known = -math.inf if cyclic else _midnight(record, record.known_from)
        return rest.weeks == 2 and has(rests, range(week.start - 7, week.stop), rest.joined_hours, known)

    def is_met(rests: Sequence[Span], week: range) -> bool:
        if rest.days:
            return _most_days_off(record, rests, week) >= rest.days
        return has(rests, week, rest.hours) or is_joined(rests, week)

    def is_apart(rests: Sequence[Span], week: range) -> bool:
        """Whether the week and the one before have more than one rest between them."""
        edge, before = _midnight(record, week.start), range(week.start - 7, week.start)
        is_own = has(rests, before, rest.hours, closes=edge) or has(rests, week, rest.hours, opens=edge)
        return is_own or is_joined(rests, week)

    firsts = [week[0] for week in record.calendar.weeks]
    # A shorter one could be the longest of a week, but is never the rest that is due.
    every_rest = _rests(record, (*record.past, *record.shifts))
    shortest = min(rest.hours, rest.joined_hours or math.inf, 23 * rest.days or math.inf)
    rests = [(start, end) for start, end in every_rest if end - start >= shortest * 60 - 1]
    for first in firsts if cyclic else (firsts[0] - 7, *firsts):
        week = range(first, first + 7)
        if not any(record.person.is_bound_by(rule, day % record.days if cyclic else day) for day in week):
            continue
        if not is_met(rests, week) and is_met(_rests(record, record.past), week):
            longest, least = _longest_in(record, every_rest, week, rest.hours), rest.hours + rest.plus_hours
            found = f"The longest rest is {counted(longest, 'hour')}" if longest else "No rest is long enough"
            if rest.days:
                found = (
                    f"The longest rest has {counted(_most_days_off(record, every_rest, week), 'whole day')}"
                )
            due = counted(rest.days, "day") if rest.days else counted(least, "hour")
            where = "the week before" if week.stop <= 0 else "the week"
            yield Breach(max(first, 0), 1, f"{found} in {where}; the least is {due}.")
        may_share = rest.weeks == 2 and rest.plus_hours
        if may_share and not is_apart(rests, week) and is_apart(_rests(record, record.past), week):
            joined = counted(rest.joined_hours + rest.plus_hours, "hour")
            detail = f"The week shares its only rest with the one before, and that is under {joined}."
            yield Breach(max(first, 0), 1, detail, listed=is_met(rests, week))


def _is_free(record: WorkRecord, shifts: Sequence[Shift], day: int) -> bool:
    opens, closes = _midnight(record, day), _midnight(record, day + 1)
    if record.calendar.cyclic:
        return any(start <= opens and closes <= end for start, end in _rests(record, shifts))
    return not any(shift.rest_ends < closes and shift.rest_begins > opens for shift in shifts)


@lru_cache(maxsize=256)
def _sundays_in(period: str, first_date: date, sunday: int) -> tuple[int, ...]:
    """All those of this Sunday's year or month, as days from the first date."""

    def period_of(day: int) -> str:
        return (first_date + timedelta(days=day)).strftime("%Y" if period == "year" else "%Y-%m")

    return tuple(day for day in range(sunday - 371, sunday + 372, 7) if period_of(day) == period_of(sunday))


def check_free_sundays(record: WorkRecord, rule: Rule) -> Iterator[Breach]:
    """Breaches of the least number of free Sundays.

    Unknown Sundays are taken to have had their share. What the past alone lacks is not held against it.
    """
    wanted, period = cast(int, rule.value), rule.name.rpartition("_")[2]
    calendar, ledger = record.calendar, record.person.ledger
    sundays = [
        day for day in range(record.days + (not calendar.cyclic)) if (calendar.first_weekday + day) % 7 == 6
    ]
    if calendar.cyclic:
        due = math.floor(wanted * len(sundays) * (12 if period == "month" else 1) / 52)
        free = sum(_is_free(record, record.shifts, day) for day in sundays)
        if free < due and record.person.is_bound_by(rule, 0):
            detail = f"{counted(free, 'free Sunday')} in {len(sundays)}; the least is {due}."
            yield Breach(None, due - free, detail)
        return
    was_free = record.of_person.once("was free", lambda: cache(partial(_is_free, record, ledger.every_shift)))
    for sunday in (day for day in sundays if record.person.is_bound_by(rule, day)):
        every = _sundays_in(period, calendar.first_date, sunday)
        known = [day for day in every if day >= 0 or ledger.knows(day)]
        so_far = [day for day in known if day <= sunday]
        owed, later = wanted * len(known) // len(every), len(known) - len(so_far)
        paced = max(len(so_far) - SUNDAYS_OF_GRACE, 0) * owed // max(len(known) - SUNDAYS_OF_GRACE, 1)
        possible = [day for day in so_far if was_free(day)]
        free = sum(day < -1 or _is_free(record, record.shifts, day) for day in possible)
        if free < (due := min(max(paced, owed - later), len(possible))):
            is_lost = free + later < owed
            outlook = "can no longer be reached" if is_lost else f"needs {max(paced, due)} by now"
            detail = f"{counted(free, 'free Sunday')} in {len(so_far)}; {wanted} in the {period} {outlook}."
            yield Breach(min(sunday, record.days - 1), due - free, detail, is_early_warning=not is_lost)


CHECKS = (
    Check("min_weekly_rest_hours", "week", check_weekly_rest, "the weekly rest", "plan"),
    Check("min_free_sundays_per_year", "Sunday", check_free_sundays, "their free Sundays", "plan"),
    Check("min_free_sundays_per_month", "Sunday", check_free_sundays, "their free Sundays", "plan"),
)
