"""Days and hours"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal, cast

from solvers.problem import Person, Rule
from solvers.rules import layout
from solvers.rules.definition import Definition
from solvers.rules.forms import Form, Grid, Total
from solvers.rules.record import Breach, Record, counted


@dataclass(frozen=True)
class Limit:
    """least ≤ worked + history + leave ≤ most, in days or in paid minutes.

    In a cut week the most is what history has left. The least assumes that the days which nobody knows
    are worked, and never asks for more than the planned days can hold.
    """

    unit: Literal["day", "hour"]
    bound: Literal["least", "most", "exact"]
    weekly: bool

    @property
    def scale(self) -> int:
        return 60 if self.unit == "hour" else 1

    def forms(self, grid: Grid, person: Person, rule: Rule) -> Iterator[Form]:
        limit, everything = round(cast(float, rule.value) * self.scale), range(grid.problem.days)
        for period, days in layout.planned_weeks(grid) if self.weekly else [(everything, tuple(everything))]:
            least, most = self._left(grid, person, limit, period, days)
            if self.unit == "day":
                amounts, reach = layout.ones(grid, len(days)), len(days)
            else:
                amounts = grid.paid_minutes[days[0] : days[-1] + 1]
                reach = layout.most_minutes(grid, person, days)
            low = least if self.bound != "most" and least > 0 else None
            high = most if self.bound != "least" and most < reach else None
            if low is not None or high is not None:
                price = layout.price_of(rule, 1 / self.scale)
                yield Total(layout.title_of(rule), days, amounts, low, high, price)

    def _left(self, grid: Grid, person: Person, limit: int, period: range, days: Sequence[int]) -> list[int]:
        leave = layout.leave_days(person).intersection(period)
        past = [shift for shift in layout.history_of(grid, person) if shift.day in period]
        if self.unit == "day":
            largest, on_leave, used = 1, len(leave), len({shift.day for shift in past} - leave)
        else:
            largest = int(layout.shift_lengths(grid).max(initial=1))
            on_leave = layout.leave_minutes(grid, person, leave)
            used = sum(shift.paid_minutes for shift in past)
        most = least = limit - on_leave - used
        if len(days) < len(period) and layout.has_no_past(grid, person):
            share = -(-limit * len(days) // 7)
            most = share if self.unit == "day" else layout.minutes_share(grid, person, limit, len(days))
            most, least = most - on_leave, limit * len(days) // 7 // largest * largest - on_leave
        elif len(days) < len(period):
            known = range(layout.first_known_day(grid, person), grid.problem.days)
            least -= largest * len(set(period).difference(known, leave))
            least = min(least // largest, len(set(days) - leave)) * largest
            least -= largest - 1
        if leave.issuperset(days):
            least = 0
        return [least, max(most, 0)]

    def check(self, record: Record, rule: Rule) -> Iterator[Breach]:
        value = cast(float, rule.value)
        for period in record.team.weeks if self.weekly else [range(record.days)]:
            planned = record.planned(period)
            worked = self._measure(record, planned)
            spent = self._spent(record, period)
            floor, ceiling = self._whole_limits(record, round(value * self.scale), period, spent)
            over = worked - max(ceiling - spent, 0) if self.bound != "least" else 0
            under = floor - spent - worked if self.bound != "most" else 0
            if over > 0 or (under > 0 and not record.leave.issuperset(planned)):
                where = "the week" if self.weekly else "the planned days"
                wanted = "the rule is exactly" if self.bound == "exact" else f"the {self.bound} is"
                total = counted((worked + spent) / self.scale, self.unit)
                included = ", leave included" if record.leave.intersection(period) else ""
                shown = round((ceiling if over > 0 else floor) / self.scale, 2)
                detail = f"{total} in {where}{included}; {wanted} {shown:g}."
                yield Breach(planned[0] if self.weekly else None, max(over, under) / self.scale, detail)

    def _measure(self, record: Record, days: Sequence[int]) -> int:
        if self.unit == "day":
            return sum(day in record.by_day for day in days)
        return sum(shift.paid_minutes for shift in record.during(days))

    def _spent(self, record: Record, period: range) -> int:
        """What leave and history take of the limit."""
        leave = [day for day in period if day in record.leave]
        if self.unit == "day":
            return len(leave) + self._measure(record, [day for day in period if day < 0 and day not in leave])
        return record.leave_minutes(leave) + self._measure(record, range(period.start, 0))

    def _whole_limits(self, record: Record, limit: int, period: range, spent: int) -> tuple[int, int]:
        planned = record.planned(period)
        if len(planned) == len(period):
            return limit, limit
        step = max(record.team.lengths, default=1) if self.unit == "hour" else 1
        if record.takes_shares:
            share = limit * len(planned) / 7
            ceiling = (
                record.share_of_minutes(limit, len(planned)) if self.unit == "hour" else math.ceil(share)
            )
            return math.floor(share / step) * step, ceiling
        workable = [day for day in period if day not in record.leave]
        unknown = sum(not record.known_from <= day < record.days for day in workable)
        shifts_owed = min(
            math.floor((limit - spent) / step) - unknown, sum(day in planned for day in workable)
        )
        # Whole shifts may not add up to the odd hours that history leaves, so the last may be any length.
        return spent + (shifts_owed - 1) * step + 1, limit


def _limit(name: str, limit: Limit) -> Definition:
    phrase = f"the {'weekly ' * limit.weekly}limit on {limit.unit}s"
    return Definition(name, limit.unit, limit.forms, limit.check, phrase)


RULES = (
    _limit("max_days_per_week", Limit("day", "most", weekly=True)),
    _limit("min_days_per_week", Limit("day", "least", weekly=True)),
    _limit("days_per_week", Limit("day", "exact", weekly=True)),
    _limit("max_hours_per_week", Limit("hour", "most", weekly=True)),
    _limit("min_hours_per_week", Limit("hour", "least", weekly=True)),
    _limit("hours_per_week", Limit("hour", "exact", weekly=True)),
    _limit("max_days_in_plan", Limit("day", "most", weekly=False)),
    _limit("min_days_in_plan", Limit("day", "least", weekly=False)),
    _limit("days_in_plan", Limit("day", "exact", weekly=False)),
    _limit("max_hours_in_plan", Limit("hour", "most", weekly=False)),
    _limit("min_hours_in_plan", Limit("hour", "least", weekly=False)),
    _limit("hours_in_plan", Limit("hour", "exact", weekly=False)),
)
