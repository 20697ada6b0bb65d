"""Cloudbeds, through its PMS API 1.3."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from datetime import date
from functools import cached_property
from operator import itemgetter
from typing import Any

from schemas.settings.files import Status
from warehouse.sources.systems.bookings import Block, Stay, meaning
from warehouse.sources.visit import PassingSourceError, SourceError, Visit
from warehouse.sources.web import Client, Record, numbered_pages

_API = "https://api.cloudbeds.com/api/v1.3"
_SPACING_SECONDS = 0.25  # over five requests a second can get the key suspended
_PAGE_SIZE = 100
_STATUSES: Mapping[str, Status] = {
    **dict.fromkeys(("confirmed", "not_confirmed", "checked_in", "checked_out"), "confirmed"),
    "canceled": "cancelled",
    "no_show": "no_show",
}
_IS_ROOM_CANCELLED = {"cancelled": True, "in_house": False, "checked_out": False, "not_checked_in": False}


class Cloudbeds:
    def __init__(self, visit: Visit, client: Client) -> None:
        self._visit, self._client = visit, client

    def stays(self, first: date, last: date) -> Iterator[Stay]:
        days = {"reservationCheckOutFrom": str(first), "reservationCheckOutTo": str(last)}
        for booking in self._all("getReservationsWithRateDetails", "reservationID", days):
            if not booking.get("isDeleted"):
                yield from self._rooms(booking)

    def _rooms(self, booking: Record) -> Iterator[Stay]:
        status = meaning(self._visit, _STATUSES, booking["status"])
        # A cancelled booking may have lost its rooms.
        whole = [
            {"roomCheckIn": booking["reservationCheckIn"], "roomCheckOut": booking["reservationCheckOut"]}
        ]
        for room in booking.get("rooms") or whole:
            is_dropped = meaning(self._visit, _IS_ROOM_CANCELLED, room.get("roomStatus") or "not_checked_in")
            own = "cancelled" if is_dropped and status == "confirmed" else status
            rates = room.get("detailedRoomRates")
            yield Stay(
                str(booking["reservationID"]),
                _day(room["roomCheckIn"]),
                _day(room["roomCheckOut"]),
                own,
                _day(booking["dateCreated"]),
                # Only a whole booking's cancellation is dated.
                None if own == "confirmed" else _day(booking.get("dateCancelled") or booking["dateModified"]),
                channel=booking.get("sourceCategory"),
                segment=room.get("marketCode"),
                room_revenue=sum(map(float, rates.values())) if rates else None,
            )

    def blocks(self, first: date, last: date) -> list[Block]:
        return self._blocks

    @cached_property
    def _blocks(self) -> list[Block]:
        try:
            listed = self._all("getAllotmentBlocks", "allotmentBlockId", {"allotmentBlockStatus": "definite"})
        except PassingSourceError:
            raise
        except SourceError as error:
            advice = "That was on reading groups: give the key read:allotmentBlock, or set blocks = false."
            raise SourceError(f"{error} {advice}") from None
        blocks = []
        for each in listed:
            # The other type holds no rooms, and shows all that the hotel has left.
            if (
                each["allotmentBlockStatus"] == "definite"
                and each.get("allotmentType") != "based_on_availability"
            ):
                blocks.append(block := Block(str(each["allotmentBlockId"]), None))
                for interval in each.get("allotmentIntervals") or ():
                    for night in interval.get("availability") or ():
                        block.rooms[_day(night["date"])] += int(night["blockRemaining"] or 0)
        return blocks

    def _all(self, method: str, id_field: str, filters: Mapping[str, Any]) -> list[Record]:
        wanted = self._visit.settings.property

        def page(number: int) -> tuple[list[Record], int]:
            query = {"propertyID": wanted, **filters, "pageNumber": number, "pageSize": _PAGE_SIZE}
            answer = self._client.json("GET", f"/{method}", params=query)
            if not answer["success"]:
                said = self._visit.quoted(answer.get("message") or "no reason is given")
                raise SourceError(
                    f"Cloudbeds refuses {method}: {said}. Check the property and the key's scopes."
                )
            return answer.get("data") or [], int(answer["total"])

        records = numbered_pages(page, itemgetter(id_field))
        if any(str(record.get("propertyID", wanted)) != wanted for record in records):
            raise SourceError("It answers for another property. Check that the key is this property's.")
        return records


def _day(text: str) -> date:
    """Times are the property's own, with no zone."""
    return date.fromisoformat(text[:10])


@contextmanager
def signed_in(visit: Visit) -> Iterator[Cloudbeds]:
    key, address = visit.key(), (visit.settings.base_url or _API).rstrip("/")
    with Client(
        visit, address, headers={"x-api-key": key}, spacing_seconds=_SPACING_SECONDS, limited_key=key
    ) as client:
        yield Cloudbeds(visit, client)
