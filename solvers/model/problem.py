"""The one rostering problem and its result. A pool, a published case and a benchmark each build one."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

from solvers.model.calendar import Calendar
from solvers.model.duty import Roster, Shift
from solvers.model.goals import COST, SHORTAGE
from solvers.model.person import Person
from solvers.model.place import Role
from solvers.model.workload import Need, ShiftNeed, Work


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

    def alone(self, person: Person) -> "Problem":
        """The problem of one person, with no demand to meet."""
        return Problem(self.calendar, (person,), self.shifts, self.goals)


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
