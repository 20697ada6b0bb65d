"""A department's plan as steps, in plain sentences. No person is named."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date, timedelta

import numpy as np

from solvers.problems.team import Contract
from solvers.rules.forms import Integers
from solvers.workforce.year.choice import GroupPlan
from solvers.workforce.year.roles import Kind, RoleYear
from solvers.workforce.year.teams import Post
from solvers.workforce.year.weeks import MONTHS, WEEKS, PlanYear

_NUMBERS = ("no", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine", "ten")
_SOURCES = {
    "beyond": "hours beyond contracts",
    "overtime": "of which overtime",
    "agency": "agency hours",
    "borrowed": "borrowed hours",
    "lent": "hours lent",
}


@dataclass(frozen=True)
class TeamStep:
    role: str | None
    date: date
    kind: str
    action: str
    posts: int = 0
    yearly_saving: float | None = 0.0


def steps_of(plan: GroupPlan, roles: Sequence[RoleYear], turnover: float) -> list[TeamStep]:
    """The steps of one department's `roles`."""
    steps = []
    for role in roles:
        steps += [
            *_leavers(plan, role, turnover),
            *_hires(plan, role),
            *_seasonal(plan, role),
            *_training(plan, role),
            *_hours(plan, role),
        ]
    year, sizing = roles[0].year, roles[0].hotel.sizing
    if plan.new.team.has_annual_hours and sizing.annual_hours_band:
        action = f"agree annual hours, with weeks up to {sizing.annual_hours_band:g} hours from the contract."
        steps.append(TeamStep(None, year.first, "annual_hours", action))
    if not steps:
        steps.append(TeamStep(None, year.first, "keep", "keep today's team, and replace whoever leaves."))
    return [*steps, *_leave(plan, max(roles, key=lambda role: role.people.sum())), *_offers(plan, roles)]


def _number(count: int) -> str:
    return _NUMBERS[count] if count < len(_NUMBERS) else str(count)


def _title(name: str) -> str:
    return name.replace("_", " ")


def _people(role: RoleYear, count: int) -> str:
    title = _title(role.name.name)
    return title if count == 1 or title.endswith("s") else f"{title}s"


def _terms(contract: Contract) -> str:
    return f"{contract.hours:g} hours" if contract.hours else "casual terms"


def _day(day: date) -> str:
    return f"{day.day} {day:%B %Y}"


def _pay(role: RoleYear, post: Post | None) -> float:
    """A post's contract pay for the year."""
    if post is None:
        return 0.0
    return float(post.employed * role.capacity(post.kind.contract).paid * role.rates @ role.year.weights)


def _hires(plan: GroupPlan, role: RoleYear) -> Iterator[TeamStep]:
    """The posts that are added. Each begins when the first year's solve needs it, or else after that year."""
    year, alike = role.year, defaultdict[tuple[Contract, date, bool], list[Post]](list)
    begun = Counter(
        (post.kind, post.first or year.first) for post in plan.first_year.team.posts if post.is_new
    )
    begun -= Counter(
        (each.comes.kind, each.expected) for each in plan.changes if each.comes and each.expected
    )
    for change in plan.changes:
        if (post := change.comes) and post.kind.role == role.name and not change.goes:
            chosen = min((day for kind, day in +begun if kind == post.kind), default=year.month_starts[-1])
            begun[post.kind, chosen] -= change.expected is None
            alike[post.kind.contract, change.expected or chosen, change.expected is not None].append(post)
    for (contract, first, follows), posts in alike.items():
        count = len(posts)
        why = (", in place of a known leaver" if count == 1 else ", in place of known leavers") * follows
        action = (
            f"hire {_number(count)} {_people(role, count)} on {_terms(contract)} from {_day(first)}{why}."
        )
        yield TeamStep(role.name.name, first, "hire", action, count, -sum(_pay(role, post) for post in posts))


def _leavers(plan: GroupPlan, role: RoleYear, turnover: float) -> Iterator[TeamStep]:
    """The posts that go, or that change their contract."""
    alike = defaultdict[tuple[Kind, Contract | None], list[tuple[date, float]]](list)
    for each in plan.changes:
        if each.goes and each.expected and each.goes.kind.role == role.name:
            saving = _pay(role, each.goes) - _pay(role, each.comes)
            alike[each.goes.kind, each.comes.kind.contract if each.comes else None].append(
                (each.expected, saving)
            )
    for (goes, comes), changes in alike.items():
        count, terms = len(changes), _terms(goes.contract)
        people = f"{_number(count)} " * (count > 1) + f"{_people(role, count)} on {terms}"
        people += " with a second role or hotel" * bool(goes.other_roles)
        leave = "leaves" if count == 1 else "leave"
        wait = f"At a turnover of {turnover:.0%} a year, expect that by {changes[-1][0]:%B %Y}."
        if any(post.kind.contract.hours > goes.contract.hours for post in plan.new.team.in_role(role.name)):
            wait = f"If someone on more hours leaves first, offer those to a colleague on {terms}. {wait}"
        if comes is None:
            action = f"do not replace the next {people} who {leave}. {wait}"
        elif comes.hours > goes.contract.hours:
            action = f"offer {_terms(comes)} to {'one ' * (count == 1)}{people}."
        else:
            action = f"when the next {people} {leave}, hire on {_terms(comes)}. {wait}"
        kind, posts = ("change_contract", count) if comes else ("do_not_replace", -count)
        yield TeamStep(
            role.name.name, changes[0][0], kind, action, posts, sum(amount for _, amount in changes)
        )


