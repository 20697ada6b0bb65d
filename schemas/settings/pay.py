"""What an hour costs."""

from typing import Annotated

from pydantic import AfterValidator, Field

from schemas.settings.base import Clock, Section
from schemas.settings.departments import RoleName
from schemas.settings.shifts import Weekday

_LARGEST_SHARE = 3


def _not_a_percentage(share: float) -> float:
    if share > _LARGEST_SHARE:
        raise ValueError(f"this is a share, not a percentage. For {share:g}%, write {share / 100:g}")
    return share


PayShare = Annotated[float, AfterValidator(_not_a_percentage)]


class PaySettings(Section):
    full_time_hours: float = Field(default=40, gt=0, le=168)
    """A full-time week: one FTE."""
    overtime_after_hours: float | None = Field(default=None, ge=0, le=168)
    """Weekly hours beyond this, and beyond the person's contract, are overtime. Unset, a full-time week."""
    overtime_premium: PayShare = Field(default=0.5, ge=0)
    """Extra pay for overtime, as a share of the rate, 3 at most."""
    on_costs: PayShare = Field(default=0, ge=0)
    """The employer's taxes and contributions, as a share of all pay, 3 at most."""
    night_premium: PayShare = Field(default=0, ge=0)
    """Extra pay for paid time within `night_hours`, as a share of the rate, 3 at most."""
    night_hours: tuple[Clock, Clock] = ("22:00", "06:00")
    """When the night premium is paid."""
    weekend_premium: PayShare = Field(default=0, ge=0)
    """Extra pay for paid time on `weekend_days`, as a share of the rate, 3 at most. Night pay adds to it."""
    weekend_days: tuple[Weekday, ...] = ("saturday", "sunday")
    """When the weekend premium is paid, midnight to midnight."""
    hourly_rates: dict[RoleName, Annotated[float, Field(gt=0)]] = Field(default_factory=dict)
    """By role: the rate of a post, in place of the role's mean today, and of an employee who has none."""
    wage_factor: float = Field(default=1, gt=0, le=100)
    """Multiplies every rate. In a scenario, 1.05 is a rise of 5%."""
