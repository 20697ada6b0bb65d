"""A team over the year, and the posts from which a new one is chosen."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date, timedelta
from itertools import zip_longest

import numpy as np

from solvers.model import Placed
from solvers.problems.team import CASUAL, FULL_TIME, PART_TIME, Contract
from solvers.rules.forms import Integers, Numbers
from solvers.workforce.year.absences import Absences
from solvers.workforce.year.roles import Kind, RoleYear
from solvers.workforce.year.weeks import MONTHS, PlanYear

Training = tuple[Kind, Placed]  # who gains a second role, and which

# Seasonal posts are for a season: they never take the place of permanent ones in the quietest months.
_QUIET_MONTHS, _BUSIER = 4, 1.02


@dataclass(frozen=True, eq=False)
class Post:
    """A permanent post. Its arrays hold a share of each week."""

    kind: Kind
    first: date | None
    last: date | None
    employed: Numbers
    leave: Numbers
    sick: Numbers
    is_new: bool = False
    one_off_hours: float = 0.0  # of pay, which fall in its first week

    @property
    def present(self) -> Numbers:
        return self.employed - self.leave - self.sick

    def between(self, year: PlanYear, first: date | None, last: date | None) -> "Post":
        """The post for only some of its days."""
        part = year.between(first, last)
        employed, leave, sick = (each * part for each in (self.employed, self.leave, self.sick))
        return replace(self, first=first, last=last, employed=employed, leave=leave, sick=sick)


@dataclass(frozen=True)
class Team:
    """The posts of some roles that are planned together."""

    posts: tuple[Post, ...] = ()
    seasonal: Mapping[Kind, Integers] = field(default_factory=dict)  # posts in each month
    trained: Mapping[Training, int] = field(default_factory=dict)
    has_annual_hours: bool = False
    is_beginning: bool = False  # its first year, in which training is paid for and no season is under way

    def in_role(self, role: Placed) -> list[Post]:
        return [post for post in self.posts if post.kind.role == role]

    def seasonal_in(self, role: Placed) -> Integers:
        return sum(
            (posts for kind, posts in self.seasonal.items() if kind.role == role), np.zeros(MONTHS, np.int64)
        )


@dataclass(frozen=True)
class Standing:
    """The team that stays unless another is clearly better: the last plan's, or else today's."""

    posts: Counter[Kind] = field(default_factory=Counter)  # that have no end
    seasonal: dict[Kind, Integers] = field(default_factory=dict)
    trained: Counter[Training] = field(default_factory=Counter)


@dataclass(frozen=True)
class Choices:
    """What a solve may add to a team."""

    chains: Sequence[Sequence[Post]] = ()  # of each, the first so many
    starts: Sequence[Sequence[Post]] = ()  # of each, one at most
    seasonal: Mapping[Kind, Integers] = field(default_factory=dict)  # the most in each month
    training: Mapping[Training, int] = field(default_factory=dict)  # the most people
    standing: Standing | None = None


def todays_and_possible(role: RoleYear) -> tuple[list[Post], list[Post]]:
    """Today's posts, and the new ones that could be: for each known leaver, and on each contract."""
    year = role.year
    absences = Absences(role.people, role.hotel.sizing)

    def post(kind: Kind, first: date | None, last: date | None, *, is_new: bool) -> Post:
        employed = year.between(first, last)
        return Post(kind, first, last, employed, *absences.deal(employed), is_new)

    # The posts that are likeliest to go have their leave placed last, around that of the others.
    staff = sorted(
        role.staff,
        key=lambda each: (
            each.last is None,
            not each.kind.other_roles,
            each.kind.contract.hours,
            str(each.kind.contract),
        ),
    )
    end = year.month_starts[-1]
    today = [
        post(each.kind, each.first, each.last if each.last and each.last < end else None, is_new=False)
        for each in staff
    ]
    new = [
        post(Kind(role.name, each.kind.contract), each.last + timedelta(days=1), None, is_new=True)
        for each in staff
        if each.is_last and each.last and year.first <= each.last < year.week_start(48)
    ]
    held = Counter(each.kind for each in today if each.last is None)
    wanted = [
        [Kind(role.name, each)] * max(_ample(role, each) - held[Kind(role.name, each)], 1)
        for each in role.offer.contracts
    ]
    return today, new + [
        post(kind, None, None, is_new=True) for turn in zip_longest(*wanted) for kind in turn if kind
    ]


