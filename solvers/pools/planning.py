"""The plans of a pool's departments: each alone, then each hotel's together, and then the whole pool's."""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace

from solvers.model import Place
from solvers.pools.agencies import agencies_of, ordered_plan
from solvers.pools.lending import with_loans, with_visitors
from solvers.pools.linked_sites import LinkedSites, Plans
from solvers.pools.movers import keep_moves_lawful, with_whole_lines
from solvers.pools.rostering import roster_together, staff_groups
from solvers.pools.sites import Site
from solvers.pools.sizing import post_groups, size_together
from solvers.rostering.changes import Change
from solvers.rostering.compliance_cost import compliance_cost
from solvers.rostering.current import current_plan
from solvers.rostering.plan import CURRENT, OPTIMIZED, RIGHT_SIZED, Plan, Solver
from solvers.rostering.proposal import optimize
from solvers.workforce.right_sizing import right_size
from solvers.workforce.year.roles import Kind

Progress = Callable[[str], None]


@dataclass
class PoolPlans:
    """The three plans of each department of a pool.

    Filled in by `plan_alone` for every department, and then by `plan_together`.
    """

    sites: dict[Place, Site]
    solver: Solver
    progress: Progress
    teams: Mapping[Place, Sequence[Kind]] = field(default_factory=dict)  # of the workforce plan
    plans: dict[str, dict[Place, Plan]] = field(default_factory=lambda: defaultdict(dict))  # by name
    agencies: dict[str, dict[Place, Plan]] = field(default_factory=dict)  # their `current` and `optimized`
    changes: dict[Place, list[Change]] = field(default_factory=lambda: defaultdict(list))

    def solves(self) -> int:
        """About how many solves there will be, for sharing out the time."""
        counted = [site for site in self.sites.values() if site.department.workload.roles]
        is_joined = (site.pool or site.lendable or site.department.hotel.agencies for site in counted)
        return sum(1 + site.department.has_staff_file for site in counted) * (1 + any(is_joined))

    def plan_alone(self, place: Place) -> None:
        department, solver = self.sites[place].department, self.solver
        counted, title = bool(department.workload.roles), self._title(place)
        if department.has_staff_file:
            self.progress(f"{title}: {OPTIMIZED}")
            current = self.plans[CURRENT][place] = current_plan(department)
            optimized, self.changes[place] = optimize(department, solver, current)
            cost, self.plans[OPTIMIZED][place] = compliance_cost(department, solver, current, optimized)
            self.plans[CURRENT][place] = replace(current, compliance_cost=cost)
            solver.solves_left -= counted
        self.progress(f"{title}: {RIGHT_SIZED}")
        today, best = (self.plans[name].get(place) for name in (CURRENT, OPTIMIZED))
        self.plans[RIGHT_SIZED][place] = right_size(
            department, solver, today, best, self.teams.get(place, ())
        )
        solver.solves_left -= counted

    def _title(self, place: Place) -> str:
        return f"{place.hotel}, {place.department}" if self.sites[place].pool else place.department

    def plan_together(self) -> None:
        """Solves the linked departments together.

        Afterwards each plan knows what it borrows and lends, and in a pool what its hotel did alone.
        """
        current = self.plans[CURRENT]
        keep_moves_lawful(self.sites, current, self.plans[OPTIMIZED], self.changes, self.solver)
        self._join(across_hotels=False)
        alone = {name: dict(self.plans[name]) for name in (OPTIMIZED, RIGHT_SIZED)}
        for name, plans in self._join(across_hotels=True):
            if not any(one.shift.travel for plan in plans.values() for one in plan.roster):
                alone[name] |= plans  # whatever it gained came from searching longer, and not from the pool
        staffed = {place: self.sites[place] for place in current}
        self.agencies[CURRENT] = {
            agency.place: ordered_plan(agency, staffed, current[min(agency.places)].problem)
            for agency in agencies_of(staffed.values())
        }
        self.agencies[OPTIMIZED] = {at: plan for at, plan in self.plans[OPTIMIZED].items() if at.is_agency}
        for name, plans in alone.items():
            own = with_loans(self.sites, plans, current)
            self.plans[name] = {
                place: replace(plan, alone=own[place]) if self.sites[place].pool else plan
                for place, plan in with_loans(self.sites, self.plans[name], current).items()
            }
        self.plans[CURRENT] = with_loans(
            self.sites, with_visitors(self.sites, current | self.agencies[CURRENT]), current
        )
        for name in CURRENT, OPTIMIZED:
            self.plans[name] = with_whole_lines(self.plans[name])

    def _join(self, *, across_hotels: bool) -> list[tuple[str, Plans]]:
        """Solves each group, and gives its plans with their name."""
        solved: list[tuple[str, Plans]] = []
        current, optimized, right_sized = (self.plans[name] for name in (CURRENT, OPTIMIZED, RIGHT_SIZED))
        staff = staff_groups(self.sites, current, across_hotels=across_hotels)
        posts = post_groups(self.sites, right_sized, current, across_hotels=across_hotels)
        is_last = across_hotels or not any(site.pool for site in self.sites.values())
        self.solver.solves_left = (len(staff) + len(posts)) * (2 - is_last)
        for group in staff:
            self.progress(f"{group.title}: {OPTIMIZED}, together")
            plans, changes = roster_together(group, current, optimized, self._solver_for(group))
            optimized |= plans
            solved.append((OPTIMIZED, plans))
            self.changes |= changes
            self.solver.solves_left -= 1
        for group in posts:
            self.progress(f"{group.title}: {RIGHT_SIZED}, together")
            plans = size_together(group, current, right_sized, self._solver_for(group))
            right_sized |= plans
            solved.append((RIGHT_SIZED, plans))
            self.solver.solves_left -= 1
        return solved

    def _solver_for(self, group: LinkedSites) -> Solver:
        """The group's solver, which has the time limit once for every two of its hotels."""
        hotels = len({place.hotel for place in group.sites})
        return replace(self.solver, time_limit=self.solver.time_limit * max(hotels / 2, 1))

    def of(self, place: Place) -> dict[str, Plan]:
        names = (CURRENT, OPTIMIZED, RIGHT_SIZED)
        return {name: self.plans[name][place] for name in names if place in self.plans[name]}
