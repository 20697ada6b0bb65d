"""Agencies as cover with a price. Each person that one could send on a day is a line of its own."""

import math
import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from schemas.errors import DataIssue
from schemas.settings.pools import AgencySettings
from solvers.checker import check
from solvers.model import (
    HERE,
    Duty,
    Expected,
    Mobility,
    Pay,
    Person,
    PersonId,
    Place,
    Placed,
    Problem,
    Roster,
    Terms,
    Venue,
)
from solvers.pools.joint_problem import Side
from solvers.pools.sites import Site, move_price, places_of
from solvers.problems.daily_hours import daily_hours
from solvers.problems.team import CASUAL, Contract, Member, rules_of
from solvers.rostering.plan import CURRENT, Plan

_OWN_ROLE = "agency"
_SHORT_SHIFT_HOURS = 4
# The hotel sets the shifts, so these bind it. Rules on a whole line are the agency's to keep.
_RULES_OF_A_SHIFT = ("required_breaks", "on_call_breaks", "max_hours_per_day", "max_spread_hours")


@dataclass(frozen=True)
class Agency:
    """An agency as one hotel uses it."""

    hotel: str
    settings: AgencySettings
    roles: tuple[Placed, ...]

    @property
    def place(self) -> Place:
        return Place(self.hotel, f"agency {self.settings.name}", is_agency=True)

    @property
    def places(self) -> set[Place]:
        return places_of(self.roles)


def _supplied(title: str, sites: Iterable[Site]) -> list[Placed]:
    return [
        site.place.full(role)
        for site in sites
        for role in site.department.workload.roles
        if title in (role, f"{site.place.department}.{role}") and site.takes_visitors
    ]


def agencies_of(sites: Iterable[Site]) -> list[Agency]:
    """The agencies that can supply some role of these departments."""
    by_hotel = defaultdict(list)
    for site in sites:
        by_hotel[site.place.hotel].append(site)
    found = (
        Agency(hotel, each, tuple(dict.fromkeys(r for title in each.roles for r in _supplied(title, own))))
        for hotel, own in by_hotel.items()
        for each in own[0].department.hotel.agencies
    )
    return [agency for agency in found if agency.roles]


def unused_roles(sites: Sequence[Site]) -> Iterator[DataIssue]:
    """Warnings of the agencies' roles that none of one hotel's departments can use."""
    for agency in sites[0].department.hotel.agencies if sites else ():
        if unused := [title for title in agency.roles if not _supplied(title, sites)]:
            yield DataIssue(
                "warning",
                f"The agency {agency.name} is not used for {', '.join(unused)}: no department has demand for "
                "such a role, or it has a max_people_per_day.",
                "Check the role's name, or list the agency only under the hotels that it serves.",
            )


def _most_people(agency: Agency, sites: Mapping[Place, Site], days: int) -> int:
    """The daily cap, or enough to do the busiest day's work alone."""
    ample = 0.0
    for role in agency.roles:
        if role.place in sites:
            department = sites[role.place].department
            workload, horizon = department.workload, replace(department.horizon, days=days)
            ample += daily_hours(workload, role.name, horizon).max() / _SHORT_SHIFT_HOURS
            ample += max((need.required for need in workload.needs if need.role == role.name), default=1)
    cap = agency.settings.max_people_per_day
    return math.ceil(ample) if cap is None else min(cap, math.ceil(ample))


