"""Several places' problems as one, and its roster split back into a plan for each."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cache

from solvers.checker import check
from solvers.model import (
    Duty,
    Mobility,
    Person,
    PersonId,
    Place,
    Problem,
    Result,
    Role,
    Roster,
    Shift,
    Venue,
    place_of,
)
from solvers.model.goals import COST, MOVES
from solvers.problems.team import Member
from solvers.rostering.plan import Plan, check_new, pay_gap


@dataclass(frozen=True)
class Side:
    """One department's or agency's share of a joint problem, in its own names.

    Its problem has its own people and demand, and every shift that those people may work.
    """

    place: Place
    problem: Problem
    members: Sequence[Member]
    start: Roster = ()  # the best that is known without the others


class _Renaming:
    """Turns roles, people and venues from one place's own names to those of the joint problem, or back."""

    def __init__(
        self, name: Callable[[Role | PersonId], Role | PersonId], venue: Callable[[Venue], Venue]
    ) -> None:
        self.name, self.venue = cache(name), cache(venue)
        self.shift = cache(self._shift)

    def _shift(self, shift: Shift) -> Shift:
        roles = None if shift.roles is None else frozenset(map(self.name, shift.roles))
        return replace(shift, venue=self.venue(shift.venue), roles=roles)

    def roster(self, roster: Iterable[Duty]) -> Roster:
        return tuple(
            replace(one, person=self.name(one.person), role=self.name(one.role), shift=self.shift(one.shift))
            for one in roster
        )

    def person(self, person: Person) -> Person:
        name, venue, mobility = self.name, self.venue, person.mobility or Mobility()
        return replace(
            person.with_roles(lambda terms: map(name, terms.roles)),
            id=name(person.id),
            ledger=replace(
                person.ledger,
                shifts=tuple(map(self.shift, person.ledger.shifts)),
                punched=tuple(map(self.shift, person.ledger.punched)),
            ),
            expected=tuple(
                replace(each, shift=each.shift and (venue(each.shift[0]), each.shift[1]))
                for each in person.expected
            ),
            mobility=replace(
                mobility,
                home=venue(mobility.home),
                venues=frozenset(map(venue, mobility.venues)),
                tied=tuple((day, venue(only)) for day, only in mobility.tied),
            ),
        )

    def problem(self, problem: Problem) -> Problem:
        name = self.name
        return replace(
            problem,
            people=tuple(map(self.person, problem.people)),
            shifts=tuple(map(self.shift, problem.shifts)),
            needs=tuple(replace(each, role=name(each.role)) for each in problem.needs),
            work=tuple(replace(each, role=name(each.role)) for each in problem.work),
            shift_needs=tuple(replace(each, role=name(each.role)) for each in problem.shift_needs),
            contract_shares=tuple(replace(each, role=name(each.role)) for each in problem.contract_shares),
            standing=self.roster(problem.standing),
            loads=tuple(replace(each, role=name(each.role)) for each in problem.loads),
        )


def _to_full(place: Place) -> _Renaming:
    return _Renaming(place.full, lambda venue: venue.full(place))


def _to_short(place: Place) -> _Renaming:
    return _Renaming(place.short, lambda venue: venue.short(place))


def join(sides: Sequence[Side]) -> Problem:
    """The sides as one problem. The sides have one calendar and one set of goals."""
    problems = [_to_full(side.place).problem(side.problem) for side in sides]
    shifts = {(shift.day, shift.key): shift for each in problems for shift in each.shifts}
    return replace(
        problems[0],
        goals=tuple({**stage, MOVES: stage[COST]} if COST in stage else stage for stage in problems[0].goals),
        people=tuple(person for each in problems for person in each.people),
        shifts=tuple(sorted(shifts.values(), key=lambda shift: shift.day)),
        needs=tuple(need for each in problems for need in each.needs),
        work=tuple(job for each in problems for job in each.work),
        shift_needs=tuple(need for each in problems for need in each.shift_needs),
        contract_shares=tuple(share for each in problems for share in each.contract_shares),
        standing=tuple(one for each in problems for one in each.standing),
        loads=tuple(load for each in problems for load in each.loads),
    )


def joined_roster(joint: Problem, rosters: Iterable[tuple[Place, Roster]]) -> Roster:
    """Each place's roster in full names, as far as the joint problem offers its shifts."""
    offered = {(shift.day, shift.key): shift for shift in joint.shifts}
    duties = (one for place, roster in rosters for one in _to_full(place).roster(roster))
    return tuple(
        replace(one, shift=shift) for one in duties if (shift := offered.get((one.shift.day, one.shift.key)))
    )


def own_roster(place: Place, roster: Roster) -> Roster:
    """The duties of a place's own people in a joint roster."""
    return _to_short(place).roster(one for one in roster if place_of(one.person) == place)


def split(
    name: str, sides: Sequence[Side], joint: Problem, roster: Roster, result: Result
) -> dict[Place, Plan]:
    """A joint roster as a plan for each side.

    Raises if the joint roster breaks a hard rule. Each plan is then priced by itself.
    """
    gap = pay_gap(joint, result, check_new(joint, roster, f"pooled {name}"))
    plans = {}
    for side in sides:
        place, short = side.place, _to_short(side.place)
        own = {person.id: person for person in joint.people if place_of(person.id) == place}
        people = own | {person.id: person for person in joint.people if place in map(place_of, person.roles)}
        standing = tuple(one for one in joint.standing if place_of(one.role) == place)
        pooled = replace(
            side.problem,
            people=tuple(map(short.person, people.values())),
            shifts=tuple(map(short.shift, joint.shifts)),
            goals=joint.goals,
            standing=short.roster(standing),
        )
        visits = short.roster(one for one in roster if place_of(one.role) == place and one.person not in own)
        venues = {Venue(place)}.union(*(person.mobility.venues for person in own.values() if person.mobility))
        problem = replace(
            pooled,
            people=pooled.people[: len(own)],
            shifts=tuple(short.shift(shift) for shift in joint.shifts if shift.venue in venues),
            standing=pooled.standing + visits,
        )
        worked = own_roster(place, roster)
        whole = pooled, short.roster(one for one in roster if one.person in people)
        plans[place] = Plan(
            name, problem, worked, check(problem, worked), side.members, result, whole, pay_gap=gap
        )
    return plans
