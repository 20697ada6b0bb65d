"""Mews, through its Connector API."""

from collections import Counter
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from datetime import UTC, date, datetime, time
from importlib.metadata import version
from operator import itemgetter
from typing import Any
from zoneinfo import ZoneInfo

from schemas.settings.files import Status
from warehouse.sources.systems.bookings import Block, Stay, meaning, nights
from warehouse.sources.systems.window import DAY
from warehouse.sources.visit import PassingSourceError, SourceError, Visit
from warehouse.sources.web import Client, Record, RefusalError, cursor_pages

_API = "https://api.mews.com"
_SPACING_SECONDS = 0.2  # the limit is 200 requests in 30 s
_PAGE_SIZE = 1000
_TOO_HEAVY = 408
_SMALL_HOURS = 6  # a guest who is due before then may be counted to the night before
_STATES: Mapping[str, Status | None] = {
    **dict.fromkeys(("Confirmed", "Started", "Processed", "Optional"), "confirmed"),
    **dict.fromkeys(("Inquired", "Requested")),  # no room is held
    "Canceled": "cancelled",
}
_BLOCK_HOLDS_ROOMS = {"Confirmed": True, "Optional": True, "Inquired": False, "Canceled": False}
_BEDROOMS = {"Room", "Bed", "Dorm", "Apartment", "Suite", "Villa", "Tent", "CaravanOrRV"}


