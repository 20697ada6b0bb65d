"""What an hour costs."""

from typing import Annotated

from pydantic import Field

from schemas.settings.base import Clock, Section
from schemas.settings.shifts import Weekday


class PaySettings(Section):
    full_time_hours: float = Field(default=40, gt=0, le=168)
    """A full-time week: one FTE."""
    overtime_after_hours: float | None = Field(default=None, ge=0, le=168)
    """Weekly hours beyond this, and beyond the person's contract, are overtime. Unset, a full-time week."""
    overtime_premium: float = Field(default=0.5, ge=0, le=10)
    """Extra pay for overtime, as a share of the rate."""
    on_costs: float = Field(default=0, ge=0, le=10)
    """The employer's taxes and contributions, as a share of all pay."""
    night_premium: float = Field(default=0, ge=0, le=10)
    """Extra pay for paid time within `night_hours`, as a share of the rate."""
    night_hours: tuple[Clock, Clock] = ("22:00", "06:00")
    """When the night premium is paid."""
    weekend_premium: float = Field(default=0, ge=0, le=10)
    """Extra pay for paid time on `weekend_days`, as a share of the rate. It adds to the night premium."""
    weekend_days: tuple[Weekday, ...] = ("saturday", "sunday")
    """When the weekend premium is paid, midnight to midnight."""
    hourly_rates: dict[str, Annotated[float, Field(gt=0)]] = Field(default_factory=dict)
    """By role: the rate of a post, in place of the role's mean today, and of an employee who has none."""
    wage_factor: float = Field(default=1, gt=0, le=100)
    """Multiplies every rate. In a scenario, 1.05 is a rise of 5%."""