def seasons(posts: Integers) -> Counter[range]:
    """Posts by month as runs of months, each with its number of posts. A run may pass the year's end."""
    runs, start = Counter[range](), int(posts.argmin())
    for level in range(1, int(posts.max()) + 1):
        edges = np.flatnonzero(np.diff(np.roll(posts, -start) >= level, prepend=False, append=False))
        for first, stop in edges.reshape(-1, 2).tolist():
            runs[range((first + start) % MONTHS, (first + start) % MONTHS + stop - first)] += 1
    return runs


def season_dates(year: PlanYear, months: range) -> tuple[date, date]:
    laps, last = divmod(months[-1], MONTHS)
    ends = year.week_start(year.weeks_of(last).stop + laps * WEEKS) - timedelta(days=1)
    return year.week_start(year.weeks_of(months[0]).start), ends


def _seasonal(plan: GroupPlan, role: RoleYear) -> Iterator[TeamStep]:
    year, cost = role.year, plan.new.middle_year("seasonal", roles=[role.name])
    for kind, posts in plan.new.team.seasonal.items():
        left = plan.first_year.team.seasonal.get(kind, np.zeros(MONTHS, np.int64)).copy()
        for run, count in seasons(posts).items() if kind.role == role.name else ():
            (first, last), months = season_dates(year, run), np.remainder(run, MONTHS)
            this_year = np.minimum(left[months], count)
            left[months] -= this_year
            action = f"{_number(count)} seasonal {_people(role, count)} on {_terms(kind.contract)} "
            action += f"from {first.day} {first:%B} to {last.day} {last:%B}."
            if this_year.any():
                needed = year.week_start(year.weeks_of(months[this_year > 0].min()).start)
                is_less = this_year.min() < count
                if needed != first or is_less:
                    action += f" First needed on {_day(needed)}"
                    action += ", with fewer in some months of this first year." if is_less else "."
                first = needed
            else:
                action += " Not needed in this first year."
            yield TeamStep(
                role.name.name, first, "seasonal", action, count, -cost * count * len(run) / posts.sum()
            )


def _training(plan: GroupPlan, role: RoleYear) -> Iterator[TeamStep]:
    home = role.name.place
    for (kind, other), count in plan.new.team.trained.items():
        if kind.role != role.name:
            continue
        who = f"{_number(count)} {_people(role, count)}"
        if other.place.hotel != home.hotel:
            action = f"find {who} willing to work at {other.place.hotel} too. "
            action += "innshift advise shows who would gain most."
            yield TeamStep(role.name.name, role.year.first, "share", action, count)
        else:
            where = f" in {_title(other.place.department)}" * (other.place != home)
            action = f"train {who} to work as {_title(other.name)}{where} too."
            yield TeamStep(role.name.name, role.year.first, "train", action, count)


def _hours(plan: GroupPlan, role: RoleYear) -> Iterator[TeamStep]:
    def both(name: str) -> tuple[float, float]:
        old, new = (each.middle_year(name, roles=[role.name]) for each in (plan.old, plan.new))
        return old, new

    figures = {text: both(name) for name, text in _SOURCES.items()}
    parts = [
        f"{text} {old:,.0f} to {new:,.0f}" for text, (old, new) in figures.items() if round(old) != round(new)
    ]
    old_cost, new_cost = both("flexible")
    if parts:
        action = f"expect a year's flexible hours for {_people(role, 2)} to change: {'; '.join(parts)}."
        yield TeamStep(role.name.name, role.year.first, "flexible_hours", action, 0, old_cost - new_cost)


def _leave(plan: GroupPlan, role: RoleYear) -> Iterator[TeamStep]:
    year = role.year
    away = year.month_weeks @ sum(
        (post.leave for post in plan.first_year.team.in_role(role.name)), np.zeros(len(role.rates))
    )
    away = np.rint(away / year.month_weeks.sum(axis=1)).astype(int)
    if away.max() - away.min() >= 2:
        most, least = (year.month_starts[month] for month in (away.argmax(), away.argmin()))
        action = (
            f"steer leave to the quiet weeks: about {_number(away.max())} {_people(role, 2)} away at a "
            f"time in {most:%B}, and {_number(away.min()) if away.min() else 'none'} in {least:%B}."
        )
        yield TeamStep(role.name.name, year.first, "leave", action)


def _offers(plan: GroupPlan, roles: Sequence[RoleYear]) -> Iterator[TeamStep]:
    for role in roles:
        for offer in (each for each in plan.offered if each.post.kind.role == role.name):
            hotel = role.hotel
            price = f", at {offer.cost / offer.hours:,.0f} {hotel.currency} for each" * role.is_priced
            action = (
                f"not in the plan: a further {_people(role, 1)} on {_terms(offer.post.kind.contract)} would "
                f"cover {offer.hours:,.0f} more hours a year{price}."
            )
            yield TeamStep(role.name.name, role.year.first, "offer", action, 1, None)
