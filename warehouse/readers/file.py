"""Read one file into a table of its kind."""

import hashlib
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from pathlib import Path

import polars as pl

from schemas.inputs import SourceFile
from warehouse.readers import limits
from warehouse.readers.body import read_body
from warehouse.readers.formats import file_faults, open_sheets
from warehouse.readers.formats.sheet import Sheet
from warehouse.readers.grid import read_grid
from warehouse.readers.kinds import demand, occupancy, requests, reservations, roster, staff, work_orders
from warehouse.readers.kinds.context import Context
from warehouse.readers.layout import Match, find_header
from warehouse.readers.layouts import export_layouts, own_layout, with_mapping
from warehouse.readers.rows import Origin, Rows, Severity
from warehouse.readers.unrecognised import note_unread_columns, note_unrecognised

_READERS: Mapping[str, Callable[[Rows, Context], pl.DataFrame]] = {
    "reservations": reservations.read,
    "occupancy": occupancy.read,
    "staff": staff.read,
    "roster": roster.read,
    "requests": requests.read,
    "demand": demand.read,
    "work_orders": work_orders.read,
}
_OFTEN_EMPTY = ("requests", "demand", "work_orders")


@dataclass(frozen=True)
class Drop:
    """One file's rows, before they meet those of the other files of its kind."""

    source: SourceFile
    table: pl.DataFrame | None  # None if it has no rows, or could not be read
    modified: float = 0
    headers: Mapping[str, Mapping[str, str]] | None = None  # by the `file` of its rows, then by column


def read_file(path: Path, origin: Origin, context: Context) -> Drop:
    source = SourceFile(origin.file, origin.kind, "not read", "", 0)
    try:
        with file_faults():
            sheets = open_sheets(path, limits.most_rows(origin.kind), origin.settings.encoding)
            with path.open("rb") as stream:
                source = replace(source, sha256=hashlib.file_digest(stream, "sha256").hexdigest())
            return replace(_read_sheets(sheets, source, origin, context), modified=path.stat().st_mtime)
    except limits.UnreadableError as error:
        origin.note("error", error.problem, error.advice, error.row)
        return Drop(source, None)


def _read_sheets(sheets: list[Sheet], source: SourceFile, origin: Origin, context: Context) -> Drop:
    if not any(any(row) for sheet in sheets for row in sheet.head):
        severity: Severity = "warning" if origin.kind in _OFTEN_EMPTY else "error"
        origin.note(severity, "The file is empty.", "Export it again, or remove it.")
        return Drop(replace(source, layout="empty"), None)
    tables, layouts, headers = [], [], {}
    skipped = []
    for sheet in sheets:
        part = replace(origin, file=f"{origin.file} [{sheet.name}]") if sheet.name else origin
        if (match := _match(sheet, origin)) is not None:
            rows = _rows(sheet, match, part)
            tables.append(_READERS[origin.kind](rows, context))
            layouts.append(match.layout.name)
            headers[part.file] = rows.headers
        elif origin.kind == "roster" and (rota := read_grid(sheet, part, context)) is not None:
            tables.append(rota)
            layouts.append("names-by-dates rota")
        else:
            skipped.append(sheet)
            continue
        if sheet.is_encoding_doubtful and origin.kind not in ("reservations", "occupancy"):
            advice = "If names look wrong, name the code page:" + origin.setting('encoding = "cp1251"')
            origin.note("warning", "The file was read as Windows-1252, which it may not be.", advice)
        if sheet.name is None:
            break  # the other sheets are this same text, split at other delimiters
    if not tables:
        note_unrecognised(sheets, origin)
        return Drop(replace(source, layout="not recognised"), None)
    for sheet in skipped:
        if sheet.name and sum(sum(map(bool, row)) > 2 for row in sheet.head) > 1:
            problem = f"The sheet {sheet.name!r} is not read: it has no header of {origin.kind}."
            origin.note(
                "warning", problem, "If it is input, give it the header of the other sheets; else hide it."
            )
    table = _joined(tables)
    source = _described(replace(source, layout=", ".join(dict.fromkeys(layouts))), table)
    return Drop(source, table if table.height else None, headers=headers)


def _match(sheet: Sheet, origin: Origin) -> Match | None:
    layouts = [
        own_layout(origin.kind),
        *(layout for layout in export_layouts() if layout.kind == origin.kind),
    ]
    mapped = [with_mapping(layout, origin.settings) for layout in layouts]
    return find_header(sheet.head, mapped) or find_header(sheet.head, layouts)


def _rows(sheet: Sheet, match: Match, origin: Origin) -> Rows:
    header = sheet.head[match.header_row]
    note_unread_columns(sheet, match, origin)
    cells, issues = read_body(sheet, match, origin.file)
    origin.issues.extend(issues)
    return Rows(
        origin,
        match.layout,
        cells,
        {column: header[place] for column, place in match.positions.items()},
        sheet.writes_decimal_point,
        may_name_guests=origin.kind == "reservations" and len(header) > len(set(match.positions.values())),
    )


def _joined(tables: list[pl.DataFrame]) -> pl.DataFrame:
    """A workbook's sheets as one table. A booking that is on several counts once, from the first."""
    table = pl.concat(tables, how="diagonal")
    if len(tables) > 1 and "reservation_id" in table.columns:
        is_first_sheet = pl.col("file") == pl.col("file").first().over("reservation_id")
        return table.filter(pl.col("reservation_id").is_null() | is_first_sheet)
    return table


def _described(source: SourceFile, table: pl.DataFrame) -> SourceFile:
    days = pl.col("arrival" if source.kind == "reservations" else "date")
    if source.kind == "staff":
        return replace(source, rows=table.height)
    happened = {
        "reservations": pl.max_horizontal("booked_on", "cancelled_on"),
        "occupancy": days.filter("is_history"),
        "work_orders": pl.col("created_on"),
    }.get(source.kind, pl.lit(None, pl.Date))
    first, last, known_until = table.select(first=days.min(), last=days.max(), known=happened.max()).row(0)
    rows = table["absence"].null_count() if "absence" in table.columns else table.height
    return replace(source, rows=rows, first_date=first, last_date=last, known_until=known_until)
