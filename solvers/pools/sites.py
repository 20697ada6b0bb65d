"""The departments of a pool, the links between them, and a department's problem widened to its neighbours."""

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import filterfalse
from typing import TypeVar

from schemas.settings.pools import PoolSettings
from solvers.model import (
    HERE,
    Duty,
    Mobility,
    Person,
    Place,
    Placed,
    Problem,
    Role,
    Roster,
    Shift,
    place_of,
    plain,
)
from solvers.pools.posted import Entry
from solvers.posting.board import with_break_starts
from solvers.problems.comfort_prices import hour_price
from solvers.problems.department import Department
from solvers.problems.posted_days import posted_days
from solvers.rostering.loans import Loan

Node = TypeVar("Node")

# Even in a plan for cost alone, a move that gains nothing is not made.
_LEAST_MOVE_HOURS = 0.01
# A stand-in rate may look like a bargain to another place, so such a person moves only to cover a shortage.
_UNPRICED_MOVE = 10_000.0


@dataclass(frozen=True)
class Site:
    """A department as a member of its hotel and its pool. Its own `employees` hold only its own roles."""

    department: Department
    lendable: Mapping[str, Person]  # by id: those who hold a role elsewhere, with all their roles
    pool: PoolSettings | None = None
    orders: Sequence[Entry] = ()  # of agencies: posted, or proposed by an earlier night
    stranded: Sequence[Entry] = ()  # posted shifts of visitors whose own hotel is not planned tonight

    @classmethod
    def of(cls, department: Department, pool: PoolSettings | None = None) -> "Site":
        """The site of a department whose staff rows name the roles elsewhere too."""
        lendable = {each.id: each.person for each in department.employees if roles_elsewhere(each.person)}
        if lendable:
            employees = (
                replace(each, person=with_roles_elsewhere(each.person, lambda _: ()))
                for each in department.employees
            )
            department = replace(department, employees=tuple(employees))
        return cls(department, lendable, pool)

    @property
    def place(self) -> Place:
        return self.department.neighbours.own

    @property
    def posted_orders(self) -> list[Entry]:
        return [each for each in self.orders if not each.get("is_proposal")]

    def duties(self, entries: Iterable[Entry]) -> Iterator[Duty]:
        """Posted shifts of others at this place."""
        department = self.department
        for entry in entries:
            for (_, day), posted in posted_days([entry], department.horizon).days.items():
                duties = department.duties(posted.rows) if -1 <= day < len(department.days) else ()
                for one in with_break_starts(duties, posted.break_starts):
                    yield replace(one, shift=replace(one.shift, name=entry["shift"]))

    @cached_property
    def stranded_loans(self) -> list[Loan]:
        """The visits of people whose own hotel is not planned tonight.

        They stand as they were posted, at the price that they had.
        """
        return [
            Loan(
                replace(one, shift=replace(one.shift, travel=self.department.neighbours.travel)),
                self.place,
                Place(entry["home_hotel_id"], entry["home_department"]),
                plain(one.role),
                entry["charge"],
            )
            for entry in self.stranded
            for one in self.duties([entry])
            if one.shift.day >= 0 and one.role in self.department.workload.roles
        ]

    @property
    def shares_posts(self) -> bool:
        return bool(self.pool and self.pool.shared_posts and self.pool.max_moves_per_week)

    @property
    def takes_visitors(self) -> bool:
        """Whether other places' people may work here.

        A limit on the people a day counts a department's own, so visitors would get round it.
        """
        hotel, name = self.department.hotel, self.department.name
        own = hotel.departments.get(name)
        layers = [hotel.rules, *([own.rules, *(role.rules for role in own.roles.values())] if own else ())]
        return not any(rules.max_people_per_day for rules in layers)

    def with_roles_at(self, person: Person, places: Collection[Place]) -> Person:
        """One of the staff, with the roles that they hold at these places."""
        if (whole := self.lendable.get(plain(person.id))) is None:
            return person
        return with_roles_elsewhere(
            person, lambda day: [r for r in whole.on(day).roles if place_of(r) in places]
        )


def roles_elsewhere(person: Person) -> list[Placed]:
    return [role for role in person.roles if isinstance(role, Placed)]


def places_of(roles: Iterable[Role]) -> set[Place]:
    return {place for role in roles if (place := place_of(role))}


def with_roles_elsewhere(person: Person, elsewhere: Callable[[int], Iterable[Role]]) -> Person:
    """The person with their own department's roles, and those `elsewhere` gives for a day."""
    return person.with_roles(lambda terms: (*filterfalse(place_of, terms.roles), *elsewhere(terms.since)))


def move_price(department: Department, rate: float) -> float:
    comfort = department.hotel.comfort
    return rate * max(comfort.move * comfort.weight, _LEAST_MOVE_HOURS)


def widened(site: Site, problem: Problem) -> Problem:
    """The problem with the shifts of every place at which its people hold a role."""
    department, people, visited = site.department, [], set[Place]()
    neighbours, rate = department.neighbours, hour_price(problem.people)
    for person in problem.people:
        places = places_of(person.roles).intersection(neighbours.hosts)
        visited |= places
        mobility = Mobility()
        if places:
            pinned = {ask.day for ask in person.requests if ask.kind == "pin" and 0 <= ask.day < problem.days}
            mobility = Mobility(
                HERE,
                frozenset(map(neighbours.venue_at, places)),
                move_price(department, rate) if _has_a_rate(person) else _UNPRICED_MOVE,
                site.pool.max_moves_per_week if site.pool else None,
                tuple((day, HERE) for day in sorted(pinned)),
            )
        people.append(replace(person, mobility=mobility))
    away = (shift for place in sorted(visited) for shift in neighbours.shifts_at(place, range(problem.days)))
    return closed(department, replace(problem, people=tuple(people), shifts=(*problem.shifts, *away)))


def _has_a_rate(person: Person) -> bool:
    return all(terms.pay is None or terms.pay.is_known for terms in person.terms)


def closed(department: Department, problem: Problem) -> Problem:
    """The problem, with each shift that is open to all roles open to those of its own department only."""
    roles = frozenset(department.workload.roles)

    def close(shift: Shift) -> Shift:
        return replace(shift, roles=roles) if shift.roles is None else shift

    return replace(problem, shifts=tuple(map(close, problem.shifts)))


def away(roster: Roster) -> Roster:
    """The duties that a department's people work elsewhere."""
    return tuple(one for one in roster if place_of(one.role))


def linked(links: Mapping[Node, Iterable[Node]]) -> list[list[Node]]:
    """The keys in groups that the links connect, each group in the keys' order."""
    group = {node: {node} for node in links}
    for node, others in links.items():
        for other in others:
            if other in group and group[other] is not group[node]:
                merged = group[node] | group[other]
                group.update(dict.fromkeys(merged, merged))
    return list({id(each): [node for node in links if node in each] for each in group.values()}.values())
