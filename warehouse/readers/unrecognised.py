"""What to say of a file, or a column, that no layout explains."""

import re
from collections.abc import Sequence
from difflib import get_close_matches

from warehouse.readers.formats.sheet import Sheet
from warehouse.readers.layout import Layout, Match, find_header
from warehouse.readers.layouts import export_layouts, own_layout, with_mapping
from warehouse.readers.rows import Origin, Severity
from warehouse.readers.words import fold, listed, toml_text

_NO_HEADER = re.compile(r"@|\d{3}|^[\d\W]+$|\d\W\w+\W\d")
_CANCELLED = re.compile(r"(?i)cancell?ed|no.?show|storn(o|iert)|annul\w+|cancelad[oa]|cxl")
_TELLING_PARTS = {"rooms": "rooms", "break": "breakminutes"}
_WORTH_MAPPING = {
    "reservations": ("reservation_id", "status", "rooms", "booked_on", "cancelled_on"),
    "staff": ("name", "max_hours"),
    "roster": ("break_minutes",),
    "requests": ("shift",),
}


def note_unrecognised(sheets: Sequence[Sheet], origin: Origin) -> None:
    layout = with_mapping(own_layout(origin.kind), origin.settings)
    for sheet in sheets:
        if (match := find_header(sheet.head, export_layouts())) is not None:
            problem = f"This looks like {match.layout.kind} from {match.layout.name}, not {origin.kind}."
            origin.note("error", problem, f"Rename it to start with {match.layout.kind}.")
            return
    row, header = _likely_header(sheets, layout)
    positions = layout.positions(header)
    missing = layout.missing(positions)
    names = [
        column if layout.required[column] == column else f"{column} ({layout.required[column]!r})"
        for column in missing
    ]
    problem = f"The layout is not recognised. Missing columns: {', '.join(names)}. "
    problem += (
        f"Headers found: {listed((repr(cell[:60]) for cell in header if cell), 60)}."
        if header
        else "No row looks like a header."
    )
    for other in export_layouts():
        found = other.positions(header)
        if (
            other.kind == origin.kind
            and len(found) > len(positions)
            and len(lacks := other.missing(found)) == 1
        ):
            problem += f" It is like {other.name}, but lacks {other.required[lacks[0]]!r}."
            break
    mapping = {**origin.settings.columns, **dict.fromkeys(missing, "")}
    lines = (
        f"columns = {{ {', '.join(f'{column} = {toml_text(title)}' for column, title in mapping.items())} }}"
    )
    if more := [
        column for column in _WORTH_MAPPING.get(origin.kind, ()) if column not in {*mapping, *positions}
    ]:
        lines += f"  # and any of: {', '.join(more)}"
    advice = (
        f"Add the columns, or complete this in innshift.toml with the file's headers:{origin.setting(lines)}"
    )
    origin.note("error", problem, advice, row)


def _likely_header(sheets: Sequence[Sheet], layout: Layout) -> tuple[int | None, Sequence[str]]:
    """Only a row above all the data can be shown: any other may name a guest."""
    candidates: list[tuple[int | None, Sequence[str]]] = []
    for sheet in sheets:
        widest = max((sum(map(bool, row)) for row in sheet.head), default=0)
        for number, row in enumerate(sheet.head, 1):
            filled = [cell for cell in row if cell]
            is_table_row = len(filled) > max(1, widest / 2)
            if not any(_NO_HEADER.search(cell) for cell in filled) or len(layout.positions(row)) > 1:
                if is_table_row or layout.positions(row):
                    candidates.append((number, row))
                    break
            elif is_table_row:
                break
    return max(
        candidates, key=lambda found: (len(layout.positions(found[1])), len(found[1])), default=(None, ())
    )


def note_unread_columns(sheet: Sheet, match: Match, origin: Origin) -> None:
    """Columns are dropped unread, unless that would silently change the figures."""
    header, row = sheet.head[match.header_row], match.header_row + 1
    read = {fold(header[place]) for place in match.positions.values()}
    own = own_layout(origin.kind)
    absent = {fold(column): column for column in own.optional if column not in match.positions}
    for column, title in origin.settings.columns.items():
        if column not in match.positions and match.layout.name == own.name:
            problem = f"The settings say that {column} is under {title!r}, but no header is."
            origin.note("error", problem, "Correct the setting or the header.", row)
    for place, title in enumerate(header):
        if place in match.positions.values() or not title:
            continue
        cells = [line[place] for line in sheet.head[row:] if place < len(line)]
        if fold(title) in read:
            twin = next(p for p in match.positions.values() if fold(header[p]) == fold(title))
            if cells != [line[twin] for line in sheet.head[row:] if place < len(line)] and any(cells):
                origin.note("error", "Two columns have this header.", "Rename or remove one.", row, title)
        elif origin.kind == "reservations" and "status" not in match.positions and _is_status(title, cells):
            line = f"columns = {{ status = {toml_text(title)} }}"
            problem = (
                "This column seems to hold the status. Unread, cancelled bookings would count as guests."
            )
            severity: Severity = (
                "error"
                if any(map(_CANCELLED.fullmatch, cells)) and "cancelled_on" not in match.positions
                else "warning"
            )
            origin.note(severity, problem, f"Name it in the settings:{origin.setting(line)}", row, title)
        elif match.layout.name in (own.name, "mapped in the settings") and (
            meant := _near_miss(title, absent)
        ):
            advice = f"If it is meant as {meant}, rename it."
            origin.note("warning", "This column is not one that innshift reads.", advice, row, title)


def _is_status(title: str, cells: Sequence[str]) -> bool:
    return bool(re.search("status|cancel", fold(title))) or any(map(_CANCELLED.fullmatch, cells))


def _near_miss(title: str, columns: dict[str, str]) -> str | None:
    word = fold(title)
    if word in ("room", "roomno", "day", "id"):  # a room's number is no misspelling of `rooms`
        return None
    close = get_close_matches(word, columns, 1, 0.8)
    close = close or [known for known in columns if len(word) > 4 and known.startswith(word)]
    close = close or [known for part, known in _TELLING_PARTS.items() if part in word and known in columns]
    return columns[close[0]] if close else None
