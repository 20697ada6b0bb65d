"""The tables of the workforce plan, `advise` and `backtest`. Each new study replaces the hotel's rows."""

from collections.abc import Mapping

from schemas.results.night import DATE, DEPARTMENT, MONEY, NUMBER, ROLE, TEXT, WHOLE, Table
from schemas.results.year import APPROVED_BUDGET, YEAR_TABLES

STUDY_TABLES: Mapping[str, Table] = {
    **YEAR_TABLES,
    "approved_budget": APPROVED_BUDGET,
    "sharing_advice": Table(
        "One row per person to whom `innshift advise` would give a second role or a second hotel.",
        {
            "as_of": (DATE, "The last day known when the advice was worked out."),
            "rank": (WHOLE, "Its turn in the pool or hotel. Each gain comes on top of those before it."),
            **DEPARTMENT,
            "employee_id": (TEXT, "The employee."),
            "name": (TEXT, "Their name, if the staff file gives it."),
            **ROLE,
            "second_hotel_id": (
                TEXT,
                "The hotel at which they would also work; their own for a second role.",
            ),
            "second_department": (TEXT, "The department in which they would also work."),
            "second_role": (TEXT, "The role that they would work there."),
            "shifts": (WHOLE, "Shifts that they would work there in the planned days."),
            "saving": (MONEY, "By how much optimized would cost less. Covering a shortage makes it smaller."),
            "covered_hours": (NUMBER, "By how much its shortage would fall."),
        },
    ),
    "backtest": Table(
        "One row per replayed week, department and planner, scored against what happened.",
        {
            "as_of": (DATE, "The last day known when the week was planned."),
            **DEPARTMENT,
            "planner": (TEXT, "innshift, or a synthetic manager: weekly_flex or fixed_roster."),
            "paid_hours": (NUMBER, "Hours paid."),
            "cost": (MONEY, "Pay for the week."),
            "demand_hours": (NUMBER, "Hours of work that the real occupancy brought."),
            "short_hours": (NUMBER, "Hours of that work left uncovered."),
            "status": (TEXT, "How the roster's solve ended: optimal, feasible or time limit."),
        },
    ),
    "backtest_fixed_team": Table(
        "One row per week, department, planner and quantile of `innshift backtest --fixed-team`.",
        {
            "as_of": (DATE, "The eve of the week, when its roster was first posted."),
            **DEPARTMENT,
            "planner": (TEXT, "innshift, or weekly_flex: a synthetic manager."),
            "quantile": (NUMBER, "The quantile staffed for. Null where forecast.shortage_price chose it."),
            "paid_hours": (NUMBER, "Hours paid."),
            "cost": (MONEY, "Pay for the week."),
            "demand_hours": (NUMBER, "Hours of work that the real occupancy brought."),
            "short_hours": (NUMBER, "Hours of that work left uncovered."),
            "changes": (WHOLE, "Days of one person that were changed after they were posted."),
            "solves_cut_short": (WHOLE, "The week's solves that ended at their time limit."),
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
