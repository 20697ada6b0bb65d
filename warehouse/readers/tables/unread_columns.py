"""What to say of the columns that a file has and its layout does not read."""

import re
from collections.abc import Mapping, Sequence
from difflib import get_close_matches

from schemas.inputs import FILE_COLUMNS
from schemas.wording import listed
from warehouse.readers.formats.sheet import Sheet
from warehouse.readers.layouts.catalogue import OWN, own_layout
from warehouse.readers.layouts.declaration import Match
from warehouse.readers.tables.rows import Origin, Severity
from warehouse.readers.words import column_letters, fold, toml_list, toml_mapping

# Exports of these kinds have dozens of columns that change nothing, so only a telling one is a warning.
_WIDE_KINDS = ("reservations", "occupancy", "work_orders")
CANCELLING = r"cancel|cxl|storn(?!oway)|annul|(?<!gr)anula"
_CANCELLED = re.compile(r"(?i)cancell?ed(.by.\w+)?|no.?show|storn(o|iert)|an+ul\w+|cancel+a[dt][oa]|cxl")
_FLAG = re.compile(r"(?i)[01](\.0)?|[yn]|yes|no|true|false")
_ROOMS = r"(rooms?|rms|units?|zimmer|habitaciones|chambres|quartos|camere|kamers)"
_COUNT = r"(no|nr|nb|n|num|number|numero|nombre|qty|quantity|count|total|anzahl|zahl|aantal|booked|reserved)"
_WHEN = r"(date|time|timestamp|datetime|on|at|dt|utc)"
# Over a folded header.
_LOOKS_LIKE = {
    "hotel": r"^(nombre|nome|nom|codigo|cod|code|id)?(del?|d[ou])?"
    r"(hotel|property|prop|resort|site|location|branch|establishment|establecimiento|etablissement|propiedad"
    r"|propriedade|struttura|albergo|haus|betrieb|unterkunft|inn)(id|code|name|no|nr|number)?$",
    "status": r"^(?!pay|sync|room|vip|loyal|member|marit|deposit|invoice)\w*(status|estado|statut|zustand)"
    r"|^(res\w*|booking)?(state|stato|etat)$",
    "cancelled_on": CANCELLING,
    "booked_on": rf"^(book(ed|ing)?|res|resv|reserv(ed|ation)|creat(ed?|ion)|insert(ed)?|made|entered|order"
    rf"|transaction){_WHEN}+$|^date(of)?(book|creat|made|reserv)|^(created|booked|erstellt(am)?|gebuchtam)$"
    r"|buchungs?datum|boekingsdatum|^(fecha|data|date)(de|di|da)?(la)?(reserva|crea|cria|prenota)",
    "rooms": rf"^{_COUNT}(of|de|di)?{_ROOMS}$|^{_ROOMS}(count|qty|quantity|booked|reserved|anzahl)$"
    r"|^(rooms|units|habitaciones|chambres|quartos|camere|kamers|qty|quantity)$",
    "break_minutes": r"break|pause|pausa|descanso",
    "arrivals": r"^arr|checkins?$|anreise|llegada|chegada",
    "departures": r"^dep(?!os)|checkouts?$|abreise|salida|saida",
}
_HARMS = {
    "hotel": "the hotel. Unread, several hotels' rows would be added together.",
    "status": "the status. Unread, cancelled bookings would count as guests.",
    "is_cancelled": "whether a booking is cancelled. Unread, such bookings might count as guests.",
    "cancelled_on": "the date of cancelling. Unread, it cannot show what was on the books on a past day.",
    "booked_on": "the date of booking. Unread, it can neither date the export nor help the forecast.",
    "rooms": "the number of rooms. Unread, each row counts as one room.",
}
_LEAVE = re.compile(r"(?i)(\w+ )?leave|sick(ness)?|vacation|pto")
# By kind of file and column, the words in a cell that show a row not to count as the others do.
_STATES = {
    "reservations": {"status": _CANCELLED},
    "staff": {
        "status": re.compile(r"(?i)ina[ck]?t+i[vf]\w?|terminated|resigned|leaver|archived|deactivated")
    },
    "roster": {"leave": _LEAVE, "status": re.compile(r"(?i)cancell?ed|deleted|draft|unpublished")},
    "requests": {"status": re.compile(r"(?i)rejected|denied|declined|refused|cancell?ed|withdrawn|pending")},
    "hours": {"leave": _LEAVE},
    "work_orders": {"status": re.compile(r"(?i)cancell?ed|completed?|closed|done")},
}
_STATE_HARMS = {
    "reservations": "cancelled bookings would count as guests",
    "staff": "inactive staff would be rostered and paid",
    "roster": "rows that are no shifts would count as work",
    "requests": "requests that are not granted would hold",
    "hours": "leave would count as work",
    "work_orders": "jobs that are over would be planned",
}
_SAID_BY = {
    ("reservations", "status"): ("cancelled_on", "is_cancelled"),
    ("staff", "status"): ("active", "inactive"),
    ("requests", "status"): ("approved",),
}
_FREE_TEXT = re.compile("comment|remark|notes?$|^(first|last|sur|full|guest|employee)?name$|^pay(ment)?stat")
# A layout that has the second has no need of the first.
_MADE_FROM = {"booked_on": "lead_days", "rooms": "room_numbers"}
_SELDOM = ("room_category", "stay_date", "active", "inactive")  # no header is a misspelling of these


def looks_like(column: str, header: str) -> bool:
    return re.search(_LOOKS_LIKE[column], fold(header)) is not None


def unread_headers(sheet: Sheet, match: Match) -> dict[int, str]:
    """By place. A column that has cells but no header goes by its letter."""
    header, below = sheet.head[match.header_row], sheet.head[match.header_row + 1 :]
    return {
        place: title or f"column {column_letters(place)}"
        for place, title in enumerate(header)
        if place not in match.positions.values() and (title or any(_cells(below, place)))
    }


