"""`innshift backtest`."""

from datetime import datetime
from typing import Annotated

import typer

from flows.options import Folder, Hotels, day_option, positive
from schemas.errors import InnshiftError

# Each week takes six solves.
_TIME_LIMIT_SECONDS = 2.0
_QUANTILES = (0.1, 0.5, 0.8, 0.95)


def command(
    folder: Folder,
    first: Annotated[datetime, day_option("The first day of the first week, as 2026-01-05.", "--from")],
    last: Annotated[datetime, day_option("The last day. A part of a week before it is left out.", "--to")],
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
    from flows.printing import backtest as weekly_report
    from flows.printing import console
    from flows.printing import fixed_team as fixed_team_report
    from flows.studies import backtest as study
    from flows.studies import fixed_team as fixed_team_study
    from flows.studies.publishing import publish_studies
    from flows.studies.running import exit_code
    from warehouse.portfolio import load_settings
    from warehouse.reading import check_warehouse

    if (last - first).days < 6:
        raise InnshiftError("--from and --to must span at least seven days, --from first.")
    if not fixed_team and (quantile or replan_every):
        raise InnshiftError("--quantile and --replan-every go with --fixed-team.")
    if not all(0.01 <= each <= 0.99 for each in quantile or ()):
        raise InnshiftError("A --quantile is from 0.01 to 0.99, such as 0.8.")
    settings = load_settings(folder)
    jobs = hotel_jobs(RunRequest(folder, hotels=hotel or (), time_limit=time_limit), settings)
    check_warehouse(folder)
    studies, span, quantiles = {}, (first.date(), last.date()), sorted(set(quantile or _QUANTILES))
    for job in jobs:
        try:
            if last.date() > last_finished_day(job.hotel.timezone):
                raise InnshiftError(f"{last.date()} is not over yet. Choose an earlier --to.")
            if fixed_team:
                studies[job.hotel_id] = fixed_team_study.replay(job, *span, quantiles, replan_every or 1)
            else:
                studies[job.hotel_id] = study.replay(job, *span)
        except InnshiftError as fault:
            console.error(f"{job.hotel_id} was not replayed. {fault}")
    if not studies:
        raise typer.Exit(2)
    publish_studies(folder, settings, studies)
    report = fixed_team_report if fixed_team else weekly_report
    for job in (job for job in jobs if job.hotel_id in studies):
        report.print_study(job, studies[job.hotel_id])
    report.print_notes()
    raise typer.Exit(exit_code(len(studies), len(jobs)))
