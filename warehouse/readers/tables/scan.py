"""The first half of reading a file, which is the same for every hotel: its cells as text, sorted by hotel."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

import polars as pl

from schemas.errors import DataIssue
from schemas.inputs.expectation import MOST_ALIKE
from schemas.wording import listed
from warehouse.readers.formats import file_faults, limits, open_file
from warehouse.readers.formats.sheet import Contents, Sheet
from warehouse.readers.layouts.catalogue import layouts_for
from warehouse.readers.layouts.declaration import Match, find_header
from warehouse.readers.layouts.two_rows import are_titles, joined_header
from warehouse.readers.rota.lines import rota_cells
from warehouse.readers.tables.body import body_blocks
from warehouse.readers.tables.rows import Origin, Severity
from warehouse.readers.tables.unread_columns import note_unread_columns, unread_headers
from warehouse.readers.tables.unrecognised import note_unrecognised
from warehouse.readers.words import fold, toml_text

Keep = Callable[[pl.DataFrame], int]
"""Puts a frame away, and gives the number by which to fetch it."""

OFTEN_EMPTY = ("requests", "demand", "work_orders", "hours", "budget")
NO_HOTEL = ""
_BATCH_ROWS = 400_000
_MOST_PAIRS = 5  # of rows that are tried as one header
# Cells that show the order of day and month, or the decimal mark.
_MAY_TELL = r"\d[.,/]\d|^\D*\d\d?-\d"
_TELLING = (
    r"^\D*(1[3-9]|[23]\d)[./-]\d\d?[./-]\d",
    r"^\D*\d\d?[./-](1[3-9]|[23]\d)[./-]\d",
    r"^[^,]*\d,\d\d?\D*$",
    r"^[^.]*\d\.\d\d?\D*$",
)


@dataclass
class Share:
    """The rows of a sheet that have one text in their hotel column."""

    first_row: int
    rows: int = 0
    frames: list[int] = field(default_factory=list)


@dataclass
class ScannedSheet:
    """A sheet that has a known header, or that may be a rota."""

    file: str  # as messages name it
    sheet: str | None
    layout: int | None  # its place among `layouts_for`; None for a rota
    headers: dict[str, str]  # the file's own, by column
    unread: list[str] = field(default_factory=list)
    writes_decimal_point: bool = False
    shares: dict[str, Share] = field(default_factory=dict)
    overflows: list[tuple[str, int]] = field(default_factory=list)  # hotel and row, where cells have slipped
    telling_cells: dict[str, list[str]] = field(default_factory=dict)  # by column, from all hotels' rows


@dataclass
class Scan:
    state: str = "not read"  # what to call the file if no section gives a table
    sections: list[ScannedSheet] = field(default_factory=list)
    sheets: dict[str, str] = field(default_factory=dict)  # why each is not read, unless a section reads it
    table_sheets: list[str] = field(default_factory=list)  # those that look like input
    code_page: str | None = None  # where it was guessed
    issues: list[DataIssue] = field(default_factory=list)
    refusal: list[DataIssue] = field(default_factory=list)  # what to say if no section gives a table

    @property
    def hotel_header(self) -> str | None:
        return next((each.headers["hotel"] for each in self.sections if "hotel" in each.headers), None)


def scan_file(path: Path, origin: Origin, keep: Keep) -> Scan:
    """Of the hotel, this uses only its settings for the kind of file."""
    issues: list[DataIssue] = []
    origin = replace(origin, issues=issues)
    try:
        with file_faults():
            most_rows = limits.most_rows(origin.kind)
            scan = _scan(open_file(path, most_rows, origin.settings), origin, keep)
    except limits.UnreadableError as error:
        issues.clear()
        origin.note("error", error.problem, error.advice, error.row)
        scan = Scan()
    return replace(scan, issues=issues)


def _scan(contents: Contents, origin: Origin, keep: Keep) -> Scan:
    scan = Scan("not recognised", sheets=dict(contents.sheets_left_out), code_page=contents.guessed_code_page)
    if not any(any(row) for sheet in contents.sheets for row in sheet.head):
        severity: Severity = "warning" if origin.kind in OFTEN_EMPTY else "error"
        origin.note(severity, "The file is empty.", "Export it again, or remove it.")
        return replace(scan, state="empty")
    for sheet in contents.sheets:
        if sheet.name is not None:
            scan.sheets[sheet.name] = f"no header of {origin.kind}"
            if sum(sum(map(bool, row)) > 2 for row in sheet.head) > 1:
                scan.table_sheets.append(sheet.name)
        is_one_of_several = sheet.name is not None and len(contents.sheets) > 1
        part = replace(origin, file=f"{origin.file} [{sheet.name}]") if is_one_of_several else origin
        if (found := _header(sheet, part)) is not None:
            scan.sections.append(_list_section(*found, part, keep))
            if sheet.name is None:
                break  # the other sheets are this same text, split at other delimiters
        elif origin.kind == "roster" and (rota := rota_cells(sheet, origin.settings)) is not None:
            cells, hotel_header = rota
            section = ScannedSheet(
                part.file, sheet.name, None, {"hotel": hotel_header} if hotel_header else {}
            )
            _share_out([cells], section, keep)
            scan.sections.append(section)
    if all(section.layout is None for section in scan.sections):
        note_unrecognised(contents.sheets, replace(origin, issues=scan.refusal))
    # Guests' names are not read, so in a known file of rooms a wrong guess does no harm unnoticed.
    if scan.code_page and not (scan.sections and origin.kind in ("reservations", "occupancy")):
        origin.note(
            "warning",
            f"The file is not Unicode, and was read as {scan.code_page}, which it may not be.",
            "If the names look right, confirm that; if not, name another code page:"
            + origin.setting(f"encoding = {toml_text(scan.code_page)}"),
        )
    return scan


def _header(sheet: Sheet, origin: Origin) -> tuple[Sheet, int, Match] | None:
    """The sheet, with a header of two rows joined in the lower; its layout's place; and the match."""
    head, found = sheet.head, _match(sheet, origin)
    uppers = range(0 if sheet.is_header_apart else len(head) - 1)
    if found is not None:
        # A second row of titles leaves empty some cell that a row of data must fill.
        row, needed = found[1].header_row, {*found[1].layout.required, "name"}
        places = [place for column, place in found[1].positions.items() if column in needed]
        below = head[row + 1] if row in uppers else ()
        is_data = origin.kind in ("staff", "requests") and any(below[: min(places) + 1])
        uppers = range(row, row + (bool(below) and not is_data and not all(below[: max(places) + 1])))
    for row in [row for row in uppers if are_titles(head[row]) and are_titles(head[row + 1])][:_MOST_PAIRS]:
        known = {fold(title) for each in layouts_for(origin.kind, origin.settings) for title in each.titles}
        header = joined_header(head[row], head[row + 1], known)
        joined = replace(sheet, head=[*head[:row], [], header.titles, *head[row + 2 :]])
        if (match := _match(joined, origin)) is not None:
            for place in header.shared.keys() & match[1].positions.values():
                problem = f"It stands over {listed(map(repr, header.shared[place]))}. The first is read."
                advice = "To read another, or to confirm this one, name it so under columns in the settings."
                origin.note("warning", problem, advice, row + 1, header.titles[place])
            return joined, *match
    return found and (sheet, *found)


