"""The one rostering problem and its result. A pool, a published case and a benchmark each build one."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from solvers.model.calendar import Calendar
from solvers.model.duty import Break, Roster, Shift
from solvers.model.goals import COST, SHORTAGE
from solvers.model.person import Person
from solvers.model.place import Role
from solvers.model.workload import Need, ShiftNeed, Work

RELIEF_HOURS = 3  # of pay, the most that an hour of relief for breaks is worth


@dataclass(frozen=True, slots=True)
class ContractShare:
    """A limit on the part of a role's hours that some contracts have.

    Of the rostered paid minutes of people whose own role is `role`, `contracts` have at most `most`.
    """

    role: Role
    contracts: frozenset[str]
    most: float


@dataclass(frozen=True, eq=False)
class Problem:
    """The people of a pool, the shifts that they can work, and the demand to cover.

    A pool is the departments and hotels that share people. To the engine a role is only a name that demand
    asks for and people hold, so each place in a pool has roles (`Placed`) and shifts (`Venue`) of its own.
    """

    calendar: Calendar
    people: tuple[Person, ...]
    shifts: tuple[Shift, ...]
    goals: tuple[Mapping[str, float], ...]  # stages in order, each a weighted sum of goals to minimise
    needs: tuple[Need, ...] = ()
    work: tuple[Work, ...] = ()
    shift_needs: tuple[ShiftNeed, ...] = ()
    contract_shares: tuple[ContractShare, ...] = ()
    standing: Roster = ()  # gives cover, but is neither chosen, checked nor priced, like last night's shifts
    loads: tuple[Need, ...] = ()  # as `Workload.loads`

    @property
    def days(self) -> int:
        return self.calendar.days

    @property
    def main_stage(self) -> int:
        """The first stage that holds the cost, or weighs shortage against other goals; else the first."""
        holds = (COST in stage or (SHORTAGE in stage and len(stage) > 1) for stage in self.goals)
        return next((index for index, found in enumerate(holds) if found), 0)

    @property
    def last_decisive_stage(self) -> int:
        """The last stage that decides cover or cost. The stages after this one only break ties."""
        return max([self.main_stage, *(index for index, stage in enumerate(self.goals) if COST in stage)])

    def may_leave_post(self, role: Role, shift: Shift, pause: Break) -> bool:
        """Whether the break is no shortage if nobody relieves it.

        That is so where a post must be held by so few that one more person, to relieve all their breaks,
        would be dear. Where there is much windowed work, a break takes its minutes from that work instead.
        """
        if not pause.may_go_unrelieved:
            return False
        if (key := (role, shift.start, shift.end)) not in self._crowds:
            self._crowds[key] = self._crowd(*key)
        return self._crowds[key] * pause.minutes * RELIEF_HOURS < shift.end - shift.start

    @cached_property
    def _crowds(self) -> dict[tuple[Role, int, int], float]:
        return {}

    def _crowd(self, role: Role, start: int, end: int) -> float:
        """The people needed in the middle half of a shift; infinite unless they mostly hold a post."""
        quarter, (needs, work) = (end - start) / 4, self._demand.get(role, (np.zeros((0, 3)),) * 2)
        held, busy = (_mean_people(each, start + quarter, end - quarter) for each in (needs, work))
        return held + busy if _mean_people(needs, start, end) and busy <= held and busy < 1 else np.inf

    @cached_property
    def _demand(self) -> dict[Role, tuple[NDArray[np.float64], NDArray[np.float64]]]:
        """Each role's needs, and its work spread over the windows, as rows of (start, end, people)."""
        laps = (0, self.calendar.midnights[-1]) if self.calendar.cyclic else (0,)
        needs = [(need, need.required) for need in self.needs]
        work = [(job, job.minutes / max(job.end - job.start, 1)) for job in self.work]

        def rows(role: Role, spans: Sequence[tuple[Need | Work, float]]) -> NDArray[np.float64]:
            own = [(s.start + lap, s.end + lap, size) for s, size in spans if s.role == role for lap in laps]
            return np.array(own, dtype=np.float64).reshape(-1, 3)

        return {role: (rows(role, needs), rows(role, work)) for role in {need.role for need in self.needs}}

    def alone(self, person: Person) -> "Problem":
        """The problem of one person, with no demand to meet."""
        return Problem(self.calendar, (person,), self.shifts, self.goals)


def _mean_people(spans: NDArray[np.float64], start: float, end: float) -> float:
    minutes = np.minimum(spans[:, 1], end) - np.maximum(spans[:, 0], start)
    return round(float(minutes.clip(0) @ spans[:, 2]) / max(end - start, 1), 9)


@dataclass(frozen=True, slots=True)
class StageResult:
    """How one stage of the goals ended. The bound holds while the earlier stages keep their values."""

    objective: float
    bound: float | None
    proven: bool


@dataclass(frozen=True)
class Result:
    """What a solve found. `objective` and `bound` are those of the problem's main stage."""

    roster: Roster
    status: Literal["optimal", "feasible", "time limit"]
    objective: float
    bound: float | None
    stages: tuple[StageResult, ...]
    method: str
    seconds: float
