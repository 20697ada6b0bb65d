"""Days, nights and days off in a row"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby
from typing import Literal, cast

import numpy as np

from solvers.problem import Person, Rule
from solvers.rules.definition import Definition
from solvers.rules.forms import Flags, Form, Grid, Run, Total
from solvers.rules.layout import (
    absent_days,
    first_known_day,
    history_of,
    of_kind,
    ones,
    per_grid,
    price_of,
    title_of,
)
from solvers.rules.record import Breach, Record

Member = Literal["days", "nights", "days off"]


@per_grid
def _members(grid: Grid, member: Member) -> Flags:
    shifts = of_kind(grid, "night") if member == "nights" else np.full(len(grid.names), member == "days")
    return np.append(shifts, member == "days off")


def _window_forms(grid: Grid, person: Person, rule: Rule, width: int, least: int) -> Iterator[Form]:
    """Σ days worked ≥ least, in each window of `width` known days that holds no absence."""
    days, cyclic = grid.problem.days, grid.problem.cyclic
    absent, worked = absent_days(person), {shift.day for shift in history_of(grid, person)}
    for last in range(0 if cyclic else max(0, first_known_day(grid, person) + width - 1), days):
        window = [day % days if cyclic else day for day in range(last - width + 1, last + 1)]
        planned, times = np.unique([day for day in window if day >= 0], return_counts=True)
        wanted = min(least - len(worked.intersection(window)), int(times.sum()))
        if wanted > 0 and absent.isdisjoint(window):
            amounts = ones(grid, len(planned)) * times[:, None] if width > days else ones(grid, len(planned))
            yield Total(title_of(rule), tuple(planned.tolist()), amounts, least=wanted, price=price_of(rule))


@dataclass(frozen=True)
class InARow:
    member: Member
    bound: Literal["least", "most"]
    fixed: int | None = None  # the limit of a rule that is only a switch

    def limit(self, rule: Rule) -> int:
        return self.fixed or cast(int, rule.value)

    def forms(self, grid: Grid, person: Person, rule: Rule) -> Iterator[Form]:
        limit, members = self.limit(rule), _members(grid, self.member)
        if (self.member, self.bound) == ("days off", "most") and absent_days(person):
            yield from _window_forms(grid, person, rule, limit + 1, 1)
            return
        past = {s.day for s in history_of(grid, person) if self.member != "nights" or s.kind == "night"}
        known, carried = -first_known_day(grid, person), 0
        while carried < known and (-carried - 1 in past) != (self.member == "days off"):
            carried += 1
        title, price = title_of(rule), price_of(rule)
        if self.bound == "most":
            if members.any() and (grid.problem.cyclic or carried + grid.problem.days > limit):
                yield Run(title, members, most=limit, carried=min(carried, limit), price=price)
        elif limit > 1 and (members.any() or carried):
            cut_short = self.member != "days off" and 0 in absent_days(person)
            open_start = carried == known or cut_short
            yield Run(title, members, limit, None, min(carried, limit), open_start, price)

    def _holds(self, record: Record, day: int) -> bool:
        if self.member == "nights":
            return any(shift.kind == "night" for shift in record.on(day))
        if self.member == "days":
            return bool(record.on(day))
        away = (day % record.days if record.problem.cyclic else day) in record.absences
        return not record.on(day) and not (self.bound == "most" and away)

    def check(self, record: Record, rule: Rule) -> Iterator[Breach]:
        limit, days, cyclic = self.limit(rule), record.days, record.problem.cyclic
        span = range(record.known_from, days)
        if cyclic:
            gap = next((day for day in span if not self._holds(record, day)), None)
            if gap is None:
                if self.bound == "most":
                    yield Breach(0, days, f"The {self.member} in a row never end; the most is {limit}.")
                return
            span = range(gap, gap + days + 1)
        for holds, group in groupby(span, lambda day: self._holds(record, day)):
            run = list(group)
            if not holds or run[-1] < -1:
                continue
            detail = f"{self.member.capitalize()} in a row: {len(run)}; the {self.bound} is {limit}."
            if self.bound == "most":
                if beyond := [day for day in run[limit:] if day >= 0]:
                    yield Breach(beyond[0] % days, len(beyond), detail)
                continue
            whole = run[0] > span[0] and run[-1] < span[-1]
            excused = run[-1] == -1 and self.member != "days off" and 0 in record.absences
            if whole and not excused and len(run) < limit:
                yield Breach(max(run[-1], 0) % days, limit - len(run), detail)


def apart_forms(grid: Grid, person: Person, rule: Rule) -> Iterator[Form]:
    between = cast(int, rule.value)
    return _window_forms(grid, person, rule, between + 1, between)


def check_apart(record: Record, rule: Rule) -> Iterator[Breach]:
    between, cyclic = cast(int, rule.value), record.problem.cyclic
    for last in range(record.days):
        window = [(last - back) % record.days if cyclic else last - back for back in range(between + 1)]
        if window[-1] < record.known_from or record.absences.intersection(window):
            continue
        off = [day for day in window if not record.on(day)]
        # Days off in the past cannot be mended, so only planned ones are held against the roster.
        if (extra := min(len(off) - 1, sum(day >= 0 for day in off))) > 0:
            yield Breach(last, extra, f"{len(off)} days off within {between + 1} days; the most is 1.")


def _in_a_row(name: str, run: InARow) -> Definition:
    unit = "day too many" if run.bound == "most" else "day too few"
    return Definition(name, unit, run.forms, run.check, f"the {run.bound} {run.member} in a row")


RULES = (
    _in_a_row("max_days_in_a_row", InARow("days", "most")),
    _in_a_row("min_days_in_a_row", InARow("days", "least")),
    _in_a_row("max_nights_in_a_row", InARow("nights", "most")),
    _in_a_row("min_nights_in_a_row", InARow("nights", "least")),
    _in_a_row("max_days_off_in_a_row", InARow("days off", "most")),
    _in_a_row("min_days_off_in_a_row", InARow("days off", "least")),
    _in_a_row("days_off_together", InARow("days off", "least", fixed=2)),
    Definition("min_days_between_days_off", "day too many", apart_forms, check_apart, "days off kept apart"),
)
