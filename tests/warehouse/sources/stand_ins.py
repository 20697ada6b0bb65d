"""Stateful stand-ins for the hotel systems, written from each maker's published contract.

Each serves `bookings` in its maker's shape, guests' details included. A request that breaks the contract is
refused, and noted in `breaches`. All run on the clock that they are given.
"""

import base64
import json
import re
from collections import Counter, deque
from dataclasses import dataclass, field
from datetime import UTC, date, datetime, time, timedelta
from functools import cache
from urllib.parse import parse_qsl
from zoneinfo import ZoneInfo

import httpx

DAY = timedelta(days=1)
KEY, CLIENT_TOKEN = "s3cret/Key+1", "s3cret-client"
APP_KEY = "5ec2e700-8997-4c69-af34-2f72b83645ff"
SECRETS = {"PMS_KEY": KEY, "PMS_CLIENT": CLIENT_TOKEN, "PMS_APP": APP_KEY}
GUEST = "Zuleika Dobson"
ZONE = "Pacific/Auckland"  # where a morning is the day before in UTC


class Clock:
    def __init__(self, day):
        self.seconds = datetime.combine(day, time(3), ZoneInfo(ZONE)).timestamp()

    def now(self):
        return self.seconds

    def sleep(self, seconds):
        self.seconds += seconds

    @property
    def today(self):
        return datetime.fromtimestamp(self.seconds, ZoneInfo(ZONE)).date()


@dataclass(slots=True)
class Booking:
    """One room."""

    number: int
    arrival: date
    departure: date
    booked_on: date
    status: str = "confirmed"
    cancelled_on: date | None = None
    block: str | None = None
    is_parking: bool = False


@dataclass
class Group:
    id: str
    made_on: date
    rooms: dict = field(default_factory=dict)  # held for each night, picked up or not
    is_definite: bool = True


class BreachError(Exception):
    pass


class Killed(BaseException):
    pass


@cache
def local(day, hour):
    return datetime.combine(day, time(hour), ZoneInfo(ZONE)).isoformat()


@cache
def utc(day, hour):
    return f"{datetime.fromisoformat(local(day, hour)).astimezone(UTC):%Y-%m-%dT%H:%M:%SZ}"


def day_of(text):
    return datetime.fromisoformat(text).astimezone(ZoneInfo(ZONE)).date()


@cache
def nights(first, end):
    return tuple(first + night * DAY for night in range((end - first).days))


def require(holds, breach):
    if not holds:
        raise BreachError(breach)


