"""Whose public holidays a hotel keeps."""

from datetime import date
from functools import cache
from importlib.resources import files
from typing import Annotated

from pydantic import AfterValidator

from schemas.law.presets import preset
from schemas.settings.base import Section

# Each names a clock time, which many countries keep.
CLOCK_TIMES = ("CET", "EET", "MET", "WET", "EST", "MST")
# The time zone database links these old names to a zone with the same clocks in another country.
_OLD_ZONES = {
    "Iceland": "IS",
    "Africa/Asmera": "ER",
    "Africa/Timbuktu": "ML",
    "America/Coral_Harbour": "CA",
    "America/Virgin": "VI",
    "Atlantic/Jan_Mayen": "NO",
    "Pacific/Ponape": "FM",
    "Pacific/Truk": "FM",
    "Pacific/Yap": "FM",
}


def _country_code(text: str) -> str:
    from holidays.registry import COUNTRIES  # slow to import, and seldom needed

    code = text.strip().upper()
    if not any(code in codes[1:] for codes in COUNTRIES.values()):
        raise ValueError('no public holidays are known for it; write an ISO 3166 code such as "PT"')
    return code


def _in_order(days: tuple[date, date]) -> tuple[date, date]:
    if days[1] < days[0]:
        raise ValueError("write the first day and then the last")
    return days


Country = Annotated[str, AfterValidator(_country_code)]


class HolidaysSettings(Section):
    country: Country | None = None
    """The hotel's country, as a code such as `PT`. Its public holidays count for pay and the forecast, and
    its [law](laws.md) applies unless `law` is set. Unset, it is the time zone's, or else the law's."""
    region: str | None = None
    """A state or province by its ISO 3166-2 code, such as `BY` for Bavaria. Unset, it is the one that the law
    or the time zone names, if any: England for `Europe/London`."""
    dates: tuple[date, ...] = ()
    """The hotel's own holidays, such as its town's feast."""
    except_dates: tuple[date, ...] = ()
    """Public holidays that the hotel does not keep."""
    school: tuple[Annotated[tuple[date, date], AfterValidator(_in_order)], ...] = ()
    """The first and last day of each school holiday, for the rules of `on_school_days`, as
    `[[2027-07-24, 2027-09-01]]`."""


def check_region(region: str | None, country: str | None) -> None:
    if region is None:
        return
    from holidays import country_holidays

    try:
        calendar = country_holidays(country or "")
    except NotImplementedError:
        raise ValueError("holidays.region needs holidays.country too") from None
    if region not in (*calendar.subdivisions, *calendar.subdivisions_aliases):
        known = ", ".join(calendar.subdivisions)
        advice = f"Its regions are {known}" if known else "Its holidays are the same everywhere"
        raise ValueError(f"holidays.region: {country} has no region {region!r}. {advice}")


def country_of(timezone: str, law: str | None) -> str | None:
    return _zone_countries().get(timezone) or (preset(law).country if law else None)


def main_zone(timezone: str) -> str:
    """The zone's present name: `America/New_York` for `US/Eastern`."""
    return _links().get(timezone, timezone)


def _zone_table(name: str) -> list[list[str]]:
    text = files("tzdata").joinpath("zoneinfo", name).read_text(encoding="utf-8")
    return [line.split() for line in text.splitlines() if line and not line.startswith("#")]


@cache
def _links() -> dict[str, str]:
    return {row[2]: row[1] for row in _zone_table("tzdata.zi") if row[0] == "L"}


@cache
def _zone_countries() -> dict[str, str]:
    listed = {zone: country for country, _, zone, *_ in _zone_table("zone.tab")}
    linked = {
        name: listed[zone] for name, zone in _links().items() if zone in listed and name not in CLOCK_TIMES
    }
    return linked | _OLD_ZONES | listed
