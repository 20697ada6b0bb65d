"""Hours over many weeks: means over a reference period, and a year's overtime."""

import math
from collections import defaultdict
from collections.abc import Iterator
from datetime import timedelta
from functools import cache
from itertools import product
from typing import cast

import numpy as np

from schemas.settings.working_time import LEAVE_DAYS_A_WEEK, MeanHours
from solvers.model import Pay, Person, Rule, Shift
from solvers.rules import layout
from solvers.rules.forms import Form, Grid, Integers, Total
from solvers.rules.layout import Days
from solvers.rules.night_work import is_night, is_night_worker, nights
from solvers.rules.prices import daily_overtime, daily_overtime_table

# Beyond this, the ways of spending a year's overtime are too many to list, and each week gets an even part.
_MOST_WEEKS_COMBINED = 4


@cache
def _weeks_before(week: Days, count: int) -> list[Days]:
    return [tuple(day - 7 * back for day in week) for back in range(count, 0, -1)]


def _past_by_day(person: Person) -> dict[int, list[Shift]]:
    past = defaultdict(list)
    for shift in person.ledger.every_shift:
        past[shift.day].append(shift)
    return past


def _sum_form(grid: Grid, title: str, parts: list[tuple[Days, Integers]], most: float, rule: Rule) -> Total:
    """Σ amounts over each part's days ≤ most. A short cycle's weeks may hold a day twice."""
    amounts = np.zeros(grid.shape, dtype=np.int64)
    for week, table in parts:
        for day in layout.open_days(grid, week):
            amounts[day] += table[day]
    days = tuple(sorted({day for week, _ in parts for day in layout.open_days(grid, week)}))
    return Total(title, days, amounts[list(days)], most=most, price=layout.price_of(rule, 1 / 60))


def _most_in(grid: Grid, person: Person, week: Days, rule: Rule) -> float:
    """The most minutes that can be rostered in a week. A weighted rule is priced even beyond other limits."""
    limit = layout.hard_limit(person, "max_hours_per_week", "hours_per_week") if rule.weight is None else None
    reach = layout.most_minutes(grid, person, layout.open_days(grid, week))
    return reach if limit is None else min(reach, limit * 60)


def mean_hours_forms(grid: Grid, person: Person, rule: Rule) -> Iterator[Form]:
    """For the period that ends with each week: rostered + ledger + leave ≤ hours × weeks.

    Where overtime is barred, each week is also held to its threshold.
    """
    calendar, mean, past = grid.problem.calendar, cast(MeanHours, rule.value), _past_by_day(person)
    limit, weeks = round(mean.hours * 60), list(calendar.weeks)
    leave = layout.leave_days(person) | person.ledger.leave
    earlier = [] if calendar.cyclic else _weeks_before(weeks[0], mean.weeks)
    is_known = {week: all(map(person.ledger.knows, week)) for week in earlier}
    counts_all = not mean.nights_per_week or is_night_worker(grid, person, mean)
    table = grid.paid_minutes if counts_all else grid.paid_minutes * nights(grid, mean)
    pay = person.on(0).pay
    assumed = min(limit, pay.contract_minutes if pay and pay.contract_minutes else limit)

    @cache
    def settled(week: Days) -> float:
        shifts = (s for day in past.keys() & week for s in past[day] if counts_all or is_night(s, mean))
        away = min(len(leave.intersection(week)), LEAVE_DAYS_A_WEEK) * limit / LEAVE_DAYS_A_WEEK
        minutes = away + sum(shift.paid_minutes for shift in shifts)
        return minutes if is_known.get(week, True) else max(minutes, assumed)

    length = min(mean.weeks, len(weeks)) if calendar.cyclic else mean.weeks
    line = [*(weeks if calendar.cyclic else earlier), *weeks]
    for back, week in enumerate(weeks[::-1][: 1 if calendar.cyclic and length == len(weeks) else None]):
        period = line[len(line) - back - length : len(line) - back]
        left = max(limit * length - sum(map(settled, period)), 0)
        is_in_force = any(rule in person.on(day).rules for day in week)
        if is_in_force and left < sum(_most_in(grid, person, each, rule) for each in period if each in weeks):
            title = f"{rule.name} = {mean.hours:g} over {mean.weeks} weeks"
            yield _sum_form(grid, title, [(each, table) for each in period], left, rule)
    for week in (
        week for week in weeks if mean.bars_overtime and any(rule in person.on(d).rules for d in week)
    ):
        terms, title = person.on(week[-1]).pay or Pay(0), f"{rule.name}, which bars overtime"
        if counts_all and (daily := daily_overtime_table(grid, terms)).any():
            yield _sum_form(grid, title, [(week, daily)], 0, rule)
        if terms.weekly_overtime:
            spent = sum(s.paid_minutes for day in week for s in past[day] if counts_all or is_night(s, mean))
            if (left := max(terms.weekly_overtime[0].after - spent, 0)) < _most_in(grid, person, week, rule):
                yield _sum_form(grid, title, [(week, table)], left, rule)


