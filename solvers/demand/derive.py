"""From a hotel's input to each department's workload, and the tables that explain it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import polars as pl

from schemas.errors import DataError, DataIssue
from schemas.horizon import Horizon
from schemas.inputs import HotelInputs
from schemas.results import RESULT_TABLES
from schemas.settings.departments import MAIN_ROLES
from schemas.settings.hotel import HotelSettings
from solvers.demand.business import business_by_day
from solvers.demand.engineering import add_engineering
from solvers.demand.forecast import Occupancy, forecast_occupancy, past_occupancy, year_occupancy
from solvers.demand.front_office import add_front_office
from solvers.demand.given import (
    add_demand_rows,
    add_work_orders,
    missing_demand_days,
    roles_without_standards,
    touching,
)
from solvers.demand.housekeeping import add_housekeeping
from solvers.demand.ledger import Ledger, slot_tables
from solvers.demand.repeat import repeat_demand_file
from solvers.workload import Workload


@dataclass(frozen=True)
class HotelDemand:
    """A workload for each department asked for; one with no standard and no demand has no roles."""

    workloads: Mapping[str, Workload]
    tables: Mapping[str, pl.DataFrame]
    issues: tuple[DataIssue, ...] = ()


def derive_demand(
    inputs: HotelInputs, hotel: HotelSettings, horizon: Horizon, departments: Sequence[str]
) -> HotelDemand:
    """Demand for the planned days, from what was known on the as-of date."""
    rows = {name: _demand_rows(inputs, name, horizon) for name in departments}
    derived = [name for name in departments if name in MAIN_ROLES and rows[name] is None]
    if derived:
        _require_occupancy(inputs, derived, horizon)
    try:
        occupancy = forecast_occupancy(inputs, hotel, horizon) if _has_occupancy(inputs) else None
    except DataError:
        if derived:
            raise
        occupancy = past_occupancy(inputs, horizon.as_of)
    occupancy = occupancy or Occupancy(RESULT_TABLES["occupancy"].frame())
    ledgers = _ledgers(occupancy.table, inputs, hotel, horizon, rows)
    return HotelDemand(
        {name: ledger.workload() for name, ledger in ledgers.items()},
        {"occupancy": occupancy.table, **slot_tables(ledgers, horizon, hotel.slot_minutes)},
        (*occupancy.issues, *(issue for ledger in ledgers.values() for issue in ledger.issues)),
    )


def year_demand(
    inputs: HotelInputs, hotel: HotelSettings, horizon: Horizon, departments: Sequence[str]
) -> HotelDemand:
    """Workloads for a horizon of about a year, from last year's business. The only table is `occupancy`."""
    rows = {
        name: repeat_demand_file(inputs.demand, name, horizon)
        if inputs.demand is not None and _demand_rows(inputs, name, horizon) is not None
        else None
        for name in departments
    }
    occupancy = Occupancy(RESULT_TABLES["occupancy"].frame())
    if derived := [name for name in departments if name in MAIN_ROLES and rows[name] is None]:
        _require_occupancy(inputs, derived, horizon)
        occupancy = year_occupancy(inputs, hotel, horizon)
    if inputs.work_orders is not None:
        # The jobs known today are not a year's work for a role that has nothing else.
        known_roles = list(MAIN_ROLES.values())
        inputs = replace(inputs, work_orders=inputs.work_orders.filter(pl.col("role").is_in(known_roles)))
    ledgers = _ledgers(occupancy.table, inputs, hotel, horizon, rows)
    workloads = {name: ledger.workload() for name, ledger in ledgers.items()}
    return HotelDemand(workloads, {"occupancy": occupancy.table}, occupancy.issues)


def workloads_for(
    occupancy: pl.DataFrame,
    inputs: HotelInputs,
    hotel: HotelSettings,
    horizon: Horizon,
    departments: Sequence[str],
) -> dict[str, Workload]:
    """The work that a given `occupancy` table brings, such as the one that came to pass."""
    rows = {name: _demand_rows(inputs, name, horizon) for name in departments}
    ledgers = _ledgers(occupancy, inputs, hotel, horizon, rows)
    return {name: ledger.workload() for name, ledger in ledgers.items()}


def _has_occupancy(inputs: HotelInputs) -> bool:
    return any(table is not None and table.height for table in (inputs.reservations, inputs.occupancy))


def _require_occupancy(inputs: HotelInputs, departments: Sequence[str], horizon: Horizon) -> None:
    if not _has_occupancy(inputs):
        problem = (
            f"Nothing says what {', '.join(departments)} must do from {horizon.first} to {horizon.last}."
        )
        advice = "Add a reservations or occupancy file, or demand rows for those days."
        raise DataError([DataIssue("error", problem, advice)])


def _demand_rows(inputs: HotelInputs, department: str, horizon: Horizon) -> pl.DataFrame | None:
    """The rows that replace derived demand. The last night of a file that has run out does not."""
    rows = touching(inputs.demand, department, horizon)
    can_derive = department in MAIN_ROLES and _has_occupancy(inputs)
    return None if rows is None or (can_derive and (rows["day"] < 0).all()) else rows


def _ledgers(
    occupancy: pl.DataFrame,
    inputs: HotelInputs,
    hotel: HotelSettings,
    horizon: Horizon,
    demand_rows: Mapping[str, pl.DataFrame | None],
) -> dict[str, Ledger]:
    orders = inputs.work_orders
    if orders is not None:
        orders = orders.filter((pl.col("created_on") <= horizon.as_of).fill_null(True))
    ledgers = {}
    for name, rows in demand_rows.items():
        ledger = ledgers[name] = Ledger(horizon)
        if rows is not None:
            add_demand_rows(ledger, rows, hotel.repeating)
            ledger.issues += missing_demand_days(rows, name, horizon)
        elif name in MAIN_ROLES:
            _add_standards(ledger, name, occupancy, inputs.staff, hotel)
        if (jobs := touching(orders, name, horizon)) is not None:
            ledger.issues += roles_without_standards(jobs, ledger)
            standards = hotel.standards
            add_work_orders(
                ledger, jobs, standards.housekeeping if name == "housekeeping" else standards.engineering
            )
    return ledgers


def _add_standards(
    ledger: Ledger, department: str, occupancy: pl.DataFrame, staff: pl.DataFrame | None, hotel: HotelSettings
) -> None:
    days = business_by_day(occupancy, ledger.horizon, hotel.forecast.quantile, hotel.rooms)
    if department == "housekeeping":
        held = None if staff is None else set(staff.filter(department=department)["role"])
        add_housekeeping(ledger, days, hotel, held)
    elif department == "front_office":
        add_front_office(ledger, days, hotel.standards.front_office)
    else:
        add_engineering(ledger, days, hotel)
