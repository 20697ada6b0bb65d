"""Chooses a group's team: the cheapest at today's cover, then the cover that is worth its price."""

import time
from collections import Counter, defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace

from solvers.model import Place, Placed
from solvers.workforce.year.proof import Samples, prove, roster_week
from solvers.workforce.year.roles import RoleYear, RosteringLoss
from solvers.workforce.year.staffed import COSTS, Aim, Group, Staffed
from solvers.workforce.year.teams import Choices, Post, Standing, Team, Training, chains_of, seasonal_offer
from solvers.workforce.year.transition import PostChange, changes_between, first_year
from solvers.workforce.year.weekly_model import rostered_well, staff
from solvers.workforce.year.weeks import MIDDLE

_PROOFS = 3
_MOST_TRAINED = 4
_NOISE_HOURS, _NOISE_MONEY = 0.01, 0.004
_OFFERED_FROM_HOURS = 8  # a year, that a further post would cover


@dataclass(frozen=True)
class Offered:
    """A post that would cover more, and is too dear for the plan."""

    post: Post
    hours: float
    cost: float


@dataclass(frozen=True)
class GroupPlan:
    """The years from which a group's figures are read. All face the same demand, absences and losses."""

    group: Group
    old: Staffed
    at_equal_cover: Staffed
    new: Staffed
    first_year: Staffed
    changes: Sequence[PostChange]
    offered: Sequence[Offered]
    is_cut_short: bool


