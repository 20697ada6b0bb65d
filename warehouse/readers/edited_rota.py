"""The files that bear on a posting: an edited rota, and any that the latest run has not read."""

import re
from collections.abc import Collection
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import polars as pl

from schemas.errors import DataError, DataIssue, InnshiftError
from schemas.inputs import INPUT_COLUMNS
from schemas.inputs.validation import validate
from schemas.settings.hotel import HotelSettings
from warehouse.portfolio.hotel_names import hotel_names
from warehouse.readers.drops import with_rows
from warehouse.readers.files.hotel_files import HotelFiles
from warehouse.readers.formats import limits, open_file
from warehouse.readers.kinds.context import Context
from warehouse.readers.merging.employment import merge_staff
from warehouse.readers.merging.file_order import oldest_first
from warehouse.readers.merging.leavers import drop_leavers
from warehouse.readers.names.hotels import with_host_ids
from warehouse.readers.names.people import People
from warehouse.readers.names.titles import Titles
from warehouse.readers.tables.hotel_shares import Hotels

_LAST_POSTING = re.compile(r"^Rota for .* · (?:after posting (\d+)|before any posting)")


@dataclass(frozen=True)
class EditedRota:
    rows: pl.DataFrame  # of the roster, with an `absence` for each day that has no shift
    is_exported: bool  # innshift wrote it
    last_posting: int | None  # when it did, if its title still says
    warnings: list[DataIssue]


def read_edited_rota(folder: Path, hotel_id: str, hotel: HotelSettings, path: Path) -> EditedRota:
    """Names and roles are those of the hotel's staff file. Raises if any row is in error."""
    if not path.is_file():
        raise InnshiftError(f"There is no file {path}.")
    issues: list[DataIssue] = []
    hotel_files, titles = HotelFiles(folder, hotel_id, hotel, issues, may_write=False), Titles(hotel)
    lists = with_rows(hotel_files.read("staff", Context(titles, People(None)), None))
    staff = merge_staff(oldest_first(lists, hotel.files.staff.day_first), hotel, [])
    issues.clear()
    rows = hotel_files.read_file(path, "roster", Context(titles, People(staff))).table
    if staff is None:
        raise InnshiftError(f"The staff file of {hotel_id} cannot be read. `innshift check` says why.")
    if has_rows := rows.height:
        lacking = {**INPUT_COLUMNS["roster"], "absence": pl.String(), "is_written_off": pl.Boolean()}
        rows = rows.with_columns(
            pl.lit(None, kind).alias(name) for name, kind in lacking.items() if name not in rows
        )
        tables = {"staff": staff, "roster": rows}
        drop_leavers(tables, lists, hotel.as_of, issues)
        rows, is_shift = (
            with_host_ids(tables["roster"], Hotels(hotel_names(folder))),
            pl.col("absence").is_null(),
        )
        found = validate({"staff": staff, "roster": rows.filter(is_shift)}, hotel.rooms, is_staff_whole=True)
        issues += [each for each in found if each.file in set(rows["file"])]
        for file, row in rows.filter(is_shift, "is_open").select("file", "row").rows():
            issues.append(
                DataIssue("error", "The shift has no end.", "Give the time at which it ends.", file, row)
            )
    if any(issue.severity == "error" for issue in issues):
        raise DataError(issues)
    if not has_rows:
        raise InnshiftError(f"{path.name} has no shifts.")
    return EditedRota(rows, bool(rows["is_plan"].any()), _last_posting(path, hotel), issues)


def files_changed(folder: Path, hotel_id: str, hotel: HotelSettings, read: Collection[str]) -> list[Path]:
    """The hotel's files about its people whose hashes are not among those that a run has `read`."""
    with suppress(OSError, limits.UnreadableError):
        hotel_files = HotelFiles(folder, hotel_id, hotel, [], may_write=False)
        digests = hotel_files.own_digests(("staff", "roster", "requests", "hours"))
        return [path for path, digest in digests.items() if digest not in read]
    return []


def _last_posting(path: Path, hotel: HotelSettings) -> int | None:
    sheets = open_file(path, limits.most_rows("roster"), hotel.files.roster).sheets
    found = (_LAST_POSTING.match(cell) for sheet in sheets for line in sheet.head[:3] for cell in line)
    return min((int(each[1] or 0) for each in found if each), default=None)
