"""Who would gain most from a second role or a second hotel, found by solving with and without it.

One solve lets everyone work everywhere, which shows the few who are worth trying. Each of those is then tried
alone, and the best are taken in turn, so that no gain is counted twice.
"""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from itertools import zip_longest
from typing import Any

import polars as pl

from schemas.errors import DataError
from schemas.horizon import Horizon
from schemas.results.studies import STUDY_TABLES
from schemas.settings.pools import PoolSettings
from solvers.checker import Report, check
from solvers.model import Person, PersonId, Place, Placed, Problem, Role, Roster, place_of
from solvers.pools.agencies import agencies_of
from solvers.pools.gathering import HotelFacts, gather
from solvers.pools.joint_problem import join, joined_roster
from solvers.pools.linked_sites import LinkedSites, no_worse_than
from solvers.pools.rostering import staff_sides
from solvers.pools.sites import Site, linked, with_roles_elsewhere
from solvers.problems.team import Member
from solvers.rostering.costs import total
from solvers.rostering.current import current_plan
from solvers.rostering.plan import Solver
from solvers.rostering.proposal import optimize

Option = tuple[Placed, Placed]  # a person and a role that they lack

_TRIED_FOR_EACH_ADVISED = 2
_NOISE_HOURS = 0.01


@dataclass(frozen=True)
class _Gain:
    option: Option
    roster: Roster  # of the whole problem, with the option taken
    covered_hours: float
    saving: Decimal | None
    merit: tuple[float, ...]  # on each stage of the goals up to the cost, with the price of moves and changes

    @property
    def shifts(self) -> list[int]:
        return [one.shift.day for one in self.roster if (one.person, one.role) == self.option]


def advise(
    hotels: Mapping[str, HotelFacts],
    horizon: Horizon,
    pool: PoolSettings | None,
    solver: Solver,
    most: int,
    roles: Collection[str] = (),
) -> dict[str, pl.DataFrame]:
    """Each hotel's rows of `sharing_advice`, for `most` people in all. Only `roles` are taught, if given."""
    gathered = gather(hotels, horizon, pool, {})
    issues = [
        *(i for own in gathered.issues.values() for i in own),
        *(i for h in hotels.values() for i in h.demand.issues),
    ]
    if any(issue.severity == "error" for issue in issues):
        raise DataError(issues)
    sites = {place: site for place, site in gathered.sites.items() if site.department.has_staff_file}
    rows: dict[str, list[dict[str, Any]]] = {hotel_id: [] for hotel_id in hotels}
    staff = {place.full(each.id): each for place, site in sites.items() for each in site.department.planned}
    if options := set(_options(sites, roles)):
        trials = _OpenOptions(sites, options, solver)
        for rank, gain in enumerate(trials.best(most), 1):
            person, role = gain.option
            home, host = person.place, role.place
            rows[home.hotel].append(
                {
                    "as_of": horizon.as_of,
                    "rank": rank,
                    "department": home.department,
                    "employee_id": staff[person].id,
                    "name": staff[person].name,
                    "role": staff[person].role,
                    "second_hotel_id": host.hotel,
                    "second_department": host.department,
                    "second_role": role.name,
                    "shifts": sum(day < horizon.days for day in gain.shifts),
                    "saving": gain.saving,
                    "covered_hours": gain.covered_hours,
                }
            )
    return {hotel_id: STUDY_TABLES["sharing_advice"].frame(own) for hotel_id, own in rows.items()}


def _options(sites: Mapping[Place, Site], taught: Collection[str]) -> Iterator[Option]:
    """Any other role at a person's own hotel, and their own role at another."""
    for home, site in sites.items():
        for member in site.department.planned:
            held = {home.full(role) for role in site.lendable.get(member.id, member.person).roles}
            for place, host in sites.items():
                for role in host.department.workload.roles if host.takes_visitors or place == home else ():
                    is_second_role = place.hotel == home.hotel and (not taught or role in taught)
                    is_same_job = (place.department, role) == (home.department, member.role)
                    if (is_second_role or is_same_job) and place.full(role) not in held:
                        yield home.full(member.id), place.full(role)