def _match(sheet: Sheet, origin: Origin) -> tuple[int, Match] | None:
    settings = origin.settings
    ignored = set(map(fold, settings.ignore)) - settings_headers(origin)
    head = (
        [["" if fold(cell) in ignored else cell for cell in row] for row in sheet.head] if ignored else None
    )
    layouts = layouts_for(origin.kind, settings)
    half = len(layouts) // 2
    match = find_header(head or sheet.head, layouts[:half]) or find_header(head or sheet.head, layouts[half:])
    if match is None:
        return None
    return next(place for place, layout in enumerate(layouts) if layout is match.layout), match


def settings_headers(origin: Origin) -> set[str]:
    return {fold(title) for titles in origin.settings.headers.values() for title in titles}


def _list_section(sheet: Sheet, layout: int, match: Match, origin: Origin, keep: Keep) -> ScannedSheet:
    header = sheet.head[match.header_row]
    section = ScannedSheet(
        origin.file,
        sheet.name,
        layout,
        {column: header[place] for column, place in sorted(match.positions.items(), key=lambda at: at[1])},
        list(unread_headers(sheet, match).values()),
        sheet.writes_decimal_point,
    )
    blocks = _noting_a_cut(body_blocks(sheet, match, origin), sheet, origin)
    _share_out(_without_overflows(blocks, section), section, keep)
    # A cell that has slipped into the hotel's column may be anything, so it is not kept.
    section.overflows = [
        (hotel if hotel in section.shares else NO_HOTEL, row) for hotel, row in section.overflows
    ]
    if section.shares or section.overflows:
        note_unread_columns(sheet, match, origin)
    return section


