"""The statistics of a calibration. Days of one week err together, so intervals come from whole weeks."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.special import stdtrit

Numbers = NDArray[np.float64]
Kept = NDArray[np.bool_]
CONFIDENCE = 0.95


@dataclass(frozen=True)
class Interval:
    """An estimate, and the range that holds the truth with probability `CONFIDENCE`."""

    value: float
    low: float
    high: float

    def through(self, function: Callable[[float], float]) -> "Interval":
        """The interval of a quantity that rises with this one."""
        return Interval(function(self.value), function(self.low), function(self.high))


@dataclass(frozen=True)
class Days:
    """One role's days, each with its `week`, its `weekday` and the hours `worked` and by the `standard`."""

    week: NDArray[np.int32]
    weekday: NDArray[np.int8]
    worked: Numbers
    standard: Numbers

    def jackknife(self, estimate: Callable[[Kept], Numbers]) -> list[Interval]:
        """Intervals from how far the estimates move as each week in turn is left out."""
        weeks = np.unique(self.week)
        partial = np.array([estimate(self.week != week) for week in weeks])
        error = np.sqrt((len(weeks) - 1) * partial.var(axis=0))
        reach = stdtrit(len(weeks) - 1, (1 + CONFIDENCE) / 2) * error  # Student's t
        whole = estimate(np.ones_like(self.week, dtype=bool))
        return [Interval(*map(float, ends)) for ends in zip(whole, whole - reach, whole + reach, strict=True)]

    def pace(self) -> Interval:
        """Hours worked for each standard hour."""
        return self.jackknife(lambda kept: np.array([self.worked[kept].sum() / self.standard[kept].sum()]))[0]

    def response(self) -> Interval:
        """By what share the hours rise when the work rises by one share: 1 if they flex, 0 if they are fixed.

        Only days of the same weekday are compared, since a fixed roster also has more people on Saturdays.
        """
        columns = np.column_stack([self.standard, self.weekday[:, None] == np.unique(self.weekday)])
        slope = self.jackknife(lambda kept: self._regression(columns, self.worked, kept)[:1])[0]
        return slope.through(lambda hours: hours * float(self.standard.sum() / self.worked.sum()))

    def coefficients(self, hours_per_unit: Numbers, other_hours: Numbers) -> list[Interval]:
        """The x of worked = other_hours + hours_per_unit @ x, where `hours_per_unit` is days × unknowns."""
        return self.jackknife(lambda kept: self._regression(hours_per_unit, self.worked - other_hours, kept))

    def _regression(self, columns: Numbers, target: Numbers, kept: Kept) -> Numbers:
        """A weighted least-squares fit.

        Busy days vary more, and weigh less. These weights also keep the fitted total true.
        """
        weights = 1 / np.sqrt(np.maximum(self.standard, self.standard.mean() / 10))[kept]
        solution = np.linalg.lstsq(columns[kept] * weights[:, None], target[kept] * weights, rcond=None)[0]
        return np.asarray(solution, dtype=float)
