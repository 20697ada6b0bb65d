"""From a hotel's input to each department's workload, and the tables that explain it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import polars as pl

from schemas.errors import DataError, DataIssue
from schemas.horizon import Horizon
from schemas.inputs import HotelInputs
from schemas.results.night import RESULT_TABLES
from schemas.settings.departments import MAIN_ROLES
from schemas.settings.hotel import HotelSettings
from schemas.settings.own_standards import OwnStandard
from solvers.demand.builder import DemandBuilder, slot_tables
from solvers.demand.business import business_by_day
from solvers.demand.day_use import with_day_use
from solvers.demand.engineering import add_engineering
from solvers.demand.forecast import Occupancy, forecast_occupancy, past_occupancy
from solvers.demand.forecast.series import Numbers
from solvers.demand.forecast.year import YearOccupancy, year_occupancy
from solvers.demand.front_office import add_front_office
from solvers.demand.housekeeping import add_housekeeping
from solvers.demand.own_standards import add_own_standards
from solvers.demand.pace import OwnPace
from solvers.demand.quantiles import daily_quantiles
from solvers.demand.repeated_year import repeat_demand_file
from solvers.demand.service_hours import with_own_service_hours
from solvers.demand.stated_demand import (
    add_demand_rows,
    add_work_orders,
    later_rows,
    missing_demand_days,
    roles_without_standards,
    touching,
)
from solvers.model import Workload
from solvers.workings import Workings


@dataclass(frozen=True)
class HotelDemand:
    """A workload for each department asked for; one with no standard and no demand has no roles."""

    workloads: Mapping[str, Workload]
    tables: Mapping[str, pl.DataFrame]
    issues: tuple[DataIssue, ...] = ()
    pickup: Numbers | None = None  # see `Occupancy`
    pace: OwnPace = field(default_factory=OwnPace)
    workings: Workings = field(default_factory=Workings)


@dataclass(frozen=True)
class YearDemand:
    """The workloads of a low, a middle and a high year, for each department that has a year."""

    low: Mapping[str, Workload]
    middle: Mapping[str, Workload]
    high: Mapping[str, Workload]
    without_year: Mapping[str, DataIssue]  # why each of the others has none
    occupancy: pl.DataFrame
    issues: tuple[DataIssue, ...] = ()


def derive_demand(
    inputs: HotelInputs,
    hotel: HotelSettings,
    horizon: Horizon,
    departments: Sequence[str],
    later: int = 0,
    workings: Workings | None = None,
) -> HotelDemand:
    """Demand from what was known on the as-of date. Only the workloads go on for `later` days."""
    workings = workings or Workings()
    rows = {name: _demand_rows(inputs, name, hotel, horizon) for name in departments}
    derived = [name for name in departments if _goes_by_business(name, hotel) and rows[name] is None]
    if derived:
        _require_occupancy(inputs, derived, horizon)
    try:
        occupancy = (
            forecast_occupancy(inputs, hotel, horizon, later=later, workings=workings)
            if _has_occupancy(inputs)
            else None
        )
    except DataError:
        if derived:
            raise
        occupancy = past_occupancy(inputs, horizon.as_of)
    occupancy = occupancy or Occupancy(RESULT_TABLES["occupancy"].frame())
    demands = _demands(occupancy.table, inputs, hotel, horizon, rows, later, explains=True)
    published = occupancy.table.filter(pl.col("date") <= horizon.last)
    return HotelDemand(
        {name: demand.workload() for name, demand in demands.items()},
        {"occupancy": published, **slot_tables(demands, horizon, hotel.slot_minutes)},
        (*occupancy.issues, *(issue for demand in demands.values() for issue in demand.issues)),
        occupancy.pickup,
        workings=workings,
    )


def forecast_year(
    inputs: HotelInputs, hotel: HotelSettings, horizon: Horizon, departments: Sequence[str]
) -> YearDemand:
    """Each department's demand over a horizon of about a year, or why it has none."""
    rows, without_year = dict[str, pl.DataFrame | None](), dict[str, DataIssue]()
    for name in departments:
        try:
            stated = None if _demand_rows(inputs, name, hotel, horizon) is None else inputs.demand
            rows[name] = None if stated is None else repeat_demand_file(stated, name, horizon)
        except DataError as error:
            without_year[name] = error.issues[0]
    nothing = RESULT_TABLES["occupancy"].frame()
    years = YearOccupancy(nothing, nothing, nothing)
    if derived := [name for name in rows if _goes_by_business(name, hotel) and rows[name] is None]:
        try:
            _require_occupancy(inputs, derived, horizon)
            years = year_occupancy(inputs, hotel, horizon)
        except DataError as error:
            without_year |= dict.fromkeys(derived, error.issues[0])
    if inputs.work_orders is not None:
        # The jobs known today are not a year's work for a role that has nothing else.
        known_roles = list(MAIN_ROLES.values())
        inputs = replace(inputs, work_orders=inputs.work_orders.filter(pl.col("role").is_in(known_roles)))
    rows = {name: own for name, own in rows.items() if name not in without_year}
    # These days have their peaks already, and no interval for a quantile to reach into.
    demands = [_demands(each, inputs, hotel, horizon, rows) for each in (years.low, years.middle, years.high)]
    for name, demand in demands[1].items():
        if errors := [issue for issue in demand.issues if issue.severity == "error"]:
            without_year[name] = errors[0]
    low, middle, high = (
        {name: demand.workload() for name, demand in each.items() if name not in without_year}
        for each in demands
    )
    return YearDemand(low, middle, high, without_year, years.table, years.issues)


