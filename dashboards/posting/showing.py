"""Brings what has been posted into the views, without a run."""

from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from dashboards.exports.folder import write_rotas
from dashboards.posting.desk import Desk, read_desks
from dashboards.published import read_published
from schemas.errors import InnshiftError
from schemas.results.night import RESULT_TABLES, HotelTimeline
from schemas.results.timeline import TIMELINE
from solvers.posting.packing import packed
from solvers.posting.rows import timeline_rows
from solvers.posting.standby import standby_rows
from warehouse.errors import WarehouseBusyError
from warehouse.reading import open_published
from warehouse.rosters.postings import open_postings
from warehouse.store.timeline import amending, hotels_behind, write_standby, write_timeline

_WAIT_SECONDS = 10  # for another posting's turn. A run keeps the warehouse far longer.
_DESKS_OPEN = 10
_LATE = "The deadline came before the views showed every posting. `innshift export` brings them in."


def show_and_export(folder: Path, hotels: Collection[str]) -> list[str]:
    """Updates the views and these hotels' files in `exports/`. The posting stands, so faults are warnings."""
    try:
        warnings = show_postings(folder)
        with read_published(folder) as published:
            write_rotas(published, folder / "exports", hotels)
    except InnshiftError as error:
        return [
            f"It is posted, but the views or exports/ are out of date: {error} `innshift export` mends both."
        ]
    return warnings


def each_desk(open_some: Callable[[Sequence[str]], list[Desk]], hotels: Sequence[str]) -> Iterator[Desk]:
    """The desk of each of these hotels, and a pool's only once. Only a few are in memory together."""
    while hotels:
        desks = open_some(hotels[:_DESKS_OPEN])
        opened = {hotel for desk in desks for hotel in desk.hotels}
        hotels = [each for each in hotels[_DESKS_OPEN:] if each not in opened]
        yield from desks


def show_postings(folder: Path, is_late: Callable[[], bool] = lambda: False) -> list[str]:
    """Updates `roster_in_force`, `rota`, `standby`, `agency_orders` and `postings`. Gives any warnings."""
    with open_published(folder) as connection:
        if not hotels_behind(connection, folder):
            return []
    if is_late():
        return [_LATE]
    warnings: list[str] = []
    try:
        with amending(folder, _WAIT_SECONDS, warnings) as connection:
            for desk in each_desk(partial(read_desks, connection, folder), hotels_behind(connection, folder)):
                if is_late():
                    warnings.append(_LATE)
                    break
                with open_postings(folder) as postings:
                    desk = desk.caught_up(postings)
                for stored in desk.stored:
                    own = [board for place, board in desk.boards.items() if place.hotel == stored.hotel_id]
                    days = TIMELINE.frame(row for board in own for row in timeline_rows(board))
                    stored = replace(stored, last_posting=desk.last_posting)
                    write_timeline(connection, stored, HotelTimeline(days, packed(own)))
                    standby = RESULT_TABLES["standby"].frame(standby_rows(desk.boards, stored.hotel_id))
                    write_standby(connection, stored, standby)
    except WarehouseBusyError:
        return ["A run is writing the warehouse. The views and the rotas will show the posting when it ends."]
    return warnings
