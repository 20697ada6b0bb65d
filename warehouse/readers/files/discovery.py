"""The hotels that a data folder's exports show, before there are any settings."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

import polars as pl

from schemas.errors import DataIssue
from schemas.inputs import HotelInputs
from schemas.inputs.capacity import rooms_in_house
from schemas.settings.files import FileSettings
from schemas.settings.hotel import HotelSettings
from warehouse.portfolio.paths import data_folder, folder_name_fault
from warehouse.readers.files.folder import (
    Likeness,
    files_by_kind,
    likeness_by_header,
    may_be_input,
    shown_name,
)
from warehouse.readers.formats import file_faults, limits, open_file
from warehouse.readers.layouts.catalogue import HOTEL_HEADERS, own_layout
from warehouse.readers.tables.body import cleaned
from warehouse.readers.tables.hotel_shares import hotel_key
from warehouse.readers.tables.rows import WITHHELD, Origin, shown_value
from warehouse.readers.tables.scan import scan_file
from warehouse.readers.tables.unread_columns import looks_like
from warehouse.readers.tables.unrecognised import headers_found, likely_header
from warehouse.readers.words import fold, is_total, slug

ANY_HOTEL = HotelSettings(rooms=100_000, timezone="UTC")
_LONGEST_ID = 24  # characters, of up to four bytes each


@dataclass
class FoundHotel:
    id: str
    name: str | None = None  # what the files call it, if that is not its id
    places: list[str] = field(default_factory=list)


@dataclass
class Discovery:
    hotels: list[FoundHotel] = field(default_factory=list)
    hotel_columns: dict[str, str] = field(default_factory=dict)  # by kind, where the settings must name one

    def add(self, text: str, place: str) -> None:
        key = hotel_key(text)
        hotel = next(
            (each for each in self.hotels if key in map(hotel_key, (each.id, each.name or each.id))), None
        )
        if hotel is None:
            hotel_id = self._free_id(text)
            self.hotels.append(hotel := FoundHotel(hotel_id, None if hotel_id == text else text))
        if place not in hotel.places:
            hotel.places.append(place)

    def _free_id(self, text: str) -> str:
        wanted = text if re.fullmatch(r"[\w-]+", text) else slug(text)
        wanted = "hotel" if folder_name_fault(wanted[:_LONGEST_ID]) else wanted[:_LONGEST_ID]
        taken = {hotel_key(hotel.id) for hotel in self.hotels}
        numbered = (f"{wanted}_{number}" for number in range(2, len(taken) + 3))
        return next(each for each in (wanted, *numbered) if hotel_key(each) not in taken)


def discover(portfolio: Path) -> Discovery:
    """A hotel for each folder that has input, and for each name in the hotel column of a shared file."""
    found, data = Discovery(), data_folder(portfolio)
    if not data.is_dir():
        return found
    for folder in sorted(
        path for path in data.iterdir() if path.is_dir() and not folder_name_fault(path.name)
    ):
        if (files := list(_files(folder, is_shared=False))) or any(map(may_be_input, folder.iterdir())):
            names = {text for kind, path in files for text in _hotels_in(path, kind)[0]}
            is_named = len(set(map(hotel_key, names))) == 1 and min(names) != folder.name
            found.hotels.append(
                FoundHotel(folder.name, min(names) if is_named else None, [f"data/{folder.name}/"])
            )
    shared = list(_files(data, is_shared=True))
    for kind, path in shared:
        texts, header = _hotels_in(path, kind, may_guess=True)
        if header and texts and fold(header) not in map(fold, HOTEL_HEADERS):
            found.hotel_columns[kind] = header
        for text in texts:
            found.add(text, shown_name(path, is_shared=True))
    if not found.hotels and (tables := sorted(filter(may_be_input, data.iterdir()))):
        found.hotels.append(FoundHotel("H1", None, [shown_name(path, is_shared=True) for path in tables]))
    return found


def has_shared_files(portfolio: Path) -> bool:
    data = data_folder(portfolio)
    return data.is_dir() and any(_files(data, is_shared=True))


def accounts_of_files(portfolio: Path) -> dict[str, str]:
    """What each file under data/ is taken for, or why it is not read, by its path from the portfolio."""
    data, accounts = data_folder(portfolio), dict[str, str]()
    hotels = (path for path in sorted(data.glob("*/")) if path.is_dir() and not folder_name_fault(path.name))
    for folder in (data, *hotels) if data.is_dir() else ():
        issues: list[DataIssue] = []
        within = "" if folder == data else f"data/{folder.name}/"
        for kind, paths in files_by_kind(folder, _likeness, issues, is_shared=not within).items():
            accounts |= {within + shown_name(path, is_shared=not within): kind for path in paths}
        for issue in issues:
            path = (folder if within else portfolio) / (issue.file or "")
            accounts[f"{within}{issue.file}"] = f"{issue.problem} {_headers_in(path)}{issue.advice}"
    return dict(sorted(accounts.items()))


def _headers_in(path: Path) -> str:
    with suppress(limits.UnreadableError), file_faults():
        if may_be_input(path):
            sheets = open_file(path, limits.RESERVATION_ROWS, FileSettings()).sheets
            sheet, row, _ = likely_header(sheets, own_layout("reservations"))
            return f"{headers_found(sheets, sheet, row)} "
    return ""


def fullest_night(inputs: HotelInputs) -> int:
    """The most rooms that the files show occupied at once."""
    peaks = [0]
    if inputs.occupancy is not None:
        peaks.append(inputs.occupancy.select(pl.col("rooms_occupied").max()).item() or 0)
    if inputs.reservations is not None:
        peaks.append(rooms_in_house(inputs.reservations).select(pl.col("occupied").max()).item() or 0)
    return max(peaks)


def _likeness(path: Path) -> Likeness:
    with suppress(limits.UnreadableError), file_faults():
        return likeness_by_header(path)
    return Likeness()


def _files(folder: Path, *, is_shared: bool) -> Iterator[tuple[str, Path]]:
    for kind, paths in files_by_kind(folder, _likeness, [], is_shared=is_shared).items():
        yield from ((kind, path) for path in paths)


def _hotels_in(path: Path, kind: str, *, may_guess: bool = False) -> tuple[list[str], str | None]:
    """The distinct cells of a file's hotel column, and its header."""
    scan = scan_file(path, Origin(path.name, kind, "", ANY_HOTEL, [], limits.FIRST_YEAR), lambda frame: 0)
    texts = [text for section in scan.sections for text in section.shares if text]
    header = scan.hotel_header
    if header is None and may_guess:
        with suppress(limits.UnreadableError), file_faults():
            texts, header = _under_likely_header(path, kind)
    return [text for text in dict.fromkeys(texts) if shown_value(text) != WITHHELD], header


def _under_likely_header(path: Path, kind: str) -> tuple[list[str], str | None]:
    """A file of an unknown layout still shows its hotels."""
    sheets = open_file(path, limits.most_rows(kind), FileSettings()).sheets
    sheet, row, header = likely_header(sheets, own_layout(kind))
    place = next((place for place, title in enumerate(header) if looks_like("hotel", title)), None)
    if sheet is None or row is None or place is None:
        return [], None
    texts: dict[str, None] = {}
    for block in sheet.blocks(row, len(header)):
        # A title or a footer fills few cells.
        filled = pl.sum_horizontal(cleaned(pl.exclude("row", "overflows")).is_not_null())
        cells = block.filter(2 * filled > len(header), ~pl.col("overflows")).select(
            cleaned(pl.col(str(place)))
        )
        texts |= dict.fromkeys(cells.to_series().drop_nulls().unique(maintain_order=True))
        limits.refuse_above(len(texts), limits.HOTELS, "hotels")
    return [text for text in texts if text != header[place] and not is_total(text)], header[place]