def workloads_for(
    occupancy: pl.DataFrame,
    inputs: HotelInputs,
    hotel: HotelSettings,
    horizon: Horizon,
    departments: Sequence[str],
    later: int = 0,
) -> dict[str, Workload]:
    """The work that a given `occupancy` table brings, such as the one that came to pass."""
    rows = {name: _demand_rows(inputs, name, hotel, horizon) for name in departments}
    demands = _demands(occupancy, inputs, hotel, horizon, rows, later)
    return {name: demand.workload() for name, demand in demands.items()}


def _own_standards(department: str, hotel: HotelSettings) -> Sequence[OwnStandard]:
    return hotel.departments[department].standards if department in hotel.departments else ()


def _goes_by_business(department: str, hotel: HotelSettings) -> bool:
    return department in MAIN_ROLES or any(each.driver for each in _own_standards(department, hotel))


def _has_occupancy(inputs: HotelInputs) -> bool:
    return any(table is not None and table.height for table in (inputs.reservations, inputs.occupancy))


def _require_occupancy(inputs: HotelInputs, departments: Sequence[str], horizon: Horizon) -> None:
    if not _has_occupancy(inputs):
        problem = (
            f"Nothing says what {', '.join(departments)} must do from {horizon.first} to {horizon.last}."
        )
        advice = "Add a reservations or occupancy file, or demand rows for those days."
        raise DataError([DataIssue("error", problem, advice)])


def _demand_rows(
    inputs: HotelInputs, department: str, hotel: HotelSettings, horizon: Horizon
) -> pl.DataFrame | None:
    """The rows that replace derived demand. The last night of a file that has run out does not."""
    rows = touching(inputs.demand, department, horizon)
    can_derive = _goes_by_business(department, hotel) and _has_occupancy(inputs)
    return None if rows is None or (can_derive and (rows["day"] < 0).all()) else rows


def _demands(
    occupancy: pl.DataFrame,
    inputs: HotelInputs,
    hotel: HotelSettings,
    horizon: Horizon,
    demand_rows: Mapping[str, pl.DataFrame | None],
    later: int = 0,
    *,
    explains: bool = False,
) -> dict[str, DemandBuilder]:
    orders = inputs.work_orders
    if orders is not None:
        orders = orders.filter((pl.col("created_on") <= horizon.as_of).fill_null(True))
    demands = {}
    for name, rows in demand_rows.items():
        demand = demands[name] = DemandBuilder(horizon, later, explains=explains)
        if rows is not None:
            add_demand_rows(demand, rows, hotel.repeating)
            if later and inputs.demand is not None:
                add_demand_rows(demand, later_rows(inputs.demand, rows, demand), repeating=False)
            demand.issues += missing_demand_days(rows, name, horizon)
        elif _goes_by_business(name, hotel):
            _add_standards(demand, name, occupancy, inputs, hotel)
        else:
            add_own_standards(demand, _own_standards(name, hotel), (), None, hotel)
        if (jobs := touching(orders, name, replace(horizon, days=demand.days))) is not None:
            demand.issues += roles_without_standards(jobs.filter(pl.col("day") < horizon.days), demand)
            standards = hotel.standards
            add_work_orders(
                demand, jobs, standards.housekeeping if name == "housekeeping" else standards.engineering
            )
    return demands


def _add_standards(
    demand: DemandBuilder,
    department: str,
    occupancy: pl.DataFrame,
    inputs: HotelInputs,
    hotel: HotelSettings,
) -> None:
    known = min(occupancy.filter(pl.col("date") >= demand.horizon.first).height, demand.days)
    forecast = replace(demand.horizon, days=max(known, demand.horizon.days))
    staff = inputs.staff
    if (
        staff is not None and "end_date" in staff.columns
    ):  # the role of someone long gone is no work of today's
        staff = staff.filter(pl.col("end_date").fill_null(forecast.first) >= forecast.first)
    quantiles, issues = daily_quantiles(hotel, staff, department, forecast)
    demand.issues += issues
    if department == "housekeeping":
        occupancy = with_day_use(occupancy, inputs, forecast.as_of, hotel.forecast.occupancy_scale)
    days = business_by_day(occupancy, forecast, quantiles, hotel.rooms)
    while len(days) < demand.days:  # where the forecast stops, a day is like the week before
        days.append(days[-7 if len(days) >= 7 else -1])
    if department == "housekeeping":
        held = None if staff is None else set(staff.filter(department=department)["role"])
        add_housekeeping(demand, days, with_own_service_hours(hotel, inputs), held)
    elif department == "front_office":
        add_front_office(demand, days, hotel.standards.front_office)
    elif department == "engineering":
        add_engineering(demand, days, hotel)
    add_own_standards(demand, _own_standards(department, hotel), days, inputs.occupancy, hotel)
