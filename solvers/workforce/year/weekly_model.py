"""The weekly model: which posts to have, and where each week's hours come from, in each of three years.

For a role and a week, with the shifts and hours that its days ask for:

    worked + borrowed + agency + left undone ≥ asked + lent      in shifts, and in hours
    worked ≤ what the people present may work; beyond their contracts it is paid, and then as overtime
    the k busiest days need no more than k shifts from each person present

The team is the same in all three years. The hours, the loans and the agency orders are each year's own.
"""

import math
import time
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from solvers.engine.mip.program import INFINITY, NONE, Program
from solvers.model import Placed
from solvers.problems.team import CASUAL, PART_TIME, rule_value
from solvers.rules.forms import Integers, Numbers
from solvers.workforce.year.roles import Kind, RoleYear
from solvers.workforce.year.staffed import COSTS, Aim, Group, Staffed
from solvers.workforce.year.teams import Choices, Post, Standing, Team, most_posts
from solvers.workforce.year.weeks import MIDDLE, MONTHS, WEEKS

Values = NDArray[Any] | float  # anything that broadcasts to years × weeks
Term = tuple[Values, Values]  # variables, and the amount of each

_YEAR_WEIGHTS = np.array([0.3, 0.4, 0.3])  # Swanson's rule for the 10%, 50% and 90% points
_CLEAR_GAIN_HOURS = 100  # of pay a year, for which a post is added, given up or trained
_COVER_FIRST_HOURS = 200  # of pay, for an hour that must be covered if it can be
_MOVE_HOURS = 0.5  # of pay, that a shift in another role must gain
_LEAST_FLEXIBLE_SHARE = 0.1
_TRAINING_SHARE = 1 / 3  # of a hire's cost, for a second role
_PEAK_DAYS = 4  # beyond these, the week's total says as much
_GAP, _NODES = 0.002, 60


@dataclass
class _Sums:
    """The terms that others add to one role's rows."""

    shifts: list[Term] = field(default_factory=list)
    hours: list[Term] = field(default_factory=list)
    helped: list[Term] = field(default_factory=list)  # shifts that others work here
    # People who could come on a peak day, and those who go, with their share on each of the busiest days.
    helpers: list[tuple[Integers, Numbers]] = field(default_factory=list)


def staff(
    group: Group,
    team: Team,
    choices: Choices | None = None,
    aim: Aim | None = None,
    seconds: float = math.inf,
) -> Staffed | None:
    """The best year of a team, with what is chosen for it. None if no choice meets the aim in time."""
    return _Model(group, team, choices or Choices(), aim or Aim()).solve(seconds)


def rostered_well(group: Group, team: Team, years: tuple[int, ...] = (0, 1, 2)) -> Staffed:
    """A given team's year: as much cover as it can give, at the least cost."""
    if (staffed := staff(group, team, aim=Aim(years=years))) is None:
        raise RuntimeError("HiGHS could not staff a year")
    return staffed