class StandIn:
    """`faults` maps a list request's number to what goes wrong with it."""

    limit = (10**6, 1)  # so many requests in so many seconds
    page_cap = 10**6

    def __init__(self, clock, bookings=(), groups=()):
        self.clock, self.bookings, self.groups = clock, list(bookings), list(groups)
        self.faults, self.breaches, self.exchanges, self.pages = {}, [], None, 0
        self.key, self.tokens, self.fault = KEY, {}, None
        self._times, self._not_before, self._found = deque(), 0, (None, None)

    def __call__(self, request):
        now, (most, seconds) = self.clock.now(), self.limit
        self._times.append(now)
        while self._times[0] <= now - seconds:
            self._times.popleft()
        self.fault = None
        try:
            require(len(self._times) <= most, "too many requests")
            require(now >= self._not_before, "Retry-After was ignored")
            if self.is_listing(request):
                self.pages += 1
                self.fault = self.faults.pop(self.pages, None)
            response = self._disturbed() or self.answer(request)
        except BreachError as breach:
            self.breaches.append(str(breach))
            return httpx.Response(400, json={"message": str(breach)})
        if self.fault == "kill":
            raise Killed
        if self.fault == "time-out":  # served, but the answer is lost
            self.clock.sleep(60)
            raise httpx.ReadTimeout("timed out")
        if self.exchanges is not None:
            self.exchanges.append((request, response))
        return response

    def _disturbed(self):
        if callable(self.fault):
            return self.fault()
        if self.fault == "expire":
            self.tokens.clear()
        if self.fault == 429:
            self._not_before = self.clock.now() + 7
        return (
            httpx.Response(self.fault, headers={"Retry-After": "7"}) if isinstance(self.fault, int) else None
        )

    def found(self, key, is_first_page, matches):
        """The bookings that match, which are searched for once for all their pages."""
        if is_first_page or self._found[0] != (key, len(self.bookings)):
            self._found = (key, len(self.bookings)), [each for each in self.bookings if matches(each)]
        return self._found[1]

    def page(self, rows, start, size):
        size = min(size, self.page_cap)
        start = max(start - size, 0) if self.fault == "repeat" else start
        return [] if self.fault == "empty" else rows[start : start + size]

    def picked(self, group, night):
        own = (each for each in self.bookings if each.block == group.id and each.status == "confirmed")
        return sum(each.arrival <= night < each.departure for each in own)

    def give_token(self, request, scope):
        form = dict(parse_qsl(request.content.decode()))
        require(form == {"grant_type": "client_credentials", "scope": scope}, "not the grant")
        if (
            request.headers["Authorization"]
            != "Basic " + base64.b64encode(f"app:{self.key}".encode()).decode()
        ):
            return httpx.Response(401, json={"error": "invalid_client"})
        self.tokens[token := f"s3cret-token-{self.clock.now()}"] = self.clock.now() + 3600
        return httpx.Response(200, json={"access_token": token, "expires_in": 3600, "token_type": "Bearer"})

    def has_token(self, request):
        return (
            self.tokens.get(request.headers.get("Authorization", "").removeprefix("Bearer "), 0)
            > self.clock.now()
        )


class Cloudbeds(StandIn):
    settings = 'system = "cloudbeds"\nproperty = "1234"'
    limit = (5, 1)

    def is_listing(self, request):
        return request.url.path.endswith("RateDetails")

    def answer(self, request):
        asked = dict(request.url.params)
        if (key := request.headers.get("x-api-key")) != self.key:
            return httpx.Response(401, json={"success": False, "message": f"The key {key} is not valid"})
        if asked["propertyID"] != "1234":
            return httpx.Response(200, json={"success": False, "message": "No access to this property"})
        require((size := int(asked["pageSize"])) <= 100, "pageSize is over 100")
        start = (int(asked["pageNumber"]) - 1) * min(size, self.page_cap)
        if self.is_listing(request):
            first, last = (date.fromisoformat(asked[f"reservationCheckOut{end}"]) for end in ("From", "To"))
            rows = self.found(
                (first, last), not start, lambda each: first <= each.departure <= last and not each.is_parking
            )
            data = list(map(self.booking, self.page(rows, start, size)))
        else:
            require(request.url.path.endswith("/getAllotmentBlocks"), "no such method")
            rows = [each for each in self.groups if each.is_definite or "allotmentBlockStatus" not in asked]
            data = list(map(self.block, self.page(rows, start, size)))
        return httpx.Response(
            200, json={"success": True, "data": data, "count": len(data), "total": len(rows)}
        )

    def booking(self, each):
        arrival, departure = str(each.arrival), str(each.departure)
        room = {
            "subReservationID": str(each.number),
            "guestName": GUEST,
            "adults": "2",
            "roomCheckIn": arrival,
            "roomCheckOut": departure,
            "roomStatus": "cancelled" if each.status == "cancelled" else "not_checked_in",
        }
        return {
            "propertyID": "1234",
            "reservationID": str(each.number),
            "status": each.status.replace("cancelled", "canceled"),
            "dateCreated": f"{each.booked_on} 10:00:00",
            "dateModified": f"{each.departure} 10:00:00",
            **({"dateCancelled": f"{each.cancelled_on} 10:00:00"} if each.status == "cancelled" else {}),
            "reservationCheckIn": arrival,
            "reservationCheckOut": departure,
            "rooms": [room],
        }

    def block(self, group):
        days = [
            {"date": str(night), "blockAllotted": rooms, "blockRemaining": rooms - self.picked(group, night)}
            for night, rooms in group.rooms.items()
        ]
        return {
            "propertyID": "1234",
            "allotmentBlockId": group.id,
            "allotmentBlockName": GUEST,
            "allotmentBlockStatus": "definite" if group.is_definite else "lead",
            "allotmentIntervals": [{"roomTypeId": "1", "availability": days}],
        }


