"""After the night is published: posts for the hotels that follow it unseen, and shows what came meanwhile."""

from collections.abc import Collection, Mapping
from pathlib import Path

import polars as pl

from flows.printing import console
from schemas.errors import InnshiftError
from warehouse.portfolio.paths import POSTINGS_FILE

_FILE_POSTER = "a rota saved into data/"
_POSTER = "innshift (post_automatically)"


def post_and_catch_up(
    folder: Path, automatic: Collection[str], overruled: Mapping[str, pl.DataFrame]
) -> None:
    """`overruled` are the proposed days that each hotel has written over in a rota that it saved back.

    The night is published by now, so a fault here costs only a warning.
    """
    if not (automatic or overruled or (folder / POSTINGS_FILE).exists()):
        return
    from dashboards.posting.desk import open_desks
    from dashboards.posting.posting import post
    from dashboards.posting.showing import show_postings
    from solvers.posting.changes import NewDay
    from solvers.posting.rows import cell_of

    try:
        for desk in open_desks(folder, overruled) if overruled else ():
            days = (
                (at, who, day)
                for at in desk.hotels
                if at in overruled
                for _, who, day in overruled[at].rows()
            )
            cells = (cell_of(desk.boards, at, who, desk.horizon.day_of(day)) for at, who, day in days)
            refused = [{cell: NewDay()} for cell in cells if cell and cell.day < desk.horizon.days]
            post(desk, {}, _FILE_POSTER, "refusing what was written over", refused=refused)
        for desk in open_desks(folder, automatic) if automatic else ():
            places = [place for place in desk.departments if place.hotel in automatic]
            try:
                post(desk, desk.proposal(places, since=desk.first_open_day), _POSTER, "the proposal")
            except InnshiftError as error:
                console.warn(f"{', '.join(desk.hotels)}: the proposal is not posted. {error}")
        for warning in show_postings(folder):
            console.warn(warning)
    except InnshiftError as error:
        console.warn(f"The run is published, but its views may lack the latest postings: {error}")
