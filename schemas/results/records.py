"""A hotel's record: what happened on each day, and what each night expected of it.

Unlike a night's results, the record is kept for good, and a later export corrects it. Only real runs write
it. The warehouse adds `hotel_id` to each table, and the views of docs/actuals.md are built on them.
"""

from collections.abc import Mapping
from dataclasses import dataclass

from schemas.results.night import (
    DATE,
    DEPARTMENT,
    FLAG,
    INSTANT,
    MONEY,
    NUMBER,
    RESULT_TABLES,
    ROLE,
    TEXT,
    WHOLE,
    Table,
)

NIGHT = ("as_of",)
ROSTER, TOTAL = "roster", "total"  # sources of hours
VISIT = "visit"  # another hotel's row for `role@hotel`, as that host sees it; it is never stored


@dataclass(frozen=True)
class RecordTable(Table):
    """A run's rows replace the stored rows that agree with any of them in the columns `replaced_by`."""

    replaced_by: tuple[str, ...]
    stored_if: str | None = None  # a row in which this column is null only clears the stored ones


_AS_OF = {"as_of": (DATE, "The last day that the night knew.")}
_DAY = {"date": (DATE, "The local day. A shift belongs to the day on which it starts.")}
_TIME_OFF = {
    "absence_hours": (NUMBER, "Hours of leave and sickness, paid or not."),
    "unpaid_absence_hours": (NUMBER, "The part of them that is not paid."),
    "unworked_hours": (NUMBER, "Contract hours that are paid, though neither worked nor taken off."),
}

RECORD_TABLES: Mapping[str, RecordTable] = {
    "recorded_hours": RecordTable(
        "One row per past day, source and person, or role where the hotel gives totals.",
        {
            **_DAY,
            **DEPARTMENT,
            "role": (TEXT, "The role. Null in a total for the whole department."),
            "employee_id": (TEXT, "The employee. Null in a total, and in the row for those who were off."),
            "source": (TEXT, "roster; or for the hours file, hours for a person and total for others."),
            "is_worked": (FLAG, "False for roster rows that an hours file outranks. They are the schedule."),
            "is_plan": (
                FLAG,
                "True for a rota that was saved before the day, which is never worked; else null.",
            ),
            "start": (WHOLE, "Minutes after midnight at which the person began, where that is known."),
            "end": (WHOLE, "Minutes after that midnight at which they ended."),
            "hours": (NUMBER, "Hours on site, less unpaid breaks."),
            "stated_overtime_hours": (NUMBER, "The overtime, if the hours file gives it."),
            "stated_cost": (NUMBER, "The cost, if the hours file gives it."),
            "overtime_hours": (NUMBER, "The hours that earn an overtime premium."),
            "worked_cost": (MONEY, "Pay for those hours, with premiums and on-costs."),
            "paid_cost": (MONEY, "All pay that falls on the day, leave and unworked contract hours too."),
            "night_hours": (NUMBER, "The hours within the night. Null where their times are not known."),
            "holiday_hours": (NUMBER, "The hours on a public holiday."),
            **_TIME_OFF,
        },
        ("date",),
    ),
    "recorded_days_off": RecordTable(
        "One row per person and past day with absence or pay but no work at their own hotel.",
        {
            **_DAY,
            **DEPARTMENT,
            **ROLE,
            "employee_id": (TEXT, "The employee."),
            **_TIME_OFF,
            "paid_cost": (MONEY, "Their part of the role's row in recorded_hours. Null if there is none."),
        },
        ("date",),
        stored_if="employee_id",
    ),
    "recorded_violations": RecordTable(
        "One row per breach of a rule that was worked.",
        {name: column for name, column in RESULT_TABLES["violations"].columns.items() if name != "plan"},
        ("date", "employee_id"),
        stored_if="rule",
    ),
    "recorded_saves": RecordTable(
        "One row per person and day of the hotel's own roster file, as it was last seen.",
        {
            **_DAY,
            "employee_id": (TEXT, "The employee."),
            "times": (TEXT, "Their shifts: see `times_text`."),
            "saved_at": (INSTANT, "When the file came to say so. Null if it did before the first run."),
            "promised": (TEXT, "The times from which a change at short notice departed."),
        },
        ("date", "employee_id"),
    ),
    "recorded_workings": RecordTable(
        "One row per result that later nights take over, such as the forecast's fit.",
        {
            "name": (TEXT, "What was worked out."),
            "made_on": (DATE, "The as-of date of the night that did so."),
            "made_from": (TEXT, "A digest of what it depends on."),
            "content": (TEXT, "The result, as JSON."),
        },
        ("name",),
    ),
    "recorded_occupancy": RecordTable(
        "One row per past day whose business is known.",
        {
            **_DAY,
            "rooms_occupied": (NUMBER, "Rooms occupied."),
            "arrivals": (NUMBER, "Rooms that checked in."),
            "departures": (NUMBER, "Rooms that checked out."),
            "room_revenue": (MONEY, "The night's room revenue."),
        },
        ("date",),
    ),
    "recorded_standards": RecordTable(
        "One row per past day and role that has a standard.",
        {
            **_DAY,
            **DEPARTMENT,
            **ROLE,
            "standard_hours": (NUMBER, "Hours of work that the day's real business brought."),
        },
        ("date", "department"),
    ),
    "recorded_budgets": RecordTable(
        "One row per month and department that has a budget.",
        {
            "month": (DATE, "The month's first day."),
            **DEPARTMENT,
            "cost": (MONEY, "The budget for pay, with on-costs."),
            "hours": (NUMBER, "The budget for hours."),
        },
        ("month", "department"),
    ),
    "recorded_plans": RecordTable(
        "One row per night, planned day and role.",
        {
            **_AS_OF,
            **_DAY,
            **DEPARTMENT,
            **ROLE,
            "standard_hours": (NUMBER, "Hours of work that the night planned for."),
            "schedule_source": (
                TEXT,
                "hotel, innshift (a posting) or usual_week: whose roster was in force.",
            ),
            "scheduled_hours": (NUMBER, "Hours on that roster."),
            "scheduled_cost": (MONEY, "What that roster costs."),
            "current_cost": (MONEY, "What plan current costs."),
            "optimized_cost": (MONEY, "What plan optimized costs."),
        },
        NIGHT,
    ),
    "recorded_proposals": RecordTable(
        "One row per night, employee and planned day on which optimized differs from current.",
        {
            **_AS_OF,
            **_DAY,
            **DEPARTMENT,
            "employee_id": (TEXT, "The employee."),
            **{
                f"{side}_{name}": column
                for side, plan in (("old", "current"), ("new", "optimized"))
                for name, column in {
                    "start": (WHOLE, f"Minutes after midnight at which {plan} starts. Null for a day off."),
                    "end": (WHOLE, f"Minutes after that midnight at which {plan} ends."),
                    "hours": (NUMBER, f"Hours in {plan}."),
                }.items()
            },
        },
        NIGHT,
    ),
    "recorded_forecasts": RecordTable(
        "One row per night, planned day and series.",
        {
            **_AS_OF,
            **_DAY,
            "series": (TEXT, "rooms_occupied, arrivals or departures."),
            "forecast": (NUMBER, "The forecast."),
            "low": (NUMBER, "The low end of its 80% interval."),
            "high": (NUMBER, "The high end of its 80% interval."),
            "pickup": (NUMBER, "What additive pickup said. Null without dated reservations."),
        },
        NIGHT,
    ),
}
