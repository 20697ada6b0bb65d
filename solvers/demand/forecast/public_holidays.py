"""Public holidays."""

from datetime import date, timedelta
from importlib.resources import files

import holidays
import numpy as np

from schemas.settings.hotel import HotelSettings
from solvers.demand.forecast.series import Flags


def country_of(hotel: HotelSettings) -> str | None:
    if hotel.forecast.country:
        return hotel.forecast.country
    zones = files("tzdata").joinpath("zoneinfo", "zone.tab").read_text(encoding="utf-8")
    rows = (line.split("\t") for line in zones.splitlines() if not line.startswith("#"))
    return next((country for country, _, zone, *_ in rows if zone == hotel.timezone), None)


def public_holidays(hotel: HotelSettings, first: date, days: int) -> Flags:
    """A flag for each day from `first`. None is set where the country or its holidays are unknown."""
    try:
        calendar = holidays.country_holidays(country_of(hotel) or "")
    except NotImplementedError:
        return np.zeros(days, dtype=np.bool_)
    return np.array([first + timedelta(days=day) in calendar for day in range(days)])
