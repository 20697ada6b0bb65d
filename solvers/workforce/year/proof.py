"""Has the roster engine work sample weeks with a team, and learns what the weekly model had missed."""

import math
import time
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import timedelta

import numpy as np

from schemas.horizon import MINUTES_PER_DAY, Horizon
from solvers.checker import Report
from solvers.engine import solve
from solvers.model import Person, Place, Placed, Problem, Workload
from solvers.model.goals import COST, SHORTAGE
from solvers.problems.department_problems import staff_problem
from solvers.rostering.plan import ROUGH_GAP, check_new
from solvers.workforce.year.roles import RoleYear, RosteringLoss
from solvers.workforce.year.staffed import Group, Staffed
from solvers.workforce.year.teams import Team
from solvers.workforce.year.weekly_model import rostered_well
from solvers.workforce.year.weeks import MIDDLE, WEEKS

# What `roster_week` gave for a department, a week and its people.
Samples = dict[tuple[Place, int, tuple[str, ...]], tuple[dict[Placed, float], float]]

_TOLERANCE_HOURS = 1.0
# What a sample lacks beyond these is no loss that more people would make up for.
_MOST_MORE_SHIFTS, _MOST_MORE_HOURS = 1.25, 1.15


@dataclass(frozen=True)
class Proof:
    """A department's sample weeks, by the engine and by the model."""

    losses: dict[Placed, RosteringLoss]
    week: int  # the tightest
    holds: bool  # the engine covered what the model did
    is_cut_short: bool