class Mews:
    def __init__(self, visit: Visit, client: Client, access_token: str) -> None:
        self._visit, self._client = visit, client
        self._tokens = {
            "ClientToken": visit.variable(visit.settings.client_token_env),
            "AccessToken": access_token,
            "Client": f"innshift {version('innshift')}",
        }
        wanted = visit.settings.property
        enterprise = self._ask("configuration/get", {"EnterpriseId": wanted} if wanted else {})["Enterprise"]
        if wanted and enterprise["Id"] != wanted.lower():
            raise SourceError(f"The access token is that of the enterprise {visit.quoted(enterprise['Id'])}.")
        self._zone, self._scope = (
            ZoneInfo(enterprise["TimeZoneIdentifier"]),
            {"EnterpriseIds": [enterprise["Id"]]},
        )
        # Parking and meeting rooms are booked in the same way as bedrooms.
        periods = {
            each["Id"]: each["Data"]["Value"]["TimeUnitPeriod"]
            for each in self._all("services/getAll", "Services", {})
            if each["Data"]["Discriminator"] == "Bookable"
            and each["Data"]["Value"]["TimeUnitPeriod"] != "Hour"
        }
        asked = {"ServiceIds": list(periods), "ActivityStates": ["Active", "Deleted"]}
        categories = self._all("resourceCategories/getAll", "ResourceCategories", asked) if periods else []
        self._bedrooms = {each["Id"]: each["ServiceId"] for each in categories if each["Type"] in _BEDROOMS}
        if not self._bedrooms:
            raise SourceError("It has no bookable service with bedrooms. Check the access token.")
        self._scope["ServiceIds"] = sorted(set(self._bedrooms.values()))
        self._nightly_services = [each for each in self._scope["ServiceIds"] if periods[each] == "Day"]

    def stays(self, first: date, last: date) -> Iterator[Stay]:
        records = self._reservations(first, last)
        self._check(records, first, last)
        for each in records:
            status = meaning(self._visit, _STATES, each["State"])
            if status and each["RequestedResourceCategoryId"] in self._bedrooms:
                arrival, departure = self._day(each["ScheduledStartUtc"]), self._day(each["ScheduledEndUtc"])
                if left := each.get("ActualEndUtc"):
                    departure = max(arrival, min(departure, self._day(left)))
                is_gone = status == "cancelled"
                yield Stay(
                    each["Number"],
                    arrival,
                    departure,
                    "no_show" if is_gone and each.get("CancellationReason") == "NoShow" else status,
                    self._day(each["CreatedUtc"]),
                    self._day(each.get("CancelledUtc") or each["UpdatedUtc"]) if is_gone else None,
                    channel=each.get("Origin"),
                    block_id=each.get("AvailabilityBlockId"),
                )

    def _reservations(self, first: date, last: date) -> list[Record]:
        asked = {"CollidingUtc": self._interval(first, last), "States": list(_STATES)}
        try:
            return self._all("reservations/getAll/2023-06-06", "Reservations", asked)
        except RefusalError as refusal:
            if refusal.status != _TOO_HEAVY or first == last:
                raise
        middle = first + (last - first).days // 2 * DAY
        halves = self._reservations(first, middle) + self._reservations(middle + DAY, last)
        return list({each["Id"]: each for each in halves}.values())

    def _check(self, records: list[Record], first: date, last: date) -> None:
        """Mews gives no count of a list. No night may have fewer rooms than its own report shows."""
        ours = Counter[date]()
        for each in records:
            if _STATES.get(each["State"]):
                start, end = self._local(each["ScheduledStartUtc"]), self._day(each["ScheduledEndUtc"])
                since = start.date() - (start.hour < _SMALL_HOURS) * DAY
                if each["State"] != "Canceled":
                    ours.update(nights(since, max(end, start.date() + DAY)))
        try:
            reported = self._reported_rooms(first, last)
        except RefusalError:  # Mews keeps the report from some clients, who can only read twice
            if {each["Id"] for each in self._reservations(first, last)} != {each["Id"] for each in records}:
                raise PassingSourceError("Two readings of the same days gave different bookings.") from None
            return
        for night, rooms in reported.items():
            if ours[night] < rooms:
                raise PassingSourceError(f"It reports {rooms:,} rooms on {night}, but lists {ours[night]:,}.")

    def _reported_rooms(self, first: date, last: date) -> Counter[date]:
        rooms, metrics = Counter[date](), ["ConfirmedReservations", "OptionalReservations"]
        days = {"FirstTimeUnitStartUtc": self._midnight(first), "LastTimeUnitStartUtc": self._midnight(last)}
        for service in self._nightly_services:
            report = self._ask(
                "services/getAvailability/2024-01-22", {"ServiceId": service, **days, "Metrics": metrics}
            )
            reported_nights = [self._day(start) for start in report["TimeUnitStartsUtc"]]
            for category in report["ResourceCategoryAvailabilities"]:
                for metric in metrics:
                    rooms.update(dict(zip(reported_nights, category["Metrics"][metric], strict=True)))
        return rooms

    def blocks(self, first: date, last: date) -> Iterator[Block]:
        adjustments: dict[str, Record] = {}
        asked = {
            "Extent": {"AvailabilityBlocks": True, "Adjustments": True},
            "CollidingUtc": self._interval(first, last),
            "ActivityStates": ["Active"],
        }
        now = datetime.fromtimestamp(self._visit.network.now(), UTC)
        for each in self._all("availabilityBlocks/getAll", "AvailabilityBlocks", asked, adjustments):
            if not meaning(self._visit, _BLOCK_HOLDS_ROOMS, each["State"]):
                continue
            block = Block(each["Id"], self._day(each["CreatedUtc"]), is_net=False)
            for change in adjustments.values():
                is_own = change["AvailabilityBlockId"] == block.id and change.get("IsActive", True)
                if is_own and change["ResourceCategoryId"] in self._bedrooms:
                    start, end = (self._day(change[f"{end}TimeUnitStartUtc"]) for end in ("First", "Last"))
                    for passed, night in enumerate(nights(start, end + DAY)):
                        if not (release := _release(each, change, passed)) or release > now:
                            # The count is negative in Mews's guide, and positive in its reference.
                            block.rooms[night] += abs(change["UnitCount"])
            yield block

    def _all(
        self,
        operation: str,
        name: str,
        asked: Mapping[str, Any],
        adjustments: dict[str, Record] | None = None,
    ) -> list[Record]:
        """The records under `name`. `adjustments` gathers those that come beside them."""

        def page(cursor: str | None) -> tuple[list[Record], str | None]:
            limitation = {"Count": _PAGE_SIZE, **({"Cursor": cursor} if cursor else {})}
            answer = self._ask(operation, {**self._scope, **asked, "Limitation": limitation})
            if adjustments is not None:
                adjustments.update({each["Id"]: each for each in answer.get("Adjustments") or ()})
            return answer[name] or [], answer.get("Cursor")

        return cursor_pages(page, itemgetter("Id"))

    def _ask(self, operation: str, asked: Mapping[str, Any]) -> Any:
        final = [_TOO_HEAVY] if operation.startswith("reservations") else []
        return self._client.json(
            "POST", f"/api/connector/v1/{operation}", json={**self._tokens, **asked}, final=final
        )

    def _interval(self, first: date, last: date) -> dict[str, str]:
        return {"StartUtc": self._midnight(first - DAY), "EndUtc": self._midnight(last + DAY)}

    def _midnight(self, day: date) -> str:
        return f"{datetime.combine(day, time(), self._zone).astimezone(UTC):%Y-%m-%dT%H:%M:%SZ}"

    def _local(self, text: str) -> datetime:
        return datetime.fromisoformat(text).astimezone(self._zone)

    def _day(self, text: str) -> date:
        return self._local(text).date()


def _release(block: Record, change: Record, nights_passed: int) -> datetime | None:
    """When a night of an adjustment goes back on sale."""
    if fixed := change.get("ReleaseOverrideUtc") or block.get("ReleasedUtc"):
        return datetime.fromisoformat(fixed)
    if block.get("RollingReleaseOffset") and (first := change.get("FirstTimeUnitReleaseUtc")):
        return datetime.fromisoformat(first) + nights_passed * DAY
    return None


@contextmanager
def signed_in(visit: Visit) -> Iterator[Mews]:
    key, address = visit.key(), (visit.settings.base_url or _API).rstrip("/")
    address = address.removesuffix("/api/connector/v1")
    with Client(visit, address, spacing_seconds=_SPACING_SECONDS, limited_key=key) as client:
        yield Mews(visit, client, key)
