"""What a hotel's worked hours show: the pace to plan at, and how few hours its work has been done in."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from decimal import Decimal

import numpy as np
from numpy.typing import ArrayLike

from schemas.settings.hotel import HotelSettings
from solvers.demand.forecast.series import Numbers

OWN, SET, DEFAULT = "own pace", "settings", "defaults"  # where a role's standards come from


@dataclass(frozen=True)
class RolePace:
    """One role's record, and the pace that it is planned at."""

    used_pace: float  # hours of demand for each hour that the settings' standards ask
    source: str
    reason: str
    # Where the hours follow the work, those worked for each hour of such work in the best weeks.
    flexing_pace: float | None
    # A mean day of each week but the freak ones: its work, by the standards planned with, and its hours.
    work: Numbers
    worked: Numbers


@dataclass(frozen=True)
class OwnPace:
    """Each role that has worked hours, by department and role, and the standards that their hours set."""

    roles: Mapping[tuple[str, str], RolePace] = field(default_factory=dict)
    standards: Mapping[str, Mapping[str, float]] = field(default_factory=dict)

    @property
    def has_record(self) -> bool:
        return bool(self.roles)

    def applied_to(self, hotel: HotelSettings) -> HotelSettings:
        """The settings at this pace. A standard that they set themselves stays."""
        for department, values in self.standards.items():
            given = getattr(hotel.standards, department).model_fields_set
            hotel = with_standards(hotel, department, {key: values[key] for key in values.keys() - given})
        return hotel

    def hours_borne_out(
        self, department: str, role: str, work_hours: ArrayLike, days: ArrayLike = 7
    ) -> Numbers | None:
        """The hours in which the record shows that each amount of work, of `days` days, gets done.

        Hours that follow the work bear out their best pace. Of a fixed roster, a week bears out its own
        hours for as much work or less, and its pace for more; it takes two weeks to show anything.
        None for a role with no worked hours.
        """
        if (record := self.roles.get((department, role))) is None:
            return None
        work = np.asarray(work_hours, dtype=float)
        if record.flexing_pace is not None:
            return np.asarray(work * record.flexing_pace)
        if not record.work.size:
            return None
        each_week = record.worked * np.maximum((work / days)[..., None] / record.work, 1.0)
        return np.asarray(np.sort(each_week)[..., :2].max(axis=-1) * days * (work > 0))


def lacking_share(borne_out: ArrayLike, hours: ArrayLike) -> float:
    """By what share a team's `hours` must grow to reach those `borne_out`; infinite if it has none.

    Spare hours in one period make up for none in another.
    """
    lacking, total = np.maximum(np.subtract(borne_out, hours), 0.0).sum(), np.sum(hours)
    return float(lacking / total) if total else math.inf if lacking else 0.0


def unproven_cost(borne_out: ArrayLike, hours: ArrayLike, cost: Decimal | float) -> Decimal:
    """What a team that works `hours` for `cost` would cost more, if it needed the hours `borne_out`."""
    share = lacking_share(borne_out, hours)
    return Decimal(f"{float(cost) * share:.2f}" if math.isfinite(share) else "Infinity")


def with_standards(hotel: HotelSettings, department: str, values: Mapping[str, float]) -> HotelSettings:
    if not values:
        return hotel
    own = getattr(hotel.standards, department).model_copy(update=values)
    return hotel.model_copy(update={"standards": hotel.standards.model_copy(update={department: own})})