class _OpenOptions:
    """One problem in which every option is open, and the roster that is best with those taken so far."""

    def __init__(self, sites: Mapping[Place, Site], options: set[Option], solver: Solver) -> None:
        self.solver, self.closed = solver, set(options)
        further: dict[PersonId, list[Placed]] = defaultdict(list)
        for person, role in sorted(options):
            further[person].append(role)
        current = {place: current_plan(site.department) for place, site in sites.items()}
        alone = {place: optimize(site.department, solver, current[place])[0] for place, site in sites.items()}
        widest = {place: _with_options(site, further) for place, site in sites.items()}
        sides, _, _ = staff_sides(LinkedSites(widest, tuple(agencies_of(sites.values()))), current, alone)
        joint = join(sides)
        self.problem = replace(joint, people=tuple(_holding(each, further[each.id]) for each in joint.people))
        self.roster = joined_roster(joint, ((side.place, side.start) for side in sides))
        self.roster = self._solved(self._without(self.closed), self.roster)

    def _without(self, closed: Collection[Option]) -> Problem:
        def keeping(person: Person) -> Person:
            return person.with_roles(lambda terms: (r for r in terms.roles if (person.id, r) not in closed))

        return replace(self.problem, people=tuple(map(keeping, self.problem.people)))

    def _solved(self, problem: Problem, start: Roster) -> Roster:
        return no_worse_than(problem, self.solver.solve(problem, start), start).roster

    def _worth_trying(self, most: int) -> list[Option]:
        """Those most used when all are open, taking each kind of move in turn."""
        used = Counter((one.person, one.role) for one in self._solved(self.problem, self.roster))
        roles, kinds = {each.id: each.role for each in self.problem.people}, defaultdict(list)
        for (person, role), _ in used.most_common():
            if isinstance(person, Placed) and isinstance(role, Placed) and (person, role) in self.closed:
                kinds[roles[person], role].append((person, role))
        return [option for turn in zip_longest(*kinds.values()) for option in turn if option][:most]

    def _gain(self, option: Option) -> _Gain:
        """What one option gains.

        Against a second solve without the option, so that a luckier search is not taken for a gain.
        """
        opened = self._without(self.closed - {option})
        roles = next(group for group in linked(_links(opened)) if option[1] in group)
        part, control = _part(opened, roles), _part(self._without(self.closed), roles)
        people = {person.id for person in part.people}
        own = tuple(one for one in self.roster if one.person in people)
        better = self._solved(part, own)
        again = self.solver.solve(control, tuple(one for one in better if (one.person, one.role) != option))
        before, after = check(control, no_worse_than(control, again, own).roster), check(part, better)
        old, new = _pay(before), _pay(after)
        stages = part.goals[: part.last_decisive_stage + 1]
        return _Gain(
            option,
            (*better, *(one for one in self.roster if one.person not in people)),
            round(self._short_hours(before) - self._short_hours(after), 4) + 0.0,
            None if old is None or new is None else old - new,
            tuple(round(before.score(stage) - after.score(stage), 2) for stage in stages),
        )

    def _short_hours(self, report: Report) -> float:
        """The hours left uncovered on the planned days."""
        calendar = self.problem.calendar
        edges = [0, calendar.midnight(len(calendar.planned))]
        return sum(float(cover.hours(cover.short, edges).sum()) for cover in report.cover.values())

    def best(self, most: int) -> Iterator[_Gain]:
        gains = [self._gain(option) for option in self._worth_trying(_TRIED_FOR_EACH_ADVISED * most)]
        fresh = {gain.option for gain in gains}
        while most and (gains := [gain for gain in gains if _is_worth_it(gain)]):
            gain = max(gains, key=lambda each: each.merit)
            gains.remove(gain)
            if gain.option not in fresh:  # it was tried before another was taken
                gains.append(self._gain(gain.option))
                fresh.add(gain.option)
                continue
            yield gain
            self.closed.remove(gain.option)
            self.roster, fresh, most = gain.roster, set(), most - 1


def _is_worth_it(gain: _Gain) -> bool:
    shows = gain.covered_hours > _NOISE_HOURS or gain.saving is None or gain.saving > 0
    return bool(gain.shifts) and shows and gain.merit > (0.0,) * len(gain.merit)


def _pay(report: Report) -> Decimal | None:
    return total(slip.cost for slip in report.pay.values())


def _with_options(site: Site, further: Mapping[PersonId, Sequence[Placed]]) -> Site:
    """The site with every role elsewhere that its people might take, which opens those places' shifts."""

    def lendable(member: Member) -> Person:
        person = site.lendable.get(member.id, member.person)
        new = [role for role in further[site.place.full(member.id)] if role.place != site.place]
        return with_roles_elsewhere(person, lambda day: [*filter(place_of, person.on(day).roles), *new])

    return replace(site, lendable={member.id: lendable(member) for member in site.department.planned})


def _holding(person: Person, roles: Sequence[Role]) -> Person:
    return person.with_roles(lambda terms: dict.fromkeys([*terms.roles, *roles]))


def _links(problem: Problem) -> dict[Role, set[Role]]:
    """For each role, those that its holders have too."""
    links: dict[Role, set[Role]] = defaultdict(set)
    for person in problem.people:
        for role in person.roles:
            links[role].update(person.roles)
    return links


def _part(problem: Problem, roles: Collection[Role]) -> Problem:
    return replace(
        problem,
        people=tuple(person for person in problem.people if person.role in roles),
        shifts=tuple(shift for shift in problem.shifts if any(map(shift.is_open_to, roles))),
        needs=tuple(need for need in problem.needs if need.role in roles),
        work=tuple(job for job in problem.work if job.role in roles),
        shift_needs=tuple(need for need in problem.shift_needs if need.role in roles),
    )