def prove(
    roles: Sequence[RoleYear], team: Team, seconds: float, samples: Samples, *, usual_week: bool
) -> Proof:
    """Rosters one department alone on its tightest week, and perhaps on a usual one too."""
    names = {role.name for role in roles}
    team = Team(
        tuple(post for post in team.posts if post.kind.role in names),
        {kind: posts for kind, posts in team.seasonal.items() if kind.role in names},
        {
            (kind, other): people
            for (kind, other), people in team.trained.items()
            if {kind.role, other} <= names
        },
    )
    model = rostered_well(Group(roles), team, (MIDDLE,))
    weeks = _by_tightness(roles, team, model)
    weeks = list(dict.fromkeys([weeks[0], weeks[len(weeks) // 3]][: 1 + usual_week]))
    shifts, missed, worked = {role.name: role.loss.shifts for role in roles}, 0.0, 0.0
    holds, is_cut_short = True, False
    for week in weeks:
        began = time.monotonic()
        key = (
            roles[0].name.place,
            week,
            tuple(sorted(repr(each.terms) for each in people_in(roles, team, week))),
        )
        short, beyond = samples[key] = samples.get(key) or roster_week(roles, team, week, seconds)
        is_cut_short |= time.monotonic() - began >= seconds
        excess = {name: short[name] - model.weekly(name, "short")[MIDDLE, week] for name in names}
        if sum(excess.values()) > _TOLERANCE_HOURS:
            holds = False
            for role in (role for role in roles if excess[role.name] > _TOLERANCE_HOURS / len(roles)):
                asked = max(role.shifts[MIDDLE, week], 1)
                lacking = math.ceil(excess[role.name] / role.days.lengths[-1])
                needed = max(_days_of(role, team)[week], asked) + lacking
                shifts[role.name] = max(
                    shifts[role.name], role.loss.shifts * min(needed / asked, _MOST_MORE_SHIFTS)
                )
        elif abs(sum(excess.values())) <= _TOLERANCE_HOURS:
            missed += beyond - sum(model.weekly(name, "beyond")[MIDDLE, week] for name in names)
            worked += sum(model.weekly(name, "worked")[MIDDLE, week] for name in names)
    more = float(np.clip(1 + missed / max(worked, 1), 1, _MOST_MORE_HOURS))
    losses = {
        role.name: RosteringLoss(round(shifts[role.name], 4), round(role.loss.hours * more, 3))
        for role in roles
    }
    return Proof(losses, weeks[0], holds, is_cut_short)


def _days_of(role: RoleYear, team: Team) -> np.ndarray:
    """The shifts that the role's own people could work in each week."""
    days = sum(
        (post.present * role.capacity(post.kind.contract).days for post in team.in_role(role.name)),
        np.zeros(WEEKS),
    )
    for kind, posts in team.seasonal.items():
        if kind.role == role.name:
            days = days + posts[role.year.month_of] * role.capacity(kind.contract).days
    return days


def _by_tightness(roles: Sequence[RoleYear], team: Team, model: Staffed) -> list[int]:
    """The weeks that can be rostered as the model has them, the one with the fewest shifts to spare first."""
    year = roles[0].year
    midnights = [year.horizon.minute(year.first_day + 7 * week) for week in range(WEEKS + 1)]
    # A week in which the clocks change would not meet itself when it is rostered as a repeating plan.
    is_plain = np.diff(midnights) == 7 * MINUTES_PER_DAY
    is_whole = np.all([post.present % 1 == 0 for post in team.posts] or [is_plain], axis=0)
    is_covered = (
        sum((model.weekly(role.name, "short")[MIDDLE] for role in roles), np.zeros(WEEKS)) < _TOLERANCE_HOURS
    )
    asked = sum((role.shifts[MIDDLE] for role in roles), np.zeros(WEEKS))
    used = asked / np.maximum(sum(_days_of(role, team) for role in roles), 1)
    return list(np.lexsort((-used.round(6), ~is_covered, ~is_whole, asked == 0, ~is_plain)).tolist())


def roster_week(
    roles: Sequence[RoleYear], team: Team, week: int, seconds: float
) -> tuple[dict[Placed, float], float]:
    """Each role's short hours in the engine's roster of a week, and the hours worked beyond contracts."""
    department = roles[0].department
    people = list(people_in(roles, team, week))
    laps = 2 if any(rule.name == "alternate_weekends" for person in people for rule in person.rules) else 1
    first = department.year.first_day + 7 * week
    horizon, workload = week_of(department.workloads[MIDDLE], department.year.horizon, first, laps)
    report = quick_roster(staff_problem(department.tonight.repeating(horizon, workload), people), seconds)
    short = {
        role.name: report.cover[role.name.name].short_hours / laps if role.name.name in report.cover else 0.0
        for role in roles
    }
    contracts = sum(
        terms.pay.contract_minutes / 60 for person in people for terms in person.terms if terms.pay
    )
    return short, sum(slip.paid_hours for slip in report.pay.values()) / laps - contracts


def quick_roster(problem: Problem, seconds: float) -> Report:
    """The checker's report on a roster that is made for cover and cost alone."""
    problem = replace(problem, goals=({SHORTAGE: 1.0}, {COST: 1.0}))
    roster = (
        solve(problem, seconds, gap=ROUGH_GAP / 2, enough=ROUGH_GAP, is_brief=True).roster
        if problem.people
        else ()
    )
    return check_new(problem, roster, "sample")


def people_in(roles: Sequence[RoleYear], team: Team, week: int) -> Iterator[Person]:
    """The department's people who are present in a week. All cost the same, and no rule spans a plan."""
    by_name, month = {role.name: role for role in roles}, roles[0].year.month_of[week]
    place: Place = roles[0].name.place
    kinds = [post.kind for post in team.posts if post.present[week] >= 0.5]
    kinds += [kind for kind, posts in team.seasonal.items() for _ in range(posts[month])]
    taught = Counter(team.trained)
    for number, kind in enumerate(kind for kind in kinds if kind.role in by_name):
        gained = next((other for (own, other), left in taught.items() if own == kind and left), None)
        if gained:
            taught[kind, gained] -= 1
        others = sorted(each.name for each in (*kind.other_roles, gained) if each and each.place == place)
        terms = by_name[kind.role].terms(kind.contract)
        assert terms.pay is not None
        yield Person(
            str(number),
            (
                replace(
                    terms,
                    roles=(kind.role.name, *others),
                    rules=tuple(rule for rule in terms.rules if not rule.name.endswith("_in_plan")),
                    pay=replace(terms.pay, hourly_rate=20.0, premiums=()),
                ),
            ),
        )


def week_of(workload: Workload, year: Horizon, first: int, laps: int = 1) -> tuple[Horizon, Workload]:
    """Seven days of a year's workload as a horizon of their own, in which they come `laps` times."""
    opens, closes = year.minute(first), year.minute(first + 7)
    needs, work, named = [], [], []
    for lap in range(laps):
        back = opens - lap * (closes - opens)
        for need in workload.needs:
            if (start := max(need.start, opens)) < (end := min(need.end, closes)):
                needs.append(replace(need, start=start - back, end=end - back))
        for job in workload.work:
            if (start := max(job.start, opens)) < (end := min(job.end, closes)):
                minutes = job.minutes * (end - start) / (job.end - job.start)
                work.append(replace(job, start=start - back, end=end - back, minutes=minutes))
        named += [
            replace(each, day=each.day - first + 7 * lap)
            for each in workload.shift_needs
            if 0 <= each.day - first < 7
        ]
    horizon = Horizon(year.as_of + timedelta(days=first), 7 * laps, year.timezone)
    return horizon, Workload(workload.roles, tuple(needs), tuple(work), tuple(named))
