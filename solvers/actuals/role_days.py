"""One role's worked days: whether their hours follow the work, and what other standards would ask."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
import polars as pl

from schemas.horizon import Horizon
from schemas.inputs import HotelInputs
from schemas.settings.departments import MAIN_ROLES
from schemas.settings.hotel import HotelSettings
from schemas.settings.standards import StandardsSettings
from solvers.actuals.business import standard_hours
from solvers.actuals.fitting import Days, Numbers
from solvers.actuals.pace import weekly, without_freaks
from solvers.actuals.past import Past
from solvers.demand.pace import with_standards

FEWEST_WEEKS = 6
# The standards that each role's hours speak of. The others are taken as set.
KEYS = {
    ("housekeeping", "room_attendant"): ("check_out_minutes", "stay_over_minutes"),
    ("housekeeping", "supervisor"): ("attendants_per_supervisor",),
    ("housekeeping", "public_area_attendant"): ("public_area_minutes",),
    ("housekeeping", "linen_attendant"): ("linen_minutes",),
    ("front_office", "receptionist"): ("check_in_minutes", "check_out_minutes", "other_duties_minutes"),
    ("engineering", "technician"): ("upkeep_minutes", "repair_minutes"),
}
_INVERSE_KEYS = ("attendants_per_supervisor",)  # more of it is less work
_LEAST_VARIATION = 0.02  # of the work between days of one weekday, as a share of its mean
_LEAST_RESPONSE = 0.4  # hours that follow the work less closely than this show the roster, not the work


@dataclass(frozen=True)
class WorkedDays:
    """One role's rows of `compared_days`. `name` is None for a department's total."""

    department: str
    name: str | None
    days: pl.DataFrame
    business: pl.DataFrame
    inputs: HotelInputs
    hotel: HotelSettings
    tonight: Horizon

    @classmethod
    def each_of(
        cls, days: pl.DataFrame, past: Past, inputs: HotelInputs, hotel: HotelSettings, tonight: Horizon
    ) -> list[Self]:
        """Supervision goes by the hours of cleaning, so each department's main role comes first."""
        business = past.business.filter(pl.col("date").is_between(days["date"].min(), days["date"].max()))
        # Who does the supervising must not change with the standards that are tried.
        inputs = replace(inputs, staff=past.standards.select("department", "role").unique(), roster=None)
        groups = days.partition_by("department", "role", as_dict=True)
        order = sorted(groups, key=lambda key: (key[0], key[1] not in MAIN_ROLES.values()))
        return [cls(key[0], key[1], groups[key], business, inputs, hotel, tonight) for key in order]

    @property
    def keys(self) -> tuple[str, ...]:
        return KEYS.get((self.department, self.name or MAIN_ROLES.get(self.department, "")), ())

    @property
    def arrays(self) -> Days:
        columns = (pl.col("week").cast(pl.Int32), pl.col("date").dt.weekday(), "worked", "standard")
        return Days(*(column.to_numpy() for column in self.days.select(columns)))

    def in_usual_weeks(self) -> Self:
        """Without the part weeks and the freak ones."""
        return replace(self, days=self.days.join(without_freaks(weekly(self.days)), on="week", how="semi"))

    def values(self, standards: StandardsSettings, factor: float = 1) -> dict[str, float]:
        """The role's standards, for `factor` times the work."""
        own = {key: getattr(getattr(standards, self.department), key) for key in self.keys}
        return {key: value / factor if key in _INVERSE_KEYS else value * factor for key, value in own.items()}

    def hours(self, values: dict[str, float]) -> Numbers:
        """The hours that these standards would have asked on each day."""
        hotel = with_standards(self.hotel, self.department, values)
        rows = standard_hours(self.business, self.inputs, hotel, [self.department], self.tonight)
        rows = rows.filter(role=self.name) if self.name else rows
        by_day = rows.group_by("date").agg(pl.col("standard_hours").sum())
        days = self.days.join(by_day, on="date", how="left", maintain_order="left")
        return days["standard_hours"].fill_null(0.0).to_numpy()

    def why_no_standard(self) -> str:
        """Why the role has no standard that hours could set, or nothing."""
        demand = self.inputs.demand
        is_stated = demand is not None and self.department in demand["department"]
        reason = "its work comes from a demand file or has no standard that can be fitted"
        return reason if is_stated or not self.keys else ""

    def why_no_pace(self) -> str:
        """Why the hours show no pace of work, or nothing if they follow the work."""
        if (weeks := weekly(self.days).height) < FEWEST_WEEKS:
            return f"too few weeks: it takes {FEWEST_WEEKS}, and there are {weeks}"
        days = self.in_usual_weeks().arrays

        def variation(hours: Numbers) -> float:
            usual = {weekday: hours[days.weekday == weekday].mean() for weekday in np.unique(days.weekday)}
            return float(np.std(hours - [usual[weekday] for weekday in days.weekday]) / (hours.mean() or 1))

        if not days.worked.any() or variation(days.worked) < _LEAST_VARIATION / 4:
            return "a fixed roster: the hours are the same every week, whatever the business"
        if variation(days.standard) < _LEAST_VARIATION:
            return "its work hardly varied, so the hours could as well be a fixed roster's"
        response = days.response()
        if response.high < 1 and response.value < _LEAST_RESPONSE:
            return "the hours hardly follow the business, as with a fixed roster"
        if response.low <= 0:
            return "the hours are too irregular to show whether they follow the business; more weeks may"
        return ""