class Apaleo(StandIn):
    settings = 'system = "apaleo"\nproperty = "AKL"\nclient_id = "app"'
    limit = (3000, 60)

    def is_listing(self, request):
        return request.url.path.endswith("/reservations")

    def answer(self, request):
        if request.url.path == "/connect/token":
            return self.give_token(request, "reservations.read")
        if not self.has_token(request):
            return httpx.Response(401)
        asked, (name, _, count) = (
            dict(request.url.params),
            request.url.path.removeprefix("/booking/v1/").partition("/"),
        )
        if asked["propertyIds"] != "AKL":
            return httpx.Response(422, json={"messages": ["The property does not exist."]})
        for end in ("from", "to"):
            require(
                re.fullmatch(r".{10}T\d\d:\d\d:\d\d(Z|[+-]\d\d:\d\d)", asked[end]), "a time needs an offset"
            )
        first, end = day_of(asked["from"]), day_of(asked["to"])
        require((size := int(asked.get("pageSize", 20))) <= 200, "pageSize is over 200")
        start = (int(asked.get("pageNumber", 1)) - 1) * min(size, self.page_cap)
        if name == "reservations":
            require(asked["dateFilter"] == "Stay", "only the filter of stays is served")
            has_parking = asked.get("unitGroupTypes") != "BedRoom"
            rows = self.found(
                (first, end),
                not start,
                lambda each: (
                    each.departure >= first and each.arrival < end and (has_parking or not each.is_parking)
                ),
            )
            shape = self.booking
        else:
            rows = [each for each in self.groups if max(each.rooms) + DAY >= first and min(each.rooms) < end]
            rows = [each for each in rows if each.is_definite or asked.get("status") != "Definite"]
            require(count or asked.get("expand") == "timeSlices", "a block has no nights unless expanded")
            shape = self.block
        if count == "$count":
            return httpx.Response(200, json={"count": len(rows)})
        data = list(map(shape, self.page(rows, start, size)))
        return httpx.Response(200, json={name: data, "count": len(rows)}) if data else httpx.Response(204)

    def booking(self, each):
        words = {"confirmed": "Confirmed", "cancelled": "Canceled", "no_show": "NoShow"}
        return {
            "id": f"ABCD{each.number}-1",
            "status": words.get(each.status, each.status),
            "arrival": local(each.arrival, 9),
            "departure": local(each.departure, 11),
            "created": utc(each.booked_on, 10),
            "modified": local(each.departure, 10),
            "channelCode": "Direct",
            "primaryGuest": {"lastName": GUEST},
            **({"cancellationTime": local(each.cancelled_on, 10)} if each.status == "cancelled" else {}),
            **({"blockId": each.block} if each.block else {}),
        }

    def block(self, group):
        return {
            "id": group.id,
            "group": {"name": GUEST},
            "status": "Definite" if group.is_definite else "Tentative",
            "created": local(group.made_on, 10),
            "timeSlices": [
                {"from": local(night, 15), "blockedUnits": rooms, "pickedUnits": self.picked(group, night)}
                for night, rooms in group.rooms.items()
            ],
        }


