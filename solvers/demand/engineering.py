"""Engineering: cover, planned upkeep and repairs. Technicians on cover work while they wait."""

import math
from collections.abc import Sequence
from itertools import pairwise

from schemas.horizon import MINUTES_PER_DAY
from schemas.settings.base import clock_minutes
from schemas.settings.departments import MAIN_ROLES
from schemas.settings.hotel import HotelSettings
from schemas.settings.standards import CoverHours
from solvers.demand.builder import Cause, DemandBuilder
from solvers.demand.business import Business, amount

TECHNICIAN = MAIN_ROLES["engineering"]

_EVENING_COVER_FROM_ROOMS = 120
_ROOMS_PER_TECHNICIAN_ON_COVER = 400
_SHIFT_MINUTES = 8 * 60
_UPKEEP_WEEKDAYS = (1, 3, 2, 0, 4, 5, 6)  # Tuesday first, the weekend last


def default_cover(rooms: int) -> tuple[CoverHours, ...]:
    if rooms < _EVENING_COVER_FROM_ROOMS:
        return (CoverHours(start="07:00", end="15:00"),)
    people = math.ceil(rooms / _ROOMS_PER_TECHNICIAN_ON_COVER)
    return (CoverHours(start="07:00", end="23:00").model_copy(update={"people": people}),)


def add_engineering(demand: DemandBuilder, days: Sequence[Business], hotel: HotelSettings) -> None:
    """Adds engineering's demand.

    Repairs, then upkeep, fill the hours of cover. What does not fit is work within service hours.
    """
    standards, horizon = hotel.standards.engineering, demand.horizon
    cover = default_cover(hotel.rooms) if standards.cover is None else standards.cover
    service = clock_minutes(standards.service_start), clock_minutes(standards.service_end)
    levels = _cover_levels(cover, service)
    upkeep_by_weekday = _upkeep_by_weekday(hotel, levels, service)
    for day, business in enumerate(days):
        upkeep = upkeep_by_weekday[horizon.date_of(day).weekday()]
        upkeep_why = (
            f"{hotel.rooms} rooms in the hotel × {standards.upkeep_minutes:g} min a day; "
            f"{amount(upkeep / 60)} h of the week's upkeep falls on this day."
        )
        opens, closes = (horizon.minute(day, clock) for clock in service)
        spans = [(horizon.minute(day, start), horizon.minute(day, end), need) for start, end, need in levels]
        on_cover = sum((end - start) * people for start, end, people in spans)
        in_service = sum((end - start) * people for start, end, people in spans if opens <= start < closes)

        repairs = business.rooms * standards.repair_minutes
        repairs_why = f"{amount(business.rooms)} occupied rooms × {standards.repair_minutes:g} min a day."
        repairing = min(1.0, repairs / on_cover) if on_cover else 0.0
        keeping_up = min(1 - repairing, upkeep / in_service) if in_service else 0.0
        for start, end, people in spans:
            upkeep_share = keeping_up if opens <= start < closes else 0.0
            causes = (
                Cause("repairs", people * repairing, repairs_why),
                Cause("planned upkeep", people * upkeep_share, upkeep_why),
                Cause("cover", people * (1 - repairing - upkeep_share), f"At least {people} on duty."),
            )
            demand.add_need(TECHNICIAN, start, end, people, causes)
        repairs_left, upkeep_left = repairs - repairing * on_cover, upkeep - keeping_up * in_service
        demand.add_work(TECHNICIAN, opens, closes, repairs_left, "repairs", repairs_why)
        demand.add_work(TECHNICIAN, opens, closes, upkeep_left, "planned upkeep", upkeep_why)


def _upkeep_by_weekday(
    hotel: HotelSettings, levels: Sequence[tuple[int, int, int]], service: tuple[int, int]
) -> list[float]:
    """The planned upkeep of each weekday.

    Upkeep that a full house leaves no time for is gathered into whole shifts.

    Otherwise a few minutes a day would call a second technician in seven days a week.
    """
    standards = hotel.standards.engineering
    minutes = {start: (end - start) * people for start, end, people in levels}
    on_cover = sum(minutes.values())
    in_service = sum(each for start, each in minutes.items() if service[0] <= start < service[1])
    spare = in_service * max(0.0, 1 - hotel.rooms * standards.repair_minutes / on_cover) if on_cover else 0.0
    daily = hotel.rooms * standards.upkeep_minutes
    left = 7 * max(0.0, daily - spare)
    chosen = _UPKEEP_WEEKDAYS[: math.ceil(left / _SHIFT_MINUTES)]
    return [min(daily, spare) + (left / len(chosen) if weekday in chosen else 0.0) for weekday in range(7)]


def _cover_levels(cover: Sequence[CoverHours], cuts: Sequence[int]) -> list[tuple[int, int, int]]:
    """A calendar day as (start, end, people) in clock minutes, also cut at `cuts`."""
    spans = []
    for period in cover:
        start, end = clock_minutes(period.start), clock_minutes(period.end)
        pieces = [(start, end)] if start < end else [(start, MINUTES_PER_DAY), (0, end)]
        spans += [(*piece, period.people) for piece in pieces]
    edges = sorted({*cuts, *(edge for start, end, _ in spans for edge in (start, end))})
    return [
        (opens, closes, sum(people for start, end, people in spans if start <= opens < end))
        for opens, closes in pairwise(edges)
    ]
