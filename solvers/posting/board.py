"""A department's board: its people's days as they stand and as proposed, and all that judges a change."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from datetime import datetime
from functools import cached_property
from typing import NamedTuple

from schemas.horizon import Horizon
from schemas.results.timeline import ASSUMED
from solvers.model import Duty, Person, Place, Problem, Roster
from solvers.posting.differences import Days
from solvers.problems.neighbours import Neighbours
from solvers.problems.roster_rows import Row
from solvers.problems.shifts import ShiftMenu


class RotaCell(NamedTuple):
    """One day of one person, who belongs to the department or the agency `home`."""

    home: Place
    person: str
    day: int


@dataclass(frozen=True)
class DayInForce:
    """With no duties it is a day off."""

    duties: Roster = ()
    source: str = ASSUMED
    posted_at: datetime | None = None
    posted_by: str | None = None

    @property
    def is_binding(self) -> bool:
        return self.source != ASSUMED


@dataclass(frozen=True)
class Board:
    """A department, or an agency as one hotel uses it. Roles and shifts are in its own names."""

    horizon: Horizon
    problem: Problem  # everyone with their terms, their past, and the roles that they hold elsewhere
    menu: ShiftMenu
    neighbours: Neighbours
    in_force: Mapping[tuple[str, int], DayInForce]
    proposal: Mapping[tuple[str, int], Roster]  # for everyone who is planned, on each day of the problem
    # The proposal's groups of changes, by number: each day as it was in force, and as proposed.
    groups: Mapping[int, Mapping[RotaCell, tuple[Roster, Roster]]] = field(default_factory=dict)
    # Shifts of the first day that have been punched into. They are facts, and in the people's ledgers.
    begun: Days = field(default_factory=dict)
    agency: str | None = None
    order_notice_days: int = 0  # the agency takes no new order for this many first days
    notice_days: int = 0  # a change to a posted day within them must be paid for
    paid_shares: Mapping[str, float] = field(default_factory=dict)  # of the hours of each kind of absence

    @property
    def place(self) -> Place:
        return self.neighbours.own

    @cached_property
    def people(self) -> dict[str, Person]:
        return {str(person.id): person for person in self.problem.people}

    def day(self, person: str, day: int) -> DayInForce:
        return self.in_force.get((person, day)) or DayInForce()

    def shown(self, person: str, day: int) -> Roster:
        """What the rota shows: the posted day, or else the proposal as a draft."""
        standing = self.day(person, day)
        return standing.duties if standing.is_binding else self.proposal.get((person, day), standing.duties)

    def roster_in_force(self) -> Roster:
        days = range(self.problem.days)
        return tuple(one for (_, day), each in self.in_force.items() if day in days for one in each.duties)

    def roster_shown(self) -> Roster:
        """The planned days of the rota, and what is posted for the rest of their last week."""
        return tuple(
            one
            for person in self.people
            for day in range(self.problem.days)
            if day < self.horizon.days or self.day(person, day).is_binding
            for one in self.shown(person, day)
        )

    def duties(self, rows: Iterable[Row], break_starts: tuple[int, ...] = ()) -> Roster:
        shifts = ((row, self.neighbours.worked(row, self.menu)) for row in rows)
        return with_break_starts(
            (Duty(row.person, row.role, replace(each, name=row.name or each.name)) for row, each in shifts),
            break_starts,
        )

    def with_required_breaks(self, duties: Roster) -> Roster:
        """Shifts that someone has typed, with any break that they lack, paid."""
        lawful = (
            replace(one, shift=self.menu.form_for(one.shift, one.person), break_starts=()) for one in duties
        )
        return with_break_starts(lawful, ())


def with_break_starts(duties: Iterable[Duty], starts: tuple[int, ...]) -> Roster:
    """One day's duties with their breaks at `starts`, or else where they are, or else in mid window."""
    placed = []
    for one in duties:
        shift = one.shift
        own = tuple(at for at in starts if shift.start <= at < shift.end)
        times = next((each for each in (own, one.break_starts) if len(each) == len(shift.breaks)), None)
        placed.append(Duty(one.person, one.role, shift, times or shift.middle_break_starts))
    return tuple(placed)


Boards = Mapping[Place, Board]  # of a hotel, or of a pool's hotels, on the same days
