"""Apaleo, through its Booking API 1."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from datetime import date, datetime, time
from operator import itemgetter

from schemas.settings.files import Status
from warehouse.sources.systems.bookings import Block, Stay, meaning
from warehouse.sources.systems.window import DAY
from warehouse.sources.visit import Visit
from warehouse.sources.web import Client, Record, TokenRequest, numbered_pages

_API, _IDENTITY = "https://api.apaleo.com", "https://identity.apaleo.com"
_SPACING_SECONDS = 0.1
_PAGE_SIZE = 200
_STATUSES: Mapping[str, Status] = {
    **dict.fromkeys(("Confirmed", "InHouse", "CheckedOut"), "confirmed"),
    "Canceled": "cancelled",
    "NoShow": "no_show",
}


class Apaleo:
    def __init__(self, visit: Visit, client: Client) -> None:
        self._visit, self._client, self._zone = visit, client, visit.zone

    def stays(self, first: date, last: date) -> Iterator[Stay]:
        for each in self._all("reservations", first, last, {"dateFilter": "Stay"}, {"sort": "created:asc"}):
            status = meaning(self._visit, _STATUSES, each["status"])
            arrival, departure = self._day(each["arrival"]), self._day(each["departure"])
            if left := each.get("checkOutTime"):
                departure = max(arrival, min(departure, self._day(left)))
            yield Stay(
                each["id"],
                arrival,
                departure,
                status,
                self._day(each["created"]),
                self._day(each.get("cancellationTime") or each["modified"])
                if status == "cancelled"
                else None,
                channel=each.get("channelCode"),
                deposit=each.get("guaranteeType"),
                block_id=each.get("blockId"),
            )

    def blocks(self, first: date, last: date) -> Iterator[Block]:
        for each in self._all("blocks", first, last, {"status": "Definite"}, {"expand": "timeSlices"}):
            if each["status"] == "Definite":  # a tentative block's rooms are still for sale
                block = Block(each["id"], self._day(each["created"]))
                for night in each.get("timeSlices") or ():
                    block.rooms[self._day(night["from"])] += night["blockedUnits"] - night["pickedUnits"]
                yield block

    def _all(
        self, name: str, first: date, last: date, filters: Mapping[str, str], form: Mapping[str, str]
    ) -> list[Record]:
        start, end = (
            datetime.combine(day, time(), self._zone).isoformat() for day in (first - DAY, last + DAY)
        )
        wanted = self._visit.settings.property
        query = {"propertyIds": wanted, "unitGroupTypes": "BedRoom", "from": start, "to": end, **filters}

        def page(number: int) -> tuple[list[Record], int]:
            paging = {"pageNumber": number, "pageSize": _PAGE_SIZE}
            if answer := self._client.json("GET", f"/booking/v1/{name}", params={**query, **form, **paging}):
                return answer[name], answer["count"]
            # An empty page has no body, and so no count.
            return [], self._client.json("GET", f"/booking/v1/{name}/$count", params=query)["count"]

        return numbered_pages(page, itemgetter("id"))

    def _day(self, text: str) -> date:
        """A time comes with the property's own offset, or in UTC."""
        instant = datetime.fromisoformat(text)
        return (instant.astimezone(self._zone) if text.endswith("Z") else instant).date()


@contextmanager
def signed_in(visit: Visit) -> Iterator[Apaleo]:
    own, client_id = (visit.settings.base_url or "").rstrip("/"), visit.settings.client_id or ""
    token = TokenRequest(f"{own or _IDENTITY}/connect/token", client_id, visit.key(), "reservations.read")
    with Client(
        visit, own or _API, token=token, spacing_seconds=_SPACING_SECONDS, limited_key=client_id
    ) as client:
        yield Apaleo(visit, client)
