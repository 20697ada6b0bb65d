"""Deals each post its weeks of leave and sickness.

People are away for whole weeks, which in a small team is another thing than everyone working a tenth less.
A post keeps its weeks in every team that holds it, so today's team and the new one face the same absences.
"""

import math

import numpy as np

from schemas.settings.sizing import SizingSettings
from solvers.rules.forms import Numbers
from solvers.workforce.year.weeks import WEEKS

# Public holidays and people's own plans spread this share of leave over the year. The rest can be placed.
_UNPLACED_LEAVE = 0.4
_MOST_AWAY = 0.25
_GOLDEN_RATIO = 0.6180339887  # its multiples spread any number of weeks evenly


class Absences:
    """One role's calendar. `people` is how many each week keeps busy."""

    def __init__(self, people: Numbers, sizing: SizingSettings) -> None:
        # Holidays move a peak by a week from year to year, so a week beside one is no quiet week.
        self._people = np.max([np.roll(people, apart) for apart in (-1, 0, 1)], axis=0) * (people > 0)
        self._away, self._posts, self._turns = np.zeros(WEEKS), 0, 0
        self._leave = sizing.leave_weeks * sizing.allowance
        self._sickness = sizing.sickness_weeks * sizing.allowance

    def deal(self, employed: Numbers) -> tuple[Numbers, Numbers]:
        """The next post's share of each week on leave, and sick."""
        self._posts += 1
        leave, sick, share = np.zeros(WEEKS), np.zeros(WEEKS), employed.mean()
        unplaced = min(round(_UNPLACED_LEAVE * self._leave * share), self._leave * share)
        for taken, weeks, is_placed in (
            (sick, self._sickness * share, False),
            (leave, unplaced, False),
            (leave, self._leave * share - unplaced, True),
        ):
            while weeks > 1e-9:
                free = employed - leave - sick
                week = self._next_week(free > 1e-9, is_placed)
                part = min(weeks, free[week])
                taken[week] += part
                self._away[week] += part
                weeks -= part
        return leave, sick

    def _next_week(self, is_free: np.ndarray, is_placed: bool) -> int:
        self._turns += 1
        distance = np.abs(np.arange(WEEKS) - self._turns * _GOLDEN_RATIO % 1 * WEEKS)
        most = max(math.floor(_MOST_AWAY * self._posts), 1)
        crowding = np.maximum(np.ceil(self._away - 1e-9) + 1 - most, 0) * (self._people > 0)
        # While the hotel is shut, everyone can be away.
        load = (self._people + self._away) * (self._people > 0) * is_placed
        return int(np.lexsort((distance, load, crowding, ~is_free))[0])
