"""The second half of reading a file: one hotel's share of its text becomes a table of its kind."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace

import polars as pl

from schemas.inputs import SourceFile
from schemas.inputs.expectation import MOST_ALIKE
from warehouse.readers.kinds import (
    budget,
    demand,
    hours,
    occupancy,
    requests,
    reservations,
    roster,
    staff,
    work_orders,
)
from warehouse.readers.kinds.cancellations import as_cancellations, listed_status, with_cancellations
from warehouse.readers.kinds.context import Context
from warehouse.readers.layouts.catalogue import layouts_for
from warehouse.readers.rota.grid import read_grid
from warehouse.readers.tables.rows import Origin, Rows
from warehouse.readers.tables.scan import NO_HOTEL, Scan, ScannedSheet
from warehouse.readers.words import toml_list

_READERS: Mapping[str, Callable[[Rows, Context], pl.DataFrame]] = {
    "reservations": reservations.read,
    "occupancy": occupancy.read,
    "staff": staff.read,
    "roster": roster.read,
    "requests": requests.read,
    "demand": demand.read,
    "work_orders": work_orders.read,
    "hours": hours.read,
    "budget": budget.read,
}
_ROTA = "names-by-dates rota"
_READ = "read"


@dataclass(frozen=True)
class Drop:
    """One file's rows, before they meet those of the other files of its kind."""

    source: SourceFile
    table: pl.DataFrame = field(default_factory=pl.DataFrame)  # empty too if the file could not be read
    modified: float = 0
    # By the `file` of its rows, then by column.
    headers: Mapping[str, Mapping[str, str]] = field(default_factory=dict)


def with_rows(drops: Iterable[Drop]) -> list[Drop]:
    return [drop for drop in drops if drop.table.height]


@dataclass
class _Parts:
    """What a file's sections have given so far."""

    sheets: dict[str, str]
    tables: list[pl.DataFrame] = field(default_factory=list)
    layouts: list[str] = field(default_factory=list)
    headers: dict[str, Mapping[str, str]] = field(default_factory=dict)
    unread: list[str] = field(default_factory=list)


def read_scan(
    scan: Scan,
    shares: Sequence[Sequence[str] | None],
    frames: Mapping[int, pl.DataFrame],
    source: SourceFile,
    origin: Origin,
    context: Context,
) -> Drop:
    """`shares` are the hotel's own in each section, and `frames` holds theirs."""
    origin.issues.extend(scan.issues)
    parts = _Parts(dict(scan.sheets))
    for section, keys in zip(scan.sections, shares, strict=True):
        pieces = [frames[number] for key in keys or () for number in section.shares[key].frames]
        cells = pl.concat(pieces) if pieces else None
        if cells is not None and len(keys or ()) > 1:
            cells = cells.sort("row")
        is_read = keys is not None and _read_section(section, keys, cells, parts, origin, context)
        if section.sheet is not None and keys is not None and not keys and section.shares:
            parts.sheets[section.sheet] = "no rows of this hotel"
        if is_read and section.sheet is None:
            break  # the other sections are this same text, split at other delimiters
    others = sum(
        share.rows
        for section, keys in zip(scan.sections, shares, strict=True)
        for key, share in section.shares.items()
        if key and key not in (keys or ())
    )
    source = replace(
        source, other_hotels_rows=others, sheets=tuple(parts.sheets.items()), code_page=scan.code_page
    )
    if not parts.layouts:
        is_unshared = any(keys is None for keys in shares)
        origin.issues.extend(() if is_unshared else scan.refusal)
        return Drop(replace(source, layout="no hotel column" if is_unshared else scan.state))
    _note_unread_sheets(scan, parts, origin)
    read = {title: column for headers in parts.headers.values() for column, title in headers.items()}
    source = replace(
        source,
        layout=", ".join(dict.fromkeys(parts.layouts)),
        columns_read=tuple(read.items()),
        columns_unread=tuple(dict.fromkeys(parts.unread)),
    )
    if not parts.tables:
        return Drop(source)
    table = _joined(parts.tables)
    return Drop(_described(source, table), table, headers=parts.headers)