class Mews(StandIn):
    settings = 'system = "mews"\nclient_token_env = "PMS_CLIENT"'
    limit = (200, 30)
    has_report = True

    def is_listing(self, request):
        return "/reservations/" in request.url.path

    def answer(self, request):
        asked, operation = json.loads(request.content), request.url.path.removeprefix("/api/connector/v1/")
        require(request.method == "POST" and asked["Client"], "every call is a POST that names its client")
        if (asked["ClientToken"], asked["AccessToken"]) != (CLIENT_TOKEN, self.key):
            return httpx.Response(401, json={"Message": f"Invalid token {asked['AccessToken']}."})
        if operation == "services/getAvailability/2024-01-22" and not self.has_report:
            return httpx.Response(403, json={"Message": "The operation is restricted."})
        if "getAll" in operation:
            require(1 <= asked["Limitation"]["Count"] <= 1000, "Count is not from 1 to 1,000")
        return httpx.Response(200, json=getattr(self, "_".join(operation.split("/")[:2]))(asked))

    def listed(self, name, rows, asked, shape=dict, id_of=lambda each: each["Id"]):
        cursor = asked["Limitation"].get("Cursor")
        start = next(place + 1 for place, each in enumerate(rows) if id_of(each) == cursor) if cursor else 0
        data = list(map(shape, self.page(rows, start, asked["Limitation"]["Count"])))
        return {name: data, "Cursor": data[-1]["Id"] if data else None}

    def interval(self, asked):
        first, end = (day_of(asked["CollidingUtc"][f"{end}Utc"]) for end in ("Start", "End"))
        require((end - first).days <= 89, "the interval is over three months")
        return first, end

    def configuration_get(self, asked):
        return {"Enterprise": {"Id": "e1", "TimeZoneIdentifier": ZONE}}

    def services_getAll(self, asked):
        nightly = {"Discriminator": "Bookable", "Value": {"TimeUnitPeriod": "Day"}}
        services = [{"Id": "stay", "Data": nightly}, {"Id": "parking", "Data": nightly}]
        return self.listed(
            "Services",
            [*services, {"Id": "bar", "Data": {"Discriminator": "Additional", "Value": {}}}],
            asked,
        )

    def resourceCategories_getAll(self, asked):
        kinds = [
            {"Id": "double", "ServiceId": "stay", "Type": "Room"},
            {"Id": "bay", "ServiceId": "parking", "Type": "ParkingSpot"},
        ]
        return self.listed(
            "ResourceCategories", [each for each in kinds if each["ServiceId"] in asked["ServiceIds"]], asked
        )

    def reservations_getAll(self, asked):
        (first, end), has_parking = self.interval(asked), "parking" in asked.get("ServiceIds", ["parking"])
        require("Canceled" in asked["States"], "cancellations are not asked for")
        rows = self.found(
            (first, end),
            "Cursor" not in asked["Limitation"],
            lambda each: (
                each.departure >= first and each.arrival < end and (has_parking or not each.is_parking)
            ),
        )
        return self.listed("Reservations", rows, asked, self.booking, lambda each: f"r{each.number}")

    def booking(self, each):
        words = {"confirmed": "Confirmed", "cancelled": "Canceled", "no_show": "Canceled"}
        return {
            "Id": f"r{each.number}",
            "Number": str(each.number),
            "State": words.get(each.status, each.status),
            "CancellationReason": "NoShow" if each.status == "no_show" else None,
            "RequestedResourceCategoryId": "bay" if each.is_parking else "double",
            "ScheduledStartUtc": utc(each.arrival, 9),
            "ScheduledEndUtc": utc(each.departure, 11),
            "CreatedUtc": utc(each.booked_on, 10),
            "UpdatedUtc": utc(each.departure, 10),
            "CancelledUtc": each.cancelled_on and utc(each.cancelled_on, 10),
            "AvailabilityBlockId": each.block,
            "Origin": "Commander",
            "OriginDetails": GUEST,
        }

    def services_getAvailability(self, asked):
        first, last = (day_of(asked[f"{end}TimeUnitStartUtc"]) for end in ("First", "Last"))
        require(asked["FirstTimeUnitStartUtc"] == utc(first, 0), "not the start of a time unit")
        days, rooms = nights(first, last + DAY), Counter()
        for each in self.bookings:
            if (
                each.departure > first
                and each.arrival <= last
                and each.status == "confirmed"
                and not each.is_parking
            ):
                rooms.update(nights(each.arrival, each.departure))
        metrics = {
            "ConfirmedReservations": [rooms[day] for day in days],
            "OptionalReservations": [0] * len(days),
        }
        return {
            "TimeUnitStartsUtc": [utc(day, 0) for day in days],
            "ResourceCategoryAvailabilities": [{"ResourceCategoryId": "double", "Metrics": metrics}],
        }

    def availabilityBlocks_getAll(self, asked):
        first, end = self.interval(asked)
        groups = [each for each in self.groups if max(each.rooms) >= first and min(each.rooms) < end]
        blocks = [
            {
                "Id": each.id,
                "Name": GUEST,
                "State": "Confirmed" if each.is_definite else "Inquired",
                "CreatedUtc": utc(each.made_on, 10),
            }
            for each in groups
        ]
        adjustments = [
            {
                "Id": f"{each.id} {night}",
                "AvailabilityBlockId": each.id,
                "ResourceCategoryId": "double",
                **dict.fromkeys(("FirstTimeUnitStartUtc", "LastTimeUnitStartUtc"), utc(night, 0)),
                "UnitCount": -rooms,
                "IsActive": True,
            }
            for each in groups
            for night, rooms in each.rooms.items()
        ]
        return {**self.listed("AvailabilityBlocks", blocks, asked), "Adjustments": adjustments}


