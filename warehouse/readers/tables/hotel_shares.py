"""Which of a file's rows are one hotel's, by its hotel column or by the names of its sheets."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from schemas.wording import listed
from warehouse.portfolio.hotel_names import HotelNames
from warehouse.readers.tables.rows import GUARDED_ID, WITHHELD, Origin, Severity, shown_value
from warehouse.readers.tables.scan import NO_HOTEL, OFTEN_EMPTY, Scan, ScannedSheet
from warehouse.readers.words import fold, toml_list, toml_table

_FEW_HOTELS, _FEW_ROWS = 15, 2


def hotel_key(text: str) -> str:
    """A hotel's name or code, whatever a spreadsheet has done to it."""
    key = fold(re.sub(GUARDED_ID, r"\1\2\3", text))
    return key.lstrip("0") if key.isdigit() else key


@dataclass(frozen=True)
class Hotels:
    """Every hotel of the portfolio, by id."""

    names: Mapping[str, HotelNames]

    def called(self, text: str) -> set[str]:
        """The hotels that a cell may mean. An id counts before a title, and a title before a name."""
        if text in self.names:
            return {text}
        return next((found for index in self._indexes if (found := index.get(hotel_key(text)))), set())

    @cached_property
    def _indexes(self) -> list[dict[str, set[str]]]:
        indexes: list[dict[str, set[str]]] = [{}, {}, {}]
        for hotel_id, names in self.names.items():
            ranked = [(hotel_id,), names.titles, (names.name,) if names.name else ()]
            for index, texts in zip(indexes, ranked, strict=True):
                for text in texts:
                    index.setdefault(hotel_key(text), set()).add(hotel_id)
        return indexes


def own_shares(scan: Scan, origin: Origin, hotels: Hotels, *, has_own_file: bool) -> list[list[str] | None]:
    """For each section, the keys of its `shares` that are this hotel's; None where it is not read at all.

    `has_own_file` says that the hotel's folder has a file of this kind, so it can do without a shared one.
    """
    by_sheet = _names_hotels_by_sheet(scan.sections, origin, hotels)
    labels = [
        {
            key: key or ((section.sheet or "") if by_sheet and not _names_hotels(section) else "")
            for key in section.shares
        }
        for section in scan.sections
    ]
    rows: Counter[str] = Counter()
    for section, label in zip(scan.sections, labels, strict=True):
        for key, share in section.shares.items():
            rows[label[key]] += share.rows
    named = [text for text in rows if text]
    is_private = not origin.is_shared or len(hotels.names) == 1
    if not rows or (is_private and _is_one_hotel(named, origin, hotels)):
        return [list(section.shares) for section in scan.sections]
    needs_it = is_private or not has_own_file
    if not named:
        _note_no_hotel_column(origin, "error" if needs_it else "warning")
        return [None for _ in scan.sections]

    own = [text for text in named if origin.hotel_id in hotels.called(text)]
    _note_unclear(own, scan, origin, hotels)
    _note_strangers(rows, own, scan, origin, hotels, needs_it=needs_it)
    chosen: list[list[str] | None] = []
    for section, label in zip(scan.sections, labels, strict=True):
        keys = [key for key in section.shares if label[key] in own]
        if NO_HOTEL in section.shares and not label[NO_HOTEL]:
            if section.layout is None and _names_hotels(section):
                keys += [NO_HOTEL] if keys else []  # a rota's titles and dates
            else:
                _note_nobodys(section, origin, needs_it=needs_it)
        chosen.append(keys)
    return chosen


def _names_hotels(section: ScannedSheet) -> bool:
    return any(section.shares)


def _names_hotels_by_sheet(sections: Sequence[ScannedSheet], origin: Origin, hotels: Hotels) -> bool:
    sheets = [section.sheet for section in sections if section.sheet and not _names_hotels(section)]
    if origin.is_shared and len(hotels.names) > 1:
        return any(map(hotels.called, sheets)) or len(sheets) > 1
    # In a hotel's own workbook, sheets 1 and 2 are likelier to be weeks than the hotels of those ids.
    found = {each for sheet in sheets if not sheet.isdigit() for each in hotels.called(sheet)}
    return origin.hotel_id in found and len(found) > 1


