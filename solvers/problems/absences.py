"""A person's requests, with the working time that each absence takes the place of."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import groupby
from typing import Any

from schemas.horizon import MINUTES_PER_DAY, Horizon
from schemas.inputs import ABSENCES, TIME_OFF
from solvers.model import Request
from solvers.model.goals import LEAVE_WISHES
from solvers.problems.roster_rows import Row
from solvers.problems.shifts import LEAST_SHIFT_MINUTES, ShiftMenu, overlap
from solvers.problems.team import Member
from solvers.problems.working_week import WorkingWeek

Asked = dict[str, Any]  # a row of the requests, with its `day`

_OFFICE_HOURS = (9 * 60, 17 * 60)
# Unavailability for this many days in a row is an absence from the job, not a matter of which days are off.
_LONG_ABSENCE_DAYS = 5
_DAYS_BACK = 14


@dataclass(frozen=True)
class Absentee:
    """A person as today's roster has them, before any absence is taken out of it."""

    member: Member
    week: WorkingWeek
    rostered: Mapping[int, Row]  # by day: the hotel's own rows, and those of a repeated week
    worked: Collection[int]  # past days with a row of the hotel's own
    known: Collection[int]  # the days on which no row means no shift
    menu: ShiftMenu
    horizon: Horizon  # of whole weeks
    week_start: int
    sick_pay_share: float

    def requests(self, asked: Sequence[Asked]) -> tuple[Request, ...]:
        """The person's requests, as the problem takes them.

        Absences just outside the horizon count in the first week, or bar the last night.
        """
        series = defaultdict(list)
        for row in asked:
            series[row["file"], row["row"]].append(row["day"])
        found = [
            self._request(row, series[row["file"], row["row"]])
            for row in asked
            if self.member.person.on(row["day"]).employed
            and (
                0 <= row["day"] < self.horizon.days
                or (row["kind"] in ABSENCES and -_DAYS_BACK <= row["day"] <= self.horizon.days + 7)
            )
        ]
        patterns = {_source(*place) for place, days in series.items() if not _is_unbroken(days)}
        found = self._with_rest_days(self._with_one_reason_a_day(found))
        return tuple(self._with_long_absences(found, patterns))

    def _request(self, row: Asked, series: Sequence[int]) -> Request:
        day, kind, weight = row["day"], row["kind"], 1.0 if row["weight"] is None else row["weight"]
        clock = None if row["start"] is None else (row["start"], row["end"])
        span = clock and (self.horizon.minute(day, clock[0]), self.horizon.minute(day, clock[1]))
        request = Request(day, kind, row["shift"], weight, source=_source(row["file"], row["row"]), span=span)
        if kind == "leave_wish":
            return replace(request, kind="day_off", goal=LEAVE_WISHES)
        if kind not in ABSENCES:
            return request
        share = {"leave": 1.0, "sick": self.sick_pay_share}.get(kind, 0.0)
        stated = self._stated_minutes(row["hours"], day, series)
        if kind not in TIME_OFF:
            left = None if stated is None or not request.is_whole_day else self._left(day, stated)
            return replace(request, most_minutes=left or None, paid_share=share)
        return self._time_off(replace(request, paid_share=share), stated, is_in_range=len(series) > 1)

    def _stated_minutes(self, hours: float | None, day: int, series: Sequence[int]) -> int | None:
        """The minutes that a request states for one day.

        The hours of a range are those of each day, unless they are more than a day's.
        """
        if not hours:
            return None
        is_total = (
            len(series) > 1 and _is_unbroken(series) and hours * 60 > self._length(day) + LEAST_SHIFT_MINUTES
        )
        working = sum(each % 7 in self.week.days for each in series) if is_total else 1
        return round(hours * 60 / max(working, 1))

    def _length(self, day: int) -> int:
        return self.rostered[day].paid_minutes if day in self.rostered else self.week.length_of_day

    def _left(self, day: int, minutes: int) -> int:
        """What remains of a day's work, if that is worth coming in for."""
        left = max(self._length(day), self.week.day_minutes) - minutes
        return left if left >= LEAST_SHIFT_MINUTES else 0

    def _time_off(self, request: Request, stated: int | None, *, is_in_range: bool) -> Request:
        day = request.day
        named = [shift for shift in self.menu.on(day) if shift.name == request.shift] if request.shift else []
        if named and not request.span:
            request = replace(request, shift=None, span=(named[0].start, named[0].end))
            taken = named[0].paid_minutes
        elif request.span:
            taken = self._work_within(day, request.span)
        elif any(request.shift in (shift.kind, f"{shift.kind}s") for shift in self.menu.on(day)):
            taken = self.week.length_of_day // 2
        else:
            left = stated and self._left(day, stated)
            return replace(request, shift=None, minutes=stated, most_minutes=left or None)
        is_rest_day = day not in self.rostered and day % 7 not in self.week.days and is_in_range
        minutes = 0 if is_rest_day else min(taken, self.week.day_minutes) if stated is None else stated
        is_filled = not is_rest_day and not self._left(day, stated or taken)
        return replace(request, minutes=minutes, most_minutes=0 if is_filled else None)

    def _work_within(self, day: int, span: tuple[int, int]) -> int:
        """The work that a part of a day replaces. One that is open at an end goes by their shifts."""
        midnight, row = self.horizon.minute(day), self.rostered.get(day)
        clock = (span[0] - midnight, span[1] - midnight)
        if row and (inside := sum(overlap(part, clock) for part in row.spans)):
            return min(inside, row.paid_minutes)
        if clock[0] <= 0 or clock[1] >= MINUTES_PER_DAY - 60:
            usual = next(iter(self.rostered.values()), None)
            inside = sum(overlap(part, clock) for part in (usual.spans if usual else [_OFFICE_HOURS]))
        else:
            inside = clock[1] - clock[0]
        return min(inside, max(self.week.length_of_day - (row.paid_minutes if row else 0), 0))

    def _with_one_reason_a_day(self, requests: Sequence[Request]) -> list[Request]:
        """The requests, with no day's absence paid twice.

        Only one whole day's absence is paid on a day, and none on a past day that was worked after all.
        """
        rank = ("sick", "leave", "unpaid_leave", "unavailable")
        whole = [ask for ask in requests if ask.is_absence and ask.is_whole_day]
        chosen = {ask.day: ask for ask in sorted(whole, key=lambda ask: -rank.index(ask.kind))}
        return [
            replace(ask, minutes=0) if ask.day in self.worked and ask.is_day_of_leave else ask
            for ask in requests
            if not ask.is_absence
            or chosen.get(ask.day, ask) is ask
            or (ask.kind in TIME_OFF and chosen[ask.day].kind == "unavailable" and not ask.is_whole_day)
            or (ask.span and ask.span[1] > self.horizon.minute(ask.day + 1) and ask.kind == "unavailable")
        ]

    def _with_rest_days(self, requests: Sequence[Request]) -> list[Request]:
        """The requests, with the rest days in time off marked.

        A run of time off pays its working days. On the others the person is merely away.
        """
        off = {ask.day for ask in requests if ask.kind in TIME_OFF and ask.is_whole_day}
        run_of = {day: len(run) for run in _runs(off) for day in run}
        paid, count = set[int](), len(self.week.days)
        for week in self._weeks(off):
            own = [day for day in week if day in off]
            sure = [day for day in own if day in self.rostered or run_of[day] == 1]
            others = sorted(set(own) - set(sure), key=lambda day: (day % 7 not in self.week.days, day))
            if not all(day in self.known for day in week if day not in off):
                # With no roster to count, a run that is longer than a working week must hold rest days.
                others = [day for day in others if run_of[day] <= count or day % 7 in self.week.days]
            at_work = sum(day in self.rostered and day not in off for day in week)
            paid.update(sure, others[: max(count - at_work - len(sure), 0)])
        return [
            replace(ask, minutes=self._day_minutes(ask) if ask.day in paid else 0)
            if ask.kind in TIME_OFF and ask.is_whole_day
            else ask
            for ask in requests
        ]

    def _day_minutes(self, ask: Request) -> int | None:
        """The working time that a day of absence takes the place of.

        A day is an equal part of the contract, but never makes a week longer than it was rostered.
        """
        pay = self.member.person.on(ask.day).pay
        if ask.minutes is not None or pay is None or not pay.contract_minutes:
            return ask.minutes
        minutes = round(pay.contract_minutes / len(self.week.days))
        if row := self.rostered.get(ask.day):
            [week] = self._weeks([ask.day])
            spare = pay.contract_minutes - sum(
                self.rostered[d].paid_minutes for d in week if d in self.rostered
            )
            minutes = min(minutes, row.paid_minutes + max(spare, 0))
        return minutes

    def _with_long_absences(self, requests: Sequence[Request], patterns: Collection[str]) -> list[Request]:
        """The requests, with long unavailability taken off the contract.

        Contract hours that a long unavailability leaves no days for are not paid.
        """
        away = {ask.day for ask in requests if ask.is_absence and ask.is_whole_day}
        dated = {
            ask.day
            for ask in requests
            if ask.kind == "unavailable" and ask.is_whole_day and ask.source not in patterns
        }
        long = {day for run in _runs(dated) if len(run) >= _LONG_ABSENCE_DAYS for day in run}
        unpaid: dict[int, int] = {}
        for week in self._weeks(long):
            days, pay = (
                self.member.days_employed(week),
                self.member.person.on(max(long.intersection(week))).pay,
            )
            if pay is None or pay.is_salaried:
                continue
            longest = max(
                [
                    self.week.day_minutes,
                    *(s.paid_minutes for s in self.menu.during(week, self.member.role) if not s.base),
                ]
            )
            owed = (
                pay.contract_minutes * sum(day % 7 in self.week.days for day in days) // len(self.week.days)
            )
            owed -= longest * sum(day not in away for day in days)
            owed -= sum(ask.minutes or 0 for ask in requests if ask.day in week)
            for day in sorted(long.intersection(week), key=lambda day: (day % 7 not in self.week.days, day)):
                unpaid[day] = min(max(owed, 0), self.week.day_minutes)
                owed -= unpaid[day]
        return [
            replace(ask, minutes=unpaid[ask.day])
            if ask.is_absence and ask.is_whole_day and unpaid.get(ask.day)
            else ask
            for ask in requests
        ]

    def _weeks(self, days: Collection[int]) -> list[range]:
        firsts = {day - (day - self.week_start) % 7 for day in days}
        return [range(first, first + 7) for first in sorted(firsts)]


def _source(file: str, row: int) -> str:
    return f"{file}, row {row}"


def _is_unbroken(days: Sequence[int]) -> bool:
    return max(days) - min(days) < len(days)


def _runs(days: Collection[int]) -> Iterator[list[int]]:
    for _, run in groupby(enumerate(sorted(days)), lambda pair: pair[1] - pair[0]):
        yield [day for _, day in run]
