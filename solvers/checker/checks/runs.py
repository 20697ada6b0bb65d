"""Days, nights and days off in a row"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from itertools import groupby
from typing import Literal, cast

from solvers.checker.record import Breach, Check, WorkRecord
from solvers.model import Rule


@dataclass(frozen=True)
class RunLength:
    """Measures each run of working days, nights or days off against its least or most length."""

    member: Literal["days", "nights", "days off"]
    bound: Literal["least", "most"]

    def _holds(self, record: WorkRecord, day: int) -> bool:
        if self.member == "nights":
            return any(shift.kind == "night" for shift in record.on(day))
        if self.member == "days":
            return bool(record.on(day))
        away = (day % record.days if record.calendar.cyclic else day) in record.absences
        return not record.on(day) and not (self.bound == "most" and away)

    def check(self, record: WorkRecord, rule: Rule) -> Iterator[Breach]:
        limit = 2 if rule.value is True else cast(int, rule.value)
        days = record.days
        cyclic = record.calendar.cyclic
        span = range(record.known_from, days)
        if cyclic:
            gap = next((day for day in span if not self._holds(record, day)), None)
            if gap is None:
                if self.bound == "most":
                    yield Breach(0, days, f"The {self.member} in a row never end; the most is {limit}.")
                return
            span = range(gap, gap + days + 1)
        else:  # runs that ended before yesterday are of no account
            span = range(
                next((d for d in range(-1, span.start, -1) if not self._holds(record, d)), span.start), days
            )
        for holds, group in groupby(span, partial(self._holds, record)):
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


def check_apart(record: WorkRecord, rule: Rule) -> Iterator[Breach]:
    between, cyclic = cast(int, rule.value), record.calendar.cyclic
    for last in range(record.days):
        window = [(last - back) % record.days if cyclic else last - back for back in range(between + 1)]
        if window[-1] < record.known_from or record.absences.intersection(window):
            continue
        off = [day for day in window if not record.on(day)]
        # Days off in the past cannot be mended, so only planned ones are held against the roster.
        if (extra := min(len(off) - 1, sum(day >= 0 for day in off))) > 0:
            yield Breach(last, extra, f"{len(off)} days off within {between + 1} days; the most is 1.")


def _in_a_row(name: str, run: RunLength) -> Check:
    unit = "day too many" if run.bound == "most" else "day too few"
    return Check(name, unit, run.check, f"the {run.bound} {run.member} in a row", "plan")


CHECKS = (
    _in_a_row("max_days_in_a_row", RunLength("days", "most")),
    _in_a_row("min_days_in_a_row", RunLength("days", "least")),
    _in_a_row("max_nights_in_a_row", RunLength("nights", "most")),
    _in_a_row("min_nights_in_a_row", RunLength("nights", "least")),
    _in_a_row("max_days_off_in_a_row", RunLength("days off", "most")),
    _in_a_row("min_days_off_in_a_row", RunLength("days off", "least")),
    _in_a_row("days_off_together", RunLength("days off", "least")),
    Check("min_days_between_days_off", "day too many", check_apart, "days off kept apart", "plan"),
)
