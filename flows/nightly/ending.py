"""What follows publishing: posting for the hotels that follow the night unseen, and the exports.

The night is published by now, so a fault here, or a lack of time, costs only a warning.
"""

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

import polars as pl

from flows.nightly.deadline import Deadline
from flows.nightly.outcome import Outcome
from flows.nightly.request import HotelJob
from flows.printing import console
from flows.workers.steps import Say, Step, current_runner
from schemas.errors import InnshiftError
from schemas.settings.portfolio import Settings
from warehouse.portfolio.paths import POSTINGS_FILE

if TYPE_CHECKING:
    from dashboards.posting.desk import Desk

_FILE_POSTER = "a rota saved into data/"
_POSTER = "innshift (post_automatically)"
_DESKS_OPEN = 20  # hotels, whose boards are in memory together

# What the end of a run takes, with room for a slower machine.
_PUBLISHING_SECONDS, _PUBLISHING_SECONDS_A_GB = 1.5, 3.0
_SUMMARY_SECONDS, _SUMMARY_SECONDS_A_HOTEL = 1.5, 0.008
_POSTING_SECONDS_A_HOTEL, _EXPORTING_SECONDS_A_HOTEL = 1.0, 1.5
_ALERTING_SECONDS = 2.0
_MOST_SHARE_FOR_EXTRAS = 0.25  # of the deadline: plans come before posting and exports


def seconds_to_end(
    settings: Settings, jobs: Sequence[HotelJob], warehouse_bytes: int, deadline: float
) -> float:
    """The time to keep for all that follows planning."""
    extras = _POSTING_SECONDS_A_HOTEL * sum(job.hotel.replanning.post_automatically for job in jobs)
    extras += _EXPORTING_SECONDS_A_HOTEL * (len(settings.hotels) + 2) * settings.operations.refresh_exports
    extras += _ALERTING_SECONDS * bool(settings.operations.webhook_url)
    publishing = _PUBLISHING_SECONDS + _PUBLISHING_SECONDS_A_GB * warehouse_bytes / 1e9
    return (
        publishing
        + summary_seconds(settings)
        + (0 if settings.scenario else min(extras, _MOST_SHARE_FOR_EXTRAS * deadline))
    )


def summary_seconds(settings: Settings) -> float:
    return _SUMMARY_SECONDS + _SUMMARY_SECONDS_A_HOTEL * len(settings.hotels)


def end_night(
    folder: Path,
    settings: Settings,
    outcome: Outcome,
    overruled: Mapping[str, pl.DataFrame],
    deadline: Deadline,
    say: Say,
) -> None:
    """`overruled` are the proposed days that each hotel has written over in a rota that it saved back."""

    def in_time() -> None:
        if deadline.left() <= summary_seconds(settings):
            raise InnshiftError("The deadline came first.")

    def export(say: Say) -> None:
        from dashboards.exports.folder import write_exports
        from dashboards.published import read_published

        def exported(what: str) -> None:
            say(f"exported {what}")
            if what != "the report":
                in_time()

        in_time()
        with read_published(folder) as published:
            if published.hotels:
                write_exports(published, folder / "exports", exported)

    planned = () if settings.scenario else outcome.planned
    automatic = [
        each.hotel_id for each in planned if settings.hotels[each.hotel_id].replanning.post_automatically
    ]
    try:
        _post_and_catch_up(folder, automatic, overruled if planned else {}, in_time)
    except InnshiftError as error:
        console.warn(f"The run is published, but its views may lack the latest postings: {error}")
    try:
        if settings.operations.refresh_exports and not settings.scenario:
            current_runner.get()(Step("export", "portfolio", export), say)
    except Exception as error:
        console.warn(f"The run is published, but exports/ is out of date: {error}")


def _post_and_catch_up(
    folder: Path,
    automatic: Collection[str],
    overruled: Mapping[str, pl.DataFrame],
    in_time: Callable[[], None],
) -> None:
    if not (automatic or overruled or (folder / POSTINGS_FILE).exists()):
        return
    from dashboards.posting.posting import post
    from dashboards.posting.showing import show_postings
    from solvers.posting.changes import NewDay
    from solvers.posting.rows import cell_of

    for desk in _desks(folder, list(overruled)):
        days = (
            (at, who, day) for at in desk.hotels if at in overruled for _, who, day in overruled[at].rows()
        )
        cells = (cell_of(desk.boards, at, who, desk.horizon.day_of(day)) for at, who, day in days)
        refused = [{cell: NewDay()} for cell in cells if cell and cell.day < desk.horizon.days]
        post(desk, {}, _FILE_POSTER, "refusing what was written over", refused=refused)
    for desk in _desks(folder, list(automatic)):
        in_time()
        places = [place for place in desk.departments if place.hotel in automatic]
        try:
            post(desk, desk.proposal(places, since=desk.first_open_day), _POSTER, "the proposal")
        except InnshiftError as error:
            console.warn(f"{', '.join(desk.hotels)}: the proposal is not posted. {error}")
    for warning in show_postings(folder):
        console.warn(warning)


def _desks(folder: Path, hotels: list[str]) -> Iterator["Desk"]:
    """The desk of each of these hotels, and a pool's only once."""
    from dashboards.posting.desk import open_desks

    while hotels:
        desks = open_desks(folder, hotels[:_DESKS_OPEN])
        opened = {hotel for desk in desks for hotel in desk.hotels}
        hotels = [each for each in hotels[_DESKS_OPEN:] if each not in opened]
        yield from desks
