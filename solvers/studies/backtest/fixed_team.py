"""A backtest that a hotel could have lived: one team throughout, each week following on from the last.

Every planner posts a week's roster on its eve. innshift then replans on later nights, as its nightly run
would, with the first days frozen and a price on each change.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from datetime import date
from itertools import product
from typing import Any

import polars as pl

from schemas.errors import DataError, DataIssue
from schemas.horizon import Horizon
from schemas.inputs import HotelInputs, employed_during
from schemas.results.night import RESULT_TABLES
from schemas.results.studies import STUDY_TABLES
from schemas.settings.hotel import HotelSettings
from schemas.settings.shifts import WEEKDAYS
from solvers.checker import check
from solvers.demand import workloads_for
from solvers.demand.forecast import forecast_occupancy
from solvers.problems.daily_hours import daily_hours
from solvers.problems.department import Department
from solvers.problems.department_problems import planned_cover, staff_problem, with_ledgers
from solvers.problems.roster_rows import HISTORY_DAYS
from solvers.reports.plan_rows import roster_rows
from solvers.rostering.break_times import place_breaks
from solvers.rostering.costs import total
from solvers.rostering.current import current_plan
from solvers.rostering.plan import OPTIMIZED, Plan, Solver
from solvers.rostering.proposal import optimize
from solvers.studies.backtest.managers import FLEXING, INNSHIFT, by_ratio
from solvers.studies.backtest.replay import PastWeeks, known_on, past_weeks

# The planned days of an `occupancy` table, by planner and as-of date.
Forecasts = Mapping[tuple[str, date], pl.DataFrame]
_NEXT_MORNING = 1  # the week's last night runs into one more day


@dataclass(frozen=True)
class Planner:
    """Who plans, and how cautiously. With no `quantile`, `forecast.shortage_price` chooses each day's."""

    name: str
    quantile: float | None


def prepare_fixed_team(
    inputs: HotelInputs, hotel: HotelSettings, today: Horizon, first: date, last: date
) -> PastWeeks:
    """The weeks, with today's staff as the team. Their own roster is left out: it knew what happened."""
    past = past_weeks(inputs, hotel, today, first, last)
    if inputs.staff is None:
        raise DataError(
            [DataIssue("error", "A fixed team is the staff file's, and there is none.", "Add one.")]
        )
    staff = employed_during(inputs.staff, today.first, today.first).with_columns(
        pl.lit(None, pl.Date).alias(name) for name in ("start_date", "end_date")
    )
    replanning = hotel.replanning.model_copy(update={"keep_posted": True})
    weekly = {"week_starts_on": WEEKDAYS[first.weekday()], "repeating": False, "replanning": replanning}
    return replace(
        past,
        inputs=replace(past.inputs, staff=staff, roster=None),
        hotel=past.hotel.model_copy(update=weekly),
    )


def forecast_week(past: PastWeeks, week: Horizon, replan_every: int) -> Forecasts:
    """What each planner expects of the week, on each night on which it plans."""
    known = known_on(past.inputs, week.as_of)
    pickup = forecast_occupancy(known, past.hotel, week, learn=False, later=_NEXT_MORNING).table
    forecasts = {(FLEXING, week.as_of): by_ratio(pickup, week)}
    # A night on which all the week's remaining days are frozen could change nothing.
    for day in range(0, max(7 - past.hotel.replanning.frozen_days, 1), replan_every):
        night = Horizon(week.date_of(day - 1), 7 - day, week.timezone)
        table = forecast_occupancy(
            known_on(past.inputs, night.as_of), past.hotel, night, later=_NEXT_MORNING
        ).table
        forecasts[INNSHIFT, night.as_of] = table.filter("is_forecast")
    return forecasts


def live_through(
    past: PastWeeks, forecasts: Forecasts, name: str, planner: Planner, time_limit: float
) -> pl.DataFrame:
    """One department under one planner, week after week, as rows of `backtest_fixed_team`."""
    caution = {} if planner.quantile is None else {"quantile": planner.quantile, "shortage_price": None}
    hotel = past.hotel.model_copy(update={"forecast": past.hotel.forecast.model_copy(update=caution)})
    posted, rows = RESULT_TABLES["roster"].frame(), []

    def department_on(night: Horizon, occupancy: pl.DataFrame) -> Department:
        workload = workloads_for(occupancy, past.inputs, hotel, night, [name], _NEXT_MORNING)[name]
        return Department.build(past.inputs, hotel, night, name, workload, posted if posted.height else None)

    for week in past.weeks:
        changes = cut_short = 0
        for day in range(7):
            night = Horizon(week.date_of(day - 1), 7 - day, week.timezone)
            if (expected := forecasts.get((planner.name, night.as_of))) is None:
                continue
            department = department_on(night, expected)
            plan, changed = optimize(department, Solver(time_limit), current_plan(department))
            changes += len(changed)
            cut_short += bool(plan.result and plan.result.status == "time limit")
            kept = posted.filter(pl.col("date").is_between(night.date_of(-HISTORY_DAYS), night.as_of))
            posted = pl.concat([kept, _as_posted(department, plan)])
        happened = department_on(week, past.actual.filter(pl.col("date") <= week.last))
        labels = {
            "as_of": week.as_of,
            "department": name,
            "planner": planner.name,
            "quantile": planner.quantile,
        }
        rows.append({**labels, **_score(happened), "changes": changes, "solves_cut_short": cut_short})
    return STUDY_TABLES["backtest_fixed_team"].frame(rows)


def _as_posted(department: Department, plan: Plan) -> pl.DataFrame:
    """A row for each shift, and one with no shift for each day off."""
    shifts = list(roster_rows(department, plan.roster))
    working = {(duty.person, duty.shift.day) for duty in plan.roster}
    days_off = (
        {"employee_id": member.id, "role": member.role, "date": department.horizon.date_of(day)}
        for member, day in product(department.planned, department.days)
        if (member.id, day) not in working
    )
    labels = {"department": department.name, "plan": OPTIMIZED}
    return RESULT_TABLES["roster"].frame({**labels, **row} for row in (*shifts, *days_off))


def _score(happened: Department) -> dict[str, Any]:
    """The week as it was last posted, against the work that came. Nobody is called in or sent home."""
    problem = staff_problem(happened, with_ledgers(happened, happened.planned, happened.history))
    roster = place_breaks(problem, happened.duties(happened.timeline.posted.rows(happened.days)))
    slips = check(problem, roster, old=True).pay.values()
    needed = sum(
        daily_hours(happened.workload, role, happened.horizon).sum() for role in happened.workload.roles
    )
    return {
        "paid_hours": round(sum(slip.paid_hours for slip in slips), 4),
        "cost": total(slip.cost for slip in slips),
        "demand_hours": round(float(needed), 4),
        "short_hours": round(
            sum(cover.short_hours for cover in planned_cover(happened, problem, roster).values()), 4
        ),
    }
