"""The tables in which a hotel's results travel to the warehouse, and the comment on each column.

The warehouse adds `run_id` and `hotel_id` to each, and publishes it as the view of the same name.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import polars as pl

from schemas.errors import DataIssue

TEXT, DATE, FLAG, WHOLE, NUMBER = pl.String(), pl.Date(), pl.Boolean(), pl.Int32(), pl.Float64()
INSTANT, MONEY, RATE = pl.Datetime("us", "UTC"), pl.Decimal(18, 2), pl.Decimal(18, 4)

Column = tuple[pl.DataType, str]


@dataclass(frozen=True)
class Table:
    comment: str
    columns: Mapping[str, Column]

    @cached_property
    def schema(self) -> pl.Schema:
        return pl.Schema({name: kind for name, (kind, _) in self.columns.items()})

    def frame(self, rows: Iterable[Mapping[str, Any]] = ()) -> pl.DataFrame:
        """Rows as a frame of this table's types. A column that a row lacks is null."""
        listed = list(rows)
        return pl.DataFrame(listed, schema=self.schema) if listed else self._empty.clone()

    @cached_property
    def _empty(self) -> pl.DataFrame:
        return self.schema.to_frame()

    def shaped(self, frame: pl.DataFrame) -> pl.DataFrame:
        """The frame's columns that this table has, in its order and types."""
        return frame.select(*self.columns).cast(self.schema)


DEPARTMENT = {"department": (TEXT, "The department.")}
ROLE = {"role": (TEXT, "The role.")}
_PLAN = {**DEPARTMENT, "plan": (TEXT, "current, optimized or right_sized.")}
_PERSON = {"employee_id": (TEXT, "The employee, or in right_sized the post.")}
_SPAN = {"starts_at": (INSTANT, "When it starts."), "ends_at": (INSTANT, "When it ends.")}
_SHIFT_DATE = {"date": (DATE, "The local day on which the shift starts.")}
_GROUP = {"group_number": (WHOLE, "The group of changes. 1 is the most valuable in its department.")}
_HOURS_AND_COST = {
    "rostered_hours": (NUMBER, "Paid hours on the roster: time on site less unpaid breaks."),
    "leave_hours": (NUMBER, "Hours of paid leave."),
    "unrostered_hours": (NUMBER, "Paid hours less rostered and leave. Negative if ahead of the week."),
    "paid_hours": (NUMBER, "Rostered, leave and unrostered hours together."),
    "overtime_hours": (NUMBER, "Rostered hours that earn the overtime premium."),
    "overtime_cost": (MONEY, "The overtime premium alone, without the plain pay for those hours."),
    "premium_cost": (MONEY, "Night and weekend premiums."),
    "cost": (MONEY, "All pay for the planned days, with on-costs. Null without a rate."),
}

# The next run replans whatever lies further ahead. Three days see a hotel through a weekend.
STANDBY_DAYS = 3

# Each measure of a roster's quality: the cases that it looks at, and those among them that it counts.
QUALITY_MEASURES = {
    "start_moves": ("pairs of working days in a row", "whose starts differ by over an hour"),
    "lone_days_off": ("rests between working days", "that last a single day"),
    "short_after_nights": ("returns from nights to another shift", "with under 48 h between them"),
    "unfamiliar": ("shifts", "that start over 2 h from every start that the person has in current"),
    "changed": ("days that a person works in this plan or in current", "whose times differ between the two"),
}

