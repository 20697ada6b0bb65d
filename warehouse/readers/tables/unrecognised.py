"""What to say of a file that no layout explains."""

import re
from collections.abc import Sequence

from schemas.wording import listed
from warehouse.readers.formats.sheet import Sheet
from warehouse.readers.layouts.catalogue import export_layouts, layouts_for
from warehouse.readers.layouts.declaration import Layout, find_header
from warehouse.readers.layouts.two_rows import are_titles, joined_header
from warehouse.readers.tables.rows import Origin
from warehouse.readers.words import fold, toml_mapping

_NO_HEADER = re.compile(r"@|\d{3}|^[\d\W]+$|\d\W\w+\W\d")
_FULL_NAME = re.compile(r"[^\W\d_]{2,}(?:[ ,.'’-]+[^\W\d_]+)+\.?")
_PERSON = re.compile(
    "user|name|nom|emplo|emple|staff|person|worker|member|mitarbeit|medewerk|dipend|colab|wer$|who"
)
_WORTH_MAPPING = {
    "reservations": ("reservation_id", "status", "rooms", "booked_on", "cancelled_on"),
    "staff": ("name", "max_hours"),
    "roster": ("break_minutes",),
    "requests": ("shift",),
}


def note_unrecognised(sheets: Sequence[Sheet], origin: Origin) -> None:
    layout = layouts_for(origin.kind, origin.settings)[0]
    for each in sheets:
        if (match := find_header(each.head, export_layouts())) is not None:
            problem = f"This looks like {match.layout.kind} from {match.layout.name}, not {origin.kind}."
            origin.note("error", problem, f"Rename it to start with {match.layout.kind}.")
            return
    sheet, row, header = likely_header(sheets, layout)
    positions = layout.positions(header)
    missing = layout.missing(positions)
    names = [
        column if layout.required[column] == column else f"{column} ({layout.required[column]!r})"
        for column in missing
    ]
    problem = f"The layout is not recognised. Missing columns: {', '.join(names)}. "
    problem += headers_found(sheets, sheet, row)
    cure = "Add the columns"
    for other in export_layouts():
        found = other.positions(header)
        if (
            other.kind == origin.kind
            and len(found) > len(positions)
            and len(lacks := other.missing(found)) == 1
        ):
            problem += f" It is like {other.name}, but lacks {other.required[lacks[0]]!r}."
            cure = f"Give it a column headed {other.required[lacks[0]]!r}"
            break
    mapping: dict[str, str | Sequence[str]] = dict(origin.settings.columns)
    remarks = []
    for column in missing:
        stand_in = layout.stand_in(column)
        if stand_in == "name" and sheet and row and _has_only_names(sheet, row):
            column, stand_in = stand_in, column
        # Another file may have the header that the settings already name.
        mapping[column] = (
            [*known, ""] if (known := [*filter(None, origin.settings.headers.get(column, ()))]) else ""
        )
        remarks += [f"or {stand_in} in place of {column}"] if stand_in else []
    if more := [
        column for column in _WORTH_MAPPING.get(origin.kind, ()) if column not in {*mapping, *positions}
    ]:
        remarks.append(f"and any of: {', '.join(more)}")
    lines = toml_mapping("columns", mapping) + (f"  # {'; '.join(remarks)}" if remarks else "")
    advice = f"{cure}, or complete this in innshift.toml with the file's headers:{origin.setting(lines)}"
    origin.note("error", problem, advice, row)


def headers_found(sheets: Sequence[Sheet], sheet: Sheet | None, row: int | None) -> str:
    """A sentence that shows the likely header, and names its sheet if there are others."""
    if sheet is None or row is None:
        return "No row looks like a header."
    header, lower = sheet.head[row - 1], next(iter(sheet.head[row:]), ())
    if are_titles(lower) and not lower[0] and "" in header:
        header = joined_header(header, lower, ()).titles
    titles = listed((repr(cell[:200]) for cell in header if cell), 200)
    others = [repr(each.name) for each in sheets if each.name not in (None, sheet.name)]
    if not others:
        return f"Headers found: {titles}."
    return f"Headers found in the sheet {sheet.name!r}: {titles}. Other sheets: {listed(others)}."


def likely_header(sheets: Sequence[Sheet], layout: Layout) -> tuple[Sheet | None, int | None, Sequence[str]]:
    """Only a row above all the data can be shown: any other may name a guest."""
    candidates: list[tuple[Sheet | None, int | None, Sequence[str]]] = []
    for sheet in sheets:
        widest = max((sum(map(bool, row)) for row in sheet.head), default=0)
        for number, row in enumerate(sheet.head, 1):
            filled = [cell for cell in row if cell]
            is_table_row = len(filled) > max(1, widest / 2)
            if not any(_NO_HEADER.search(cell) for cell in filled) or len(layout.positions(row)) > 1:
                if is_table_row or layout.positions(row):
                    candidates.append((sheet, number, row))
                    break
            elif is_table_row:
                break

    def likeness(found: tuple[Sheet | None, int | None, Sequence[str]]) -> tuple[int, int, int, int]:
        """A sheet about the report may have a known header or two, but has few rows."""
        sheet, number, header = found
        positions = layout.positions(header)
        rows = sum(sum(map(bool, row)) > 1 for row in sheet.head[number:]) if sheet and sheet.name else 0
        return -len(layout.missing(positions)), rows, len(positions), len(header)

    return max(candidates, key=likeness, default=(None, None, ()))


def _has_only_names(sheet: Sheet, header_row: int) -> bool:
    """Whether the columns that seem to say who it is all hold names, not ids."""

    def holds_names(place: int) -> bool:
        cells = [row[place] for row in sheet.head[header_row:] if place < len(row) and row[place]]
        return 2 * sum(_FULL_NAME.fullmatch(cell) is not None for cell in cells) > len(cells)

    header = sheet.head[header_row - 1]
    people = [place for place, title in enumerate(header) if _PERSON.search(fold(title))]
    return all(map(holds_names, people)) if people else any(map(holds_names, range(len(header))))
