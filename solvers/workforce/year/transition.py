"""The way from today's team to the new one. Nobody is dismissed, so a post goes when someone leaves it."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta

import polars as pl

from solvers.workforce.year.roles import RoleYear
from solvers.workforce.year.staffed import Aim, Group, Staffed
from solvers.workforce.year.teams import Choices, Post, Team
from solvers.workforce.year.weekly_model import rostered_well, staff
from solvers.workforce.year.weeks import MONTHS

ASSUMED_TURNOVER = 0.3
_YEAR_DAYS, _HALF_YEAR_DAYS = 365, 182
_LONGEST_WAIT_YEARS = 100


@dataclass(frozen=True)
class PostChange:
    """A post that goes, one that comes, or one in place of another. A hire alone has its date chosen."""

    goes: Post | None
    comes: Post | None
    expected: date | None = None


def measured_turnover(staff: pl.DataFrame | None, as_of: date) -> float | None:
    """Last year's leavers over today's team. None unless the file keeps its leavers for half a year.

    Those who stayed under half a year are left out: a season's end frees no permanent post.
    """
    if staff is None:
        return None
    people = staff.group_by("employee_id").agg(
        first=pl.col("start_date").fill_null(date.min).min(),
        last=pl.col("end_date").fill_null(date.max).max(),
    )
    spans = [((as_of - first).days, (as_of - last).days) for _, first, last in people.iter_rows()]
    left = [since for hired, since in spans if since >= 0 and hired - since >= _HALF_YEAR_DAYS]
    employed = sum(hired >= 0 > since for hired, since in spans)
    if (
        not employed
        or max(left, default=0) < _HALF_YEAR_DAYS
        or not (recent := sum(each < _YEAR_DAYS for each in left))
    ):
        return None
    return min(recent / employed * _YEAR_DAYS / min(max(left), _YEAR_DAYS), 1.0)


def changes_between(group: Group, old: Team, new: Team, turnover: Mapping[str, float]) -> list[PostChange]:
    return [
        change for role in group.roles for change in _changes(role, old, new, turnover[role.name.place.hotel])
    ]


def _changes(role: RoleYear, old: Team, new: Team, turnover: float) -> Iterator[PostChange]:
    before, after, tonight = old.in_role(role.name), new.in_role(role.name), role.department.tonight.horizon
    added = sorted(
        (post for post in after if post.is_new and not post.first), key=lambda post: -post.kind.contract.hours
    )
    staying, waited = [post for post in before if post.last is None], 0.0
    for post in sorted(
        (post for post in reversed(before) if post not in after), key=lambda post: -post.kind.contract.hours
    ):
        successor = added.pop(0) if added else None
        if successor and successor.kind.contract.hours > post.kind.contract.hours:
            yield PostChange(post, successor, role.year.first)  # more hours can be offered at once
            continue
        # Any leaver with as many hours will do, since a colleague on fewer can be offered theirs.
        alike = [each for each in staying if each.kind.other_roles == post.kind.other_roles]
        waited += 1 / (turnover * sum(each.kind.contract.hours >= post.kind.contract.hours for each in alike))
        staying.remove(post)
        expected = tonight.first + timedelta(days=round(_YEAR_DAYS * min(waited, _LONGEST_WAIT_YEARS)))
        yield PostChange(post, successor, max(expected, post.first or expected))
    yield from (PostChange(None, post) for post in added)
    yield from (PostChange(None, post, post.first) for post in after if post.is_new and post.first)


def first_year(
    group: Group, old: Staffed, new: Staffed, changes: Sequence[PostChange], seconds: float
) -> Staffed:
    """The twelve months on the way. Hires and seasonal posts wait until the new team's cover needs them."""
    if not any(role.department.tonight.has_staff_file for role in group.roles):
        return new
    roles = {role.name: role for role in group.roles}
    year, starts = group.roles[0].year, []
    posts = [post for post in old.team.posts if post in new.team.posts]
    for change in changes:
        if change.goes and change.expected:
            posts.append(change.goes.between(year, change.goes.first, change.expected - timedelta(days=1)))
        if comes := change.comes:
            # A leaver would have been replaced in any case.
            hiring = 0 if change.goes else roles[comes.kind.role].hotel.sizing.hiring_cost_hours
            comes = replace(comes, one_off_hours=hiring)
            if change.expected:
                posts.append(comes if comes.first else comes.between(year, change.expected, None))
            else:
                starts.append(
                    [
                        comes.between(year, year.week_start(year.weeks_of(month).start), None)
                        for month in range(MONTHS)
                    ]
                )
    team = replace(new.team, posts=tuple(posts), seasonal={}, is_beginning=True)
    choices = Choices(starts=starts, seasonal=new.team.seasonal)
    found = staff(group, team, choices, Aim(cover_of=new, is_firm=False), seconds)
    at_once = replace(team, posts=(*posts, *(each[0] for each in starts)), seasonal=new.team.seasonal)
    path = rostered_well(group, found.team if found else at_once)
    return replace(path, is_cut_short=found is None or found.is_cut_short)
