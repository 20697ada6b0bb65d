"""Plans every department of one hotel."""

from collections.abc import Callable

import polars as pl

from schemas.errors import DataError
from schemas.horizon import Horizon
from schemas.inputs import HotelInputs
from schemas.results import RESULT_TABLES, HotelResult
from schemas.settings.departments import MAIN_ROLES
from schemas.settings.hotel import HotelSettings
from solvers.demand import HotelDemand, derive_demand
from solvers.departments.changes import Change
from solvers.departments.current import current_plan
from solvers.departments.department import Department
from solvers.departments.notes import notes_on, unfinished_solves
from solvers.departments.optimizing import optimize
from solvers.departments.plan import CURRENT, OPTIMIZED, RIGHT_SIZED, Plan, Solver
from solvers.departments.right_sizing import right_size
from solvers.departments.tables import department_tables

Progress = Callable[[str], None]


def departments_of(inputs: HotelInputs, horizon: Horizon) -> list[str]:
    """Those that the staff or demand file names. With no staff file, also those that occupancy drives."""
    named: set[str] = set()
    if inputs.demand is not None:
        named.update(
            inputs.demand.filter(pl.col("date").is_between(horizon.first, horizon.last))["department"]
        )
    if inputs.staff is not None:
        named.update(inputs.staff["department"])
    elif inputs.reservations is not None or inputs.occupancy is not None or not named:
        named.update(MAIN_ROLES)
    return [*(name for name in MAIN_ROLES if name in named), *sorted(named.difference(MAIN_ROLES))]


def hotel_demand(inputs: HotelInputs, hotel: HotelSettings, horizon: Horizon) -> HotelDemand:
    if inputs.errors:
        raise DataError(inputs.issues)
    return derive_demand(inputs, hotel, horizon, departments_of(inputs, horizon))


def plan_departments(
    inputs: HotelInputs,
    hotel: HotelSettings,
    horizon: Horizon,
    demand: HotelDemand,
    *,
    posted: pl.DataFrame | None = None,
    time_limit: float = 30.0,
    deadline: float | None = None,
    threads: int = 1,
    progress: Progress | None = None,
) -> HotelResult:
    """`time_limit` is for each solve, and `deadline`, a `time.time()`, for them all."""
    departments = [
        Department.build(inputs, hotel, horizon, name, workload, posted)
        for name, workload in demand.workloads.items()
    ]
    issues = [*demand.issues, *notes_on(departments, inputs)]
    if any(issue.severity == "error" for issue in issues):
        raise DataError(issues)
    solves = sum(1 + each.has_staff_file for each in departments if each.workload.roles)
    solver = Solver(time_limit, deadline, threads, solves)
    frames = {name: [demand.tables.get(name, table.frame())] for name, table in RESULT_TABLES.items()}
    for department in departments:
        plans, changes = _three_plans(department, solver, progress or (lambda _: None))
        issues += unfinished_solves(department, plans.values())
        for name, frame in department_tables(department, plans, changes):
            frames[name].append(frame)
    return HotelResult({name: pl.concat(parts) for name, parts in frames.items()}, tuple(issues))


def plan_hotel(
    inputs: HotelInputs,
    hotel: HotelSettings,
    horizon: Horizon,
    *,
    posted: pl.DataFrame | None = None,
    time_limit: float = 30.0,
    deadline: float | None = None,
    threads: int = 1,
    progress: Progress | None = None,
) -> HotelResult:
    return plan_departments(
        inputs,
        hotel,
        horizon,
        hotel_demand(inputs, hotel, horizon),
        posted=posted,
        time_limit=time_limit,
        deadline=deadline,
        threads=threads,
        progress=progress,
    )


def _three_plans(
    department: Department, solver: Solver, progress: Progress
) -> tuple[dict[str, Plan], list[Change]]:
    plans: dict[str, Plan] = {}
    changes: list[Change] = []
    counted = bool(department.workload.roles)
    if department.has_staff_file:
        progress(f"{department.name}: {OPTIMIZED}")
        plans[CURRENT] = current_plan(department)
        plans[OPTIMIZED], changes = optimize(department, solver, plans[CURRENT])
        solver.solves_left -= counted
    progress(f"{department.name}: {RIGHT_SIZED}")
    plans[RIGHT_SIZED] = right_size(department, solver, plans.get(CURRENT), plans.get(OPTIMIZED))
    solver.solves_left -= counted
    return plans, changes