def agency_side(agency: Agency, sites: Mapping[Place, Site], like: Problem, start: Roster = ()) -> Side:
    """An agency's people, as a side of a joint problem.

    `like` gives the calendar and the goals. The shifts come with the departments.
    """
    settings, places = agency.settings, sorted(agency.places.intersection(sites))
    roles = [role for role in agency.roles if role.place in places]
    mobility = Mobility(
        HERE,
        frozenset(map(Venue, places)),
        move_price(sites[places[0]].department, settings.hourly_rate),
        least_minutes=round(settings.min_shift_hours * 60),
    )
    hotel = sites[places[0]].department.hotel
    rules = (
        rule
        for role in roles
        for rule in rules_of(hotel, role.place.department, role.name, {})
        if rule.name in _RULES_OF_A_SHIFT and rule.weight is None
    )
    pay = Pay(settings.hourly_rate, overtime_premium=0)
    terms = (Terms((_OWN_ROLE, *roles), tuple(dict.fromkeys(rules)), pay),)
    # In a pool one id is one person, so each hotel's places on the order have ids of their own.
    suffix = f"@{agency.hotel}" if sites[places[0]].pool else ""
    ordered = (each for place in places for each in sites[place].orders if each["agency"] == settings.name)
    numbers = (re.search(r"-(\d+)(@[^@]*)?$", entry["employee_id"]) for entry in ordered)
    size = max([_most_people(agency, sites, like.days), *(int(found[1]) for found in numbers if found)])
    size = size if settings.max_people_per_day is None else min(size, settings.max_people_per_day)
    people = tuple(Person(f"{settings.name}-{n + 1}{suffix}", terms, mobility=mobility) for n in range(size))
    members = [Member(person, Contract(CASUAL, 0), settings.hourly_rate) for person in people]
    return Side(agency.place, Problem(like.calendar, people, (), like.goals), members, start)


def ordered_plan(agency: Agency, sites: Mapping[Place, Site], like: Problem) -> Plan:
    """The agency's part of the roster in force: the orders that have been posted."""
    side = agency_side(agency, sites, like)
    people = {person.id for person in side.problem.people}
    roster = tuple(
        replace(one, role=place.full(one.role), shift=replace(one.shift, venue=Venue(place)))
        for place in sorted(agency.places.intersection(sites))
        for one in sites[place].duties(sites[place].posted_orders)
        if one.person in people and one.shift.day >= 0
    )
    return Plan(CURRENT, side.problem, roster, check(side.problem, roster, old=True), side.members)


def with_orders(
    side: Side,
    agency: Agency,
    sites: Mapping[Place, Site],
    price: float,
    refused: Collection[tuple[str, int]],
) -> tuple[Side, Roster]:
    """The side held to its orders, and those orders. Changing a planned day has this `price`.

    An earlier proposal stands in for an order while it can still be placed, unless it was `refused`.
    """
    ordered: dict[tuple[PersonId, int], Duty] = {}
    places, notice = sorted(agency.places.intersection(sites)), agency.settings.notice_days
    posted = {(each["employee_id"], each["date"]) for place in places for each in sites[place].posted_orders}
    for place in places:
        department = sites[place].department
        for entry in sites[place].orders:
            who, day = entry["employee_id"], department.horizon.day_of(entry["date"])
            role = place.full(entry["role"])
            if entry.get("is_proposal") and (
                day < notice or (who, day) in refused or (who, entry["date"]) in posted
            ):
                continue
            if (
                entry["agency"] != agency.settings.name
                or day not in department.days
                or role not in agency.roles
            ):
                continue
            for shift in department.menu.during([day], entry["role"]):
                times = tuple(map(department.horizon.instant, (shift.start, shift.end)))
                is_long_enough = shift.paid_minutes >= round(agency.settings.min_shift_hours * 60)
                if times == (entry["starts_at"], entry["ends_at"]) and is_long_enough:
                    duty = Duty(entry["employee_id"], role, replace(shift, venue=Venue(place)))
                    if shift.name == entry["shift"] or (duty.person, day) not in ordered:
                        ordered[duty.person, day] = duty

    def expected(person: Person, day: int) -> Expected:
        duty = ordered.get((person.id, day))
        return Expected(
            day, duty.shift.key if duty else None, price, day < notice or (person.id, day) in refused
        )

    calendar = side.problem.calendar
    days = [
        day for day in range(calendar.days) if day in calendar.planned or day < agency.settings.notice_days
    ]
    people = tuple(
        replace(each, expected=tuple(expected(each, day) for day in days)) for each in side.problem.people
    )
    ids = {person.id for person in people}
    kept = tuple(duty for duty in ordered.values() if duty.person in ids)
    return replace(side, problem=replace(side.problem, people=people)), kept
