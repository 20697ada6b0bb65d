"""Read and validate everything in one hotel's data folder."""

from collections.abc import Mapping
from dataclasses import replace
from datetime import date
from pathlib import Path

import polars as pl

from schemas.errors import DataIssue
from schemas.inputs import INPUT_COLUMNS, HotelInputs
from schemas.settings.hotel import HotelSettings
from schemas.settings.rules import RULE_NAMES
from schemas.tables import validate
from warehouse.portfolio import hotel_folder
from warehouse.readers.age import oldest_first
from warehouse.readers.departments import misspelt_roles, unknown_departments
from warehouse.readers.file import Drop, read_file
from warehouse.readers.folder import files_by_kind, shown_name
from warehouse.readers.kinds.context import Context
from warehouse.readers.overlap import merge
from warehouse.readers.people import People
from warehouse.readers.rows import Origin
from warehouse.readers.titles import Titles

# Staff and demand come first: they name the people and roles that the others refer to.
_READING_ORDER = ("staff", "demand", "roster", "requests", "work_orders", "reservations", "occupancy")


def read_hotel(folder: Path, hotel_id: str, hotel: HotelSettings) -> HotelInputs:
    """`folder` is the portfolio's. Bad data never raises: every problem is in the result's `issues`."""
    issues: list[DataIssue] = []
    try:
        paths = files_by_kind(hotel_folder(folder, hotel_id), issues)
    except OSError as error:
        problem = f"The folder data/{hotel_id} cannot be opened: {error.strerror}."
        return HotelInputs(issues=(DataIssue("error", problem, "Put the hotel's files there."),))
    context = Context(Titles(hotel), People(None))
    tables: dict[str, pl.DataFrame] = {}
    drops: dict[str, list[Drop]] = {}
    for kind in _READING_ORDER:
        read = [
            read_file(path, Origin(shown_name(path), kind, hotel_id, hotel, issues), context)
            for path in paths[kind]
        ]
        with_rows = oldest_first(
            [drop for drop in read if drop.table is not None], hotel.files.of(kind).day_first
        )
        drops[kind] = [drop for drop in read if drop.table is None] + with_rows
        if (table := merge(kind, with_rows, context.people, issues)) is not None:
            tables[kind] = table
        if kind == "staff" and table is not None:
            context = replace(context, people=People(table))
    _drop_leavers(tables, drops["staff"])
    _move_absences(tables)
    issues += _forecast_gone_by(tables.get("occupancy"), hotel.as_of)
    issues += unknown_departments(tables, context.titles)
    issues += misspelt_roles(tables, hotel)
    tables = {kind: _canonical(kind, table) for kind, table in tables.items()}
    is_staff_whole = not any(drop.source.layout.startswith("not ") for drop in drops["staff"])
    headers = {
        file: names
        for read in drops.values()
        for drop in read
        for file, names in (drop.headers or {}).items()
    }
    found = validate(tables, hotel.rooms, is_staff_whole=is_staff_whole)
    issues += [_under_own_header(issue, headers) for issue in found]
    files = tuple(drop.source for kind in INPUT_COLUMNS for drop in drops[kind])
    ordered = sorted(dict.fromkeys(issues), key=lambda issue: (issue.file or "", issue.row or 0))
    return HotelInputs(**tables, files=files, issues=tuple(ordered))


def _drop_leavers(tables: dict[str, pl.DataFrame], staff_drops: list[Drop]) -> None:
    """Someone who is only in a replaced staff file is not unknown, but their shifts no longer count."""
    listed = {
        person for drop in staff_drops if drop.table is not None for person in drop.table["employee_id"]
    }
    leavers = listed - set(tables["staff"]["employee_id"]) if listed else set()
    for kind in ("roster", "requests"):
        if leavers and kind in tables:
            tables[kind] = tables[kind].filter(~pl.col("employee_id").is_in(leavers).fill_null(False))


def _move_absences(tables: dict[str, pl.DataFrame]) -> None:
    """A rota's leave becomes requests, unless the requests already say why the person is away."""
    if "roster" not in tables or "absence" not in tables["roster"].columns:
        return
    rota = tables.pop("roster")
    if (shifts := rota.filter(pl.col("absence").is_null())).height:
        tables["roster"] = shifts
    day = ["employee_id", "date"]
    away = rota.filter(pl.col("absence") != "off").select(*day, "file", "row", kind="absence")
    requests = tables.get("requests", pl.DataFrame(schema=INPUT_COLUMNS["requests"]))
    away = away.unique(day, maintain_order=True).join(
        requests.filter(pl.col("kind").is_in(["leave", "unavailable"])),
        on=day,
        how="anti",
        maintain_order="left",
    )
    if away.height:
        tables["requests"] = pl.concat([requests, away], how="diagonal")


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


def _canonical(kind: str, table: pl.DataFrame) -> pl.DataFrame:
    rules = [rule for rule in RULE_NAMES if kind == "staff" and rule in table.columns]
    table = table.select(*(pl.col(name).cast(dtype) for name, dtype in INPUT_COLUMNS[kind].items()), *rules)
    return table.sort("date") if kind == "occupancy" else table.rechunk()


def _under_own_header(issue: DataIssue, headers: Mapping[str, Mapping[str, str]]) -> DataIssue:
    return replace(issue, column=headers.get(issue.file or "", {}).get(issue.column or "", issue.column))
