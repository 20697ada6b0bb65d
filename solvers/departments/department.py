"""All that is known of one department before any roster is solved."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import polars as pl

from schemas.horizon import Horizon
from schemas.inputs import HotelInputs
from schemas.settings.departments import DepartmentSettings
from schemas.settings.hotel import HotelSettings
from schemas.settings.shifts import WEEKDAYS
from solvers.departments.daily_hours import daily_hours
from solvers.departments.default_shifts import default_shifts
from solvers.departments.last_night import assumed_cover, still_on_duty
from solvers.departments.roster_rows import (
    HISTORY_DAYS,
    Posted,
    RosterRows,
    Row,
    given_rows,
    posted_rows,
    repeat_full_week,
)
from solvers.departments.shifts import ShiftMenu
from solvers.departments.team import Member, employees_of, staff_rate
from solvers.problem import Assignment, Person, Problem, Roster
from solvers.rules.goals import stages_for
from solvers.workload import Workload


@dataclass(frozen=True)
class Department:
    name: str
    hotel: HotelSettings
    horizon: Horizon
    workload: Workload
    menu: ShiftMenu
    employees: tuple[Member, ...]  # without history, carried people included
    has_staff_file: bool
    given: RosterRows
    posted: Posted
    hotel_rate: float | None  # the mean over the whole staff file

    @classmethod
    def build(
        cls,
        inputs: HotelInputs,
        hotel: HotelSettings,
        horizon: Horizon,
        name: str,
        workload: Workload,
        posted: pl.DataFrame | None = None,
    ) -> "Department":
        staff = None if inputs.staff is None else inputs.staff.filter(department=name)
        employees = [] if staff is None else employees_of(staff, inputs.requests, hotel, horizon)
        given = given_rows(inputs.roster, {member.id: member.role for member in employees}, horizon)
        lines = posted_rows(posted if hotel.replanning.keep_posted else None, name, horizon)
        listed = hotel.departments.get(name, DepartmentSettings()).shifts
        shifts = listed or default_shifts(
            name,
            [row for row in given.rows if row.role in workload.roles],
            [row for row in lines.rows(range(horizon.days)) if row.role in workload.roles],
        )
        return cls(
            name,
            hotel,
            horizon,
            workload,
            ShiftMenu(shifts, hotel.pay, horizon, is_listed=listed is not None),
            tuple(employees),
            inputs.staff is not None,
            given,
            lines,
            staff_rate(inputs.staff, hotel),
        )

    def repeating(self, horizon: Horizon, workload: Workload) -> "Department":
        """Other days, with no past. They wrap round, so their roster could be worked week after week."""
        return replace(
            self,
            hotel=self.hotel.model_copy(update={"repeating": True}),
            horizon=horizon,
            workload=workload,
            menu=self.menu.over(horizon),
            given=RosterRows(),
            posted=Posted(),
        )

    @property
    def days(self) -> range:
        return range(self.horizon.days)

    @cached_property
    def planned(self) -> tuple[Member, ...]:
        return tuple(member for member in self.employees if member.role in self.workload.roles)

    @cached_property
    def carried(self) -> tuple[Member, ...]:
        """Nothing says what their role must do, so no plan may do without them."""
        return tuple(member for member in self.employees if member.role not in self.workload.roles)

    @cached_property
    def week_start(self) -> int:
        """The day, zero or before, on which the first planned week began."""
        return -((self.horizon.first.weekday() - WEEKDAYS.index(self.hotel.week_starts_on)) % 7)

    @cached_property
    def repeated(self) -> RosterRows:
        """The planned days that the roster file lacks, filled from a full week.

        Where the roster and the demand both run out, filling the days would only make up a saving.
        """
        missing = [day for day in self.days if day not in self.given.days]
        if any(row.day in self.days for row in self.given.rows):
            hours = [daily_hours(self.workload, role, self.horizon) for role in self.workload.roles]
            if busy := {day for day in self.days if any(each[day] for each in hours)}:
                missing = [day for day in missing if day in busy]
        return repeat_full_week(self.given, missing, self.week_start)

    @cached_property
    def today(self) -> Roster:
        """Today's roster, with breaks as yet unplaced. A repeated shift gives way to an absence."""
        people = {member.id: member.person for member in self.employees}
        given = self.assignments(row for row in self.given.rows if row.day in self.days)
        repeated = self.assignments(self.repeated.rows)
        return given + tuple(one for one in repeated if not self._is_absent(people[one.person], one))

    def _is_absent(self, person: Person, one: Assignment) -> bool:
        return any(
            ask.kind in ("leave", "unavailable")
            and ask.shift is None
            and one.shift.day <= ask.day
            and (ask.day == one.shift.day or one.shift.end > self.horizon.minute(ask.day))
            for ask in person.requests
        )

    @cached_property
    def history(self) -> RosterRows:
        """What was worked. The posted roster stands in where the hotel's own says nothing."""
        if self.hotel.repeating:
            return RosterRows()
        past = range(-HISTORY_DAYS, 0)
        worked = [row for row in self.given.rows if row.day in past]
        roles = {row.role for row in self.given.rows}
        stand_ins = [r for r in self.posted.rows(past) if r.day not in self.given.days or r.role not in roles]
        return RosterRows((*worked, *stand_ins), (self.given.days | self.posted.days).intersection(past))

    @cached_property
    def assumed(self) -> Roster:
        """Last night's cover, in the roles for which no history says who worked."""
        if self.hotel.repeating:
            return ()
        known = {row.role for row in self.given.rows} if -1 in self.given.days else set()
        if -1 in self.posted.days:
            known |= {member.role for member in self.employees if member.id in self.posted.lines}
        unknown = (role for role in self.workload.roles if role not in known)
        return tuple(one for role in unknown for one in assumed_cover(role, self.workload, self.menu))

    @cached_property
    def last_night(self) -> Roster:
        worked = self.assignments(row for row in self.history.rows if row.day == -1)
        return still_on_duty(worked) + self.assumed

    def assignments(self, rows: Iterable[Row]) -> Roster:
        return tuple(Assignment(row.person, row.role, self.menu.worked(row)) for row in rows)

    def with_history(self, members: Sequence[Member], history: RosterRows) -> tuple[Person, ...]:
        """History that ended over a week ago binds nothing, and says nothing of someone it never names."""
        if max(history.days, default=-HISTORY_DAYS) < -7:
            return tuple(member.person for member in members)
        worked = defaultdict(list)
        for one in sorted(self.assignments(history.rows), key=lambda one: one.shift.start):
            worked[one.person].append(one.shift)
        return tuple(
            replace(member.person, history=tuple(worked[member.id]), history_days=-min(history.days))
            if member.id in worked or member.id in self.posted.lines
            else member.person
            for member in members
        )

    def problem(self, people: Sequence[Person], standing: Roster = ()) -> Problem:
        """`standing` is cover beyond last night's that the solve does not choose."""
        return Problem(
            midnights=tuple(self.horizon.minute(day) for day in range(self.horizon.days + 1)),
            people=tuple(people),
            shifts=self.menu.shifts,
            goals=stages_for(self.hotel.goals),
            needs=self.workload.needs,
            work=self.workload.work,
            shift_needs=self.workload.shift_needs,
            standing=self.last_night + tuple(one for one in standing if one.role in self.workload.roles),
            first_weekday=self.horizon.first.weekday(),
            week_starts_on=WEEKDAYS.index(self.hotel.week_starts_on),
            cyclic=self.hotel.repeating,
        )
