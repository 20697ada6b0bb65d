"""Read and validate everything in one hotel's data folder."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import date
from pathlib import Path

import polars as pl

from schemas.errors import DataIssue
from schemas.inputs import INPUT_COLUMNS, HotelInputs
from schemas.inputs.validation import validate
from schemas.settings.hotel import HotelSettings
from schemas.settings.own_standards import driver_column
from schemas.settings.rules import RULE_NAMES
from warehouse.portfolio.hotel_names import hotel_names
from warehouse.readers.drops import Drop, with_rows
from warehouse.readers.files.hotel_files import HotelFiles
from warehouse.readers.kinds.context import Context
from warehouse.readers.kinds.punches import round_punches
from warehouse.readers.merging import personnel
from warehouse.readers.merging.employment import merge_staff
from warehouse.readers.merging.file_order import oldest_first
from warehouse.readers.merging.leavers_hours import leavers_shifts, place_leavers_hours
from warehouse.readers.merging.movements import with_movements
from warehouse.readers.merging.request_days import days_withdrawn, days_written_off
from warehouse.readers.merging.roster_files import without_drafts
from warehouse.readers.merging.stray_rows import as_set_aside, stray_rows, without_rows
from warehouse.readers.names.departments import misspelt_roles, unknown_departments
from warehouse.readers.names.hotels import with_host_ids, with_hotel_ids
from warehouse.readers.names.people import People
from warehouse.readers.names.titles import Titles
from warehouse.readers.tables.hotel_shares import Hotels

# Staff and demand come first: they name the people and roles that the others refer to.
_READING_ORDER = (
    "staff",
    "demand",
    "roster",
    "requests",
    "work_orders",
    "reservations",
    "occupancy",
    "hours",
    "budget",
)
# These name no people, so a change of staff leaves their cached rows as they are.
_ABOUT_ROOMS = ("reservations", "occupancy")


def read_hotel(folder: Path, hotel_id: str, hotel: HotelSettings, *, may_write: bool = True) -> HotelInputs:
    """`folder` is the portfolio's. Bad data never raises: every problem is in the result's `issues`.

    Unless `may_write` is off, what is parsed is kept in the portfolio's cache for the next reading.
    """
    issues: list[DataIssue] = []
    try:
        hotel_files = HotelFiles(folder, hotel_id, hotel, issues, may_write=may_write)
    except OSError as error:
        problem = f"The folder data/{hotel_id} cannot be opened: {error.strerror}."
        return HotelInputs(issues=(DataIssue("error", problem, "Put the hotel's files there."),))
    context = Context(Titles(hotel), People(None))
    staff = None
    drops: dict[str, list[Drop]] = {}
    for kind in _READING_ORDER:
        if kind in _ABOUT_ROOMS:
            read = hotel_files.read(kind, Context(Titles(hotel), People(None)), None)
        else:
            read = hotel_files.read(kind, context, _staff_key(staff))
        ordered = oldest_first(with_rows(read), hotel.files.of(kind).day_first)
        drops[kind] = [drop for drop in read if drop.table.is_empty()] + ordered
        if kind == "staff":
            staff = merge_staff(ordered, hotel, [])
            context = replace(context, people=People(staff))
    hotel_files.tidy()
    inputs = _joined(folder, hotel_id, hotel, drops, context, [*issues])
    if hotel.as_of is None or not (strays := stray_rows(drops, inputs.errors, hotel.as_of)):
        return inputs
    drops = {kind: [without_rows(drop, strays) for drop in read] for kind, read in drops.items()}
    found = (issue for issue in inputs.errors if issue.is_of_row and (issue.file, issue.row) in strays)
    issues = [as_set_aside(issue, strays) for issue in (*issues, *found)]
    return _joined(folder, hotel_id, hotel, drops, context, issues)


def _joined(
    folder: Path,
    hotel_id: str,
    hotel: HotelSettings,
    drops: Mapping[str, Sequence[Drop]],
    context: Context,
    issues: list[DataIssue],
) -> HotelInputs:
    """One table of each kind, settled by the others and validated. `issues` are those of the reading."""
    tables: dict[str, pl.DataFrame] = {}
    in_force = {kind: with_rows(read) for kind, read in drops.items()}
    in_force["roster"], drafts = without_drafts(in_force["roster"], hotel.as_of)
    for kind, read in in_force.items():
        if (table := personnel.merge(kind, read, hotel, context.people, issues)) is not None:
            tables[kind] = table
    if "occupancy" in tables:
        tables["occupancy"], estimates = with_movements(
            tables["occupancy"], hotel.files.occupancy.mean_stay_nights
        )
        issues += estimates
    leavers = leavers_shifts(tables, in_force["staff"])
    place_leavers_hours(tables, in_force["staff"], issues)
    days_off = days_written_off(tables.get("roster"))
    personnel.settle(tables, in_force, hotel, issues)
    issues += _forecast_gone_by(tables.get("occupancy"), hotel.as_of)
    issues += unknown_departments(tables, context.titles, hotel_id, hotel)
    issues += misspelt_roles(tables, hotel)
    tables = {kind: _canonical(kind, table) for kind, table in tables.items()}
    if "staff" in tables:
        hotels = Hotels(hotel_names(folder))
        tables["staff"], unknown = with_hotel_ids(tables["staff"], hotel_id, hotels)
        issues += unknown
        if "roster" in tables:
            tables["roster"] = with_host_ids(tables["roster"], hotels)
    is_staff_whole = not any(drop.source.layout.startswith("not ") for drop in drops["staff"])
    headers = {
        file: names for read in drops.values() for drop in read for file, names in drop.headers.items()
    }
    found = validate(tables, hotel.rooms, is_staff_whole=is_staff_whole)
    issues = [_under_own_header(issue, headers) for issue in (*issues, *found)]
    files = tuple(
        replace(drop.source, modified=drop.modified) for kind in INPUT_COLUMNS for drop in drops[kind]
    )
    ordered = sorted(dict.fromkeys(issues), key=lambda issue: (issue.file or "", issue.row or 0))
    return HotelInputs(
        **tables,
        last_plan=None,
        leavers_shifts=leavers,
        days_off=days_off,
        withdrawn=days_withdrawn(in_force["requests"], hotel),
        draft_shifts=None if drafts is None else _canonical("roster", _as_unsettled(drafts)),
        files=files,
        issues=tuple(ordered),
    )


def _staff_key(staff: pl.DataFrame | None) -> int | None:
    """The same while the people are, whichever night's file lists them."""
    return (
        None
        if staff is None
        else int(staff.drop("file", "row", "series", strict=False).with_row_index().hash_rows().sum())
    )


