"""Makes or approves the workforce plans, outside a night."""

import getpass
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

import polars as pl

from flows.nightly.request import RunRequest, Unit, hotel_jobs, units_of, with_whole_pools
from flows.printing import console
from flows.printing.year_plan import print_year_plan
from flows.studies.publishing import publish_studies
from flows.studies.running import exit_code, run_with_progress
from schemas.errors import DataError, InnshiftError
from schemas.results.year import YEAR_TABLES
from schemas.settings.portfolio import Settings
from warehouse.portfolio import load_settings
from warehouse.reading import NoWarehouseError, check_warehouse, open_published
from warehouse.store import open_draft
from warehouse.store.last_plan import read_last_plan
from warehouse.store.records import read_recorded_hours

Tables = Mapping[str, pl.DataFrame]

_WAIT_SECONDS = 10  # for a posting's turn at the warehouse. A run keeps it far longer.


@dataclass(frozen=True)
class _Stored:
    """What the warehouse knows of a hotel."""

    hours: pl.DataFrame | None = None
    plan: Tables | None = None


def size_portfolio(request: RunRequest, *, approve: bool) -> int:
    """Publishes and prints the plans, and gives the exit code."""
    settings = load_settings(request.folder, request.scenario)
    units = units_of(hotel_jobs(with_whole_pools(request, settings), settings), settings)
    check_warehouse(request.folder)
    stored = _stored(request, settings, units)
    tasks = [(unit, {job.hotel_id: stored[job.hotel_id] for job in unit.jobs}, approve) for unit in units]
    outcomes = run_with_progress("Planning the year", _size, tasks)
    plans = {}
    for hotel_id, outcome in (each for unit in outcomes for each in unit.items()):
        if isinstance(outcome, str):
            console.error(f"{hotel_id} was not sized. {outcome}")
            continue
        plans[hotel_id] = _approved(outcome[0], getpass.getuser()) if approve else outcome[0]
        for warning in outcome[1]:
            console.warn(f"{hotel_id}: {warning}")
    if not plans:
        return 2
    publish_studies(request.folder, settings, plans)
    with open_published(request.folder) as warehouse:
        print_year_plan(warehouse, list(plans), settings.scenario, with_steps=True)
    if approve:
        console.paragraph("Approved. No night makes another plan, and year_tracking follows this one.")
    elif any((last := stored[each].plan) and last["year_plans"]["is_approved"][0] for each in plans):
        console.paragraph(
            "year_tracking still follows the plan that was approved. --approve moves it to this one."
        )
    return exit_code(len(plans), len(stored))


def _stored(request: RunRequest, settings: Settings, units: Sequence[Unit]) -> dict[str, _Stored]:
    jobs = [job for unit in units for job in unit.jobs]
    with suppress(NoWarehouseError), open_published(request.folder) as warehouse:
        return {
            job.hotel_id: _Stored(
                read_recorded_hours(warehouse, job.hotel_id, job.horizon.as_of),
                read_last_plan(warehouse, job.hotel_id, settings.scenario, YEAR_TABLES),
            )
            for job in jobs
        }
    return {job.hotel_id: _Stored() for job in jobs}


def approve_as_stored(folder: Path, seen: Mapping[str, int], by: str) -> None:
    """Approves the very plans that someone has read. `seen` has the run that stored each hotel's."""
    settings = load_settings(folder)
    with open_draft(folder, settings, _WAIT_SECONDS) as draft:
        with open_published(folder) as warehouse:
            latest = "SELECT hotel_id, max(run_id) FROM history.year_plans GROUP BY ALL"
            now = dict(warehouse.execute(latest).fetchall())
            plans = {each: read_last_plan(warehouse, each, None, YEAR_TABLES) for each in seen}
        for hotel_id, plan in plans.items():
            if plan is None or now.get(hotel_id) != seen[hotel_id] or hotel_id not in settings.hotels:
                raise InnshiftError(
                    f"The plan of {hotel_id} has changed since you saw it. Nothing is approved."
                )
            draft.add_studies(hotel_id, _approved(plan, by))
        draft.publish()


def _approved(tables: Tables, by: str) -> Tables:
    plans = tables["year_plans"].with_columns(is_approved=True, approved_by=pl.lit(by))
    return {**tables, "year_plans": plans, "approved_budget": tables["year_budget"]}


def _size(
    unit: Unit, stored: Mapping[str, _Stored], keeps: bool
) -> dict[str, tuple[Tables, list[str]] | str]:
    """Each hotel's plan with its warnings, or its fault. `keeps` a plan that no night would make anew."""
    from flows.studies.inputs import read_believed
    from solvers.hotel import hotel_facts
    from solvers.pools.gathering import gather
    from solvers.year_plan import plan_years, plans_are_due

    hotels, first, outcomes = {}, unit.jobs[0], dict[str, tuple[Tables, list[str]] | str]()
    read = {}
    try:
        for job in unit.jobs:
            name, known = job.hotel_id, stored[job.hotel_id]
            inputs = replace(read_believed(job), recorded_hours=known.hours, last_plan=known.plan)
            read[name] = inputs, job.hotel
        for name in read:
            hotels[name] = hotel_facts(name, read, first.horizon)
        name = unit.name
        gathered = gather(hotels, first.horizon, unit.pool, {})
        if any(issue.severity == "error" for issues in gathered.issues.values() for issue in issues):
            raise DataError([issue for issues in gathered.issues.values() for issue in issues])
        standing = {each: known.plan for each, known in stored.items() if known.plan}
        if keeps and len(standing) == len(stored) and not plans_are_due(hotels, gathered):
            return {each: (plan, []) for each, plan in standing.items()}
        for each, plan in plan_years(hotels, gathered, first.time_limit).items():
            issues = [str(issue) for issue in plan.issues]
            outcomes[each] = (
                (plan.tables, issues) if plan.tables else " ".join(issues) or "No role has any demand."
            )
    except InnshiftError as fault:
        # A pool's plan rests on all its hotels.
        return {each: str(fault) if each == name else f"{name}: {fault}" for each in stored}
    return outcomes
