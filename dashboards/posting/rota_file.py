"""An edited rota as changes to post."""

from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass
from datetime import date
from pathlib import Path
from typing import Any

from dashboards.posting.desk import Desk, EditedShift, PostingError
from dashboards.posting.posting import ConflictError
from schemas.errors import DataIssue
from schemas.settings.hotel import HotelSettings
from solvers.model import Place
from solvers.posting.board import RotaCell
from solvers.posting.changes import Absence, NewDay
from solvers.posting.differences import is_same_day
from warehouse.readers.edited_rota import read_edited_rota
from warehouse.rosters.postings import open_postings


@dataclass(frozen=True)
class RotaEdit:
    changes: dict[RotaCell, NewDay]
    overruled: dict[RotaCell, NewDay]  # the drafts that the manager wrote over
    warnings: list[DataIssue]


def edit_from(
    desk: Desk,
    file: Path,
    hotel_id: str,
    hotel: HotelSettings,
    places: Collection[Place],
    to: date | None,
    what: str,
) -> RotaEdit:
    """The file's days for these departments, up to `to`. Those that are past are left out.

    `what` is how a posting of this file is described: only someone else's makes an exported rota stale.
    """
    rota, horizon = read_edited_rota(desk.folder, hotel_id, hotel, file), desk.horizon
    by_cell: dict[RotaCell, list[dict[str, Any]]] = defaultdict(list)
    for row in rota.rows.iter_rows(named=True):
        is_blank = row["absence"] == "off" and not row["is_written_off"]
        if horizon.first <= row["date"] <= (to or date.max) and not (is_blank and not rota.is_exported):
            if row["absence"] and (
                row["date"] > horizon.last or not _is_known(desk, hotel_id, row["employee_id"])
            ):
                continue
            by_cell[desk.cell(hotel_id, row["employee_id"], row["date"])].append(row)
    changes = {}
    for cell, rows in by_cell.items():
        person = desk.boards[cell.home].people[cell.person]
        shifts = [_shift(row) for row in rows if not row["absence"]]
        is_away = any(ask.is_absence and ask.is_whole_day and ask.day == cell.day for ask in person.requests)
        kind = next((row["absence"] for row in rows if row["absence"] not in (None, "off")), None)
        is_empty = not shifts and not kind and not any(row["is_written_off"] for row in rows)
        if (
            cell.home in places
            and (shifts or person.on(cell.day).employed)
            and not (is_empty and not desk.shown(cell))
        ):
            changes[cell] = desk.edit(cell, shifts, Absence(kind) if kind and not is_away else None)
    if not changes:
        raise PostingError(
            f"{file.name} has none of the planned days, {horizon.first} to {horizon.last}, to post."
        )
    if rota.last_posting is not None:
        _refuse_if_stale(desk, changes, rota.last_posting, what)
    overruled = {
        cell: NewDay(desk.shown(cell))
        for cell, change in changes.items()
        if rota.is_exported and not desk.boards[cell.home].day(cell.person, cell.day).is_binding
        if not is_same_day(desk.shown(cell), change.duties)
    }
    if rota.is_exported:  # it shows the visitors too, though only their own rota can change their shifts
        days = sorted(horizon.date_of(cell.day) for cell in changes)
        visits = desk.proposal({cell.home for cell in changes}, days[-1], days[0])
        homes = {cell.home for cell in changes}
        changes |= {cell: NewDay(desk.shown(cell)) for cell in visits if cell.home not in homes}
    return RotaEdit(changes, overruled, rota.warnings)


def _is_known(desk: Desk, hotel_id: str, person: str) -> bool:
    return any(person in board.people for place, board in desk.boards.items() if place.hotel == hotel_id)


def _shift(row: dict[str, Any]) -> EditedShift:
    return EditedShift.for_job(row["start"], row["end"], row["break_minutes"], row["role"])


def _refuse_if_stale(desk: Desk, changes: dict[RotaCell, NewDay], exported_after: int, what: str) -> None:
    """An old copy of the rota would silently undo what has been posted since it was exported."""
    with open_postings(desk.folder) as postings:
        later = postings.days(desk.hotels, desk.horizon.first, after=exported_after)
        others = later.join(postings.log().filter(what=what), on="posting_id", how="anti")
    since = {
        (who, desk.horizon.day_of(day)): by
        for who, day, by in others.select("employee_id", "date", "posted_by").rows()
    }
    undone = [
        f"{cell.person} on {desk.horizon.date_of(cell.day)}, by {since[cell[1:]]}"
        for cell, change in changes.items()
        if cell[1:] in since and not is_same_day(desk.shown(cell), change.duties)
    ]
    if undone:
        raise ConflictError(undone)
