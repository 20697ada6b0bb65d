"""All that is known of one department before any roster is solved."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from typing import Any

import polars as pl

from schemas.horizon import MINUTES_PER_DAY, Horizon
from schemas.inputs import HotelInputs, employed_during
from schemas.settings.departments import DepartmentSettings
from schemas.settings.hotel import HotelSettings
from solvers.model import BreakRules, Duty, Ledger, Roster, Workload
from solvers.problems.attendance import with_circumstances
from solvers.problems.daily_hours import daily_hours
from solvers.problems.days_solved import post_days, staff_days, week_start
from solvers.problems.default_shifts import default_shifts
from solvers.problems.displaced_shifts import (
    in_role_of_the_day,
    rows_still_worked,
    with_room_for_leave,
    with_successors,
)
from solvers.problems.law import with_ages
from solvers.problems.neighbours import Neighbours
from solvers.problems.overnight_cover import assumed_cover, still_on_duty
from solvers.problems.own_rotation import with_own_rotation
from solvers.problems.posted_days import PersonDay, PostedDays, postings_of, proposals_of
from solvers.problems.reference_periods import EarlierHistory, earlier_history_of
from solvers.problems.required_breaks import BreakPolicy
from solvers.problems.roster_rows import (
    HISTORY_DAYS,
    RosterRows,
    Row,
    given_rows,
    repeat_full_week,
    with_days_off,
)
from solvers.problems.shifts import ShiftMenu
from solvers.problems.team import Member, employees_of, rules_of, staff_rate
from solvers.problems.timeline import Timeline, timeline_of
from solvers.workings import Workings


@dataclass(frozen=True)
class Department:
    """One department of one hotel, on one night."""

    name: str
    hotel: HotelSettings
    horizon: Horizon
    workload: Workload
    menu: ShiftMenu
    employees: tuple[Member, ...]  # without ledgers, carried people included
    has_staff_file: bool
    timeline: Timeline
    proposed: PostedDays  # by earlier nights. It binds nobody, and is only where tonight's solve starts.
    hotel_rate: float | None  # the mean over the whole staff file
    neighbours: Neighbours = field(default_factory=Neighbours)
    visitors: Roster = ()  # last night's shifts of other departments' people, and of agencies
    unseen_roles: frozenset[str] = frozenset()  # held by people of other places whose shifts no roster gives
    read_earlier_history: Callable[[], EarlierHistory] = EarlierHistory  # only ledgers need it
    last_posts: Sequence[Mapping[str, Any]] = ()  # its rows of `HotelInputs.last_posts`
    drafts: RosterRows = field(default_factory=RosterRows)  # of the hotel's own roster file
    refused: Sequence[Mapping[str, Any]] = ()  # its rows of `HotelInputs.refused_days`
    # Days of someone who changes department, on which no proposal may give them anything else.
    settled: Mapping[PersonDay, Roster] = field(default_factory=dict)
    workings: Workings = field(default_factory=Workings)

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
        """`posted` has rows of `EARLIER_DAYS`. Any that is not marked as a proposal is a posting."""
        staff = None if inputs.staff is None else inputs.staff.filter(department=name)
        employees = [] if staff is None else employees_of(staff, hotel, horizon)
        people = with_ages([member.person for member in employees], staff, hotel, name, horizon)
        employees = [replace(member, person=person) for member, person in zip(employees, people, strict=True)]
        by_id, keeps = {member.id: member.person for member in employees}, hotel.replanning.keep_posted
        postings = postings_of(posted, name, by_id, horizon, HISTORY_DAYS)
        proposed = proposals_of(posted if keeps else None, name, horizon)
        last_posts = inputs.last_posts if keeps else None
        own_rows = _rows_of(inputs.roster, staff, employees, horizon)
        own_rows = with_days_off(own_rows, inputs.days_off, by_id, horizon)
        timeline = timeline_of(own_rows, postings, inputs, by_id, workload.roles, horizon, HISTORY_DAYS)
        given = timeline.given
        known = (*postings.rows(range(horizon.days)), *proposed.rows(range(horizon.days)))
        if hotel.law:
            employees = with_own_rotation(employees, given, week_start(hotel, horizon))
        settings = hotel.departments.get(name, DepartmentSettings())
        breaks = BreakPolicy(
            [BreakRules.among(rules_of(hotel, name, role, {})) for role in workload.roles],
            {person.id: person for person in people},
            settings.relieve_every_break,
        )
        listed = settings.shifts
        shifts = listed or default_shifts(
            name,
            [row for row in timeline.own.rows if row.role in workload.roles],
            [row for row in known if row.role in workload.roles],
            breaks.rule_sets[0],
        )
        with_a_past = [] if hotel.repeating else people
        department = cls(
            name,
            hotel,
            horizon,
            workload,
            ShiftMenu(shifts, horizon, is_listed=listed is not None, breaks=breaks),
            tuple(employees),
            inputs.staff is not None,
            timeline,
            proposed,
            None
            if inputs.staff is None
            else staff_rate(employed_during(inputs.staff, horizon.first, horizon.last), hotel),
            read_earlier_history=partial(earlier_history_of, with_a_past, inputs, posted, name, horizon),
            last_posts=() if last_posts is None else last_posts.filter(department=name).to_dicts(),
            drafts=given_rows(inputs.draft_shifts, {each.id: each.role for each in employees}, horizon),
            refused=()
            if inputs.refused_days is None
            else inputs.refused_days.filter(department=name).to_dicts(),
        )
        members = with_circumstances(
            employees, inputs, hotel, horizon, department.menu, given, department.repeated
        )
        return replace(department, employees=tuple(members))

    def repeating(self, horizon: Horizon, workload: Workload) -> "Department":
        """The department on other days, with no past. They wrap round, so their roster could be repeated."""
        return replace(
            self,
            hotel=self.hotel.model_copy(update={"repeating": True}),
            horizon=horizon,
            workload=workload,
            menu=self.menu.over(horizon),
            timeline=Timeline(),
            proposed=PostedDays(),
            drafts=RosterRows(),
            refused=(),
            settled={},
            visitors=(),
            read_earlier_history=EarlierHistory,
            last_posts=(),
            workings=Workings(),
        )

    @property
    def given(self) -> RosterRows:
        """The shifts that were worked or are posted, without the usual week."""
        return self.timeline.given

    @property
    def is_roster_announced(self) -> bool:
        """Whether the coming rows of the hotel's own file have been given to the staff."""
        stated = self.hotel.replanning.roster_is_announced
        return not self.hotel.repeating if stated is None else stated

    @property
    def days(self) -> range:
        """The planned days."""
        return range(self.horizon.days)

    @cached_property
    def whole_weeks(self) -> range:
        """The planned days, and the rest of their last week."""
        return range(staff_days(self.hotel, self.horizon))

    @cached_property
    def post_days(self) -> int:
        return post_days(self.hotel, self.horizon)

    @cached_property
    def week_start(self) -> int:
        return week_start(self.hotel, self.horizon)

    @cached_property
    def planned(self) -> tuple[Member, ...]:
        return tuple(member for member in self.employees if member.role in self.workload.roles)

    @cached_property
    def carried(self) -> tuple[Member, ...]:
        """The employees whose role has no demand.

        Nothing says what their role must do, so no plan may do without them.
        """
        return tuple(member for member in self.employees if member.role not in self.workload.roles)

    @cached_property
    def repeated(self) -> RosterRows:
        """The days that are neither worked nor posted, filled from a full week.

        Where the roster and the demand both run out, filling the days would only make up a saving.
        """
        missing = [day for day in self.whole_weeks if day not in self.given.days]
        if any(row.day in self.days for row in self.given.rows):
            weeks = replace(self.horizon, days=len(self.whole_weeks))
            hours = [daily_hours(self.workload, role, weeks) for role in self.workload.roles]
            if busy := {day for day in self.whole_weeks if any(each[day] for each in hours)}:
                missing = [day for day in missing if day in busy]
        return with_successors(repeat_full_week(self.given, missing, self.week_start), self.employees)

    @cached_property
    def today(self) -> Roster:
        """The roster in force on the coming days, with breaks as yet unplaced."""
        own = [row for row in self.given.rows if row.day in self.whole_weeks]
        given = rows_still_worked(
            own, self.employees, self.horizon, firm={member.id for member in self.planned}
        )
        usual = with_room_for_leave(
            self.unless_absent(self.repeated.rows), self.employees, self.week_start, self.given, self.repeated
        )
        busy = {row.person: row.end - MINUTES_PER_DAY for row in self.given.on_duty}
        return self.duties(row for row in (*given, *usual) if row.day or row.start >= busy.get(row.person, 0))

    @cached_property
    def listed(self) -> frozenset[str]:
        """The people of whom today's roster says when they work."""
        return self.timeline.posted.people.union(
            row.person for row in (*self.given.rows, *self.repeated.rows)
        )

    def unless_absent(self, rows: Iterable[Row]) -> list[Row]:
        """The rows that absences leave.

        A repeated shift gives way to an absence on its day, or on the day that it runs into.
        """
        return rows_still_worked(rows, self.employees, self.horizon)

    @cached_property
    def history(self) -> RosterRows:
        """The recent days that were worked or posted."""
        return RosterRows() if self.hotel.repeating else self.timeline.past(range(-HISTORY_DAYS, 0))

    @cached_property
    def earlier_history(self) -> EarlierHistory:
        return self.read_earlier_history()

    @cached_property
    def ledgers(self) -> dict[RosterRows, dict[str, Ledger]]:
        """The employees' ledgers, for each past that `with_ledgers` has been given."""
        return {}

    @cached_property
    def assumed(self) -> Roster:
        """Last night's cover, in the roles for which no history says who worked."""
        if self.hotel.repeating:
            return ()
        known = {row.role for row in self.given.rows} if -1 in self.given.days else set()
        if -1 in self.given.days:
            known |= {member.role for member in self.employees if (member.id, -1) in self.given.days_off}
        known.update(row.role for row in self.history.rows if row.day == -1 and row.end > MINUTES_PER_DAY)
        known.update(one.role for one in self.visitors)
        known.update(row.role for row in self.given.on_duty)
        unknown = (role for role in self.workload.roles if role not in known)
        return tuple(one for role in unknown for one in assumed_cover(role, self.workload, self.menu))

    @cached_property
    def last_night(self) -> Roster:
        worked = self.duties(row for row in self.history.rows if row.day == -1)
        return still_on_duty(worked + self.visitors) + self.assumed

    def duties(self, rows: Iterable[Row]) -> Roster:
        return tuple(Duty(row.person, row.role, self.neighbours.worked(row, self.menu)) for row in rows)


def _rows_of(
    roster: pl.DataFrame | None, staff: pl.DataFrame | None, employees: Sequence[Member], horizon: Horizon
) -> RosterRows:
    """The employees' rows, and those that recent leavers worked here: a week to repeat may hold them."""
    people = {member.id: member.person for member in employees}
    roles = {member.id: member.role for member in employees}
    if roster is not None and staff is not None:
        recent = employed_during(staff, horizon.date_of(-HISTORY_DAYS), horizon.as_of).sort("end_date")
        left = recent.filter(~pl.col("employee_id").is_in(list(people)))
        roles |= dict(left.select("employee_id", "role").rows())
        last_days = left.group_by("employee_id").agg(last_day=pl.col("end_date").max())
        roster = roster.join(last_days, on="employee_id", how="left")
        roster = roster.filter((pl.col("date") <= pl.col("last_day")).fill_null(True))
    given = given_rows(roster, roles, horizon)
    rows = (
        in_role_of_the_day(row, people[row.person]) if row.person in people else row for row in given.rows
    )
    return replace(given, rows=tuple(rows))
