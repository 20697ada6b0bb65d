"""What any system's bookings and groups' blocks become: a reservations file, with no guest in it."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from contextlib import AbstractContextManager
from dataclasses import dataclass, field
from datetime import date
from importlib import import_module
from typing import NamedTuple, Protocol, TypeVar, cast

import polars as pl

from schemas.settings.files import Status
from schemas.settings.sources import HELD_FOR_GROUP
from warehouse.sources.systems import window
from warehouse.sources.systems.window import DAY
from warehouse.sources.visit import SourceError, Visit

T = TypeVar("T")

_DAYS_AHEAD = 400


class Stay(NamedTuple):
    """One room of a booking. Nothing else of a system's answer is kept."""

    reservation_id: str
    arrival: date
    departure: date
    status: Status
    booked_on: date | None
    cancelled_on: date | None = None
    channel: str | None = None
    segment: str | None = None
    deposit: str | None = None
    room_revenue: float | None = None
    block_id: str | None = None


_SCHEMA = {
    **dict.fromkeys(Stay._fields, pl.String),
    **dict.fromkeys(("arrival", "departure", "booked_on", "cancelled_on"), pl.Date),
    "room_revenue": pl.Float64,
}


@dataclass(frozen=True)
class Block:
    """Rooms that the hotel holds for a group."""

    id: str
    made_on: date | None
    rooms: Counter[date] = field(default_factory=Counter)  # by night
    is_net: bool = True  # whether `rooms` leaves out those that guests have picked up


class System(Protocol):
    def stays(self, first: date, last: date) -> Iterable[Stay]:
        """At least those that end on these days, with every room of their bookings. Checked as whole."""

    def blocks(self, first: date, last: date) -> Iterable[Block]:
        """At least those that hold rooms on these nights."""


def meaning(visit: Visit, meanings: Mapping[str, T], status: str) -> T:
    """What a system's status means. To guess at a new one could fill or empty the hotel."""
    if status not in meanings:
        raise SourceError(f"It gives the status {visit.quoted(status)!r}, which innshift does not know.")
    return meanings[status]


def nights(arrival: date, departure: date) -> list[date]:
    return [arrival + night * DAY for night in range((departure - arrival).days)]


def _signed_in(visit: Visit) -> AbstractContextManager[System]:
    module = import_module(f"warehouse.sources.systems.{visit.settings.system}")
    return cast(AbstractContextManager[System], module.signed_in(visit))


def pull(visit: Visit) -> str:
    today, ahead = visit.today, visit.settings.days_ahead
    last = today + (_DAYS_AHEAD if ahead is None else ahead) * DAY
    blocks: dict[str, Block] = {}

    def read(first: date, last: date) -> pl.DataFrame:
        stays = list(system.stays(first, last))
        if visit.settings.blocks and (last >= today or any(stay.block_id for stay in stays)):
            blocks.update({block.id: block for block in system.blocks(first, last)})
        return _table(_as_booked(stay, blocks.get(stay.block_id or "")) for stay in stays)

    with _signed_in(visit) as system:
        stays = window.refreshed(visit, read, last, key="reservation_id", day="departure")
    held = _table(stay for block in blocks.values() for stay in _still_held(block, stays, today))
    alike = [name for name in Stay._fields if name not in ("room_revenue", "block_id")]
    revenue = pl.col("room_revenue")
    rows = (
        pl.concat([stays, held])
        .group_by(alike)
        .agg(rooms=pl.len(), room_revenue=pl.when(revenue.count() > 0).then(revenue.sum().round(2)))
    )
    name = window.write(visit, rows.sort("arrival", *(each for each in alike if each != "arrival")))
    groups = f" and {held.height:,} held for groups" if held.height else ""
    return f"{stays.height:,} booked rooms{groups}, in {name}"


def probe(visit: Visit) -> str:
    today = visit.today
    with _signed_in(visit) as system:
        leaving = sum(
            (stay.departure, stay.status) == (today, "confirmed") for stay in system.stays(today, today)
        )
        if visit.settings.blocks:
            list(system.blocks(today, today))
    return f"rooms that leave today: {leaving:,}"


def _table(stays: Iterable[Stay]) -> pl.DataFrame:
    columns = list(zip(*stays, strict=True)) or [()] * len(Stay._fields)
    return pl.DataFrame(dict(zip(Stay._fields, columns, strict=True)), schema=_SCHEMA, strict=False)


def _as_booked(stay: Stay, block: Block | None) -> Stay:
    """A block's room was on the books before its guest was named, or the forecast would expect it twice."""
    if block and block.made_on and stay.booked_on and stay.status == "confirmed":
        return stay._replace(booked_on=min(stay.booked_on, block.made_on))
    # A night audit marks a no-show in the small hours, but the room stood empty from the day before.
    return stay._replace(cancelled_on=stay.arrival) if stay.status == "no_show" else stay


def _still_held(block: Block, stays: pl.DataFrame, today: date) -> Iterator[Stay]:
    """The rooms that no guest has picked up, from tonight on, as the fewest and longest stays."""
    rooms = Counter(block.rooms)
    if not block.is_net:
        picked = stays.filter(block_id=block.id, status="confirmed").select("arrival", "departure")
        rooms.subtract(night for stay in picked.rows() for night in nights(*stay))
    rooms = Counter({night: count for night, count in rooms.items() if night >= today and count > 0})
    booked_on = block.made_on or today - DAY
    while rooms:
        arrival = departure = min(rooms)
        while departure in rooms:
            departure += DAY
        rooms -= Counter(nights(arrival, departure))
        number = f"block-{block.id}-{arrival:%Y%m%d}-{departure:%Y%m%d}"
        yield Stay(number, arrival, departure, "confirmed", booked_on, segment=HELD_FOR_GROUP)
