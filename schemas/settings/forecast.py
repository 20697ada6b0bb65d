"""How occupancy is forecast."""

from schemas.settings.base import Section


class ForecastSettings(Section):
    pass