RESULT_TABLES: Mapping[str, Table] = {
    "occupancy": Table(
        "One row per hotel and day: history up to the as-of date, then the forecast.",
        {
            "date": (DATE, "The local day."),
            "rooms_occupied": (NUMBER, "Rooms occupied on the night that begins on this day."),
            "arrivals": (NUMBER, "Rooms checking in."),
            "departures": (NUMBER, "Rooms checking out."),
            "is_forecast": (FLAG, "True after the as-of date."),
            "method": (TEXT, "Where the figures come from."),
            **{
                f"{series}_{side}": (NUMBER, f"The {side} end of the 80% interval of {series}.")
                for series in ("rooms_occupied", "arrivals", "departures")
                for side in ("low", "high")
            },
        },
    ),
    "demand": Table(
        "One row per hotel, department, role and slot. Work with a window is spread evenly over it.",
        {**DEPARTMENT, **ROLE, **_SPAN, "required": (NUMBER, "People needed on duty.")},
    ),
    "demand_drivers": Table(
        "One row per slot of demand and cause. A slot's rows add up to its demand.",
        {
            **DEPARTMENT,
            **ROLE,
            **_SPAN,
            "driver": (TEXT, "The cause, such as check-out cleans."),
            "required": (NUMBER, "People needed for this cause."),
            "explanation": (TEXT, "The arithmetic, in words."),
        },
    ),
    "roster": Table(
        "One row per plan and shift worked in the planned days. A split shift has a row for each part.",
        {
            **_PLAN,
            **_PERSON,
            **ROLE,
            **_SHIFT_DATE,
            "shift": (TEXT, "The shift's name."),
            **_SPAN,
            "paid_hours": (NUMBER, "Time on site less unpaid breaks."),
            "home_hotel_id": (TEXT, "The person's own hotel. hotel_id is where the shift is worked."),
            "home_department": (TEXT, "Their own department, for a shift away from it; else null."),
            "agency": (TEXT, "The agency that supplies the shift; null for one's own people."),
            "travel_hours": (NUMBER, "Paid travel, there and back, for a shift at another hotel."),
            "charge": (MONEY, "What the department bears for a visitor's or an agency's shift."),
        },
    ),
    "breaks": Table(
        "One row per break in a rostered shift. A person on a break gives no cover.",
        {
            **_PLAN,
            **_PERSON,
            **_SHIFT_DATE,
            "name": (TEXT, "The break's name."),
            **_SPAN,
            "is_paid": (FLAG, "Whether it counts as paid time."),
        },
    ),
    "team": Table(
        "One row per plan and employee or post, whether or not they have a shift.",
        {
            **_PLAN,
            **_PERSON,
            "name": (TEXT, "The employee's name, if the staff file gives it."),
            **ROLE,
            "first_date": (DATE, "For a starter, the first of the planned days on which they are employed."),
            "last_date": (DATE, "For a leaver, the last."),
            "contract": (TEXT, "full_time, part_time or casual."),
            "contract_hours": (NUMBER, "Contract hours a week."),
            "hourly_rate": (
                RATE,
                "Pay for an hour, before on-costs. Where it changes, the planned days' mean.",
            ),
            "is_carried": (FLAG, "The role has no demand, so the person is the same in every plan."),
            "shifts": (WHOLE, "Shifts worked."),
            "nights": (WHOLE, "Night shifts worked."),
            "weekends": (WHOLE, "Weekends with any work."),
            "exertion": (NUMBER, "Borg RPE summed over the shifts."),
            "wishes": (WHOLE, "Wishes made for the planned days."),
            "wishes_met": (WHOLE, "Wishes that the roster meets."),
            **_HOURS_AND_COST,
        },
    ),
    "absences": Table(
        "One row per employee, planned day and absence.",
        {
            **DEPARTMENT,
            **_PERSON,
            "date": (DATE, "The local day."),
            "kind": (TEXT, "leave, sick, unpaid_leave or unavailable."),
            "is_part_day": (FLAG, "The person may still work some of the day."),
            "starts_at": (INSTANT, "When a part day's absence starts, if that is known."),
            "ends_at": (INSTANT, "When it ends."),
            "paid_hours": (NUMBER, "Hours paid for it. None are on a day that is no working day."),
        },
    ),
    "coverage": Table(
        "One row per plan, role and slot: who is on duty, and when that plan does the work.",
        {
            **_PLAN,
            **ROLE,
            **_SPAN,
            "required": (NUMBER, "People needed, with windowed work placed where this plan does it."),
            "on_duty": (NUMBER, "Mean people on duty and not on a break."),
            "short_hours": (NUMBER, "Hours of demand left uncovered."),
            "idle_hours": (NUMBER, "Hours on duty beyond the demand."),
            "unrelieved_hours": (NUMBER, "Hours of unrelieved_breaks. They are not in short_hours."),
        },
    ),
    "shortages": Table(
        "One row per plan, role and slot with uncovered demand.",
        {
            **_PLAN,
            **ROLE,
            **_SPAN,
            "short_hours": (NUMBER, "Hours of demand left uncovered."),
            "reason": (TEXT, "What a manager could do about it, and what stands in the way."),
        },
    ),
    "unrelieved_breaks": Table(
        "One row per plan and required break of a lone worker that nobody relieves. It is no shortage.",
        {
            **_PLAN,
            **_PERSON,
            **ROLE,
            **_SHIFT_DATE,
            **_SPAN,
            "unrelieved_hours": (NUMBER, "Hours of demand that go unmet during it."),
            "relief_shift": (TEXT, "The further shift that would relieve it most cheaply."),
            "relief_cost": (MONEY, "Its share of that shift's pay, at the role's mean rate with on-costs."),
        },
    ),
    "violations": Table(
        "One row per breach of a rule. Only current can breach a hard rule.",
        {
            **_PLAN,
            **_PERSON,
            "date": (DATE, "The local day of the breach, where it has one."),
            "rule": (TEXT, "The rule's name, as in the settings."),
            "is_hard": (FLAG, "False for a weighted rule or a wish."),
            "amount": (NUMBER, "The size of the breach, in the rule's unit."),
            "detail": (TEXT, "The breach, in words."),
            "article": (TEXT, "The article of the hotel's law that it breaks, if any."),
        },
    ),
    "solves": Table(
        "One row per department and solved plan.",
        {
            **_PLAN,
            "status": (TEXT, "optimal (proven), feasible (the search ended without proof) or time limit."),
            "objective": (NUMBER, "The value of the goal that holds the cost."),
            "bound": (NUMBER, "No roster as good on the earlier goals is below this. Null if unknown."),
            "gap": (NUMBER, "(objective − bound) / objective."),
            "method": (TEXT, "The method that the engine chose."),
            "seconds": (NUMBER, "Time taken."),
        },
    ),
    "plan_totals": Table(
        "One row per plan and role. A shift counts where it is worked. The KPI views add these up.",
        {
            **_PLAN,
            **ROLE,
            "headcount": (
                WHOLE,
                "Employees, or in right_sized posts, carried people too. Part of a plan counts in part.",
            ),
            "fte": (NUMBER, "Paid hours over a full-timer's hours for the planned days."),
            **_HOURS_AND_COST,
            "demand_hours": (NUMBER, "Hours of work needed."),
            "short_hours": (NUMBER, "Hours of demand left uncovered. Null if the plan has no roster."),
            "idle_hours": (NUMBER, "Hours on duty beyond the demand, and unrostered contract hours."),
            "rooms_cleaned": (NUMBER, "Rooms that this role cleans."),
            "allowance_fte": (NUMBER, "In right_sized, further FTE to cover leave and sickness."),
            "allowance_headcount": (WHOLE, "In right_sized, relief posts for that allowance."),
            "allowance_cost": (MONEY, "In right_sized, what the allowance costs. Not part of cost."),
            "agency_hours": (NUMBER, "The part of the paid hours that agencies work. They are no FTE."),
            "agency_cost": (MONEY, "The part of the cost that agencies are paid."),
            "pool": (TEXT, "The hotel's pool, if it is in one."),
            "pooling_saving": (MONEY, "The cost with each hotel of its pool planned alone, less the cost."),
            "pooling_short_hours": (NUMBER, "The short hours with each hotel planned alone, less these."),
            "cost_above_bound": (MONEY, "In right_sized, its share of the most that other posts could save."),
        },
    ),
    "plan_days": Table(
        "One row per plan, role and planned day: plan_totals day by day, each rounded on its own.",
        {
            **_PLAN,
            **ROLE,
            "date": (DATE, "The local day."),
            "rostered_hours": (NUMBER, "Paid hours of the shifts that start on the day in this role."),
            "cost": (MONEY, "The pay of the role's own people that falls on the day. Null without a rate."),
        },
    ),
    "saving_parts": Table(
        "One row per department and cause. A department's rows add up exactly to its saving.",
        {
            **DEPARTMENT,
            "part": (
                TEXT,
                "overtime, better_timing, team_size, contract_mix, cover_added, pooling or keeping_the_law.",
            ),
            "amount": (MONEY, "Its part of the saving; negative where it costs more."),
        },
    ),
    "paces": Table(
        "One row per role with worked hours: how they compared with the standard over the last 52 weeks.",
        {
            **DEPARTMENT,
            **ROLE,
            "weeks": (WHOLE, "Weeks compared."),
            "usual_pace": (NUMBER, "Hours worked for each standard hour, over all those weeks."),
            "best_pace": (
                NUMBER,
                "The same in the quarter of the weeks that had the lowest, but for freaks.",
            ),
            "used_pace": (NUMBER, "Hours of demand for each standard hour: 1 unless an own pace is in use."),
            "pace_source": (TEXT, "Where the role's standards come from: own pace, settings or defaults."),
            "reason": (TEXT, "Why."),
            "lacking_share": (NUMBER, "By what share right_sized's hours fall short of those borne out."),
        },
    ),
    "overtime_risk": Table(
        "One row per employee whose worked and scheduled hours bring overtime in the first planned week.",
        {
            **DEPARTMENT,
            "employee_id": (TEXT, "The employee."),
            "name": (TEXT, "The employee's name, if the staff file gives it."),
            "week_start": (DATE, "The week's first day."),
            "worked_hours": (
                NUMBER,
                "Hours worked in the week up to the as-of date, on the days that are known.",
            ),
            "scheduled_hours": (NUMBER, "Hours still to come on the roster in force."),
            "threshold_hours": (NUMBER, "The weekly hours beyond which this person earns overtime."),
            "overtime_hours": (NUMBER, "Hours of the week that would earn an overtime premium."),
            "shift_date": (
                DATE,
                "The day of the shift that is best handed over. Null if nobody can take one.",
            ),
            "shift": (TEXT, "That shift's name."),
            "could_take": (
                TEXT,
                "Who could lawfully take it without overtime: ids, cheapest first, between `; `.",
            ),
        },
    ),
    "roster_changes": Table(
        "One row per employee and day on which optimized suggests a change to a posted day.",
        {
            **DEPARTMENT,
            **_PERSON,
            **_SHIFT_DATE,
            "old_shift": (TEXT, "The posted shift; null for a day off."),
            "new_shift": (TEXT, "The suggested shift; null for a day off."),
            "cause": (TEXT, "Why it is suggested."),
        },
    ),
    "change_groups": Table(
        "One row per group of optimized's changes to current. Each group can lawfully be made alone.",
        {
            **DEPARTMENT,
            **_GROUP,
            "people": (WHOLE, "People whose days change, visitors and an agency's among them."),
            "days_changed": (WHOLE, "Their planned days that change."),
            "saving": (MONEY, "What the planned days cost less; negative if more. Null without a rate."),
            "covered_hours": (NUMBER, "Hours of today's shortage that the group alone covers."),
            "breaches_mended": (WHOLE, "Breaches of a hard rule in today's roster that it ends or lessens."),
            "wishes_gained": (WHOLE, "Wishes that it meets, less any that it stops meeting."),
            "loans_changed": (
                WHOLE,
                "Lent or borrowed shifts that change. The other side must agree to them.",
            ),
            "short_hours_so_far": (NUMBER, "Hours left uncovered with this group and those before it."),
            "later_days_changed": (WHOLE, "Days after the planned ones that change to complete the week."),
        },
    ),
    "proposed_changes": Table(
        "One row per person and day on which optimized differs from current, with its group.",
        {
            **DEPARTMENT,
            **_GROUP,
            **_PERSON,
            **_SHIFT_DATE,
            "old_shift": (TEXT, "The shift in current; null for a day off."),
            "new_shift": (TEXT, "The shift in optimized; null for a day off."),
            "comes_from": (
                TEXT,
                "A visitor's hotel and department, or the agency; null for one's own people.",
            ),
        },
    ),
    "roster_quality": Table(
        "One row per department and plan: how liveable its roster is. Lower is better. Counts add up.",
        {
            **_PLAN,
            **{
                name: (NUMBER, f"The share of {cases} {counted}. Null with no such cases.")
                for name, (cases, counted) in QUALITY_MEASURES.items()
            },
            **{
                f"{name}_{part}": (WHOLE, f"The number of {text}.")
                for name, (cases, counted) in QUALITY_MEASURES.items()
                for part, text in (("count", f"{cases} {counted}"), ("chances", cases))
            },
        },
    ),
    "standby": Table(
        "One row per shift of the rota on the first three days, and person who could lawfully add it.",
        {
            **DEPARTMENT,
            **ROLE,
            **_SHIFT_DATE,
            "shift": (TEXT, "The shift's name."),
            **_SPAN,
            "rank": (WHOLE, "1 is the first to call for this shift and role: the cheapest."),
            "employee_id": (TEXT, "The employee who could take it."),
            "home_hotel_id": (TEXT, "Their own hotel."),
            "home_department": (TEXT, "Their own department, where it is not this one; else null."),
            "extra_cost": (MONEY, "What their week's pay rises by, with on-costs. Null without a rate."),
            "overtime_hours": (NUMBER, "The hours of overtime that it adds to their week."),
            "drawback": (TEXT, "Any wish or weighted rule that it would go against."),
            "is_draft": (FLAG, "True where the shift is only proposed, and not yet posted."),
        },
    ),
}


@dataclass(frozen=True)
class HotelTimeline:
    """A hotel's people's days, and the boards by which a change to them is judged."""

    days: pl.DataFrame  # rows of `schemas.results.timeline.TIMELINE`
    boards: bytes  # see `solvers.posting.packing`


@dataclass(frozen=True)
class HotelResult:
    """Frames by their name in `RESULT_TABLES`, the warnings met on the way, and rows for `RECORD_TABLES`."""

    tables: Mapping[str, pl.DataFrame] = field(default_factory=dict)
    issues: tuple[DataIssue, ...] = ()
    records: Mapping[str, pl.DataFrame] = field(default_factory=dict)
    timeline: HotelTimeline | None = None
    year_plan: Mapping[str, pl.DataFrame] = field(default_factory=dict)  # `YEAR_TABLES`, if one was made
