"""The law of a hotel that names none: the preset of its country and region."""

from schemas.law.presets import Preset, preset, preset_names
from schemas.settings.holidays import CLOCK_TIMES, HolidaysSettings, country_of, main_zone


def possible_laws(timezone: str, holidays: HolidaysSettings) -> tuple[str, ...]:
    """The presets that could be the hotel's. There are several if the settings leave its place open."""
    presets = [preset(name) for name in preset_names()]
    country = _two_letters(holidays.country) if holidays.country else country_of(timezone, None)
    if country is None:
        return preset_names() if timezone in CLOCK_TIMES else ()
    general = tuple(each.name for each in presets if country in each.applies_in)
    regional = [each for each in presets if each.region and each.country == country]
    if regional and holidays.region:
        region = _region_code(country, holidays.region)
        return tuple(each.name for each in regional if each.region == region) or general
    return (*general, *(each.name for each in regional if _may_be_in(each, timezone)))


def default_law(timezone: str, holidays: HolidaysSettings) -> str | None:
    laws = possible_laws(timezone, holidays)
    return laws[0] if len(laws) == 1 else None


def _may_be_in(regional: Preset, timezone: str) -> bool:
    """A time zone that is not the country's own rules out none of its regions."""
    return main_zone(timezone) in regional.time_zones or country_of(timezone, None) != regional.country


def _two_letters(country: str) -> str:
    from holidays.registry import COUNTRIES  # slow to import, and seldom needed

    return next(codes[1] for codes in COUNTRIES.values() if country in codes[1:])


def _region_code(country: str, region: str) -> str:
    from holidays import country_holidays

    return country_holidays(country).subdivisions_aliases.get(region, region)