class _Model:
    def __init__(self, group: Group, team: Team, choices: Choices, aim: Aim) -> None:
        self.group, self.team, self.choices, self.aim = group, team, choices, aim
        self.roles = {role.name: role for role in group.roles}
        self.year, self.years = group.roles[0].year, list(aim.years)
        self.shape = len(self.years), WEEKS
        self.weights = np.outer(
            _YEAR_WEIGHTS[self.years] / _YEAR_WEIGHTS[self.years].sum(), self.year.weights
        )
        # In hours of the mean pay, a flat wage rise leaves the programme as it was.
        self.unit = float(np.mean([role.rates for role in group.roles]))
        self.program, self.standing, self.start = (
            Program(),
            choices.standing or Standing(),
            dict[int, float](),
        )
        self.one = self.program.variables(1, 1.0, 1.0)
        self.terms: dict[Placed, dict[str, list[Term]]] = {name: defaultdict(list) for name in self.roles}
        self.sums = {name: _Sums() for name in self.roles}
        self.present: dict[Placed, list[tuple[Kind, Integers, bool]]] = defaultdict(list)
        self._add_posts()
        self._add_seasonal()
        self._add_loans()
        self._add_agencies()
        for role in group.roles:
            self._add_work(role)
            if aim.today:
                self._limit_contracts(role, aim.today)
        for place, most in aim.most_cost.items():
            own = (self.terms[name][part] for name in self.roles if name.place == place for part in COSTS)
            costs = [
                (variables, np.divide(amounts, self.unit)) for terms in own for variables, amounts in terms
            ]
            self._in_the_middle_year(costs, most / self.unit + 1e-5)

    def _variables(self, upper: Values = INFINITY) -> Integers:
        most = np.broadcast_to(upper, self.shape)
        return self.program.variables_where(most > 0, most)

    def _at_least(self, least: Values, *terms: Term, where: Values = True) -> None:
        """A row for each year and week."""
        rows, chosen = np.full(self.shape, NONE), np.broadcast_to(where, self.shape)
        rows[chosen] = self.program.new_rows(int(chosen.sum()), np.broadcast_to(least, self.shape)[chosen])
        for variables, amounts in terms:
            self.program.add(rows, variables, np.round(amounts, 9))

    def _steer(self, role: RoleYear, variables: Values, hours: Values) -> None:
        """A price, in hours of the role's pay, that is in no published cost."""
        self.program.charge("cost", variables, np.round(np.multiply(hours, role.rates.mean() / self.unit), 7))

    def _hold(self, role: RoleYear, variables: Integers, levels: Values, posts: float) -> None:
        """Each step away from these levels must gain as clearly as a change of so many posts."""
        program, count = self.program, len(variables)
        self.start |= zip(variables.tolist(), np.broadcast_to(levels, count).tolist(), strict=True)
        rows = program.new_rows(count, levels, levels)
        program.add(rows, variables)
        for sign in (1, -1):
            away = program.variables(count)
            program.add(rows, away, sign)
            self._steer(role, away, posts * _CLEAR_GAIN_HOURS)

    def _count(self, role: RoleYear, name: str, variables: Values, amounts: Values = 1.0) -> None:
        """Adds to one of the role's figures. Those of `COSTS` are minimised."""
        self.terms[role.name][name].append((variables, amounts))
        if name in COSTS:
            self.program.charge("cost", variables, np.round(self.weights * amounts / self.unit, 7))

    def _add_posts(self) -> None:
        program, choices = self.program, self.choices
        self.chosen: dict[Post, int] = {}
        for posts in (*choices.chains, *choices.starts):
            self.chosen |= zip(posts, program.variables(len(posts), 0, 1, integer=True).tolist(), strict=True)
        for posts in choices.starts:
            program.row([self.chosen[post] for post in posts], upper=1)
        filled = defaultdict[Kind, int](int)
        # Today's posts first, then those that follow a known leaver, then those that are only added.
        for chain in choices.chains:
            for earlier, later in pairwise(chain):
                program.row([self.chosen[earlier], self.chosen[later]], [1, -1], lower=0)
        for post in sorted(
            (p for chain in choices.chains for p in chain), key=lambda p: (p.is_new, not p.first)
        ):
            stands = filled[post.kind] < self.standing.posts[post.kind]
            self._steer(
                self.roles[post.kind.role], self.chosen[post], _CLEAR_GAIN_HOURS * (-1 if stands else 1)
            )
            filled[post.kind] += 1
            self.start[self.chosen[post]] = stands
        by_kind = defaultdict(list)
        for post in (*self.team.posts, *self.chosen):
            role, variable = self.roles[post.kind.role], self.chosen.get(post, self.one)
            paid = role.capacity(post.kind.contract).paid
            by_kind[post.kind].append((variable, post.present))
            self._count(role, "contracts", variable, post.employed * paid * role.rates)
            self._count(role, "paid", variable, post.employed * paid)
            self._count(role, "absent", variable, (post.leave + post.sick) * paid)
            if post.one_off_hours and post.employed.any():
                self._count(
                    role,
                    "one_off",
                    variable,
                    self._in_week(post.employed.argmax()) * post.one_off_hours * role.rates,
                )
        for kind, terms in by_kind.items():
            present, rows = program.variables(WEEKS), program.new_rows(WEEKS, 0, 0)
            program.add(rows, present, -1)
            for variable, share in terms:
                program.add(rows, variable, share)
            self.present[kind.role].append((kind, present, False))

    def _in_week(self, week: Any) -> Numbers:
        """Weekly amounts that add up to one in the year, all in this week."""
        return np.asarray((np.arange(WEEKS) == week) / self.year.weights)

    def _add_seasonal(self) -> None:
        program, year = self.program, self.year
        self.seasonal = {
            kind: program.variables(MONTHS, posts, posts) for kind, posts in self.team.seasonal.items()
        }
        self.seasonal |= {
            kind: program.variables(MONTHS, 0, most, integer=True)
            for kind, most in self.choices.seasonal.items()
        }
        for kind, most in self.choices.seasonal.items() if self.choices.standing else ():
            levels = np.minimum(self.standing.seasonal.get(kind, 0), most)
            self._hold(self.roles[kind.role], self.seasonal[kind], levels, 1 / MONTHS)
        for kind, posts in self.seasonal.items():
            role = self.roles[kind.role]
            paid, sizing = role.capacity(kind.contract).paid, role.hotel.sizing
            # The year comes round again, so a season that runs over its end is hired once.
            hired, rows = program.variables(MONTHS), program.new_rows(MONTHS, 0)
            before = np.append(NONE if self.team.is_beginning else posts[-1], posts[:-1])
            for variables, sign in ((hired, 1), (posts, -1), (before, 1)):
                program.add(rows, variables, sign)
            is_first = np.diff(year.month_of, prepend=-1) > 0
            self._count(
                role,
                "seasonal",
                hired[year.month_of],
                is_first / year.weights * sizing.hiring_cost_hours * role.rates,
            )
            self._count(role, "seasonal", posts[year.month_of], paid * role.rates * with_leave_pay(role))
            self._count(role, "paid", posts[year.month_of], paid)
            self._count(role, "absent", posts[year.month_of], paid * (1 - _healthy(role)))
            self.present[kind.role].append((kind, posts[year.month_of], True))

    def _able(self, role: RoleYear, figure: str, sign: float = 1.0) -> list[Term]:
        """One figure of `Capacity`, or else "people", over those who are present."""
        return [
            (
                present,
                sign
                * getattr(role.capacity(kind.contract), figure, 1.0)
                * (_healthy(role) if is_seasonal else 1),
            )
            for kind, present, is_seasonal in self.present[role.name]
        ]

    def _add_loans(self) -> None:
        program = self.program
        self.trained = {
            pair: program.variables(1, people, people) for pair, people in self.team.trained.items()
        }
        holders: dict[tuple[Placed, Placed], list[tuple[Kind, Values, float]]] = defaultdict(list)
        for (kind, other), most in self.choices.training.items():
            self.trained[kind, other] = program.variables(1, 0, most, integer=True)
            self._hold(
                self.roles[kind.role],
                self.trained[kind, other],
                min(self.standing.trained[kind, other], most),
                1.5,
            )
        for kind in dict.fromkeys(kind for kind, _ in self.choices.training):
            taught = [int(people[0]) for (own, _), people in self.trained.items() if own == kind]
            kept = [variable for post, variable in self.chosen.items() if post.kind == kind]
            fixed = sum(post.kind == kind and post.last is None for post in self.team.posts)
            program.row([*taught, *kept], [1] * len(taught) + [-1] * len(kept), upper=fixed)
        for (kind, other), people in self.trained.items():
            role = self.roles[kind.role]
            holders[kind.role, other].append((kind, people, _healthy(role) / with_leave_pay(role)))
            if self.team.is_beginning and other.name != kind.role.name:
                hours = _TRAINING_SHARE * role.hotel.sizing.hiring_cost_hours
                self._count(role, "one_off", people, self._in_week(0) * hours * role.rates)
        for name, kinds in self.present.items():
            for kind, present, _ in kinds:
                for other in sorted(kind.other_roles):
                    holders[name, other].append((kind, present, 1.0))
        lent = defaultdict(list)
        for (name, other), held in holders.items():
            if other in self.roles and (other.place == name.place or other.place in self.group.hosts):
                lent[name].append((self._add_loan(self.roles[name], self.roles[other], held), held))
        for name, loans in lent.items():
            if len(loans) > 1:  # someone who holds two further roles works in one at a time
                anyone = {
                    id(variables): (variables, share * self.roles[name].capacity(kind.contract).days)
                    for _, people in loans
                    for kind, variables, share in people
                }
                self._at_least(0, *anyone.values(), *((each, -1) for shifts, _ in loans for each in shifts))

    def _add_loan(
        self, home: RoleYear, host: RoleYear, people: Sequence[tuple[Kind, Values, float]]
    ) -> list[Integers]:
        """Shifts that one role's people work in another. The host bears their pay, and any travel."""
        pool = self.group.pool if home.name.place.hotel != host.name.place.hotel else None
        travel, fare, most = (
            (pool.travel_minutes / 60, pool.transfer_cost, pool.max_moves_per_week) if pool else (0, 0, 7)
        )
        loans = []
        for hours, shifts in self._help(host, host.days.lengths):
            loans.append(shifts)
            self.sums[home.name].shifts.append((shifts, -1))
            self.sums[home.name].hours.append((shifts, -hours - travel))
            self._count(host, "flexible", shifts, (hours + travel) * home.rates + fare)
            self._count(home, "flexible", shifts, -(hours + travel) * home.rates)
            self._count(host, "borrowed", shifts, hours + travel)
            self._count(home, "lent", shifts, hours + travel)
            self._steer(home, shifts, _MOVE_HOURS * self.weights)
        going = self._variables()  # on the host's busiest day, and in proportion on its others
        asked = host.days.shifts[self.years]
        wanted = asked / np.maximum(asked.max(axis=2, keepdims=True), 1)
        busiest_at_home = np.lexsort((-wanted, -home.days.shifts[self.years]))
        self.sums[host.name].helpers.append((going, np.ones(7)))
        self.sums[home.name].helpers.append((going, -np.take_along_axis(wanted, busiest_at_home, axis=2)))
        taken = [(shifts, -1) for shifts in loans]
        self._at_least(0, (going, 7), *taken)
        self._at_least(0, (going, -1), *((variables, share) for _, variables, share in people))
        self._at_least(
            0,
            *taken,
            *(
                (variables, share * min(home.capacity(kind.contract).days, most))
                for kind, variables, share in people
            ),
        )
        return loans

    def _help(self, role: RoleYear, lengths: Sequence[float]) -> list[tuple[float, Integers]]:
        """Variables for the shortest and the longest shifts that others work in the role."""
        sums = self.sums[role.name]
        helps = [
            (hours, self._variables(role.shifts[self.years]))
            for hours in dict.fromkeys((lengths[0], lengths[-1]))
        ]
        for hours, shifts in helps:
            sums.shifts.append((shifts, 1))
            sums.helped.append((shifts, 1))
            sums.hours.append((shifts, hours))
        return helps

    def _add_agencies(self) -> None:
        for agency in self.group.agencies:
            settings, sent = agency.settings, []
            for role in (self.roles[name] for name in agency.roles if name in self.roles):
                if lengths := [hours for hours in role.days.lengths if hours >= settings.min_shift_hours]:
                    helps, people = self._help(role, lengths), self._variables()
                    for hours, shifts in helps:
                        self._count(
                            role, "flexible", shifts, hours * settings.hourly_rate - self._premiums(role)
                        )
                        self._count(role, "agency", shifts, hours)
                    self.sums[role.name].helpers.append((people, np.ones(7)))
                    self._at_least(0, (people, 7), *((shifts, -1) for _, shifts in helps))
                    sent.append((people, -1))
            if sent and settings.max_people_per_day is not None:
                self._at_least(-settings.max_people_per_day, *sent)

    def _premiums(self, role: RoleYear) -> Numbers:
        """What a mean shift of each week earns in premiums."""
        return np.asarray(
            (role.days.premiums.sum(axis=2) / np.maximum(role.shifts, 1))[self.years] * role.rates
        )

    def _add_work(self, role: RoleYear) -> None:
        sums, shifts, hours = self.sums[role.name], role.shifts[self.years], role.hours[self.years]
        undone = self._add_shortage(role)
        lacking = [(each, 1) for each, _ in undone]
        worked, days, beyond = self._variables(), self._variables(), self._variables()
        moved = self._add_annual_hours(role)
        self._at_least(hours, (worked, 1), *sums.hours, *undone)
        self._at_least(shifts, (days, 1), *sums.shifts, *lacking)
        self._at_least(0, (worked, -1), (beyond, 1), *self._able(role, "free"), *moved)
        self._at_least(0, (worked, -1), *self._able(role, "most"))
        self._at_least(0, (days, -1), *self._able(role, "days"))
        paid_for: list[Term] = [(each, 1 / role.days.lengths[0]) for each, _ in ((beyond, 1), *moved)]
        self._at_least(0, (days, -1), *paid_for, *self._able(role, "free_days"))
        self._count(role, "worked", worked)
        self._steer(role, worked, 1e-3 * self.weights)
        self._count(role, "beyond", beyond)
        self._count(role, "paid", beyond)
        self._count(role, "flexible", beyond, role.rates * with_leave_pay(role))
        self._count(role, "flexible", self.one, self._premiums(role) * shifts)
        for (_, _, is_seasonal), term in zip(self.present[role.name], self._able(role, "free"), strict=True):
            self._count(role, "seasonal_free" if is_seasonal else "free", *term)
        capacities = [role.capacity(kind.contract) for kind, _, _ in self.present[role.name]]
        if any(each.plain < each.most for each in capacities):
            overtime = self._variables()
            self._at_least(0, (worked, -1), (overtime, 1), *self._able(role, "plain"), *moved)
            self._count(role, "overtime", overtime)
            self._count(role, "flexible", overtime, role.rates * max(role.overtime_premium, 1e-6))
            most = rule_value(role.terms(role.offer.contracts[0]).rules, "max_overtime_hours_per_year")
            if most is not None:
                self._in_each_year(
                    (overtime, -1),
                    *((each, np.multiply(share, most / WEEKS)) for each, share in self._able(role, "people")),
                )

        busiest = -np.sort(-role.days.shifts[self.years], axis=2)
        for count in range(1, _PEAK_DAYS + 1):
            asked = busiest[:, :, :count].sum(axis=2)
            binds = (busiest[:, :, count - 1] > busiest[:, :, count]) & (asked / count > shifts / 7)
            binds |= (count == 1) & (asked > 0)
            people = self._able(role, "people", count)
            self._at_least(asked, *people, *sums.helped, *lacking, where=binds)
            if sums.helpers:
                self._at_least(
                    asked,
                    *people,
                    *((each, share[..., :count].sum(axis=-1)) for each, share in sums.helpers),
                    *lacking,
                    where=binds,
                )

    def _in_each_year(self, *terms: Term) -> None:
        """The terms add up to zero or more over each year's weeks."""
        rows = self.program.new_rows(len(self.years), 0)[:, None]
        for variables, amounts in terms:
            self.program.add(rows, variables, np.round(self.year.weights * amounts, 9))

    def _add_annual_hours(self, role: RoleYear) -> list[Term]:
        """Contract hours that are moved to a week from the year's others."""
        band = role.hotel.sizing.annual_hours_band * self.team.has_annual_hours
        if not band:
            return []
        moved = self.program.variables(self.shape[0] * WEEKS, -INFINITY).reshape(self.shape)
        able = [
            (present, role.capacity(kind.contract))
            for kind, present, is_seasonal in self.present[role.name]
            if not is_seasonal
        ]
        self._at_least(0, (moved, 1), *((present, min(band, each.free)) for present, each in able))
        self._at_least(
            0,
            (moved, -1),
            *((present, min(band, each.most - each.free) * (each.free > 0)) for present, each in able),
        )
        self._in_each_year((moved, -1))
        self._count(role, "free", moved)
        return [(moved, 1)]

    def _add_shortage(self, role: RoleYear) -> list[Term]:
        """Shifts that nobody works, each with the paid hours that it takes away.

        A day's last shift may be there for a few minutes' work, so the least of those goes first.
        """
        days, aim = role.days, self.aim
        unreachable, last = days.unreachable.sum(axis=2)[self.years], days.last_shift[self.years]
        shifts, hours = role.shifts[self.years], role.hours[self.years]
        reachable, mean = role.demand[self.years] - unreachable, hours / np.maximum(shifts, 1)
        is_worked = days.shifts[self.years] > 0
        others = np.maximum(shifts - is_worked.sum(axis=2), 0)
        least_first, tiers = np.sort(np.where(is_worked, last, np.nan), axis=2), []
        for some in np.split(least_first, [1, 3], axis=2):
            count, work = (~np.isnan(some)).sum(axis=2), np.nansum(some, axis=2)
            paid = np.minimum(np.maximum(work, days.lengths[0] * count), mean * count)
            tiers.append((count, work, np.where(others > 0, paid, mean * count)))
        work = np.maximum(
            reachable - last.sum(axis=2), last.sum(axis=2) * others / np.maximum(shifts - others, 1)
        )
        tiers.append((others, work, np.maximum(hours - sum(paid for _, _, paid in tiers), 0)))
        short: list[Term] = []
        undone: list[Term] = []
        allowed = aim.cover_of.weekly(role.name, "short")[self.years] - unreachable if aim.cover_of else None
        may_lack = allowed > 1e-6 if allowed is not None and aim.is_firm else np.ones(self.shape, bool)
        for count, work, paid in tiers:
            lacking, each = self._variables(count * may_lack), np.maximum(count, 1e-9)
            short.append((lacking, np.maximum(work / each, 0.01)))
            undone.append((lacking, paid / each))
            self._count(role, "short", *short[-1])
            self._count(role, "flexible", lacking, -self._premiums(role))
        self._count(role, "short", self.one, unreachable)
        less = [(lacking, np.negative(work)) for lacking, work in short]

        def beyond(most: Numbers, where: Values) -> None:
            excess = self._variables(np.where(where, INFINITY, 0))
            self._at_least(-most, (excess, 1), *less, where=where)
            self._steer(role, excess, _COVER_FIRST_HOURS * self.weights)

        if allowed is not None and aim.is_firm:
            self._at_least(-allowed - 1e-6, *less, where=may_lack)
        elif allowed is not None:
            beyond(allowed, True)
        if aim.buys_cover:
            price = (
                role.hotel.sizing.most_per_covered_hour
                if aim.today or not aim.is_firm
                else _COVER_FIRST_HOURS
            )
            # No post is bought for a gap that only the high year has.
            is_middle = np.equal(self.years, MIDDLE)[:, None]
            weights = is_middle * self.year.weights if aim.today else self.weights
            for variables, amounts in short:
                self._steer(role, variables, price * weights * amounts)
            if aim.today and (floor := role.floor[self.years]).any():
                beyond(np.maximum(reachable - floor, 0), may_lack & is_middle)
        return undone

    def _limit_contracts(self, role: RoleYear, today: Staffed) -> None:
        """A saving may not come from turning steady hours into uncertain ones."""
        program, sizing = self.program, role.hotel.sizing
        posts = [
            (post, self.chosen.get(post, int(self.one[0])))
            for post in (*self.team.posts, *self.chosen)
            if post.kind.role == role.name and post.last is None
        ]
        limited = most_posts(role)
        for kind, most in limited.items():
            program.row(
                np.array([each for post, each in posts if post.kind.contract.kind == kind], int), upper=most
            )
        for kind, share in ((PART_TIME, sizing.max_part_time_share), (CASUAL, sizing.max_casual_share)):
            if share is not None and any(each.kind != kind for each in role.offer.contracts):
                contracts = [post.kind.contract for post, _ in posts]
                hours = [
                    ((each.kind == kind) - share) * (each.hours or role.capacity(each).plain)
                    for each in contracts
                ]
                program.row(np.array([each for _, each in posts], int), hours, upper=0)
        if CASUAL in limited or not any(each.kind == CASUAL for each in role.offer.contracts):
            asked = float(role.hours[MIDDLE] @ self.year.weights)
            most_hours = max(today.middle_year("beyond", roles=[role.name]), _LEAST_FLEXIBLE_SHARE * asked)
            self._in_the_middle_year(self.terms[role.name]["beyond"], most_hours + 0.01)

    def _in_the_middle_year(self, terms: Sequence[Term], most: float) -> None:
        row = self.program.new_rows(1, upper=round(most, 5))
        weights = np.outer(np.equal(self.years, MIDDLE), self.year.weights)
        for variables, amounts in terms:
            self.program.add(row, variables, np.round(weights * amounts, 7))

    def solve(self, seconds: float) -> Staffed | None:
        began = time.monotonic()
        chosen = [
            np.array([*self.chosen.values()], np.int64),
            *self.seasonal.values(),
            *self.trained.values(),
        ]
        whole = np.concatenate(chosen) if self.chosen or self.choices.seasonal else None
        values = self.program.solve(
            {"cost": 1.0},
            began + seconds,
            gap=_GAP,
            nodes=_NODES,
            start=self.start,
            quick=whole is not None,
            whole=whole,
        ).values
        if values is None:
            return None
        values = np.append(values, 0.0)  # for the cells that have no variable
        figures: dict[Placed, dict[str, Numbers]] = {}
        for name, own in self.terms.items():
            figures[name] = defaultdict(lambda: np.zeros((3, WEEKS)))
            for figure, terms in own.items():
                total = sum(
                    (values[np.asarray(variables)] * amounts for variables, amounts in terms),
                    np.zeros(self.shape),
                )
                figures[name][figure][self.years] = total.round(7)
        seasonal = {kind: np.rint(values[posts]).astype(np.int64) for kind, posts in self.seasonal.items()}
        team = replace(
            self.team,
            posts=(
                *self.team.posts,
                *(post for post, variable in self.chosen.items() if values[variable] > 0.5),
            ),
            seasonal={kind: posts for kind, posts in seasonal.items() if posts.any()},
            trained={
                pair: count for pair, people in self.trained.items() if (count := round(values[people[0]]))
            },
        )
        return Staffed(team, figures, self.year.weights, time.monotonic() - began >= seconds)


def with_leave_pay(role: RoleYear) -> float:
    """Seasonal hours and those beyond a contract earn leave too, which is paid and not taken."""
    sizing = role.hotel.sizing
    return WEEKS / (WEEKS - sizing.leave_weeks * sizing.allowance)


def _healthy(role: RoleYear) -> float:
    sizing = role.hotel.sizing
    return 1 - sizing.sickness_weeks * sizing.allowance / WEEKS