def yearly_overtime_forms(grid: Grid, person: Person, rule: Rule) -> Iterator[Form]:
    """Σ over the year's weeks of max(hours − threshold, daily overtime) ≤ the limit.

    A sum of maxima is within a limit when every choice of one term from each is.
    """
    calendar, past, title = grid.problem.calendar, _past_by_day(person), layout.title_of(rule)
    limit = cast(float, rule.value) * 60

    def pay_in(week: Days) -> Pay:
        return person.on(week[-1]).pay or Pay(0)

    def terms(week: Days) -> list[tuple[Integers, float]]:
        """The week's two measures of overtime, each as a table of minutes and what the ledger adds."""
        pay, shifts = pay_in(week), [shift for day in week for shift in past[day]]
        daily = (daily_overtime_table(grid, pay), sum(daily_overtime(shift, pay) for shift in shifts))
        if not pay.weekly_overtime:
            return [daily]
        return [
            daily,
            (grid.paid_minutes, sum(s.paid_minutes for s in shifts) - pay.weekly_overtime[0].after),
        ]

    def year_of(week: Days) -> int:
        return week[0] if calendar.cyclic else (calendar.first_date + timedelta(days=week[0])).year

    earlier = [] if calendar.cyclic else _weeks_before(calendar.weeks[0], 53)
    for year in {year_of(week) for week in calendar.weeks}:
        weeks = [
            w for w in calendar.weeks if year_of(w) == year and any(rule in person.on(d).rules for d in w)
        ]
        spent = sum(max(minutes for _, minutes in terms(week)) for week in earlier if year_of(week) == year)
        certain = {week: max(minutes for _, minutes in terms(week)) for week in weeks}
        left = max((limit / 52 if calendar.cyclic else limit) - spent - sum(certain.values()), 0)
        together = left > 0 and len(weeks) <= _MOST_WEEKS_COMBINED
        for group in [weeks] if together else [[week] for week in weeks]:
            most = sum(certain[week] for week in group) + (left if together else left / len(weeks))
            for choice in product(*map(terms, group)):
                parts = [(week, table) for week, (table, _) in zip(group, choice, strict=True) if table.any()]
                room = math.floor(most - sum(minutes for _, minutes in choice) + 1e-9)
                if room < sum(_reach(grid, person, week, table, rule) for week, table in parts):
                    yield _sum_form(grid, title, parts, room, rule)


def _reach(grid: Grid, person: Person, week: Days, table: Integers, rule: Rule) -> float:
    by_day = table[list(layout.open_days(grid, week))].max(axis=1, initial=0)
    return min(float(by_day.sum()), _most_in(grid, person, week, rule))


FORMS = {
    **dict.fromkeys(("max_mean_hours_per_week", "max_night_worker_hours"), mean_hours_forms),
    "max_overtime_hours_per_year": yearly_overtime_forms,
}
