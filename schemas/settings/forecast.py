"""How occupancy is forecast."""

from pydantic import Field

from schemas.settings.base import Section


class ForecastSettings(Section):
    quantile: float = Field(default=0.5, ge=0.01, le=0.99)
    """The forecast quantile to staff for. At 0.8 the hotel is busier than planned one day in five."""
    shortage_price: float | None = Field(default=None, gt=0)
    """What an uncovered hour costs the hotel. It chooses each day's quantile, in place of `quantile`."""
    occupancy_scale: float = Field(default=1.0, ge=0, le=10)
    """Multiplies future rooms, arrivals and departures, for scenarios: 0.8 is 20% less business."""
