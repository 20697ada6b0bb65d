"""One department's plan with its hotel's agencies on offer, for a study that has no posted roster."""

from dataclasses import replace

from solvers.model import Place
from solvers.pools.agencies import agencies_of, agency_side
from solvers.pools.joint_problem import Side, join, joined_roster, split
from solvers.pools.lending import with_loans
from solvers.pools.linked_sites import no_worse_than
from solvers.pools.sites import Site, widened
from solvers.problems.department import Department
from solvers.problems.neighbours import Host, Neighbours
from solvers.rostering.plan import Plan, Solver


def _site(department: Department) -> Site:
    place = Place("", department.name)
    neighbours = Neighbours(place, {place: Host(department.menu, department.workload.roles)})
    return Site(replace(department, neighbours=neighbours), {})


def has_agencies(department: Department) -> bool:
    return bool(agencies_of([_site(department)]))


def with_agency_cover(department: Department, plan: Plan, solver: Solver) -> Plan:
    """The plan solved again with the hotel's agencies on offer.

    Optional posts may give way to agency hours, which the plan then has as `borrowed`.
    """
    site = _site(department)
    if not (agencies := agencies_of([site])):
        return plan
    sites, problem = {site.place: site}, widened(site, plan.problem)
    sides = [
        Side(site.place, problem, plan.members),
        *(agency_side(each, sites, problem) for each in agencies),
    ]
    joint = join(sides)
    start = joined_roster(joint, [(site.place, plan.roster)])
    result = no_worse_than(joint, solver.solve(joint, start), start)
    return with_loans(sites, split(plan.name, sides, joint, result.roster, result), {})[site.place]
