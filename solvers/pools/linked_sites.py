"""Which departments and agencies are solved together, and what each had before."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass

from solvers.checker import check
from solvers.model import Place, Problem, Result, Roster
from solvers.model.goals import COST, without_steering
from solvers.pools.agencies import Agency, agencies_of
from solvers.pools.sites import Site, linked
from solvers.rostering.plan import NOISE, Plan, with_roster

Plans = Mapping[Place, Plan]  # one plan of each department, and of each agency that has been tried


@dataclass(frozen=True)
class LinkedSites:
    """Departments that are linked by people or by an agency."""

    sites: Mapping[Place, Site]
    agencies: tuple[Agency, ...]

    @property
    def title(self) -> str:
        return ", ".join(dict.fromkeys(place.department for place in self.sites))

    @property
    def hosts(self) -> set[Place]:
        return {place for place, site in self.sites.items() if site.takes_visitors}

    @property
    def spans_hotels(self) -> bool:
        return len({place.hotel for place in self.sites}) > 1


def groups_of(
    sites: Mapping[Place, Site], plans: Plans, reach: Callable[[Site], Iterable[Place]]
) -> list[LinkedSites]:
    """The departments and agencies, in the groups that are solved together.

    `reach` gives the places at which a department's people could work. Each has one calendar.
    """
    by_calendar: dict[object, dict[Place, Site]] = defaultdict(dict)
    for place, site in sites.items():
        if place in plans:
            by_calendar[plans[place].problem.calendar][place] = site
    groups = []
    for alike in by_calendar.values():
        agencies = agencies_of(alike.values())
        links = {place: set(reach(site)) for place, site in alike.items()}
        for places in linked(links | {agency.place: agency.places for agency in agencies}):
            own = tuple(agency for agency in agencies if agency.place in places)
            groups.append(LinkedSites({place: alike[place] for place in places if place in alike}, own))
    return groups


def no_worse_than(problem: Problem, result: Result, separate: Roster, *, is_posted: bool = False) -> Result:
    """The result, or the separate plans in its place where they are lawful and better.

    Until a roster is posted, they also win where they cover as much for less pay: nobody travels for comfort.
    """
    theirs, own = check(problem, separate), check(problem, result.roster)
    for stage in problem.goals if theirs.lawful else ():
        pay = without_steering(stage)
        is_dearer = not is_posted and COST in stage and own.score(pay) > theirs.score(pay) + NOISE
        if is_dearer or theirs.score(stage) < own.score(stage) - NOISE:
            return with_roster(result, problem, separate, theirs)
        if own.score(stage) < theirs.score(stage) - NOISE:
            break
    return result
