"""After the night is published: posts for the hotels that follow it unseen, and shows what came meanwhile."""

from collections.abc import Collection
from pathlib import Path

from flows.printing import console
from schemas.errors import InnshiftError
from warehouse.portfolio.paths import POSTINGS_FILE

POSTER = "innshift (post_automatically)"


def post_and_catch_up(folder: Path, automatic: Collection[str]) -> None:
    """The night is published by now, so a fault here costs only a warning."""
    if not (automatic or (folder / POSTINGS_FILE).exists()):
        return
    from dashboards.posting.desk import open_desks
    from dashboards.posting.posting import post
    from dashboards.posting.showing import show_postings

    try:
        for desk in open_desks(folder, automatic) if automatic else ():
            places = [place for place in desk.departments if place.hotel in automatic]
            try:
                post(desk, desk.proposal(places, since=desk.first_open_day), POSTER, "the proposal")
            except InnshiftError as error:
                console.warn(f"{', '.join(desk.hotels)}: the proposal is not posted. {error}")
        for warning in show_postings(folder):
            console.warn(warning)
    except InnshiftError as error:
        console.warn(f"The run is published, but its views may lack the latest postings: {error}")
