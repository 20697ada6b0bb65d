"""One replayed week: each planner's roster, scored against the work that the week really brought."""

from dataclasses import replace
from typing import Any

import polars as pl

from schemas.horizon import Horizon
from schemas.results.studies import STUDY_TABLES
from schemas.settings.forecast import ForecastSettings
from solvers.checker import check
from solvers.demand import workloads_for
from solvers.demand.forecast import forecast_occupancy
from solvers.demand.forecast.series import SERIES
from solvers.model import Problem, Roster
from solvers.problems.department import Department
from solvers.problems.department_problems import staff_problem
from solvers.rostering.costs import total
from solvers.rostering.plan import Plan, Solver
from solvers.studies.backtest.managers import FIXED, FLEXING, INNSHIFT, by_ratio
from solvers.studies.backtest.replay import Replay, known_on
from solvers.workforce.right_sizing import fill_posts


def replay_week(replay: Replay, week: Horizon) -> dict[str, pl.DataFrame]:
    """The week's rows of `backtest` and `backtest_forecast`."""
    known, hotel, names = known_on(replay.inputs, week.as_of), replay.hotel, replay.departments
    forecast = forecast_occupancy(known, hotel, week).table
    pickup = forecast_occupancy(known, hotel, week, learn=False).table
    at_median = hotel.model_copy(update={"forecast": ForecastSettings()})
    expected = {
        INNSHIFT: workloads_for(forecast, known, hotel, week, names),
        FLEXING: workloads_for(by_ratio(pickup, week), known, at_median, week, names),
    }
    real = workloads_for(replay.actual, known, hotel, week, names)
    rows = []
    for name, staffing in replay.staffing.items():
        plans = {
            planner: fill_posts(
                staffing.today.repeating(week, workloads[name]), Solver(replay.time_limit), staffing.offers
            )
            for planner, workloads in expected.items()
        }
        happened = staffing.today.repeating(week, real[name])
        rows += [
            {"as_of": week.as_of, "department": name, "planner": planner, **_score(plan, happened)}
            for planner, plan in {**plans, FIXED: staffing.fixed}.items()
        ]
    return {
        "backtest": STUDY_TABLES["backtest"].frame(rows),
        "backtest_forecast": _beside_actual(forecast, replay.actual, week),
    }


def _score(plan: Plan, happened: Department) -> dict[str, Any]:
    """A planner's roster against the work that came.

    Nobody is called in or sent home once the week is planned.
    """
    posts = [paid.member for paid in plan.team]
    problem = staff_problem(happened, [post.person for post in posts])
    report = check(problem, _moved(plan.roster, problem), old=True)
    slips = report.pay.values()
    needed = sum(need.required * (need.end - need.start) for need in problem.needs)
    needed += sum(job.minutes for job in problem.work)
    return {
        "paid_hours": round(sum(slip.paid_hours for slip in slips), 4),
        "cost": total(slip.cost for slip in slips),
        "demand_hours": round(needed / 60, 4),
        "short_hours": round(report.short_hours, 4),
        "status": plan.result and plan.result.status,
    }


def _moved(roster: Roster, problem: Problem) -> Roster:
    """The same shifts by the clock in the problem's week, in which the clocks may change."""
    shifts = {(shift.day, shift.name): shift for shift in problem.shifts}
    moved = []
    for one in roster:
        if shift := shifts.get((one.shift.day, one.shift.name)):
            starts = tuple(start + shift.start - one.shift.start for start in one.break_starts)
            moved.append(replace(one, shift=shift, break_starts=starts))
    return tuple(moved)


def _beside_actual(forecast: pl.DataFrame, actual: pl.DataFrame, week: Horizon) -> pl.DataFrame:
    days = forecast.filter("is_forecast").join(actual, on="date", suffix="_actual")
    return STUDY_TABLES["backtest_forecast"].frame(
        {
            "as_of": week.as_of,
            "date": day["date"],
            "series": series,
            "forecast": day[series],
            **{name: day[f"{series}_{name}"] for name in ("low", "high", "actual")},
        }
        for day in days.sort("date").iter_rows(named=True)
        for series in SERIES
    )