def _forecast_gone_by(occupancy: pl.DataFrame | None, as_of: date | None) -> list[DataIssue]:
    """An export that marks its forecast shows how old it is, though its dates run on."""
    if occupancy is None or as_of is None:
        return []
    stale = occupancy.filter(~pl.col("is_history"), pl.col("date") <= as_of).sort("date")
    if stale.is_empty():
        return []
    problem = (
        f"The export looks stale: from {stale['date'][0]} it is a forecast, and the as-of date is {as_of}."
    )
    advice = "That forecast stands in for what happened. Export it again."
    return [DataIssue("warning", problem, advice, stale["file"][0], stale["row"][0])]


def _as_unsettled(drafts: pl.DataFrame) -> pl.DataFrame:
    """With the columns that settling the punches gives the roster's other rows."""
    blank = pl.DataFrame(schema=INPUT_COLUMNS["roster"])
    return pl.concat([blank, round_punches(drafts, None)], how="diagonal_relaxed")


def _canonical(kind: str, table: pl.DataFrame) -> pl.DataFrame:
    further = [rule for rule in RULE_NAMES if kind == "staff" and rule in table.columns]
    further += [name for name in table.columns if name.startswith(driver_column(""))]
    table = table.select(*(pl.col(name).cast(dtype) for name, dtype in INPUT_COLUMNS[kind].items()), *further)
    return table.sort("date") if kind == "occupancy" else table.rechunk()


def _under_own_header(issue: DataIssue, headers: Mapping[str, Mapping[str, str]]) -> DataIssue:
    return replace(issue, column=headers.get(issue.file or "", {}).get(issue.column or "", issue.column))
