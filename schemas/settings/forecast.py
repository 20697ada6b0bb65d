"""How occupancy is forecast."""

from pydantic import Field, field_validator

from schemas.settings.base import Section


class ForecastSettings(Section):
    quantile: float = Field(default=0.5, ge=0.01, le=0.99)
    """The forecast quantile to staff for. At 0.8 the hotel is busier than planned one day in five."""
    occupancy_scale: float = Field(default=1.0, ge=0, le=10)
    """Multiplies future rooms, arrivals and departures, for scenarios: 0.8 is 20% less business."""
    country: str | None = None
    """Whose public holidays count, as a code such as `PT`. Unset, it is the time zone's country."""

    @field_validator("country")
    @classmethod
    def _has_holidays(cls, country: str | None) -> str | None:
        if country is None:
            return None
        from holidays.registry import COUNTRIES  # slow to import, and seldom needed

        code = country.strip().upper()
        if not any(code in codes[1:] for codes in COUNTRIES.values()):
            raise ValueError('no public holidays are known for it; write an ISO 3166 code such as "PT"')
        return code
