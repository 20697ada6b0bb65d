"""`innshift size`."""

import pickle
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Annotated

import typer

from flows.options import AsOf, Folder, Hotels, positive
from schemas.errors import InnshiftError

if TYPE_CHECKING:
    import polars as pl

    from flows.nightly.request import HotelJob

# A year takes some fifty solves a department.
_TIME_LIMIT_SECONDS = 5.0
_SUMS = (
    "old_headcount",
    "core_posts",
    "seasonal_posts",
    "allowance_headcount",
    "old_cost",
    "new_cost",
    "allowance_cost",
    "saving_after_allowance",
    "old_short_hours",
    "new_short_hours",
)
_HEADERS = (
    "Month",
    "Staff\ntoday",
    "Core\nposts",
    "Seasonal\nposts",
    "Relief\nposts",
    "Cost\ntoday",
    "Cost of\nposts",
    "Further\nrelief",
    "Saving",
    "Short h\ntoday",
    "Short h\nnew",
)


def command(
    folder: Folder,
    as_of: AsOf = None,
    hotel: Hotels = None,
    time_limit: Annotated[
        float, typer.Option(metavar="S", callback=positive, help="The most seconds for one solve.")
    ] = _TIME_LIMIT_SECONDS,
) -> None:
    """Plan the next twelve months: a core team, seasonal posts by month, and the yearly saving.

    Exit code 0: every hotel was sized. 1: some hotel failed, and the others were published. 2: nothing was
    done.
    """
    import polars as pl

    from flows.nightly.request import RunRequest, hotel_jobs
    from flows.printing import console
    from flows.studies.publishing import publish_studies
    from flows.workers import run_all
    from warehouse.portfolio import load_settings
    from warehouse.published_hours import published_hours
    from warehouse.reading import check_warehouse

    settings = load_settings(folder)
    jobs = hotel_jobs(RunRequest(folder, as_of and as_of.date(), None, hotel or (), time_limit), settings)
    check_warehouse(folder)
    with console.progress("Forecasting the year", len(jobs)) as bar:
        forecasts = run_all(
            _forecast,
            [(job, published_hours(folder, job.hotel_id, job.horizon.as_of)) for job in jobs],
            lambda _: bar.advance(),
        )
    faults: dict[str, str] = {}
    tasks = []
    for job, forecast in zip(jobs, forecasts, strict=True):
        if isinstance(forecast, str):
            faults[job.hotel_id] = forecast
            continue
        tasks += [(job, department) for department in forecast[0]]
        for warning in forecast[1]:
            console.warn(f"{job.hotel_id}: {warning}")
    frames: dict[str, list[pl.DataFrame]] = {}
    if tasks:
        with console.progress("Rostering each department's year", len(tasks)) as bar:
            for (job, _), sized in zip(tasks, run_all(_size, tasks, lambda _: bar.advance()), strict=True):
                if isinstance(sized, str):
                    faults[job.hotel_id] = sized
                else:
                    frames.setdefault(job.hotel_id, []).append(sized)
    years = {hotel_id: pl.concat(parts) for hotel_id, parts in frames.items() if hotel_id not in faults}
    for hotel_id, fault in faults.items():
        console.error(f"{hotel_id} was not sized. {fault}")
    if not years:
        raise typer.Exit(2)
    publish_studies(folder, settings, {hotel_id: {"year_sizing": year} for hotel_id, year in years.items()})
    _print_years(jobs, years)
    raise typer.Exit(1 if faults else 0)


def _forecast(job: "HotelJob", recorded: "pl.DataFrame | None") -> tuple[list[bytes], list[str]] | str:
    """Each department's year, pickled so that only workers load the solver, and the warnings; or a fault."""
    from solvers.studies.sizing import years_to_size
    from warehouse.readers import read_hotel

    try:
        inputs = replace(read_hotel(job.folder, job.hotel_id, job.hotel), recorded_hours=recorded)
        years, issues = years_to_size(inputs, job.hotel, job.horizon)
    except InnshiftError as fault:
        return str(fault)
    return [pickle.dumps(year) for year in years], [str(issue) for issue in issues]


def _size(job: "HotelJob", department: bytes) -> "pl.DataFrame | str":
    from solvers.studies.sizing import size_year

    try:
        return size_year(pickle.loads(department), job.time_limit)
    except InnshiftError as fault:
        return str(fault)


def _proof(job: "HotelJob") -> str:
    from flows.printing import console
    from warehouse.reading import open_published

    with open_published(job.folder) as warehouse:
        query = "SELECT unproven_saving_after_allowance FROM kpi_year WHERE hotel_id = ?"
        unproven = (warehouse.execute(query, [job.hotel_id]).fetchone() or [None])[0]
    if unproven is None:
        return "With no worked hours and rates, the standards are untested defaults or settings."
    return f"Of the saving, {console.figure(unproven)} is unproven: the hours worked have not shown its pace."


def _print_years(jobs: Sequence["HotelJob"], years: Mapping[str, "pl.DataFrame"]) -> None:
    import polars as pl

    from flows.printing import console

    sums = {name: pl.when(pl.col(name).is_not_null().all()).then(pl.col(name).sum()) for name in _SUMS}
    for job in (job for job in jobs if job.hotel_id in years):
        year = years[job.hotel_id]
        months = year.group_by("month").agg(**sums).sort("month")
        rows = [[f"{month:%b %Y}", *map(console.figure, figures)] for month, *figures in months.iter_rows()]
        whole = ["Year", "", "", "", "", *map(console.figure, year.select(**sums).row(0)[4:])]
        label = console.synthetic_label(job.hotel.synthetic)
        console.print_table(_HEADERS, [*rows, None, whole], f"{job.hotel_id}, in {job.hotel.currency}{label}")
        console.say(_proof(job))
        if bought := year["agency_hours"].sum():
            console.say(
                f"The cost of posts includes {console.figure(bought)} h from agencies, for the peaks."
            )
        console.say()
    console.say("The saving is after the relief for leave and sickness that the posts need and today's staff")
    console.say("do not. Today's staff list is paid all year: if it holds seasonal staff, size again with a")
    console.say("staff file of those who stay.")
    console.say("Each role's figures are in the view year_sizing.")
