"""The tables in which a hotel's results travel to the warehouse, and the comment on each column.

The warehouse adds `run_id` and `hotel_id` to each, and publishes it as the view of the same name.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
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

    @property
    def schema(self) -> pl.Schema:
        return pl.Schema({name: kind for name, (kind, _) in self.columns.items()})

    def frame(self, rows: Iterable[Mapping[str, Any]] = ()) -> pl.DataFrame:
        """Rows as a frame of this table's types. A column that a row lacks is null."""
        return pl.DataFrame(list(rows), schema=self.schema)


_DEPARTMENT = {"department": (TEXT, "The department.")}
_ROLE = {"role": (TEXT, "The role.")}
_PLAN = {**_DEPARTMENT, "plan": (TEXT, "current, optimized or right_sized.")}
_PERSON = {"employee_id": (TEXT, "The employee, or in right_sized the post.")}
_SPAN = {"starts_at": (INSTANT, "When it starts."), "ends_at": (INSTANT, "When it ends.")}
_SHIFT_DATE = {"date": (DATE, "The local day on which the shift starts.")}
_HOURS_AND_COST = {
    "rostered_hours": (NUMBER, "Paid hours on the roster: time on site less unpaid breaks."),
    "leave_hours": (NUMBER, "Hours of paid leave."),
    "unrostered_hours": (NUMBER, "Contract hours that are paid but neither rostered nor leave."),
    "paid_hours": (NUMBER, "Rostered, leave and unrostered hours together."),
    "overtime_hours": (NUMBER, "Rostered hours that earn the overtime premium."),
    "overtime_cost": (MONEY, "The overtime premium alone, without the plain pay for those hours."),
    "premium_cost": (MONEY, "Night and weekend premiums."),
    "cost": (MONEY, "All pay for the planned days, with on-costs. Null without a rate."),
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
        {**_DEPARTMENT, **_ROLE, **_SPAN, "required": (NUMBER, "People needed on duty.")},
    ),
    "demand_drivers": Table(
        "One row per slot of demand and cause. A slot's rows add up to its demand.",
        {
            **_DEPARTMENT,
            **_ROLE,
            **_SPAN,
            "driver": (TEXT, "The cause, such as check-out cleans."),
            "required": (NUMBER, "People needed for this cause."),
            "explanation": (TEXT, "The arithmetic, in words."),
        },
    ),
    "roster": Table(
        "One row per plan and shift worked in the planned days.",
        {
            **_PLAN,
            **_PERSON,
            **_ROLE,
            **_SHIFT_DATE,
            "shift": (TEXT, "The shift's name."),
            **_SPAN,
            "paid_hours": (NUMBER, "Time on site less unpaid breaks."),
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
            **_ROLE,
            "contract": (TEXT, "full_time, part_time or casual."),
            "contract_hours": (NUMBER, "Contract hours a week."),
            "hourly_rate": (RATE, "Pay for an hour, before on-costs."),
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
        "One row per employee and planned day of leave or unavailability.",
        {
            **_DEPARTMENT,
            **_PERSON,
            "date": (DATE, "The local day."),
            "kind": (TEXT, "leave or unavailable."),
        },
    ),
    "coverage": Table(
        "One row per plan, role and slot: who is on duty, and when that plan does the work.",
        {
            **_PLAN,
            **_ROLE,
            **_SPAN,
            "required": (NUMBER, "People needed, with windowed work placed where this plan does it."),
            "on_duty": (NUMBER, "Mean people on duty and not on a break."),
            "short_hours": (NUMBER, "Hours of demand left uncovered."),
            "idle_hours": (NUMBER, "Hours on duty beyond the demand."),
        },
    ),
    "shortages": Table(
        "One row per plan, role and slot with uncovered demand.",
        {
            **_PLAN,
            **_ROLE,
            **_SPAN,
            "short_hours": (NUMBER, "Hours of demand left uncovered."),
            "reason": (TEXT, "What stops it being covered."),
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
        "One row per plan and role. The KPI views add these up.",
        {
            **_PLAN,
            **_ROLE,
            "headcount": (WHOLE, "Employees, or in right_sized posts, carried people included."),
            "fte": (NUMBER, "Paid hours over a full-timer's hours for the planned days."),
            **_HOURS_AND_COST,
            "demand_hours": (NUMBER, "Hours of work needed."),
            "short_hours": (NUMBER, "Hours of demand left uncovered. Null if the plan has no roster."),
            "idle_hours": (NUMBER, "Hours on duty beyond the demand, and unrostered contract hours."),
            "rooms_cleaned": (NUMBER, "Rooms that this role cleans."),
            "allowance_fte": (NUMBER, "In right_sized, further FTE to cover leave and sickness."),
            "allowance_headcount": (WHOLE, "In right_sized, relief posts for that allowance."),
            "allowance_cost": (MONEY, "In right_sized, what the allowance costs. Not part of cost."),
        },
    ),
    "saving_parts": Table(
        "One row per department and cause. A department's rows add up exactly to its saving.",
        {
            **_DEPARTMENT,
            "part": (TEXT, "overtime, better_timing, team_size, contract_mix or cover_added."),
            "amount": (MONEY, "Its part of the saving; negative where it costs more."),
        },
    ),
    "roster_changes": Table(
        "One row per employee and day on which optimized differs from the posted roster.",
        {
            **_DEPARTMENT,
            **_PERSON,
            **_SHIFT_DATE,
            "old_shift": (TEXT, "The posted shift; null for a day off."),
            "new_shift": (TEXT, "The new shift; null for a day off."),
            "cause": (TEXT, "Why it changed."),
        },
    ),
}

# Written by commands of their own. Each run of the command replaces the hotel's rows.
STUDY_TABLES: Mapping[str, Table] = {
    "year_sizing": Table(
        "One row per role and month of the year that `innshift size` planned.",
        {
            "as_of": (DATE, "The last day known when the year was planned."),
            **_DEPARTMENT,
            **_ROLE,
            "month": (DATE, "The month's first day."),
            "demand_hours": (NUMBER, "Hours of work needed."),
            "old_headcount": (WHOLE, "Today's staff list."),
            "core_posts": (WHOLE, "Posts kept all year."),
            "seasonal_posts": (WHOLE, "Posts added for this month."),
            "allowance_headcount": (WHOLE, "Relief posts for leave and sickness."),
            "old_cost": (MONEY, "What today's team costs in the month."),
            "new_cost": (MONEY, "What the core and seasonal posts cost."),
            "allowance_cost": (MONEY, "Relief for leave and sickness, less what today's team needs too."),
            "saving": (MONEY, "old_cost − new_cost."),
            "saving_after_allowance": (MONEY, "saving − allowance_cost: the like-for-like figure."),
            "old_short_hours": (NUMBER, "Hours that today's team leaves uncovered."),
            "new_short_hours": (NUMBER, "Hours that the new team leaves uncovered."),
        },
    ),
    "backtest": Table(
        "One row per replayed week, department and planner, scored against what happened.",
        {
            "as_of": (DATE, "The last day known when the week was planned."),
            **_DEPARTMENT,
            "planner": (TEXT, "innshift, or a synthetic manager: weekly_flex or fixed_roster."),
            "paid_hours": (NUMBER, "Hours paid."),
            "cost": (MONEY, "Pay for the week."),
            "demand_hours": (NUMBER, "Hours of work that the real occupancy brought."),
            "short_hours": (NUMBER, "Hours of that work left uncovered."),
            "status": (TEXT, "How the roster's solve ended: optimal, feasible or time limit."),
        },
    ),
    "backtest_forecast": Table(
        "One row per replayed day and series: the forecast beside what happened.",
        {
            "as_of": (DATE, "The last day known when the forecast was made."),
            "date": (DATE, "The local day."),
            "series": (TEXT, "rooms_occupied, arrivals or departures."),
            "forecast": (NUMBER, "The forecast."),
            "low": (NUMBER, "The low end of its 80% interval."),
            "high": (NUMBER, "The high end of its 80% interval."),
            "actual": (NUMBER, "What happened."),
        },
    ),
}


@dataclass(frozen=True)
class HotelResult:
    """Frames by their name in `RESULT_TABLES`, and the warnings met on the way."""

    tables: Mapping[str, pl.DataFrame] = field(default_factory=dict)
    issues: tuple[DataIssue, ...] = ()