def _noting_a_cut(blocks: Iterable[pl.DataFrame], sheet: Sheet, origin: Origin) -> Iterator[pl.DataFrame]:
    for block in blocks:
        if sheet.cut_row is not None and sheet.cut_row in block["row"]:
            problem = "The file ends in the middle of this row, so it seems to be cut short."
            advice = "Export it again. If the row is whole, end it with a line break."
            origin.note("error", problem, advice, sheet.cut_row)
            block = block.filter(pl.col("row") != sheet.cut_row)
        yield block


def _without_overflows(blocks: Iterable[pl.DataFrame], section: ScannedSheet) -> Iterator[pl.DataFrame]:
    for block in blocks:
        if block["overflows"].any():
            slipped = block.filter("overflows").select(pl.col("hotel").fill_null(NO_HOTEL), "row")
            section.overflows += slipped.head(max(0, 50 * MOST_ALIKE - len(section.overflows))).rows()
            block = block.filter(~pl.col("overflows"))
        yield block.drop("overflows")


def _share_out(blocks: Iterable[pl.DataFrame], section: ScannedSheet, keep: Keep) -> None:
    """A batch at a time, so that a group's whole file is never in memory as text."""
    for batch in _batches(blocks):
        parts = {(NO_HOTEL,): batch.drop("hotel")}
        if batch["hotel"].count():
            hotels = batch["hotel"].fill_null(NO_HOTEL)
            advice = "Check which column names the hotel."
            limits.refuse_above(len({*hotels.unique(), *section.shares}), limits.HOTELS, "hotels", advice)
            parts = batch.with_columns(hotels).partition_by("hotel", as_dict=True, include_key=False)
            if section.layout is not None:
                _add_telling_cells(batch, list(section.headers), section.telling_cells)
        for (hotel,), part in parts.items():
            share = section.shares.setdefault(hotel, Share(part["row"][0]))
            share.rows += part.height
            share.frames.append(keep(part))


def _batches(blocks: Iterable[pl.DataFrame]) -> Iterator[pl.DataFrame]:
    waiting: list[pl.DataFrame] = []
    for block in blocks:
        waiting += [block] if block.height else []
        if sum(each.height for each in waiting) >= _BATCH_ROWS:
            yield pl.concat(waiting)
            waiting = []
    if waiting:
        yield pl.concat(waiting)


def _add_telling_cells(batch: pl.DataFrame, columns: Sequence[str], found: dict[str, list[str]]) -> None:
    """One hotel's few rows may leave open what the whole file shows."""
    for column in columns:
        if column not in found and batch[column].drop_nulls().head(1_000).str.contains(_MAY_TELL).any():
            texts = batch[column].unique(maintain_order=True)
            if cells := [
                cell for sign in _TELLING for cell in texts.filter(texts.str.contains(sign)).head(1)
            ]:
                found[column] = cells
