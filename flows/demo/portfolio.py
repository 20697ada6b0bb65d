"""Writes the demo's folder, and never anything over a user's own files."""

import hashlib
import json
import zlib
from collections.abc import Callable, Sequence
from datetime import date, timedelta
from pathlib import Path

import numpy as np
import polars as pl

from flows.demo.actuals import room_revenue, write_actuals
from flows.demo.bookings import daily_occupancy, reservations
from flows.demo.hotels import DemoHotel, demo_hotels
from flows.demo.irregular_staff import add_real_life
from flows.demo.law import law_of, lengthen_meals
from flows.demo.pooled_hotels import TOWN_SETTINGS, join_town
from flows.demo.team import write_team
from schemas.errors import InnshiftError
from schemas.settings.hotel import HotelSettings
from warehouse.portfolio import SETTINGS_FILE, hotel_folder

# A fixed Wednesday between the seasons, so that the demo is the same whenever it is run.
AS_OF = date(2026, 5, 13)
_FIRST_DAY, _LAST_DAY = AS_OF - timedelta(days=430), AS_OF + timedelta(days=90)
_WARM_UP = timedelta(days=14)
# The manager knows the season: the team is sized for the weeks on both sides of the as-of date.
_SEASON_END = AS_OF + timedelta(weeks=4)

# Lists what the demo wrote, so that a second demo can tell those files from the user's.
_RECORD = ".innshift-demo.json"
_UNFINISHED = "unfinished"
_DATA_FILES = (
    "reservations.csv",
    "occupancy.csv",
    "staff.csv",
    "roster.csv",
    "requests.csv",
    "hours.csv",
    "budget.csv",
)


def write_demo(folder: Path, count: int | None = None, on_hotel: Callable[[str], None] | None = None) -> None:
    """`count` varied hotels, or by default three of different kinds and a neighbour of one."""
    hotels = demo_hotels(count)
    earlier = _earlier_demo(folder)
    names = [SETTINGS_FILE, *(f"data/{hotel.id}/{name}" for hotel in hotels for name in _DATA_FILES)]
    folder.mkdir(parents=True, exist_ok=True)
    _record(folder, dict.fromkeys([*earlier, *names], _UNFINISHED))
    for name in earlier:
        (folder / name).unlink()
    for data in {(folder / name).parent for name in earlier} - {folder}:
        if not any(data.iterdir()):
            data.rmdir()
    for hotel in hotels:
        _write_hotel(folder, hotel)
        if on_hotel:
            on_hotel(hotel.id)
    if count is None:
        join_town(folder)
    (folder / SETTINGS_FILE).write_text(
        _settings_text(hotels) + TOWN_SETTINGS * (count is None), encoding="utf-8"
    )
    _record(folder, {name: _digest(folder / name) for name in names if (folder / name).exists()})


def _earlier_demo(folder: Path) -> list[str]:
    """The settings and data files that are there, once it is certain that all are as a demo left them."""
    if not folder.exists():
        return []
    if not folder.is_dir():
        raise InnshiftError(f"{folder} is a file. Name a new folder for the demo.")
    try:
        written = dict(json.loads((folder / _RECORD).read_bytes()))
    except (FileNotFoundError, ValueError, TypeError):
        if any(not entry.name.startswith(".") for entry in folder.iterdir()):
            raise InnshiftError(
                f"{folder} holds files that are not a demo's, and is left as it is. Name a new folder."
            ) from None
        return []
    found = [folder / SETTINGS_FILE, *sorted((folder / "data").rglob("[!.]*"))]
    names = [path.relative_to(folder).as_posix() for path in found if path.is_file()]
    for name in names:
        if written.get(name) not in (_UNFINISHED, _digest(folder / name)):
            raise InnshiftError(
                f"{folder / name} is not as the demo left it, so nothing was overwritten. "
                "Plan this folder with `innshift run`, or name a new one for a fresh demo."
            )
    return names


def _record(folder: Path, digests: dict[str, str]) -> None:
    draft = folder / f"{_RECORD}.new"
    draft.write_text(json.dumps(digests, indent=0), encoding="utf-8")
    draft.replace(folder / _RECORD)


def _digest(path: Path) -> str:
    return hashlib.sha256(path.read_bytes()).hexdigest()


def _write_hotel(folder: Path, hotel: DemoHotel) -> None:
    data = hotel_folder(folder, hotel.id)
    data.mkdir(parents=True, exist_ok=True)
    random = np.random.default_rng(zlib.crc32(hotel.id.encode()))
    bookings = reservations(hotel, _FIRST_DAY - _WARM_UP, _LAST_DAY, random)
    occupancy = daily_occupancy(bookings, _FIRST_DAY, _LAST_DAY)
    if hotel.has_reservations:
        nights = (pl.col("departure") - pl.col("arrival")).dt.total_days()
        bookings.with_columns(room_revenue(hotel, nights)).write_csv(data / "reservations.csv")
    else:
        occupancy.with_columns(room_revenue(hotel, pl.col("rooms_occupied"))).write_csv(
            data / "occupancy.csv"
        )
    settings = HotelSettings(rooms=hotel.rooms, timezone=hotel.timezone, law=None)
    write_team(
        data,
        settings,
        occupancy.filter(occupancy["date"] <= _SEASON_END),
        AS_OF,
        random,
        hotel.wage_level,
        id_prefix=hotel.id_prefix,
    )
    lengthen_meals(data, hotel)
    write_actuals(folder, hotel.id, settings, occupancy, AS_OF, random)
    if hotel.has_time_clock:
        add_real_life(data, AS_OF, hotel.id_prefix)


def _settings_text(hotels: Sequence[DemoHotel]) -> str:
    head = (
        "# Written by `innshift demo`. The hotels, their bookings and their staff are synthetic.\n"
        f"# The bookings run to {_LAST_DAY}, so later nights can be run with --as-of.\n"
        f'currency = "EUR"\nsynthetic = true\nas_of = {AS_OF}\n'
    )
    tables = [
        f'[hotels.{hotel.id}]\nname = "{hotel.name}"\nrooms = {hotel.rooms}\ntimezone = "{hotel.timezone}"\n'
        f'law = "{law_of(hotel)}"\n'
        for hotel in hotels
    ]
    return "\n".join([head, *tables])