@dataclass
class TeamChoice:
    """The search for one group's team. `standing` is the last plan's, if there was one."""

    group: Group
    today: Team
    possible: Sequence[Post]
    trainings: Sequence[Training]
    standing: Standing | None
    turnover: Mapping[str, float]  # by hotel
    seconds: float
    is_cut_short: bool = False
    _samples: Samples = field(default_factory=dict)

    def plan(self) -> GroupPlan:
        # A first team, for the middle year alone, shows the losses before the dearer solves are made.
        old = rostered_well(self.group, self.today, (MIDDLE,))
        first = self._choose(old, self.standing, (), buys_cover=True, years=(MIDDLE,))
        self._prove(first.team, usual_week=True)
        for turn in range(_PROOFS):
            old, equal, new = self._teams()
            if new is old or not (unproven := self._prove(new.team, learns=turn + 1 < _PROOFS)):
                break
        else:
            if any(self._is_shorter_than_today(place, new.team, week) for place, week in unproven.items()):
                equal = new = old
        changes = changes_between(self.group, old.team, new.team, self.turnover)
        path = new if new is old else first_year(self.group, old, new, changes, self.seconds)
        is_cut_short = self.is_cut_short or path.is_cut_short
        return GroupPlan(self.group, old, equal, new, path, changes, self._offered(new), is_cut_short)

    def _teams(self) -> tuple[Staffed, Staffed, Staffed]:
        """Today's team, the cheapest at its cover, and the new one.

        No department pays more than today unless that closes its own gaps, whatever others would gain.
        """
        old, places = rostered_well(self.group, self.today), list(self._departments())
        spared = {place for place in places if self._avoidable(old, old.of(place)) <= _NOISE_HOURS}
        while True:
            new = self._rostered(self._choose(old, self.standing, spared, buys_cover=True).team, old, spared)
            helped = {place for place in places if _gain(old, new, place) > _NOISE_HOURS}
            dearer = {
                place for place in places if _cost(new, place) > _cost(old, place) + _NOISE_MONEY
            } - helped
            if not dearer - spared:
                break
            spared |= dearer
        if dearer or new is old:
            new, helped = old, set()
        if not helped:
            return old, new, new
        # Last month's posts may be there for cover, so they do not stand in this choice.
        equal = self._choose(old, None, set(places), buys_cover=False)
        return old, min((old, old if _is_same(equal.team, old.team) else equal, new), key=_cost), new

    def _rostered(self, team: Team, old: Staffed, spared: Collection[Place]) -> Staffed:
        """A chosen team's year, with as much cover as it can give."""
        if _is_same(team, old.team):
            return old
        aim = Aim(cover_of=old, most_cost=self._most_cost(old, spared))
        return staff(self.group, team, aim=aim) or rostered_well(self.group, team)

    def _most_cost(self, old: Staffed, spared: Collection[Place]) -> dict[Place, float]:
        places = self._departments()
        return {place: _cost(old, place) for place in places if place in spared and len(places) > 1}

    def _choose(
        self,
        old: Staffed,
        standing: Standing | None,
        spared: Collection[Place],
        *,
        buys_cover: bool,
        years: tuple[int, ...] = (0, 1, 2),
    ) -> Staffed:
        # A post can go only when someone leaves it. Those whose end is known run until then.
        may_go = [
            post
            for post in self.today.posts
            if post.last is None and self.turnover[post.kind.role.place.hotel]
        ]
        fixed = tuple(post for post in self.today.posts if post not in may_go)
        held = Counter(post.kind for post in self.today.posts if post.last is None)
        standing = standing or Standing(held)
        stays = replace(
            standing, posts=standing.posts - Counter(post.kind for post in fixed if post.last is None)
        )
        choices = Choices(
            chains_of([*may_go, *self.possible]),
            seasonal={kind: most for role in self.group.roles for kind, most in seasonal_offer(role).items()},
            training={each: min(held[each[0]], _MOST_TRAINED) for each in self.trainings},
            standing=stays,
        )
        aim = Aim(
            cover_of=old,
            buys_cover=buys_cover,
            today=old,
            most_cost=self._most_cost(old, spared),
            years=years,
        )
        is_banded = any(role.hotel.sizing.annual_hours_band for role in self.group.roles)
        began = time.monotonic()
        found = staff(self.group, Team(fixed, has_annual_hours=is_banded), choices, aim, self.seconds)
        self.is_cut_short |= time.monotonic() - began >= self.seconds
        return found or old

    def _departments(self) -> dict[Place, list[RoleYear]]:
        departments = defaultdict(list)
        for role in self.group.roles:
            departments[role.name.place].append(role)
        return departments

    def _prove(self, team: Team, *, usual_week: bool = False, learns: bool = True) -> dict[Place, int]:
        """The departments whose tightest week the engine could not cover as the model did, with that week."""
        unproven, losses = {}, dict[Placed, RosteringLoss]()
        for place, roles in self._departments().items():
            proof = prove(roles, team, self.seconds, self._samples, usual_week=usual_week)
            self.is_cut_short |= proof.is_cut_short
            if not proof.holds:
                unproven[place] = proof.week
            if learns and (usual_week or not proof.holds):
                losses |= proof.losses
        roles = [replace(role, loss=losses.get(role.name, role.loss)) for role in self.group.roles]
        self.group = replace(self.group, roles=roles)
        return unproven

    def _is_shorter_than_today(self, place: Place, team: Team, week: int) -> bool:
        new, old = (
            roster_week(self._departments()[place], each, week, self.seconds)[0]
            for each in (team, self.today)
        )
        return sum(new.values()) > sum(old.values()) + 1

    def _offered(self, new: Staffed) -> list[Offered]:
        """For each role that is still short, its cheapest further post."""
        offered = []
        for role in self.group.roles:
            if self._avoidable(new, [role.name]) >= _OFFERED_FROM_HOURS:
                unused = [
                    post
                    for post in self.possible
                    if post.kind.role == role.name and post.first is None and post not in new.team.posts
                ]
                steady = [post for post in unused if post.kind.contract.hours] or unused
                for post in sorted(steady, key=lambda post: post.kind.contract.hours)[:1]:
                    more = rostered_well(
                        self.group, replace(new.team, posts=(*new.team.posts, post)), (MIDDLE,)
                    )
                    hours = new.middle_year("short") - more.middle_year("short")
                    cost, sizing = _cost(more) - _cost(new), role.hotel.sizing
                    if (
                        hours >= _OFFERED_FROM_HOURS
                        and cost > sizing.most_per_covered_hour * hours * role.rates.mean()
                    ):
                        offered.append(Offered(post, hours, cost))
        return offered

    def _avoidable(self, staffed: Staffed, names: Sequence[Placed]) -> float:
        """The middle year's short hours that more people could cover."""
        days = [role.days for role in self.group.roles if role.name in names]
        unreachable = sum(each.unreachable[MIDDLE].sum(axis=1) @ staffed.weights for each in days)
        return float(staffed.middle_year("short", roles=names) - unreachable)


def _cost(staffed: Staffed, place: Place | None = None) -> float:
    return staffed.middle_year(*COSTS, roles=staffed.of(place) if place else None)


def _gain(old: Staffed, new: Staffed, place: Place) -> float:
    """The hours of a department's middle year that `new` covers and `old` does not."""
    return old.middle_year("short", roles=old.of(place)) - new.middle_year("short", roles=old.of(place))


def _is_same(team: Team, today: Team) -> bool:
    return set(team.posts) == set(today.posts) and not (
        team.seasonal or team.trained or team.has_annual_hours
    )
