"""A hotel's public holidays: the calendar for pay and for the forecast."""

from dataclasses import dataclass, replace
from datetime import date
from functools import cache

from schemas.law.presets import preset
from schemas.settings.holidays import main_zone
from schemas.settings.hotel import HotelSettings

_COVERED_YEAR = 2025  # by every country's calendar; the library warns of a year that one lacks
# Zones that lie in one region, or nearly all of whose people do, as (country, region).
_ZONE_REGIONS = {
    "Europe/Belfast": ("GB", "NIR"),
    "Europe/London": ("GB", "ENG"),
    "Atlantic/Azores": ("PT", "20"),
    "Atlantic/Madeira": ("PT", "30"),
    "Atlantic/Canary": ("ES", "CN"),
    "Pacific/Honolulu": ("US", "HI"),
    "America/Anchorage": ("US", "AK"),
    "Australia/Adelaide": ("AU", "SA"),
    "Australia/Brisbane": ("AU", "QLD"),
    "Australia/Canberra": ("AU", "ACT"),
    "Australia/Darwin": ("AU", "NT"),
    "Australia/Hobart": ("AU", "TAS"),
    "Australia/Melbourne": ("AU", "VIC"),
    "Australia/Perth": ("AU", "WA"),
    "Australia/Sydney": ("AU", "NSW"),
}


@dataclass(frozen=True, slots=True)
class Holidays:
    """Answers `day in holidays`, for any year."""

    country: str | None
    region: str | None
    own: frozenset[date]
    not_kept: frozenset[date]
    has_days_in_lieu: bool = True  # the weekday that stands in for a holiday on a weekend

    def __contains__(self, day: object) -> bool:
        assert isinstance(day, date)
        public = _year(self.country, self.region, day.year, self.has_days_in_lieu)
        is_named = day in self.own or day in (public or ())
        return is_named and day not in self.not_kept


def holidays_of(hotel: HotelSettings) -> Holidays:
    own, not_kept = frozenset(hotel.holidays.dates), frozenset(hotel.holidays.except_dates)
    return Holidays(hotel.holiday_country, _region_of(hotel), own, not_kept)


def paid_holidays_of(hotel: HotelSettings) -> Holidays:
    """Each holiday once. A hotel is open on the day itself, so the day in lieu of it earns nothing."""
    return replace(holidays_of(hotel), has_days_in_lieu=False)


def has_calendar(hotel: HotelSettings) -> bool:
    """False where neither a country's holidays nor the hotel's own are known."""
    return bool(hotel.holidays.dates) or _year(hotel.holiday_country, None, _COVERED_YEAR) is not None


def _region_of(hotel: HotelSettings) -> str | None:
    if hotel.holidays.region:
        return hotel.holidays.region
    places = (
        (preset(hotel.law).country, preset(hotel.law).region) if hotel.law else None,
        _ZONE_REGIONS.get(hotel.timezone),
        _ZONE_REGIONS.get(main_zone(hotel.timezone)),
    )
    return next(
        (place[1] for place in places if place and place[0] == hotel.holiday_country and place[1]), None
    )


@cache
def _year(
    country: str | None, region: str | None, year: int, has_days_in_lieu: bool = True
) -> frozenset[date] | None:
    if country is None:
        return None
    from holidays import country_holidays  # slow to import

    try:
        kept = country_holidays(country, subdiv=region, years=year)
    except NotImplementedError:
        return None
    if has_days_in_lieu:
        return frozenset(kept)
    actual = country_holidays(country, subdiv=region, years=year, observed=False)
    # Some laws move a holiday, and leave none on its own date. The day that it moves to then counts.
    moved = [name for day in actual if day not in kept for name in actual.get_list(day)]
    return frozenset(day for day in kept if day in actual or any(name in kept[day] for name in moved))
