"""A person's requests, with the working time that each absence takes the place of."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import groupby
from statistics import median_low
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
_REASONS = ("sick", "leave", "unpaid_leave", "unavailable")  # where they overlap, the earlier one is paid


@dataclass(frozen=True, slots=True)
class _Stated:
    """The minutes of absence that a request's `hours` give to one day."""

    minutes: int
    fills_the_day: bool = False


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
            series[row["file"], row["row"]].append(row)
        totals = {place: self._shared_total(rows) for place, rows in series.items()}
        found = [
            self._request(row, totals[row["file"], row["row"]], len(series[row["file"], row["row"]]))
            for row in asked
            if self.member.person.on(row["day"]).employed
            and (
                0 <= row["day"] < self.horizon.days
                or (row["kind"] in ABSENCES and -_DAYS_BACK <= row["day"] <= self.horizon.days + 7)
            )
        ]
        patterns = {_source(*place) for place, rows in series.items() if not _is_unbroken(rows)}
        found = self._with_rest_days(self._with_part_days_added(self._with_one_reason_a_day(found)))
        return tuple(self._with_long_absences(found, patterns))

    def _request(self, row: Asked, total: Mapping[int, _Stated], days_asked: int) -> Request:
        day, kind, weight = row["day"], row["kind"], 1.0 if row["weight"] is None else row["weight"]
        source = _source(row["file"], row["row"])
        request = Request(day, kind, row["shift"], weight, source=source, span=self._span(row))
        if kind == "leave_wish":
            return replace(request, kind="day_off", goal=LEAVE_WISHES)
        if kind not in ABSENCES:
            return request
        request = replace(request, paid_share={"leave": 1.0, "sick": self.sick_pay_share}.get(kind, 0.0))
        stated = total.get(day, _Stated(round(row["hours"] * 60))) if row["hours"] else None
        if kind not in TIME_OFF:
            return replace(
                request, most_minutes=self._most_minutes(day, stated) if request.is_whole_day else None
            )
        is_in_range = days_asked > (len(self.week.days) if request.is_whole_day else 1)
        is_rest_day = is_in_range and not self._is_working_day(day) and day not in total
        return self._time_off(request, stated, is_rest_day=is_rest_day)

    def _span(self, row: Asked) -> tuple[int, int] | None:
        if row["start"] is None:
            return None
        return self.horizon.minute(row["day"], row["start"]), self.horizon.minute(row["day"], row["end"])

    def _is_working_day(self, day: int) -> bool:
        return day in self.rostered or day % 7 in self.week.days

    def _shared_total(self, series: Sequence[Asked]) -> dict[int, _Stated]:
        """A range's hours by day, where they are more than one day's and so are its total.

        They fill its working days in order, so 20 hours from Monday to Wednesday leave half of Wednesday.
        If they would fill no more than half of each day, every day is a part day.
        """
        total = round((series[0]["hours"] or 0) * 60)
        if not total or len(series) == 1 or not _is_unbroken(series):
            return {}
        lengths = {
            row["day"]: self._work_within(row["day"], span)
            if (span := self._span(row))
            else self._length(row["day"])
            for row in series
        }
        if total <= max(map(self._length, lengths)) + LEAST_SHIFT_MINUTES:
            return {}
        days = [day for day in lengths if self._is_working_day(day)]
        # Hours that the usual days cannot hold show that other days were to be worked.
        for day in (day for day in lengths if not self._is_working_day(day)):
            if total - sum(lengths[each] for each in days) >= lengths[day]:
                days.append(day)
        days = sorted(days or lengths)
        room, last = sum(lengths[day] for day in days), lengths[days[-1]]
        lacking = room - total
        is_rounding = lacking < min(LEAST_SHIFT_MINUTES * len(days), last / 2)
        is_in_halves = lacking >= last and 2 * total <= room
        shared, left = dict.fromkeys(lengths, _Stated(0, fills_the_day=True)), total
        for day in days:
            minutes = (
                round(left * lengths[day] / (room or 1))
                if is_rounding or is_in_halves
                else min(left, lengths[day])
            )
            is_part_day = is_in_halves or (day == days[-1] and not is_rounding and lacking < last)
            shared[day] = _Stated(minutes, fills_the_day=not is_part_day)
            left, room = left - minutes, room - lengths[day]
        return shared

    def _planned(self, day: int) -> int:
        """The day's rostered minutes. A roster often has no row for a day of absence: then, its weekday's."""
        if day in self.rostered:
            return self.rostered[day].paid_minutes
        usual = [row.paid_minutes for each, row in self.rostered.items() if (each - day) % 7 == 0]
        return median_low(usual) if usual else self.week.length_of_day

    def _spare(self, day: int) -> int:
        """The contract's minutes less those that the day's week would have had without its absences."""
        [week], pay = self._weeks([day]), self.member.person.on(day).pay
        days = {day, *(each for each in week if each in self.rostered)}
        missing = [each for each in week if each not in days and each % 7 in self.week.days]
        days.update(missing[: max(len(self.week.days) - len(days), 0)])
        return (pay.contract_minutes if pay else 0) - sum(map(self._planned, days))

    def _length(self, day: int) -> int:
        """A whole day's work. A short row may be only what an absence leaves, if the week is short too."""
        planned = self._planned(day)
        return max(planned, min(self.week.day_minutes, planned + self._spare(day)))

    def _left(self, day: int, minutes: int) -> int:
        """What remains of a day's work, if that is worth coming in for."""
        left = self._length(day) - minutes
        return left if left >= LEAST_SHIFT_MINUTES else 0

    def _most_minutes(self, day: int, stated: _Stated | None) -> int | None:
        """What may still be worked. None where the absence takes the whole day."""
        return None if stated is None or stated.fills_the_day else self._left(day, stated.minutes) or None

    def _time_off(self, request: Request, stated: _Stated | None, *, is_rest_day: bool) -> Request:
        day, minutes = request.day, None if stated is None else stated.minutes
        offered = self.menu.on(day) if request.shift else []
        named = [shift for shift in offered if shift.name == request.shift]
        if named and not request.span:
            request = replace(request, shift=None, span=(named[0].start, named[0].end))
            taken = named[0].paid_minutes
        elif request.span:
            taken = self._work_within(day, request.span)
        elif any(request.shift in (shift.kind, f"{shift.kind}s") for shift in offered):
            taken = self._length(day) // 2
        else:
            most = self._most_minutes(day, stated)
            return replace(
                request, shift=None, minutes=0 if most and is_rest_day else minutes, most_minutes=most
            )
        if is_rest_day:
            return replace(request, minutes=0)
        is_filled = not self._left(day, taken if minutes is None else minutes)
        if minutes is None:
            minutes = min(taken, self._length(day)) if self.week.day_minutes else 0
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
        return min(inside, max(self._length(day) - (row.paid_minutes if row else 0), 0))

    def _with_one_reason_a_day(self, requests: Sequence[Request]) -> list[Request]:
        """The requests, with no day's absence paid twice.

        Only one whole day's absence is paid on a day, and none on a past day that was worked after all.
        """
        whole = [ask for ask in requests if ask.is_absence and ask.is_whole_day]
        chosen = {ask.day: ask for ask in sorted(whole, key=lambda ask: -_REASONS.index(ask.kind))}
        return [
            replace(ask, minutes=0) if ask.day in self.worked and ask.is_day_of_leave else ask
            for ask in requests
            if not ask.is_absence
            or chosen.get(ask.day, ask) is ask
            or (ask.kind in TIME_OFF and chosen[ask.day].kind == "unavailable" and not ask.is_whole_day)
            or (ask.span and ask.span[1] > self.horizon.minute(ask.day + 1) and ask.kind == "unavailable")
        ]

    def _with_part_days_added(self, requests: Sequence[Request]) -> list[Request]:
        """The requests, with each day's part days taken together: they share its work, and what is left."""
        parts: dict[int, list[int]] = defaultdict(list)
        for place, ask in enumerate(requests):
            if ask.is_absence and not ask.is_whole_day and (ask.minutes or ask.most_minutes):
                parts[ask.day].append(place)
        added = list(requests)
        for day, places in ((day, places) for day, places in parts.items() if len(places) > 1):
            length, taken = self._length(day), 0
            for place in sorted(places, key=lambda place: _REASONS.index(requests[place].kind)):
                ask = requests[place]
                minutes = min(ask.minutes or length - (ask.most_minutes or 0), length - taken)
                added[place] = replace(ask, minutes=ask.minutes and minutes)
                taken += minutes
            for place in (place for place in places if requests[place].most_minutes):
                added[place] = replace(added[place], most_minutes=self._left(day, taken))
        return added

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

        That is the day's own hours. An equal part of the contract makes up a short day in a short week, and
        is all that a long day in a long week is worth.
        """
        pay = self.member.person.on(ask.day).pay
        if ask.minutes is not None or pay is None or not pay.contract_minutes:
            return ask.minutes
        equal, planned = round(pay.contract_minutes / len(self.week.days)), self._planned(ask.day)
        fitted = planned + self._spare(ask.day)
        if ask.day not in self.rostered and planned == self.week.length_of_day:
            return equal
        return sorted((equal, planned, fitted))[1]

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
            days = self.member.days_employed(week)
            pay = self.member.person.on(max(long.intersection(week))).pay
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


def _is_unbroken(series: Sequence[Asked]) -> bool:
    days: list[int] = [row["day"] for row in series]
    return max(days) - min(days) < len(days)


def _runs(days: Collection[int]) -> Iterator[list[int]]:
    for _, run in groupby(enumerate(sorted(days)), lambda pair: pair[1] - pair[0]):
        yield [day for _, day in run]
