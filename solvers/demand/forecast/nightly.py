"""The occupancy of the planned days, from what was known on the as-of date."""

from datetime import date, timedelta
from typing import Literal

import numpy as np
import polars as pl

from schemas.errors import DataError, DataIssue
from schemas.horizon import Horizon
from schemas.inputs import HotelInputs
from schemas.settings.hotel import HotelSettings
from solvers.demand.date_wording import name_days
from solvers.demand.forecast.history import History, file_name, given_days, read_history
from solvers.demand.forecast.methods import Forecaster
from solvers.demand.forecast.series import ROOMS
from solvers.demand.forecast.table import Occupancy, future_rows, history_rows
from solvers.workings import Workings

STALEST_DAYS = 28


def past_occupancy(inputs: HotelInputs, as_of: date) -> Occupancy:
    """The `occupancy` table of the past alone, with no forecast."""
    history = read_history(inputs, as_of)
    return Occupancy(history_rows(history), tuple(history.gaps(inputs)))


def forecast_occupancy(
    inputs: HotelInputs,
    hotel: HotelSettings,
    horizon: Horizon,
    *,
    learn: bool = True,
    later: int = 0,
    workings: Workings | None = None,
) -> Occupancy:
    """History, the planned days, and as many of the `later` days as the same sources can give.

    Without `learn`, additive pickup is the best method used.
    """
    history = read_history(inputs, horizon.as_of)
    own = given_days(inputs.occupancy, horizon.first, horizon.days + later)
    lacking = np.isnan(own[ROOMS])
    ours = lacking & (np.arange(lacking.size) < horizon.days)
    issues, estimate, pickup = history.gaps(inputs), None, None
    if ours.any():
        age, known, staleness = _last_good_night(inputs, history)
        forecaster = Forecaster(known, hotel, age + ours.size, later, workings or Workings())
        estimate = forecaster.estimate(learn).take(age + np.arange(ours.size))
        lacking &= np.isnan(estimate.middle).any(axis=0)
        pickup = None if forecaster.pickup is None else forecaster.pickup[:, age:]
        source = file_name(inputs.occupancy if known.books is None else inputs.reservations)
        if (unknown := np.flatnonzero(ours & lacking)).size:
            days = name_days(horizon.date_of(int(day)) for day in unknown)
            problem = f"Nothing up to {horizon.as_of} gives a forecast for {days}."
            advice = "Check the as-of date, plan fewer days, or add history, bookings or your own forecast."
            raise DataError([*issues, DataIssue("error", problem, advice, file=source)])
        messages = forecaster.messages(np.concatenate([np.zeros(age, dtype=bool), ours]))
        issues += [*staleness, *(DataIssue("warning", *message, file=source) for message in messages)]
        if known.books is not None and inputs.reservations is not None:
            issues += _hindsight(inputs.reservations, horizon.as_of)
    elif history.age:
        days = name_days(history.date_of(day) for day in range(history.days - history.age, history.days))
        issues.append(DataIssue("warning", f"History lacks {days}.", file=file_name(inputs.occupancy)))
    given = np.flatnonzero(~np.logical_or.accumulate(lacking))
    future = future_rows(
        horizon.first, own[:, given], estimate and estimate.take(given), history.last_night, hotel
    )
    return Occupancy(pl.concat([history_rows(history), future]), tuple(issues), pickup)


def _last_good_night(inputs: HotelInputs, history: History) -> tuple[int, History, list[DataIssue]]:
    """How many days before the as-of date the forecast must start, the history then, and a warning."""
    issues = []
    age = history.books_age if history.books is not None else history.age or 0
    if history.books is not None and history.age is not None and history.age < age and age > 7:
        # The daily totals are fresher than the reservations, by more than the books are worth.
        issues.append(stale_export("warning", age, inputs, history))
        inputs, age = HotelInputs(occupancy=inputs.occupancy), history.age
        history = read_history(inputs, history.as_of)
    if not age:
        return 0, history, issues
    if age > STALEST_DAYS:
        raise DataError([*issues, stale_export("error", age, inputs, history)])
    issues.append(stale_export("warning", age, inputs, history))
    return age, read_history(inputs, history.as_of - timedelta(days=age)), issues


def stale_export(
    severity: Literal["error", "warning"], age: int, inputs: HotelInputs, history: History
) -> DataIssue:
    as_of = history.as_of
    ends = as_of - timedelta(days=age)
    # Bookings run on for months after the day of their export, so their end is no day to plan from.
    exported = min(ends, inputs.exported_on or ends)
    is_dated = history.books is None or inputs.exported_on is not None
    instead = "plan from the day of the export with --as-of" + (f" {exported}" if is_dated else "")
    file = file_name(inputs.occupancy if history.books is None else inputs.reservations)
    problem = f"The export looks stale: it ends on {ends}, and the as-of date is {as_of}."
    advice = (
        f"Export it again, or {instead}."
        if severity == "error"
        else "The forecast starts from there, and is less sure. Export it again."
    )
    return DataIssue(severity, problem, advice, file=file)


def _hindsight(reservations: pl.DataFrame, as_of: date) -> list[DataIssue]:
    """Warns of future bookings whose state on the as-of date the file cannot tell."""
    future = reservations.filter(pl.col("arrival") > as_of)
    issues = []
    if undated := future["booked_on"].null_count():
        problem = f"Future bookings with no booking date ({undated:,}) are taken as made by {as_of}."
        advice = "Add the column: it shows how bookings build up, and keeps later ones out of a past plan."
        issues.append(DataIssue("warning", problem, advice, file=file_name(future), column="booked_on"))
    known = future.filter((pl.col("booked_on") <= as_of).fill_null(True), status="cancelled")
    if undated := known["cancelled_on"].null_count():
        problem = f"Future cancellations with no date ({undated:,}) are taken as made by {as_of}."
        advice = "Add the column: it shows who cancels, and keeps later cancellations out of a past plan."
        issues.append(DataIssue("warning", problem, advice, file=file_name(future), column="cancelled_on"))
    return issues
