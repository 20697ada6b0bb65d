"""What all the replayed weeks of one hotel share: what happened, the posts on offer and the fixed roster."""

from dataclasses import dataclass, replace
from datetime import date, timedelta

import numpy as np
import polars as pl

from schemas.errors import DataError, DataIssue
from schemas.horizon import Horizon
from schemas.inputs import INPUT_COLUMNS, HotelInputs
from schemas.law.advice import require_law
from schemas.settings.departments import MAIN_ROLES
from schemas.settings.hotel import HotelSettings
from solvers.demand import workloads_for
from solvers.demand.date_wording import name_days
from solvers.demand.departments import departments_of
from solvers.demand.forecast.history import read_history
from solvers.demand.forecast.series import ROOMS
from solvers.demand.forecast.table import history_rows
from solvers.model import Workload
from solvers.problems.department import Department
from solvers.rostering.current import current_plan
from solvers.rostering.plan import Plan, Solver
from solvers.studies.backtest.managers import busy_season
from solvers.workforce.posts import Offer, offer_for
from solvers.workforce.right_sizing import fill_posts

_FEWEST_HISTORY_DAYS = 28
_FIXED_PATIENCE = 5  # the fixed roster is solved once and used every week


@dataclass(frozen=True)
class ReplayedDepartment:
    """One department. `today` gives every planner the same rates, contracts, shifts and rules."""

    today: Department
    offers: tuple[Offer, ...]
    fixed: Plan


@dataclass(frozen=True)
class PastWeeks:
    """The weeks to replay, what happened in them, and the inputs without what would give that away."""

    inputs: HotelInputs
    hotel: HotelSettings
    weeks: tuple[Horizon, ...]
    actual: pl.DataFrame
    departments: tuple[str, ...]
    issues: tuple[DataIssue, ...]


@dataclass(frozen=True)
class Replay(PastWeeks):
    """The weeks, with the posts that may be filled anew in each."""

    staffing: dict[str, ReplayedDepartment]
    time_limit: float


def past_weeks(
    inputs: HotelInputs, hotel: HotelSettings, today: Horizon, first: date, last: date
) -> PastWeeks:
    """The whole weeks from `first` to `last`. `today` is the horizon of the hotel's nightly run."""
    if inputs.errors:
        raise DataError(inputs.issues)
    require_law(hotel)
    names = [name for name in departments_of(inputs, today, hotel) if name in MAIN_ROLES]
    if not names or (inputs.reservations is None and inputs.occupancy is None):
        problem = "No department's work comes from occupancy, so there is no forecast to replay."
        raise DataError([DataIssue("error", problem, "Add a reservations or occupancy file.")])
    # Rows after today's as-of date are the hotel's forecast, not what happened.
    inputs = replace(known_on(inputs, today.as_of), demand=None, work_orders=None, requests=None)
    hotel = hotel.model_copy(update={"forecast": hotel.forecast.model_copy(update={"occupancy_scale": 1.0})})
    actual = _actual(inputs, last)
    weeks, issues = _scorable_weeks(actual, first, last, hotel.timezone)
    inputs, hindsight = _without_hindsight(inputs, actual)
    return PastWeeks(inputs, hotel, weeks, actual, tuple(names), (*issues, *hindsight))


def prepare_replay(
    inputs: HotelInputs, hotel: HotelSettings, today: Horizon, first: date, last: date, time_limit: float
) -> Replay:
    past = past_weeks(inputs, hotel, today, first, last)
    inputs, hotel, weeks = past.inputs, past.hotel, past.weeks
    departments = {}
    busy = workloads_for(busy_season(past.actual, weeks[0]), inputs, hotel, weeks[0], past.departments)
    for name, workload in busy.items():
        department = Department.build(inputs, hotel, today, name, Workload(workload.roles))
        team = current_plan(department).team
        offers = tuple(offer_for(department, role, team) for role in workload.roles)
        fixed = fill_posts(
            department.repeating(weeks[0], workload), Solver(_FIXED_PATIENCE * time_limit), offers
        )
        departments[name] = ReplayedDepartment(department, offers, fixed)
    return Replay(**vars(past), staffing=departments, time_limit=time_limit)


def known_on(inputs: HotelInputs, as_of: date) -> HotelInputs:
    """The inputs as they were known on a past night.

    Without the occupancy file's later days, which a forecast would take for the hotel's own.
    """
    if inputs.occupancy is None:
        return inputs
    return replace(inputs, occupancy=inputs.occupancy.filter(pl.col("date") <= as_of))


def _actual(inputs: HotelInputs, last: date) -> pl.DataFrame:
    history = read_history(inputs, last)
    whole = [history.date_of(day) for day in np.flatnonzero(~np.isnan(history.reliable[ROOMS]))]
    return history_rows(history).filter(pl.col("date").is_in(pl.Series(whole, dtype=pl.Date).implode()))


def _scorable_weeks(
    actual: pl.DataFrame, first: date, last: date, timezone: str
) -> tuple[tuple[Horizon, ...], list[DataIssue]]:
    known = set(actual["date"])
    starts = range(0, (last - first).days - 5, 7)
    weeks = [Horizon(first + timedelta(days=start - 1), 7, timezone) for start in starts]
    span = f"What happened is known from {min(known)} to {max(known)}." if known else ""
    if (before := sum(0 < (first - day).days <= 364 for day in known)) < _FEWEST_HISTORY_DAYS:
        problem = f"There is too little history before {first}: {before} days of {_FEWEST_HISTORY_DAYS}."
        raise DataError([DataIssue("error", problem, f"{span} Change --from, or add history.".strip())])
    whole = [week for week in weeks if all(week.date_of(day) in known for day in range(7))]
    if not whole or max(known) < weeks[-1].last:
        problem = f"The weeks up to {weeks[-1].last} cannot be scored."
        raise DataError([DataIssue("error", problem, f"{span} Change the dates, or add the missing days.")])
    skipped = [week.first for week in weeks if week not in whole]
    problem = f"The weeks that begin on {name_days(skipped)} have missing days, and are left out."
    return tuple(whole), [DataIssue("warning", problem)] if skipped else []


def _without_hindsight(inputs: HotelInputs, actual: pl.DataFrame) -> tuple[HotelInputs, list[DataIssue]]:
    """The inputs, less what a past night could not have known.

    Books that cannot be wound back would show a forecast the answer, so only their totals are used.
    """
    books = inputs.reservations
    if books is None:
        return inputs, []
    undated = {
        "booked_on": books["booked_on"].is_null().sum(),
        "cancelled_on": books.filter(status="cancelled")["cancelled_on"].is_null().sum(),
    }
    lacking = [column for column, rows in undated.items() if rows > 0.01 * books.height]
    if not lacking:
        return inputs, []
    file = books["file"][-1]
    totals = actual.with_columns(file=pl.lit(file), row=None, room_revenue=None, day_use=None).select(
        *INPUT_COLUMNS["occupancy"]
    )
    problem = f"Without {' and '.join(lacking)}, past nights' books cannot be rebuilt."
    issue = DataIssue("warning", problem, "The weeks are forecast from daily totals alone.", file=file)
    return replace(inputs, reservations=None, occupancy=totals), [issue]