class Opera(StandIn):
    settings = 'system = "opera"\nproperty = "AKL"\nclient_id = "app"\n'
    settings += 'app_key_env = "PMS_APP"\nenterprise = "ENT1"\nexternal_system = "INNSHIFT"'
    path = "/inv/async/v1/externalSystems/INNSHIFT/hotels/AKL/revenueInventoryStatistics"
    status = "Completed"

    def __init__(self, *arguments):
        super().__init__(*arguments)
        self.asked_at, self.jobs = {}, {}

    def is_listing(self, request):
        return request.url.path.startswith("/inv/")

    def answer(self, request):
        require(request.headers["x-app-key"] == APP_KEY, "no application key")
        if request.url.path == "/oauth/v1/tokens":
            require(request.headers["enterpriseId"] == "ENT1", "no enterprise")
            return self.give_token(request, "urn:opc:hgbu:ws:__myscopes__")
        if not self.has_token(request):
            return httpx.Response(401)
        if not request.url.path.startswith(self.path) or request.headers["x-hotelid"] != "AKL":
            return httpx.Response(403)
        now, job = self.clock.now(), request.url.path.removeprefix(self.path + "/")
        if request.method == "POST":
            days = tuple(
                date.fromisoformat(json.loads(request.content)[f"dateRange{end}"]) for end in ("Start", "End")
            )
            require((days[1] - days[0]).days < 94, "the range is over 94 days")
            require(now - self.asked_at.get(days, 0) > 1800, "the same request within 30 minutes")
            self.asked_at[days] = now
            self.jobs[job := f"job{now}"] = days
            return httpx.Response(202, headers={"Location": f"{self.path}/{job}"})
        if job not in self.jobs:
            return httpx.Response(404)
        if request.method == "GET":
            return httpx.Response(200, json={"revInvStats": self.days(*self.jobs.pop(job))})
        if now < self.asked_at[self.jobs[job]] + 8:
            return httpx.Response(200, headers={"Status": "Processing", "Cache-Control": "max-age=10"})
        return httpx.Response(201, headers={"Status": self.status, "Location": str(request.url)})

    def days(self, first, last):
        stays = [each for each in self.bookings if each.departure >= first and each.arrival <= last]
        stays = [each for each in stays if each.status == "confirmed" and not each.is_parking]
        figures = {
            "roomsSold": Counter(night for each in stays for night in nights(each.arrival, each.departure)),
            "roomArrivals": Counter(each.arrival for each in stays),
            "roomDepartures": Counter(each.departure for each in stays),
        }
        return [
            {
                "property": "AKL",
                "occupancyDate": str(day),
                **{name: str(by_day[day]) for name, by_day in figures.items()},
            }
            for day in ([] if self.fault == "empty" else nights(first, last + DAY))
        ]


BOOKING_SYSTEMS = (Cloudbeds, Apaleo, Mews)
SYSTEMS = (*BOOKING_SYSTEMS, Opera)
