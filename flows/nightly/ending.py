"""What follows publishing: posting for the hotels that follow the night unseen, and the exports.

The night is published by now, so a fault here, or a lack of time, costs only a warning.
"""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from pathlib import Path

import polars as pl

from flows.nightly.deadline import Deadline
from flows.nightly.outcome import Outcome
from flows.nightly.request import HotelJob
from flows.printing import console
from flows.printing.warnings import named
from flows.workers.steps import Say, Step, current_runner
from schemas.errors import InnshiftError
from schemas.settings.portfolio import Settings
from warehouse.portfolio.paths import POSTINGS_FILE, WAREHOUSE_FILE
from warehouse.store.draft import HOTELS_A_CHECKPOINT

_FILE_POSTER = "a rota saved into data/"
_POSTER = "innshift (post_automatically)"

# What the end of a run takes, with room for a slower machine.
_PUBLISHING_SECONDS, _PUBLISHING_SECONDS_A_GB = 1.5, 2.0
_STORING_SECONDS_A_HOTEL = 0.06  # for those since the last checkpoint
_SUMMARY_SECONDS, _SUMMARY_SECONDS_A_HOTEL = 1.5, 0.005
_POSTING_SECONDS_A_HOTEL = 1.0
_ROTA_SECONDS, _TABLES_SECONDS, _TABLES_SECONDS_A_HOTEL = 1.5, 3.0, 0.05  # of the exports
_ALERTING_SECONDS = 2.0
_MOST_SHARE_FOR_EXTRAS = 0.25  # of the deadline: plans come before posting and exports


def seconds_to_end(folder: Path, settings: Settings, jobs: Sequence[HotelJob], deadline: float) -> float:
    """The time to keep for all that follows planning."""
    storing = _STORING_SECONDS_A_HOTEL * min(len(jobs), HOTELS_A_CHECKPOINT)
    extras = _ALERTING_SECONDS * bool(settings.operations.webhook_url)
    if not settings.scenario:
        extras += _POSTING_SECONDS_A_HOTEL * sum(job.hotel.replanning.post_automatically for job in jobs)
        exports = _ROTA_SECONDS * len(settings.hotels) + _tables_seconds(settings)
        extras += exports * settings.operations.refresh_exports
    extras = min(extras, _MOST_SHARE_FOR_EXTRAS * deadline)
    return storing + _publishing_seconds(folder) + extras + summary_seconds(settings)


def summary_seconds(settings: Settings) -> float:
    return _SUMMARY_SECONDS + _SUMMARY_SECONDS_A_HOTEL * len(settings.hotels)


def _publishing_seconds(folder: Path) -> float:
    size = file.stat().st_size if (file := folder / WAREHOUSE_FILE).exists() else 0
    return _PUBLISHING_SECONDS + _PUBLISHING_SECONDS_A_GB * size / 1e9


def _tables_seconds(settings: Settings) -> float:
    return _TABLES_SECONDS + _TABLES_SECONDS_A_HOTEL * len(settings.hotels)


def end_night(
    folder: Path,
    settings: Settings,
    outcome: Outcome,
    overruled: Mapping[str, pl.DataFrame],
    deadline: Deadline,
    say: Say,
) -> None:
    """`overruled` are the proposed days that each hotel has written over in a rota that it saved back."""

    def spare() -> float:
        return deadline.left() - summary_seconds(settings)

    def export(say: Say) -> None:
        from dashboards.exports.folder import write_exports
        from dashboards.published import read_published

        def go_on(done: str = "") -> None:
            say(f"exported {done}" if done else "exporting")
            if done != "the report" and spare() < _tables_seconds(settings):
                raise InnshiftError("The deadline came first.")

        go_on()
        with read_published(folder) as published:
            if published.hotels:
                write_exports(published, folder / "exports", go_on)

    planned = [] if settings.scenario else [hotel.hotel_id for hotel in outcome.planned]
    automatic = [each for each in planned if settings.hotels[each].replanning.post_automatically]
    try:
        _post_and_catch_up(folder, automatic, overruled if planned else {}, spare)
    except InnshiftError as error:
        console.warn(f"The run is published, but its views may lack the latest postings: {error}")
    try:
        if settings.operations.refresh_exports and not settings.scenario:
            current_runner.get()(Step("export", "portfolio", export), say)
    except Exception as error:
        console.warn(f"The run is published, but exports/ is out of date: {error}")


def _post_and_catch_up(
    folder: Path, automatic: Sequence[str], overruled: Mapping[str, pl.DataFrame], spare: Callable[[], float]
) -> None:
    if not (automatic or overruled or (folder / POSTINGS_FILE).exists()):
        return
    from dashboards.posting.desk import open_desks
    from dashboards.posting.posting import post
    from dashboards.posting.showing import each_desk, show_postings
    from solvers.posting.changes import NewDay
    from solvers.posting.rows import cell_of

    for desk in each_desk(partial(open_desks, folder), list(overruled)):
        days = (
            (at, who, day) for at in desk.hotels if at in overruled for _, who, day in overruled[at].rows()
        )
        cells = (cell_of(desk.boards, at, who, desk.horizon.day_of(day)) for at, who, day in days)
        refused = [{cell: NewDay()} for cell in cells if cell and cell.day < desk.horizon.days]
        post(desk, {}, _FILE_POSTER, "refusing what was written over", refused=refused)
    swapping, unposted = _publishing_seconds(folder), list(automatic)
    for_showing = max(spare() / 2, swapping)  # which takes about as long as posting
    for desk in each_desk(partial(open_desks, folder), automatic):
        if spare() < for_showing:
            console.warn(f"{named(unposted)}: the deadline came before the proposal was posted.")
            break
        places = [place for place in desk.departments if place.hotel in automatic]
        try:
            post(desk, desk.proposal(places, since=desk.first_open_day), _POSTER, "the proposal")
        except InnshiftError as error:
            console.warn(f"{', '.join(desk.hotels)}: the proposal is not posted. {error}")
        unposted = [each for each in unposted if each not in desk.hotels]
    for warning in show_postings(folder, lambda: spare() < swapping):
        console.warn(warning)
