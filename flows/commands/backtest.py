"""`innshift backtest`."""

import pickle
from datetime import date, datetime
from typing import TYPE_CHECKING, Annotated, Any

import typer

from flows.options import Folder, Hotels, positive, sensible_date
from schemas.errors import InnshiftError

if TYPE_CHECKING:
    import polars as pl

    from flows.nightly.request import HotelJob
    from schemas.horizon import Horizon

Tables = dict[str, "pl.DataFrame"]

# Each week takes six solves.
_TIME_LIMIT_SECONDS = 2.0
_QUANTILES = (0.1, 0.5, 0.8, 0.95)
_PLANNERS = {
    "innshift": "innshift",
    "weekly_flex": "Manager who flexes weekly",
    "fixed_roster": "Manager with a fixed roster",
}


def _day_option(flag: str, help_text: str) -> Any:
    return typer.Option(flag, formats=["%Y-%m-%d"], metavar="DATE", callback=sensible_date, help=help_text)


def command(
    folder: Folder,
    first: Annotated[datetime, _day_option("--from", "The first day of the first week, as 2026-01-05.")],
    last: Annotated[datetime, _day_option("--to", "The last day. A part of a week before it is left out.")],
    hotel: Hotels = None,
    time_limit: Annotated[
        float, typer.Option(metavar="S", callback=positive, help="The most seconds for one solve.")
    ] = _TIME_LIMIT_SECONDS,
    fixed_team: Annotated[
        bool,
        typer.Option("--fixed-team", help="Keep today's staff throughout, and replan through each week."),
    ] = False,
    quantile: Annotated[
        list[float] | None,
        typer.Option(metavar="Q", help="With --fixed-team: a quantile to staff for. May be repeated."),
    ] = None,
    replan_every: Annotated[
        int | None, typer.Option(metavar="N", min=1, max=7, help="With --fixed-team: nights between replans.")
    ] = None,
) -> None:
    """Replay past weeks: plan with what was known, then score against what happened.

    Exit code 0: every hotel was replayed. 1: some hotel failed, and the others were published. 2: nothing
    was done.
    """
    from flows.nightly.request import RunRequest, hotel_jobs, last_finished_day
    from flows.printing import console
    from flows.studies import fixed_team as fixed_team_study
    from flows.studies.publishing import publish_studies
    from warehouse.portfolio import load_settings
    from warehouse.store import check_warehouse

    if (last - first).days < 6:
        raise InnshiftError("--from and --to must span at least seven days, --from first.")
    if not fixed_team and (quantile or replan_every):
        raise InnshiftError("--quantile and --replan-every go with --fixed-team.")
    if not all(0.01 <= each <= 0.99 for each in quantile or ()):
        raise InnshiftError("A --quantile is from 0.01 to 0.99, such as 0.8.")
    settings = load_settings(folder)
    jobs = hotel_jobs(RunRequest(folder, hotels=hotel or (), time_limit=time_limit), settings)
    check_warehouse(folder)
    studies = {}
    for job in jobs:
        try:
            if last.date() > last_finished_day(job.hotel.timezone):
                raise InnshiftError(f"{last.date()} is not over yet. Choose an earlier --to.")
            if fixed_team:
                quantiles = sorted(set(quantile or _QUANTILES))
                scores = fixed_team_study.replay(job, first.date(), last.date(), quantiles, replan_every or 1)
                studies[job.hotel_id] = {"backtest_fixed_team": scores}
            else:
                studies[job.hotel_id] = _replay(job, first.date(), last.date())
        except InnshiftError as fault:
            console.error(f"{job.hotel_id} was not replayed. {fault}")
    if not studies:
        raise typer.Exit(2)
    publish_studies(folder, settings, studies)
    for job in (job for job in jobs if job.hotel_id in studies):
        if fixed_team:
            fixed_team_study.print_study(job, studies[job.hotel_id]["backtest_fixed_team"])
        else:
            _print_study(job, studies[job.hotel_id])
    (fixed_team_study.print_notes if fixed_team else _print_notes)()
    raise typer.Exit(0 if len(studies) == len(jobs) else 1)


def _replay(job: "HotelJob", first: date, last: date) -> Tables:
    import polars as pl

    from flows.printing import console
    from flows.workers import run_all

    with console.progress(f"{job.hotel_id}: reading, and making the fixed roster"):
        [(replay, weeks, warnings)] = run_all(_prepare, [(job, first, last)])
    for warning in warnings:
        console.warn(f"{job.hotel_id}: {warning}")
    with console.progress(f"{job.hotel_id}: replaying weeks", len(weeks)) as bar:
        replayed = run_all(_replay_week, [(replay, week) for week in weeks], lambda _: bar.advance())
    return {name: pl.concat(tables[name] for tables in replayed) for name in replayed[0]}


def _prepare(job: "HotelJob", first: date, last: date) -> tuple[bytes, tuple["Horizon", ...], list[str]]:
    """The replay, pickled so that only workers load the solver; its weeks; and its warnings."""
    from solvers.studies.backtest import prepare_replay
    from warehouse.readers import read_hotel

    inputs = read_hotel(job.folder, job.hotel_id, job.hotel)
    replay = prepare_replay(inputs, job.hotel, job.horizon, first, last, job.time_limit)
    return pickle.dumps(replay), replay.weeks, [str(issue) for issue in replay.issues]


def _replay_week(replay: bytes, week: "Horizon") -> Tables:
    from solvers.studies.backtest import replay_week

    return replay_week(pickle.loads(replay), week)


def _print_study(job: "HotelJob", tables: Tables) -> None:
    import polars as pl

    from flows.printing import console

    scores, forecasts = tables["backtest"], tables["backtest_forecast"]
    rows = []
    for planner, name in _PLANNERS.items():
        own = scores.filter(planner=planner)
        paid, needed, short = own.select(pl.col("paid_hours", "demand_hours", "short_hours").sum()).row(0)
        cost = None if own["cost"].has_nulls() else own["cost"].sum()
        share = f"{short / needed:.1%}" if needed else None
        rows.append([name, *map(console.figure, (paid, cost, short)), share])
    weeks = console.count(scores["as_of"].n_unique(), "week")
    label = console.synthetic_label(job.hotel.synthetic)
    headers = ("Planner", "Paid hours", f"Cost, {job.hotel.currency}", "Short hours", "Of the work")
    console.print_table(headers, rows, f"{job.hotel_id}, {weeks} from {forecasts['date'][0]}{label}")
    miss, inside = (
        forecasts.filter(series="rooms_occupied")
        .select(
            miss=(pl.col("forecast") - pl.col("actual")).abs().mean(),
            inside=pl.col("actual").is_between("low", "high").mean(),
        )
        .row(0)
    )
    console.say(
        f"The forecast was out by {miss:.1f} rooms a night; its 80% interval held {inside:.0%} of them."
    )
    if cut_short := scores.filter(status="time limit").height:
        rosters = f"{cut_short} of {scores.height} rosters"
        console.say(f"{rosters} were the best found in {job.time_limit:g} s; --time-limit may improve them.")
    if scores["cost"].has_nulls():
        console.say("For costs, add a staff file or set pay.hourly_rates.")
    console.say()


def _print_notes() -> None:
    from flows.printing import console

    console.say("Both managers are synthetic. innshift and the flexing manager choose a team anew each week,")
    console.say("which no hotel can, so their lead over the fixed roster is not a saving: see --fixed-team.")
    console.say("Each week's figures are in the views backtest and backtest_forecast.")
