"""Hours over many weeks"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import timedelta
from functools import cache, partial
from typing import cast

from schemas.settings.working_time import LEAVE_DAYS_A_WEEK, MeanHours
from solvers.checker.earnings import overtime_on_the_day
from solvers.checker.record import Breach, Check, WorkRecord, counted
from solvers.model import Pay, Rule, Shift

Week = Sequence[int]


def _every_shift(record: WorkRecord) -> dict[int, list[Shift]]:
    by_day = defaultdict(list)
    for shift in (*record.person.ledger.every_shift, *record.shifts):
        by_day[shift.day].append(shift)
    return by_day


def _earlier(record: WorkRecord, back: int) -> Week:
    first = record.calendar.weeks[0][0] - 7 * back
    return range(first, first + 7)


def _is_known(record: WorkRecord, week: Week) -> bool:
    return all(map(record.person.ledger.knows, week))


def _is_night_worker(record: WorkRecord, by_day: dict[int, list[Shift]], mean: MeanHours) -> bool:
    """Whether the person is a night worker, by the known weeks of the period before the plan."""
    weeks = [_earlier(record, back) for back in range(1, mean.weeks + 1) if not record.calendar.cyclic]
    known = [week for week in weeks if _is_known(record, week)]
    nights = sum(shift.kind == "night" for week in known for day in week for shift in by_day[day])
    return bool(known) and nights / len(known) >= mean.nights_per_week


def check_mean_hours(record: WorkRecord, rule: Rule) -> Iterator[Breach]:
    """Breaches of the limit on mean weekly hours.

    Leave is neutral: it counts at the limit. A week that is not known counts as the contract's hours.
    """
    mean, by_day, weeks = cast(MeanHours, rule.value), _every_shift(record), record.calendar.weeks
    limit, leave, cyclic = (
        round(mean.hours * 60),
        record.leave | record.person.ledger.leave,
        record.calendar.cyclic,
    )
    nights_only = bool(mean.nights_per_week) and not _is_night_worker(record, by_day, mean)
    contract = (record.person.on(0).pay or Pay(0)).contract_minutes

    @cache
    def minutes(number: int) -> tuple[int, float, bool]:
        """Of a week: those rostered, those settled, and whether the latter are assumed."""
        days = weeks[number] if cyclic or number >= 0 else _earlier(record, -number)
        shifts = [s for day in days for s in by_day.get(day, ()) if s.kind == "night" or not nights_only]
        away = min(sum(day in leave for day in days) / LEAVE_DAYS_A_WEEK, 1) if leave else 0
        spent = sum(s.paid_minutes for s in shifts if s.day < 0) + away * limit
        is_assumed = number < 0 and not cyclic and not _is_known(record, days)
        settled = max(spent, min(contract or limit, limit)) if is_assumed else spent
        return sum(s.paid_minutes for s in shifts if s.day >= 0), settled, is_assumed

    length = min(mean.weeks, len(weeks)) if cyclic else mean.weeks
    for last, week in enumerate(weeks):
        repeats_the_last = cyclic and length == len(weeks) and last < len(weeks) - 1
        if repeats_the_last or not any(rule in record.person.on(day).rules for day in week):
            continue
        period = map(minutes, range(last - length + 1, last + 1))
        rostered, settled, unknown = map(sum, zip(*period, strict=True))
        if (over := rostered - max(limit * length - settled, 0)) > 1e-6:
            hours = counted((rostered + settled) / 60 / length, "hour") + " of nights" * nights_only
            span = counted(length, "week") + f", {unknown} of them assumed" * bool(unknown)
            yield Breach(
                max(week[0], 0), over / 60, f"{hours} a week over {span}; the most is {mean.hours:g}."
            )


def _overtime(record: WorkRecord, by_day: dict[int, list[Shift]], week: Week, before: float) -> int:
    """The week's minutes of overtime, from the shifts before the day `before`. Leave does not count."""
    if not (days := [by_day[day] for day in week if day < before and by_day.get(day)]):
        return 0
    pay = record.person.on(week[-1]).pay or Pay(0)
    daily = int(sum(overtime_on_the_day(shifts, pay)[0] for shifts in days))
    worked = sum(shift.paid_minutes for shifts in days for shift in shifts)
    return max(daily, worked - pay.weekly_overtime[0].after) if pay.weekly_overtime else daily


def _total_overtime(
    record: WorkRecord, by_day: dict[int, list[Shift]], weeks: Sequence[Week], before: float
) -> int:
    return sum(_overtime(record, by_day, week, before) for week in weeks)


def check_yearly_overtime(record: WorkRecord, rule: Rule) -> Iterator[Breach]:
    """Breaches of the limit on a year's overtime.

    A week belongs to the year in which it begins. In a cycle, each week has its share of the year's.
    """
    by_day, calendar, hours = _every_shift(record), record.calendar, cast(float, rule.value)
    years: dict[int, list[Week]] = defaultdict(list)
    earlier = [] if calendar.cyclic else [_earlier(record, back) for back in range(53, 0, -1)]
    bound = [week for week in calendar.weeks if any(rule in record.person.on(day).rules for day in week)]
    for week in (*earlier, *bound):
        years[week[0] if calendar.cyclic else (calendar.first_date + timedelta(days=week[0])).year].append(
            week
        )
    for weeks in (weeks for weeks in years.values() if weeks[-1] in bound):
        settled = record.team.once(
            (rule.name, record.person.id, weeks[0][0]),
            partial(_total_overtime, record, by_day, [week for week in weeks if week not in bound], 0),
        )
        coming = [week for week in weeks if week in bound]
        past, whole = (settled + _total_overtime(record, by_day, coming, end) for end in (0, record.days))
        most = hours * 60 / (52 if calendar.cyclic else 1)
        if (over := whole - max(most, past)) > 1e-6:
            when = "a week" if calendar.cyclic else "the year"
            detail = f"{counted(whole / 60, 'hour')} of overtime in {when}; the most is {hours:g} a year."
            yield Breach(max(weeks[-1][0], 0), over / 60, detail)


CHECKS = (
    Check("max_mean_hours_per_week", "hour", check_mean_hours, "the limit on mean hours", "plan"),
    Check("max_night_worker_hours", "hour", check_mean_hours, "the limit on night workers' hours", "plan"),
    Check("max_overtime_hours_per_year", "hour", check_yearly_overtime, "the year's overtime", "plan"),
)
