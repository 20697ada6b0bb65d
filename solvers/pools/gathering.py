"""From the input of a pool's hotels to its departments, each knowing its neighbours."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, replace

import polars as pl

from schemas.errors import DataIssue
from schemas.horizon import Horizon
from schemas.inputs import HotelInputs
from schemas.settings.hotel import HotelSettings
from schemas.settings.pools import PoolSettings
from solvers.demand import HotelDemand
from solvers.model import Duty, Place, Travel, place_of, plain
from solvers.pools.agencies import unused_roles
from solvers.pools.posted import people_of, sort_posted
from solvers.pools.sites import Site, away, roles_elsewhere
from solvers.pools.staff import pool_staff
from solvers.problems.department import Department
from solvers.problems.neighbours import Host, Neighbours
from solvers.problems.team import staff_rate


@dataclass(frozen=True)
class HotelFacts:
    """What is known of one hotel before any roster is solved."""

    settings: HotelSettings
    inputs: HotelInputs
    demand: HotelDemand


@dataclass(frozen=True)
class Gathered:
    sites: dict[Place, Site]
    inputs: Mapping[str, HotelInputs]  # each with the people whose home it is
    issues: Mapping[str, list[DataIssue]]

    def sites_at(self, hotel_id: str) -> list[Site]:
        return [site for place, site in self.sites.items() if place.hotel == hotel_id]


def gather(
    hotels: Mapping[str, HotelFacts],
    horizon: Horizon,
    pool: PoolSettings | None,
    posted: Mapping[str, pl.DataFrame],
) -> Gathered:
    """The hotels' departments, each knowing its neighbours.

    `posted` has rows of `EARLIER_DAYS` by the hotel at which the shifts are worked, and may hold the pool's
    absent hotels.
    """
    members = pool.hotels if pool else tuple(hotels)
    absent = [hotel_id for hotel_id in members if hotel_id not in hotels]
    roles = {
        Place(hotel_id, name): workload.roles
        for hotel_id, hotel in hotels.items()
        for name, workload in hotel.demand.workloads.items()
    }
    inputs = {hotel_id: hotel.inputs for hotel_id, hotel in hotels.items()}
    staff = pool_staff(inputs, roles, people_of(posted, absent, horizon), members)
    known = sort_posted(posted, staff.homes, hotels, absent)
    departments = {}
    for place in roles:
        hotel, lines = hotels[place.hotel], known.lines.get(place.hotel)
        workload = hotel.demand.workloads[place.department]
        departments[place] = Department.build(
            staff.inputs[place.hotel], hotel.settings, horizon, place.department, workload, lines
        )
    hosts = {place: Host(each.menu, each.workload.roles) for place, each in departments.items()}
    travel = Travel(pool.travel_minutes, pool.travel_is_work, pool.transfer_cost) if pool else Travel()
    sites = {}
    for place, department in departments.items():
        hotel = hotels[place.hotel]
        department = replace(department, workings=hotel.demand.workings)
        if department.hotel_rate is None:  # all those whom it lists with a rate have their home elsewhere
            department = replace(department, hotel_rate=staff_rate(hotel.inputs.staff, hotel.settings))
        site = Site.of(replace(department, neighbours=Neighbours(place, hosts, travel)), pool)
        orders, stranded = (
            [entry for entry in entries[place.hotel] if entry["department"] == place.department]
            for entries in (known.orders, known.stranded)
        )
        sites[place] = replace(site, orders=orders, stranded=stranded)
    for hotel_id in hotels:
        staff.issues[hotel_id] += unused_roles(
            [site for place, site in sites.items() if place.hotel == hotel_id]
        )
        if absent:
            problem = f"The pool is planned without {', '.join(absent)} tonight."
            staff.issues[hotel_id].append(
                DataIssue("warning", f"{problem} The moves already posted stand.", "Mend that hotel's files.")
            )
    return Gathered(_with_visitors(sites), staff.inputs, staff.issues)


def _with_visitors(sites: Mapping[Place, Site]) -> dict[Place, Site]:
    """Each department with what is known of others' work in it. Last night's may run into the first day."""
    visitors: dict[Place | None, list[Duty]] = defaultdict(list)
    unseen: dict[Place | None, set[str]] = defaultdict(set)
    for place, site in sites.items():
        department = site.department
        for one in away(department.duties(row for row in department.history.rows if row.day == -1)):
            visit = replace(one, person=place.full(one.person), role=plain(one.role))
            visitors[place_of(one.role)].append(visit)
        as_of = department.horizon.as_of
        visitors[place] += site.duties(
            each for each in (*site.posted_orders, *site.stranded) if each["date"] == as_of
        )
        for person in site.lendable.keys() - {row.person for row in department.given.rows}:
            for role in roles_elsewhere(site.lendable[person]):
                unseen[role.place].add(role.name)
    known = {
        place: replace(
            site.department, visitors=tuple(visitors[place]), unseen_roles=frozenset(unseen[place])
        )
        for place, site in sites.items()
    }
    return {place: replace(site, department=known[place]) for place, site in sites.items()}