def _ample(role: RoleYear, contract: Contract) -> int:
    """More posts on a contract than the role could use."""
    capacity, sizing = role.capacity(contract), role.hotel.sizing
    if not capacity.most:
        return 0
    alone = max(role.shifts.max() / capacity.days, role.hours.max() / capacity.most, role.days.shifts.max())
    away = (sizing.leave_weeks + sizing.sickness_weeks) / 52
    return min(math.ceil(alone / (1 - away)) + 1, most_posts(role).get(contract.kind, 10**6))


def most_posts(role: RoleYear) -> dict[str, int]:
    """The most part-time and casual posts: today's, unless the settings say what the hotel may have."""
    sizing = role.hotel.sizing
    steadiest = min((each.kind for each in role.offer.contracts), key=(FULL_TIME, PART_TIME, CASUAL).index)
    is_listed = any(each.roles is None or role.name.name in each.roles for each in sizing.contracts)
    held = Counter(each.kind.contract.kind for each in role.staff if each.is_last)
    offered = {each.kind for each in role.offer.contracts}
    return {
        kind: held[kind]
        for kind, share in ((PART_TIME, sizing.max_part_time_share), (CASUAL, sizing.max_casual_share))
        if share is None and kind != steadiest and not (is_listed and kind in offered)
    }


def chains_of(posts: Sequence[Post]) -> list[list[Post]]:
    """Posts of one kind in the order in which they are filled: today's, then new ones."""
    chains = defaultdict(list)
    for post in posts:
        chains[post.kind, post.first if post.is_new else None].append(post)
    return [
        sorted(chain, key=lambda post: (post.is_new, post.first or date.min)) for chain in chains.values()
    ]


def seasonal_offer(role: RoleYear) -> dict[Kind, Integers]:
    """The most seasonal posts in each month. They have the role's longest contract."""
    contract, year = max(role.offer.contracts, key=lambda each: each.hours), role.year
    busy = year.month_weeks @ role.people / year.month_weeks.sum(axis=1)
    is_season = busy > _BUSIER * np.sort(busy)[_QUIET_MONTHS - 1]
    most = math.ceil(1.5 * role.people.max()) + 1
    return {Kind(role.name, contract): most * is_season} if is_season.any() and contract.hours else {}


def trainings(roles: Sequence[RoleYear], today: Team) -> Iterator[Training]:
    """The second roles that a plan may count on teaching, to people of a role's commonest kind.

    They are those that someone in the role holds already, a simpler one in the same department, and the
    same role at the next hotels of a pool. `sizing.teachable_roles` takes the place of the first two.
    """
    for role in roles:
        posts = [post for post in today.in_role(role.name) if post.last is None]
        plain = Counter(post.kind for post in posts if not post.kind.other_roles and post.kind.contract.hours)
        held = {other for post in posts for other in post.kind.other_roles}
        home, abroad = role.name.place, []
        for other in roles if plain else ():
            there, kind = other.name.place, max(plain, key=lambda kind: (plain[kind], kind.contract.hours))
            if there.hotel != home.hotel:
                if (there.department, other.name.name) == (home.department, role.name.name):
                    abroad.append((kind, other.name))
            elif other is not role and _is_teachable(other, role, held):
                yield kind, other.name
        abroad.sort(key=lambda each: (each[1].place.hotel < home.hotel, each[1].place.hotel))
        yield from abroad[:2]


def _is_teachable(other: RoleYear, to: RoleYear, held: set[Placed]) -> bool:
    there, name = other.name.place, other.name.name
    if (named := to.hotel.sizing.teachable_roles) is not None:
        return name in named or f"{there.department}.{name}" in named
    is_simpler = other.rates.mean() <= to.rates.mean() and other.people.mean() < to.people.mean()
    return other.name in held or bool(there == to.name.place and is_simpler)
