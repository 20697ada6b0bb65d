"""The one rostering problem. A department, a published case and a benchmark instance each build one.

Times are elapsed minutes from the midnight that begins day 0, so a change of the clocks needs no
special case. Days before the horizon are negative.
"""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass
from typing import Literal

ShiftKind = Literal["morning", "afternoon", "night"]
RequestKind = Literal["leave", "unavailable", "pin", "day_off", "shift", "avoid_shift"]

# Goals. A weighted rule adds to the goal that bears its own name.
SHORTAGE = "shortage"  # uncovered hours; for a `ShiftNeed`, missing people times `short_weight`
SURPLUS = "surplus"  # people beyond a `ShiftNeed`, times its `surplus_weight`
COST = "cost"  # pay
HEADCOUNT = "headcount"  # optional people who are used
HOURS = "hours"  # paid hours on the roster
WISHES = "wishes"  # the weight of wishes not met


@dataclass(frozen=True, slots=True)
class Break:
    """A break that begins at one of `starts`. A shift's breaks never overlap, whichever are chosen."""

    minutes: int
    starts: tuple[int, ...]
    paid: bool = False
    name: str = "break"


@dataclass(frozen=True, slots=True)
class Shift:
    """A way to work one day. Shifts of one name share `kind`, `base` and `roles` on every day."""

    name: str
    day: int
    start: int
    end: int
    breaks: tuple[Break, ...] = ()
    kind: ShiftKind = "morning"
    base: str = ""  # for a shift with overtime joined to its end, the name of the plain one
    overtime_minutes: int = 0  # paid minutes joined to the end
    premium_minutes: float = 0.0  # night and weekend premiums, as extra minutes of pay
    exertion: float = 0.0  # Borg RPE
    roles: frozenset[str] | None = None  # the roles that work it; None for all

    @property
    def paid_minutes(self) -> int:
        return self.end - self.start - sum(pause.minutes for pause in self.breaks if not pause.paid)

    def is_called(self, name: str) -> bool:
        return name in (self.name, self.base)


@dataclass(frozen=True, slots=True)
class Assignment:
    """A person works a shift in one role. In an old roster the shift need not be one of the problem's."""

    person: str
    role: str
    shift: Shift
    break_starts: tuple[int, ...] = ()  # one for each of the shift's breaks


Roster = tuple[Assignment, ...]


@dataclass(frozen=True, slots=True)
class Rule:
    """A rule of `solvers.rules` by name. With no weight it is hard."""

    name: str
    value: Hashable
    weight: float | None = None


@dataclass(frozen=True, slots=True)
class Request:
    """`leave`, `unavailable` and `pin` are hard. The other kinds add `weight` to `goal` when not met."""

    day: int
    kind: RequestKind
    shift: str | None = None  # None for any shift
    weight: float = 1.0
    goal: str = WISHES
    source: str = ""  # file and row, for messages


@dataclass(frozen=True, slots=True)
class Pay:
    """A person's terms. Minutes are for a whole week; one cut by the horizon carries its share by days."""

    hourly_rate: float  # on-costs included
    contract_minutes: int = 0  # paid whether rostered or not
    overtime_after_minutes: int | None = None
    overtime_premium: float = 0.5
    leave_day_minutes: int = 0  # what a day of leave is paid, and counts towards the contract


@dataclass(frozen=True, slots=True)
class Person:
    """An employee or a post. At most one shift starts on each of their days."""

    id: str
    roles: tuple[str, ...]  # their own role first
    rules: tuple[Rule, ...] = ()
    requests: tuple[Request, ...] = ()
    pay: Pay | None = None
    contract: str = ""
    history: tuple[Shift, ...] = ()  # worked before day 0, in order
    history_days: int = 0  # days before day 0 that `history` speaks for; before them nothing is known
    optional: bool = False  # with no shift they are left out: no pay, no penalty, and no rule binds
    is_post: bool = False  # has no past, so a cut week's limits are its share, rounded up


@dataclass(frozen=True, slots=True)
class Need:
    """`required` people in the role must be on duty at every moment. Needs that overlap add up."""

    role: str
    start: int
    end: int
    required: float


@dataclass(frozen=True, slots=True)
class Work:
    """Minutes of work for any time in a window, done by people on duty beyond the role's `Need`s."""

    role: str
    start: int
    end: int
    minutes: float
    name: str = ""


@dataclass(frozen=True, slots=True)
class ShiftNeed:
    """`required` people in the role on the shifts that are called `shift`, breaks or not."""

    role: str
    day: int
    shift: str
    required: float
    short_weight: float
    surplus_weight: float = 0.0


@dataclass(frozen=True, slots=True)
class ContractShare:
    """Of the rostered paid minutes of people whose own role is `role`, `contracts` have at most `most`."""

    role: str
    contracts: frozenset[str]
    most: float


@dataclass(frozen=True, eq=False)
class Problem:
    midnights: tuple[int, ...]  # the start of each day, and the end of the last
    people: tuple[Person, ...]
    shifts: tuple[Shift, ...]
    goals: tuple[Mapping[str, float], ...]  # stages in order, each a weighted sum of goals to minimise
    needs: tuple[Need, ...] = ()
    work: tuple[Work, ...] = ()
    shift_needs: tuple[ShiftNeed, ...] = ()
    contract_shares: tuple[ContractShare, ...] = ()
    standing: Roster = ()  # gives cover, but is neither chosen, checked nor priced: last night's shifts
    first_weekday: int = 0  # of day 0; Monday is 0
    week_starts_on: int = 0
    cyclic: bool = False  # day 0 follows the last day, for rules and cover alike

    @property
    def days(self) -> int:
        return len(self.midnights) - 1

    @property
    def main_stage(self) -> int:
        """The first stage that holds the cost, or weighs shortage against other goals; else the first."""
        holds = (COST in stage or (SHORTAGE in stage and len(stage) > 1) for stage in self.goals)
        return next((index for index, found in enumerate(holds) if found), 0)

    @property
    def last_decisive_stage(self) -> int:
        """The stages after this one only break ties."""
        return max([self.main_stage, *(index for index, stage in enumerate(self.goals) if COST in stage)])

    @property
    def weeks(self) -> tuple[range, ...]:
        """The days of each week that the horizon touches, those outside the horizon included."""
        first = 0 if self.cyclic else -((self.first_weekday - self.week_starts_on) % 7)
        return tuple(range(day, day + 7) for day in range(first, self.days, 7))


@dataclass(frozen=True, slots=True)
class Stage:
    """How one stage of the goals ended. The bound holds while the earlier stages keep their values."""

    objective: float
    bound: float | None
    proven: bool


@dataclass(frozen=True)
class Result:
    """`objective` and `bound` are those of the problem's main stage."""

    roster: Roster
    status: Literal["optimal", "feasible", "time limit"]
    objective: float
    bound: float | None
    stages: tuple[Stage, ...]
    method: str
    seconds: float
