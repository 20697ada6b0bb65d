"""Hours over many weeks"""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from datetime import timedelta
from functools import lru_cache, partial
from typing import cast

from schemas.horizon import MINUTES_PER_DAY
from schemas.settings.base import clock_minutes
from schemas.settings.working_time import LEAVE_DAYS_A_WEEK, WEEKS_A_YEAR, MeanHours
from solvers.checker.earnings import overtime_on_the_day, total
from solvers.checker.record import Breach, Check, WorkRecord, counted
from solvers.model import Pay, Rule, Shift

Week = Sequence[int]


def _every_shift(record: WorkRecord) -> dict[int, list[Shift]]:
    return record.person.ledger.earlier_by_day | record.by_day


def _earlier(record: WorkRecord, back: int) -> Week:
    first = record.calendar.weeks[0][0] - 7 * back
    return range(first, first + 7)


def _is_known(record: WorkRecord, week: Week) -> bool:
    return all(map(record.person.ledger.knows, week))


@lru_cache(maxsize=4096)
def _minutes_at_night(start: int, length: int, between: tuple[str, str]) -> int:
    opens, closes = map(clock_minutes, between)
    clocks = (minute % MINUTES_PER_DAY for minute in range(start, start + length))
    return sum(opens <= at < closes if opens < closes else not closes <= at < opens for at in clocks)


@lru_cache(maxsize=4096)
def _night_minutes(shift: Shift, between: tuple[str, str]) -> int:
    """The shift's time on site within the night, by the wall clock."""
    (start, end), *earlier = shift.clock_span, *shift.spans[:-1]
    parts = [(start + begins - shift.start, ends - begins) for begins, ends in earlier]
    last = start + shift.spans[-1][0] - shift.start
    return sum(_minutes_at_night(*part, between) for part in (*parts, (last, end - last)))


def _is_night(shift: Shift, mean: MeanHours) -> bool:
    if mean.between is None:
        return shift.kind == "night"
    return _night_minutes(shift, mean.between) >= mean.night_minutes


def _is_night_worker(record: WorkRecord, mean: MeanHours) -> bool:
    """Whether the person is a night worker, by the known weeks before the plan."""
    by_day = _every_shift(record)

    def weekly_mean(count: int, measure: Callable[[Shift], int]) -> float:
        weeks = [_earlier(record, back) for back in range(1, count + 1) if not record.calendar.cyclic]
        known = [week for week in weeks if _is_known(record, week)]
        shifts = (shift for week in known for day in week for shift in by_day.get(day, ()))
        return sum(map(measure, shifts)) / max(len(known), 1)

    if weekly_mean(mean.weeks, partial(_is_night, mean=mean)) >= mean.nights_per_week:
        return True
    if mean.between is None or not mean.night_hours_per_year:
        return False
    minutes = weekly_mean(WEEKS_A_YEAR, partial(_night_minutes, between=mean.between))
    return minutes * WEEKS_A_YEAR >= mean.night_hours_per_year * 60 - 1e-6


def _barred_overtime(
    record: WorkRecord, week: Week, shifts: Callable[[Week], list[Shift]], *, nights_only: bool
) -> Iterator[Breach]:
    """The overtime that the roster adds to a week of a night worker's, or of anyone's night shifts."""
    pay = record.person.on(week[-1]).pay or Pay(0)
    coming = [shifts([day]) for day in week if day >= 0]
    overtime = [0.0 if nights_only else float(total(overtime_on_the_day(each, pay)[0] for each in coming))]
    if pay.weekly_overtime:
        room = pay.weekly_overtime[0].after - sum(s.paid_minutes for s in shifts(week) if s.day < 0)
        overtime.append(sum(s.paid_minutes for each in coming for s in each) - max(room, 0))
    for minutes, where in zip(overtime, ("on single days", "in the week"), strict=False):
        if minutes > 0:
            detail = f"{counted(minutes / 60, 'hour')} of overtime {where}; a night worker may do none."
            yield Breach(max(week[0], 0), minutes / 60, detail)