def _read_section(
    section: ScannedSheet,
    keys: Sequence[str],
    cells: pl.DataFrame | None,
    parts: _Parts,
    origin: Origin,
    context: Context,
) -> bool:
    """False for a sheet that turns out to be no rota."""
    title, origin = section.sheet or origin.file, origin.of(section.file)
    layout_name, headers, unread, table, how = _ROTA, section.headers, section.unread, None, _READ
    if section.layout is not None:
        layout = layouts_for(origin.kind, origin.settings)[section.layout]
        layout_name = layout.name
        _note_overflows(section, keys, origin)
        if cells is not None:
            may_name_guests = origin.kind == "reservations" and bool(unread)
            point, telling = section.writes_decimal_point, section.telling_cells
            table = _READERS[origin.kind](
                Rows(origin, layout, cells, headers, point, may_name_guests, telling), context
            )
        if table is not None and (status := _cancelled_status(section, title, table, origin)):
            table, how = as_cancellations(table, status), "read as cancellations"
    elif cells is not None:
        if (
            rota := read_grid(cells, origin, context, f"{title} {origin.file}", headers.get("hotel"))
        ) is None:
            return False
        table, headers, unread = rota.table, {**headers, **rota.headers}, rota.unread
    parts.layouts.append(layout_name)
    parts.headers[section.file] = headers
    parts.unread += unread
    parts.tables += [] if table is None else [table]
    if section.sheet is not None:
        parts.sheets[section.sheet] = how
    return True


def _cancelled_status(section: ScannedSheet, title: str, table: pl.DataFrame, origin: Origin) -> str | None:
    if origin.kind != "reservations":
        return None
    status = listed_status(title, origin.hotel.files.reservations.cancellation_sheets)
    # A file's name counts only where its rows cannot speak for themselves.
    if not {"status", "is_cancelled", "cancelled_on"} & section.headers.keys():
        status = status or listed_status(origin.file.removesuffix(f" [{section.sheet}]"))
    elif section.sheet is None:
        return None
    if status and table["reservation_id"].has_nulls():
        origin.note(
            "warning",
            "These rows are read as cancellations, but one with no number cancels no other row.",
            "If the other sheets or files still list those bookings, name the number's column:"
            + origin.setting('columns = { reservation_id = "" }'),
        )
    return status


def _note_overflows(section: ScannedSheet, keys: Sequence[str], origin: Origin) -> None:
    for row in [row for hotel, row in section.overflows if hotel in (*keys, NO_HOTEL)][:MOST_ALIKE]:
        origin.note(
            "error",
            "The row has more cells than the header, so its values may be in the wrong columns.",
            "Put quotation marks round any cell that holds the delimiter, such as a name or 12,50.",
            row,
            is_of_row=True,
        )


def _note_unread_sheets(scan: Scan, parts: _Parts, origin: Origin) -> None:
    for name in scan.table_sheets:
        if parts.sheets[name] == scan.sheets[name]:
            line = f"ignore_sheets = {toml_list([*origin.settings.ignore_sheets, name])}"
            origin.note(
                "warning",
                f"The sheet {name!r} is not read: it has no header of {origin.kind}.",
                f"If it is input, give it the other sheets' header; else leave it out:{origin.setting(line)}",
            )


def _joined(tables: list[pl.DataFrame]) -> pl.DataFrame:
    """A workbook's sheets as one table. A booking that is on several counts once, from the first."""
    cancellations = [table for table in tables if "is_cancellation" in table.columns]
    others = [table for table in tables if "is_cancellation" not in table.columns]
    if cancellations and others:
        return with_cancellations(_joined(others), _joined(cancellations).drop("is_cancellation"))
    table = pl.concat(tables, how="diagonal")
    if len(tables) > 1 and "reservation_id" in table.columns:
        is_first_sheet = pl.col("file") == pl.col("file").first().over("reservation_id")
        return table.filter(pl.col("reservation_id").is_null() | is_first_sheet)
    return table


def _described(source: SourceFile, table: pl.DataFrame) -> SourceFile:
    days = pl.col({"reservations": "arrival", "budget": "month"}.get(source.kind, "date"))
    if source.kind == "staff":
        return replace(source, rows=table.height)
    happened = {
        "reservations": pl.max_horizontal("booked_on", "cancelled_on", "happened_on"),
        "occupancy": days.filter("is_history"),
        "work_orders": pl.col("created_on"),
    }.get(source.kind, pl.lit(None, pl.Date))
    first, last, known_until = table.select(first=days.min(), last=days.max(), known=happened.max()).row(0)
    rows = table["absence"].null_count() if "absence" in table.columns else table.height
    return replace(source, rows=rows, first_date=first, last_date=last, known_until=known_until)