def note_unread_columns(sheet: Sheet, match: Match, origin: Origin) -> None:
    header, row = sheet.head[match.header_row], match.header_row + 1
    below = sheet.head[row:]
    if match.layout.name == OWN:
        _note_absent_mappings(match, origin, row)
    read = {fold(header[place]): place for place in match.positions.values()}
    ignored = set(map(fold, (*origin.settings.ignore, *match.layout.ignores)))
    own = own_layout(origin.kind)
    absent = [
        column
        for column in own.optional
        if column not in (*match.positions, *_SELDOM) and _MADE_FROM.get(column) not in match.positions
    ]
    others = []
    for place, title in unread_headers(sheet, match).items():
        cells = _cells(below, place)
        if fold(title) in read:
            if any(cells) and cells != _cells(below, read[fold(title)]):
                origin.note("error", "Two columns have this header.", "Rename or remove one.", row, title)
        elif meant := _state_column(title, list(filter(None, cells)), match):
            _note_state(title, meant, match, origin, is_ignored=fold(title) in ignored)
        elif fold(title) in ignored:
            continue
        elif meant := _likely_column(title, list(filter(None, cells)), absent, match):
            _note_lookalike(title, meant, match, origin)
        elif origin.kind not in _WIDE_KINDS:
            others.append(title)
    note_unread(others, origin, row, f"  # or name one in columns, as any of: {listed(absent, 12)}")


def note_unread(titles: Sequence[str], origin: Origin, row: int, remark: str = "") -> None:
    if titles:
        titles = list(dict.fromkeys(titles))
        subject = "This column is" if len(titles) == 1 else "These columns are"
        origin.note(
            "warning",
            f"{subject} not read: {listed(map(repr, titles), 60)}.",
            "If that can change nobody's work or pay, say so:"
            + origin.setting(f"ignore = {toml_list([*origin.settings.ignore, *titles])}{remark}"),
            row,
        )


def _cells(rows: Sequence[Sequence[str]], place: int) -> list[str]:
    return [row[place] if place < len(row) else "" for row in rows]


def _note_absent_mappings(match: Match, origin: Origin, row: int) -> None:
    for column, titles in origin.settings.headers.items():
        if column not in match.positions and "" not in titles:
            origin.note(
                "error",
                f"The settings say that {column} is under {listed(map(repr, titles))}, but no header is.",
                "Correct the setting or the header. If only some files have the column, allow none:"
                + origin.setting(toml_mapping("columns", {column: [*titles, ""]})),
                row,
            )


def _likely_column(title: str, cells: Sequence[str], absent: Sequence[str], match: Match) -> str | None:
    """The column that a header, or its cells, suggest among those that the file lacks."""
    word = fold(title)
    if match.layout.kind == "reservations" and re.search(CANCELLING, word):
        return _cancelling_column(word, cells, absent)
    for column in _LOOKS_LIKE:
        if column in absent and looks_like(column, title):
            return column
    is_vendors = not match.layout.name.startswith((OWN, "mapped"))
    return None if is_vendors else _near_miss(word, {fold(column): column for column in absent})


def _cancelling_column(word: str, cells: Sequence[str], absent: Sequence[str]) -> str | None:
    if re.search("previous|polic|fee|reason|deadline|free|until|number|no$", word):
        return None
    if cells and all(map(_FLAG.fullmatch, cells)):
        return "is_cancelled" if "is_cancelled" in absent else None
    is_dated = not cells or any(re.search(r"\d{5}|\d\D+\d", cell) for cell in cells)
    column = "cancelled_on" if is_dated else "status"
    return column if column in absent else None


def _near_miss(word: str, columns: Mapping[str, str]) -> str | None:
    if word in ("room", "roomno", "day", "id"):  # a room's number is no misspelling of `rooms`
        return None
    close = get_close_matches(word, columns, 1, 0.8)
    close = close or [known for known in columns if len(word) > 4 and known.startswith(word)]
    return columns[close[0]] if close else None


def _state_column(title: str, cells: Sequence[str], match: Match) -> str | None:
    """The column whose words stand in these cells, where they say that some rows do not count."""
    for column, pattern in _STATES.get(match.layout.kind, {}).items():
        is_told = {column, *_SAID_BY.get((match.layout.kind, column), ())} & match.positions.keys()
        is_known = column in FILE_COLUMNS[match.layout.kind]
        if (
            is_known
            and not is_told
            and not _FREE_TEXT.search(fold(title))
            and any(map(pattern.fullmatch, cells))
        ):
            return column
    return None


def _mapping(title: str, meant: str, origin: Origin) -> str:
    known = origin.settings.headers.get(meant)
    line = toml_mapping("columns", {meant: [*known, title] if known else title})
    return f"Name it in the settings:{origin.setting(line)}"


def _note_state(title: str, meant: str, match: Match, origin: Origin, *, is_ignored: bool) -> None:
    """Not even `ignore` leaves such a column unread in silence."""
    problem = f"This column seems to hold the {meant}. Unread, {_STATE_HARMS[origin.kind]}."
    severity: Severity = "warning" if is_ignored else "error"
    origin.note(severity, problem, _mapping(title, meant, origin), match.header_row + 1, title)


def _note_lookalike(title: str, meant: str, match: Match, origin: Origin) -> None:
    harm = _HARMS.get(meant) if origin.kind == "reservations" or meant == "hotel" else None
    problem = f"This column seems to hold {harm}" if harm else f"This column is not read. It may be {meant}."
    origin.note("warning", problem, _mapping(title, meant, origin), match.header_row + 1, title)