def _is_one_hotel(named: Sequence[str], origin: Origin, hotels: Hotels) -> bool:
    """A file of one hotel needs no setting, unless the settings say that it is another."""
    if not named:
        return True
    if len(set(map(hotel_key, named))) > 1:
        return False
    meant = hotels.called(named[0])
    return origin.hotel_id in meant if meant else not origin.hotel.titles


def _note_no_hotel_column(origin: Origin, severity: Severity) -> None:
    origin.note(
        severity,
        "The file is not read: it is directly in data/, and no column says which hotel each row is for.",
        "Move it into its hotel's folder, or name the column:" + origin.setting('columns = { hotel = "" }'),
    )


def _note_unclear(own: Sequence[str], scan: Scan, origin: Origin, hotels: Hotels) -> None:
    for text in own:
        if len(meant := hotels.called(text)) > 1:
            problem = f"This could be any of the hotels {listed(sorted(meant))}."
            advice = "In the settings, list it among the titles of one of them only."
            origin.note("error", problem, advice, None, scan.hotel_header, text)


def _note_strangers(
    rows: Mapping[str, int], own: Sequence[str], scan: Scan, origin: Origin, hotels: Hotels, *, needs_it: bool
) -> None:
    """Tell of hotels that the settings do not know, and of a file in which this one should have been."""
    ignored = set(map(hotel_key, origin.settings.ignore_hotels))
    named = [text for text in rows if text]
    strangers = [text for text in named if not hotels.called(text) and hotel_key(text) not in ignored]

    def shown(texts: Sequence[str]) -> list[str]:
        # A rare value among many, or with a comma, may be a guest in the wrong column.
        return [
            text
            for text in texts
            if shown_value(text) != WITHHELD
            and not (
                origin.kind == "reservations"
                and rows[text] <= _FEW_ROWS
                and ("," in text or len(named) > _FEW_HOTELS)
            )
        ]

    def counted(texts: Sequence[str]) -> str:
        parts = [f"{text!r} ({rows[text]:,})" for text in shown(texts)]
        withheld = len(texts) - len(parts)
        return listed([*parts, *([f"{withheld:,} withheld"] if withheld else [])])

    is_missed = not origin.is_shared or (strangers and needs_it and origin.kind not in OFTEN_EMPTY)
    if not own and is_missed:
        place = (
            f"\n{toml_table('hotels', origin.hotel_id)}\ntitles = []  # place {toml_list(shown(strangers))}"
        )
        origin.note(
            "error",
            f"No row is {origin.hotel_id}'s. The file's hotels, with their rows, are {counted(named)}.",
            f"If these are not hotels, list the column under ignore. Else say which is this one:{place}"
            if strangers
            else "Move the file to the right hotel's folder, or directly into data/.",
            column=scan.hotel_header,
        )
    elif strangers:
        origin.note(
            "warning",
            f"No hotel in the settings has these names, so their rows are not read: {counted(strangers)}.",
            "Add each to its hotel's titles, give it a table under [hotels], or leave it out:"
            + origin.setting(
                f"ignore_hotels = {toml_list([*origin.settings.ignore_hotels, *shown(strangers)])}"
            ),
            column=scan.hotel_header,
        )


def _note_nobodys(section: ScannedSheet, origin: Origin, *, needs_it: bool) -> None:
    blank = section.shares[NO_HOTEL]
    # An export that names the hotel only above each block of rows would lose nearly all of them.
    is_most = 2 * blank.rows >= sum(share.rows for share in section.shares.values())
    origin.of(section.file).note(
        "error" if is_most and needs_it else "warning",
        f"The hotel is not given in {blank.rows:,} of the rows, so no hotel reads them.",
        "Give each row its hotel.",
        blank.first_row,
        section.headers.get("hotel"),
    )
