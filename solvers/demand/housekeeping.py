"""Housekeeping: rooms to clean, each within a window, and the work that goes with them by ratio."""

from collections.abc import Collection, Sequence

from schemas.settings.base import clock_minutes
from schemas.settings.departments import MAIN_ROLES, RATIO_ROLES
from schemas.settings.hotel import HotelSettings
from schemas.settings.standards import HousekeepingStandards
from solvers.demand.builder import DemandBuilder
from solvers.demand.business import Business, amount

ATTENDANT = MAIN_ROLES["housekeeping"]

# With less than two shifts of work a day, a post of the role's own would stand idle much of the time.
_OWN_ROLE_MINUTES = 16 * 60


def add_housekeeping(
    demand: DemandBuilder, days: Sequence[Business], hotel: HotelSettings, held_roles: Collection[str] | None
) -> None:
    """Adds housekeeping's demand.

    `held_roles` are those of the department's staff, or None where there is no staff file.
    """
    standards, horizon = hotel.standards.housekeeping, demand.horizon
    if held_roles is None:
        full_house = Business(hotel.rooms, hotel.rooms / 3, hotel.rooms / 3, hotel.rooms * 2 / 3)
        ratio_work = _ratio_work(full_house, standards, hotel.rooms)
        held_roles = [role for role, (_, minutes, _) in ratio_work.items() if minutes >= _OWN_ROLE_MINUTES]
    batches = _check_out_batches(standards, hotel.standards.front_office.check_out_profile)
    between_rooms = f"plus {standards.between_rooms:.0%} between rooms"
    demand.add_role(ATTENDANT)
    for day, business in enumerate(days):
        opens, closes, check_in = (
            horizon.minute(day, clock_minutes(clock))
            for clock in (standards.service_start, standards.service_end, standards.check_in_time)
        )
        check_outs, stay_overs = _cleaning_minutes(business, standards)
        why = (
            f"{amount(business.departures)} check-outs × {standards.check_out_minutes:g} min, "
            f"{between_rooms}, each between its departure and {standards.check_in_time}."
        )
        for free_at, share in batches:
            start = horizon.minute(day, free_at)
            demand.add_work(ATTENDANT, start, check_in, share * check_outs, "check-out cleans", why)
        why = (
            f"{amount(business.stay_overs)} stay-overs, less {standards.declined_share:.0%} who decline, "
            f"× {standards.stay_over_minutes:g} min, {between_rooms}, "
            f"between {standards.service_start} and {standards.service_end}."
        )
        demand.add_work(ATTENDANT, opens, closes, stay_overs, "stay-over cleans", why)
        for role, (driver, minutes, why) in _ratio_work(business, standards, hotel.rooms).items():
            if role not in held_roles:
                role, why = ATTENDANT, f"{why} Room attendants do it, as there is no {role} role."
            demand.add_work(role, opens, closes, minutes, driver, why)
    demand.rooms_cleaned = sum(_rooms_cleaned(business, standards) for business in days[: horizon.days])


def _rooms_cleaned(business: Business, standards: HousekeepingStandards) -> float:
    return business.departures + business.stay_overs * (1 - standards.declined_share)


def _cleaning_minutes(business: Business, standards: HousekeepingStandards) -> tuple[float, float]:
    check_outs = business.departures * standards.check_out_minutes
    stay_overs = business.stay_overs * (1 - standards.declined_share) * standards.stay_over_minutes
    return check_outs * (1 + standards.between_rooms), stay_overs * (1 + standards.between_rooms)


def _check_out_batches(standards: HousekeepingStandards, profile: Sequence[float]) -> list[tuple[int, float]]:
    """The clock times at which departed rooms come free, hourly, each with its share of them."""
    first = clock_minutes(standards.service_start)
    last = max(first, clock_minutes(standards.check_out_time))
    batches, gone = [], 0.0
    for clock in range(first, last, 60):
        hour, minute = divmod(clock, 60)
        share = (sum(profile[:hour]) + profile[hour] * minute / 60) / sum(profile)
        batches.append((clock, share - gone))
        gone = share
    return [*batches, (last, 1 - gone)]


def _ratio_work(
    business: Business, standards: HousekeepingStandards, rooms: int
) -> dict[str, tuple[str, float, str]]:
    """Each ratio role's driver, minutes and explanation. A ratio set to zero is no standard at all."""
    supervisor, public_areas, linen = RATIO_ROLES
    cleaning, cleaned = sum(_cleaning_minutes(business, standards)), _rooms_cleaned(business, standards)
    work = {}
    if span := standards.attendants_per_supervisor:
        why = f"{amount(cleaning / 60)} h of room cleaning / {span:g} attendants to a supervisor."
        work[supervisor] = ("supervision", cleaning / span, why)
    if minutes := standards.public_area_minutes:
        has_guests = business.rooms + business.departures > 0
        why = f"{rooms} rooms in the hotel × {minutes:g} min."
        work[public_areas] = ("public areas", rooms * minutes * has_guests, why)
    if minutes := standards.linen_minutes:
        work[linen] = ("linen", cleaned * minutes, f"{amount(cleaned)} rooms cleaned × {minutes:g} min.")
    return work
