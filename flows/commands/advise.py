"""`innshift advise`."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Annotated

import typer

from flows.options import AsOf, Folder, Hotels, positive
from schemas.errors import InnshiftError

if TYPE_CHECKING:
    import polars as pl

    from flows.nightly.request import Unit

# Each person advised takes some six solves.
_TIME_LIMIT_SECONDS = 10.0


def command(
    folder: Folder,
    as_of: AsOf = None,
    hotel: Hotels = None,
    people: Annotated[
        int, typer.Option(metavar="N", min=1, max=50, help="The most people to name for each pool or hotel.")
    ] = 3,
    role: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME", help="Teach only this second role. May be given several times."),
    ] = None,
    time_limit: Annotated[
        float, typer.Option(metavar="S", callback=positive, help="The most seconds for one solve.")
    ] = _TIME_LIMIT_SECONDS,
) -> None:
    """Find who would gain most from a second role, or from a second hotel of their pool.

    Exit code 0: every hotel has its advice. 1: some failed, and the others were published. 2: all failed.
    """
    from flows.nightly.request import RunRequest, hotel_jobs, units_of, with_whole_pools
    from flows.printing import console
    from flows.printing.advice import print_advice
    from flows.studies.publishing import publish_studies
    from flows.studies.running import exit_code, run_with_progress
    from warehouse.portfolio import load_settings
    from warehouse.reading import check_warehouse

    settings = load_settings(folder)
    request = RunRequest(folder, as_of and as_of.date(), None, hotel or (), time_limit)
    units = units_of(hotel_jobs(with_whole_pools(request, settings), settings), settings)
    check_warehouse(folder)
    outcomes = run_with_progress(
        "Trying second roles and hotels", _advise, [(unit, people, role or ()) for unit in units]
    )
    done = []
    for unit, outcome in zip(units, outcomes, strict=True):
        if isinstance(outcome, str):
            console.error(f"There is no advice for {unit.name}. {outcome}")
        else:
            done.append((unit, outcome))
    if not done:
        raise typer.Exit(2)
    studies = {hotel_id: {"sharing_advice": rows} for _, advice in done for hotel_id, rows in advice.items()}
    publish_studies(folder, settings, studies)
    for unit, advice in done:
        print_advice(unit, advice)
    console.say("Each gain is for the planned days, and comes on top of those above it.")
    console.say("Training is not priced. The rows are in the view sharing_advice.")
    raise typer.Exit(exit_code(len(done), len(units)))


def _advise(unit: "Unit", people: int, roles: Sequence[str]) -> "dict[str, pl.DataFrame] | str":
    from flows.studies.inputs import read_believed
    from solvers.hotel import hotel_facts
    from solvers.rostering.plan import Solver
    from solvers.studies.sharing_advice import advise

    read, hotels, first = {}, {}, unit.jobs[0]
    try:
        for job in unit.jobs:
            name = job.hotel_id
            read[name] = read_believed(job), job.hotel
        for name in read:
            hotels[name] = hotel_facts(name, read, first.horizon)
    except InnshiftError as fault:
        return f"{name}: {fault}" if unit.pool else str(fault)
    known = {role for each in hotels.values() for own in each.demand.workloads.values() for role in own.roles}
    if roles and known.isdisjoint(roles):
        return f"It has no demand for {', '.join(roles)}. Its roles are {', '.join(sorted(known))}."
    try:
        return advise(hotels, first.horizon, unit.pool, Solver(first.time_limit), people, roles)
    except InnshiftError as fault:
        return str(fault)