def check_mean_hours(record: WorkRecord, rule: Rule) -> Iterator[Breach]:
    """Breaches of the limit on mean weekly hours.

    Leave is neutral: it counts at the limit. A week that is not known counts as the contract's hours.
    """
    mean, by_day, weeks = cast(MeanHours, rule.value), _every_shift(record), record.calendar.weeks
    limit = round(mean.hours * 60)
    leave = record.leave | record.person.ledger.leave
    cyclic = record.calendar.cyclic
    nights_only = bool(mean.nights_per_week) and not record.of_person.once(
        ("night worker", mean), partial(_is_night_worker, record, mean)
    )
    contract = (record.person.on(0).pay or Pay(0)).contract_minutes

    def counting(days: Week) -> list[Shift]:
        return [s for day in days for s in by_day.get(day, ()) if not nights_only or _is_night(s, mean)]

    def minutes(days: Week, is_assumed: bool = False) -> tuple[int, float, bool]:
        """Of a week: those rostered, those settled, and whether the latter are assumed."""
        shifts, away = counting(days), min(sum(day in leave for day in days) / LEAVE_DAYS_A_WEEK, 1)
        spent = sum([s.paid_minutes for s in shifts if s.day < 0]) + away * limit
        settled = max(spent, min(contract or limit, limit)) if is_assumed else spent
        return sum([s.paid_minutes for s in shifts if s.day >= 0]), settled, is_assumed

    def past_weeks() -> list[tuple[int, float, bool]]:
        earlier = (_earlier(record, back) for back in range(mean.weeks - 1, 0, -1))
        return [minutes(week, not _is_known(record, week)) for week in earlier]

    own, length = list(map(minutes, weeks)), min(mean.weeks, len(weeks)) if cyclic else mean.weeks
    before = own[len(own) - length + 1 :] if cyclic else record.of_person.once(("weeks", mean), past_weeks)
    for last, week in enumerate(weeks):
        if not any(record.person.is_bound_by(rule, day) for day in week):
            continue
        if mean.bars_overtime:
            yield from _barred_overtime(record, week, counting, nights_only=nights_only)
        if cyclic and length == len(weeks) and last < len(weeks) - 1:  # the same period as the last
            continue
        rostered, settled, unknown = map(sum, zip(*(before + own)[last : last + length], strict=True))
        if (over := rostered - max(limit * length - settled, 0)) > 1e-6:
            hours = counted((rostered + settled) / 60 / length, "hour") + " of nights" * nights_only
            span = counted(length, "week") + f", {unknown} of them assumed" * bool(unknown)
            detail = f"{hours} a week over {span}; the most is {mean.hours:g}."
            yield Breach(max(week[0], 0), over / 60, detail)


def _overtime(record: WorkRecord, by_day: dict[int, list[Shift]], week: Week, before: float) -> int:
    """The week's minutes of overtime, from the shifts before the day `before`. Leave does not count."""
    if not (days := [by_day[day] for day in week if day < before and by_day.get(day)]):
        return 0
    pay = record.person.on(week[-1]).pay or Pay(0)
    daily = int(total(overtime_on_the_day(shifts, pay)[0] for shifts in days))
    worked = sum(shift.paid_minutes for shifts in days for shift in shifts)
    return max(daily, worked - pay.weekly_overtime[0].after) if pay.weekly_overtime else daily


def _years(record: WorkRecord, rule: Rule) -> list[tuple[int, list[Week]]]:
    """For each year that the plan touches: the overtime before day 0, and the weeks that the rule binds."""
    by_day, calendar, years = _every_shift(record), record.calendar, defaultdict[int, list[Week]](list)
    earlier = [] if calendar.cyclic else [_earlier(record, back) for back in range(53, 0, -1)]
    bound = [week for week in calendar.weeks if any(record.person.is_bound_by(rule, day) for day in week)]
    for week in (*earlier, *bound):
        first = calendar.first_date + timedelta(days=week[0])
        years[week[0] if calendar.cyclic else first.year].append(week)
    return [
        (sum(_overtime(record, by_day, week, 0) for week in weeks), [w for w in weeks if w in bound])
        for weeks in years.values()
        if weeks[-1] in bound
    ]


def check_yearly_overtime(record: WorkRecord, rule: Rule) -> Iterator[Breach]:
    """Breaches of the limit on a year's overtime.

    A week belongs to the year in which it begins. In a cycle, each week has its share of the year's.
    """
    by_day, calendar, hours = _every_shift(record), record.calendar, cast(float, rule.value)
    for whole, coming in record.of_person.once(("years", rule), partial(_years, record, rule)):
        most = hours * 60 / (52 if calendar.cyclic else 1)
        for week in coming:
            before = whole
            whole += _overtime(record, by_day, week, record.days) - _overtime(record, by_day, week, 0)
            if (over := whole - max(most, before)) > 1e-6:
                when = "a week" if calendar.cyclic else "the year"
                detail = f"{counted(whole / 60, 'hour')} of overtime in {when}; the most is {hours:g} a year."
                yield Breach(max(week[0], 0), over / 60, detail)


CHECKS = (
    Check("max_mean_hours_per_week", "hour", check_mean_hours, "the limit on mean hours", "plan"),
    Check("max_night_worker_hours", "hour", check_mean_hours, "the limit on night workers' hours", "plan"),
    Check("max_overtime_hours_per_year", "hour", check_yearly_overtime, "the year's overtime", "plan"),
)
