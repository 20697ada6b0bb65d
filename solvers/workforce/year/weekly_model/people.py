"""Who can work in each week: posts, seasonal posts, people on loan and agencies."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from solvers.engine.mip.program import NONE
from solvers.model import Placed
from solvers.problems.team import CASUAL, PART_TIME
from solvers.rules.forms import Integers
from solvers.workforce.year.roles import Kind, RoleYear
from solvers.workforce.year.staffed import Staffed
from solvers.workforce.year.teams import most_posts
from solvers.workforce.year.weekly_model.model import (
    CLEAR_GAIN_HOURS,
    Values,
    WeeklyModel,
    healthy,
    with_leave_pay,
)
from solvers.workforce.year.weeks import MIDDLE, MONTHS, WEEKS

_MOVE_HOURS = 0.5  # of pay, that a shift in another role must gain
_LEAST_FLEXIBLE_SHARE = 0.1
_TRAINING_SHARE = 1 / 3  # of a hire's cost, for a second role


def add_posts(model: WeeklyModel) -> None:
    program, choices = model.program, model.choices
    for posts in (*choices.chains, *choices.starts):
        model.chosen |= zip(posts, program.variables(len(posts), 0, 1, integer=True).tolist(), strict=True)
    for posts in choices.starts:
        program.row([model.chosen[post] for post in posts], upper=1)
    filled = defaultdict[Kind, int](int)
    # Today's posts first, then those that follow a known leaver, then those that are only added.
    for chain in choices.chains:
        for earlier, later in pairwise(chain):
            program.row([model.chosen[earlier], model.chosen[later]], [1, -1], lower=0)
    for post in sorted((p for chain in choices.chains for p in chain), key=lambda p: (p.is_new, not p.first)):
        stands = filled[post.kind] < model.standing.posts[post.kind]
        model.steer(model.roles[post.kind.role], model.chosen[post], CLEAR_GAIN_HOURS * (-1 if stands else 1))
        filled[post.kind] += 1
        model.start[model.chosen[post]] = stands
    by_kind = defaultdict(list)
    for post in (*model.team.posts, *model.chosen):
        role, variable = model.roles[post.kind.role], model.chosen.get(post, model.one)
        paid = role.capacity(post.kind.contract).paid
        by_kind[post.kind].append((variable, post.present))
        model.count(role, "contracts", variable, post.employed * paid * role.rates)
        model.count(role, "paid", variable, post.employed * paid)
        model.count(role, "absent", variable, (post.leave + post.sick) * paid)
        if post.one_off_hours and post.employed.any():
            model.count(
                role,
                "one_off",
                variable,
                model.in_week(post.employed.argmax()) * post.one_off_hours * role.rates,
            )
    for kind, terms in by_kind.items():
        present, rows = program.variables(WEEKS), program.new_rows(WEEKS, 0, 0)
        program.add(rows, present, -1)
        for variable, share in terms:
            program.add(rows, variable, share)
        model.present[kind.role].append((kind, present, False))


def add_seasonal(model: WeeklyModel) -> None:
    program, year = model.program, model.year
    model.seasonal = {
        kind: program.variables(MONTHS, posts, posts) for kind, posts in model.team.seasonal.items()
    }
    model.seasonal |= {
        kind: program.variables(MONTHS, 0, most, integer=True)
        for kind, most in model.choices.seasonal.items()
    }
    for kind, most in model.choices.seasonal.items() if model.choices.standing else ():
        levels = np.minimum(model.standing.seasonal.get(kind, 0), most)
        model.hold(model.roles[kind.role], model.seasonal[kind], levels, 1 / MONTHS)
    for kind, posts in model.seasonal.items():
        role = model.roles[kind.role]
        paid, sizing = role.capacity(kind.contract).paid, role.hotel.sizing
        # The year comes round again, so a season that runs over its end is hired once.
        hired, rows = program.variables(MONTHS), program.new_rows(MONTHS, 0)
        before = np.append(NONE if model.team.is_beginning else posts[-1], posts[:-1])
        for variables, sign in ((hired, 1), (posts, -1), (before, 1)):
            program.add(rows, variables, sign)
        is_first = np.diff(year.month_of, prepend=-1) > 0
        model.count(
            role,
            "seasonal",
            hired[year.month_of],
            is_first / year.weights * sizing.hiring_cost_hours * role.rates,
        )
        model.count(role, "seasonal", posts[year.month_of], paid * role.rates * with_leave_pay(role))
        model.count(role, "paid", posts[year.month_of], paid)
        model.count(role, "absent", posts[year.month_of], paid * (1 - healthy(role)))
        model.present[kind.role].append((kind, posts[year.month_of], True))


def add_loans(model: WeeklyModel) -> None:
    program = model.program
    model.trained = {
        pair: program.variables(1, people, people) for pair, people in model.team.trained.items()
    }
    holders: dict[tuple[Placed, Placed], list[tuple[Kind, Values, float]]] = defaultdict(list)
    for (kind, other), most in model.choices.training.items():
        model.trained[kind, other] = program.variables(1, 0, most, integer=True)
        model.hold(
            model.roles[kind.role],
            model.trained[kind, other],
            min(model.standing.trained[kind, other], most),
            1.5,
        )
    for kind in dict.fromkeys(kind for kind, _ in model.choices.training):
        taught = [int(people[0]) for (own, _), people in model.trained.items() if own == kind]
        kept = [variable for post, variable in model.chosen.items() if post.kind == kind]
        fixed = sum(post.kind == kind and post.last is None for post in model.team.posts)
        program.row([*taught, *kept], [1] * len(taught) + [-1] * len(kept), upper=fixed)
    for (kind, other), people in model.trained.items():
        role = model.roles[kind.role]
        holders[kind.role, other].append((kind, people, healthy(role) / with_leave_pay(role)))
        if model.team.is_beginning and other.name != kind.role.name:
            hours = _TRAINING_SHARE * role.hotel.sizing.hiring_cost_hours
            model.count(role, "one_off", people, model.in_week(0) * hours * role.rates)
    for name, kinds in model.present.items():
        for kind, present, _ in kinds:
            for other in sorted(kind.other_roles):
                holders[name, other].append((kind, present, 1.0))
    lent = defaultdict(list)
    for (name, other), held in holders.items():
        if other in model.roles and (other.place == name.place or other.place in model.group.hosts):
            lent[name].append((_add_loan(model, model.roles[name], model.roles[other], held), held))
    for name, loans in lent.items():
        if len(loans) > 1:  # someone who holds two further roles works in one at a time
            anyone = {
                id(variables): (variables, share * model.roles[name].capacity(kind.contract).days)
                for _, people in loans
                for kind, variables, share in people
            }
            model.at_least(0, *anyone.values(), *((each, -1) for shifts, _ in loans for each in shifts))


def _add_loan(
    model: WeeklyModel, home: RoleYear, host: RoleYear, people: Sequence[tuple[Kind, Values, float]]
) -> list[Integers]:
    """Shifts that one role's people work in another. The host bears their pay, and any travel."""
    pool = model.group.pool if home.name.place.hotel != host.name.place.hotel else None
    travel, fare, most = (
        (pool.travel_minutes / 60, pool.transfer_cost, pool.max_moves_per_week) if pool else (0, 0, 7)
    )
    loans = []
    for hours, shifts in _help(model, host, host.days.lengths):
        loans.append(shifts)
        model.sums[home.name].shifts.append((shifts, -1))
        model.sums[home.name].hours.append((shifts, -hours - travel))
        model.count(host, "flexible", shifts, (hours + travel) * home.rates + fare)
        model.count(home, "flexible", shifts, -(hours + travel) * home.rates)
        model.count(host, "borrowed", shifts, hours + travel)
        model.count(home, "lent", shifts, hours + travel)
        model.steer(home, shifts, _MOVE_HOURS * model.weights)
    going = model.variables()  # on the host's busiest day, and in proportion on its others
    asked = host.days.shifts[model.years]
    wanted = asked / np.maximum(asked.max(axis=2, keepdims=True), 1)
    busiest_at_home = np.lexsort((-wanted, -home.days.shifts[model.years]))
    model.sums[host.name].helpers.append((going, np.ones(7)))
    model.sums[home.name].helpers.append((going, -np.take_along_axis(wanted, busiest_at_home, axis=2)))
    taken = [(shifts, -1) for shifts in loans]
    model.at_least(0, (going, 7), *taken)
    model.at_least(0, (going, -1), *((variables, share) for _, variables, share in people))
    model.at_least(
        0,
        *taken,
        *(
            (variables, share * min(home.capacity(kind.contract).days, most))
            for kind, variables, share in people
        ),
    )
    return loans


def _help(model: WeeklyModel, role: RoleYear, lengths: Sequence[float]) -> list[tuple[float, Integers]]:
    """Variables for the shortest and the longest shifts that others work in the role."""
    sums = model.sums[role.name]
    helps = [
        (hours, model.variables(role.shifts[model.years]))
        for hours in dict.fromkeys((lengths[0], lengths[-1]))
    ]
    for hours, shifts in helps:
        sums.shifts.append((shifts, 1))
        sums.helped.append((shifts, 1))
        sums.hours.append((shifts, hours))
    return helps


def add_agencies(model: WeeklyModel) -> None:
    for agency in model.group.agencies:
        settings, sent = agency.settings, []
        for role in (model.roles[name] for name in agency.roles if name in model.roles):
            if lengths := [hours for hours in role.days.lengths if hours >= settings.min_shift_hours]:
                helps, people = _help(model, role, lengths), model.variables()
                for hours, shifts in helps:
                    model.count(role, "flexible", shifts, hours * settings.hourly_rate - model.premiums(role))
                    model.count(role, "agency", shifts, hours)
                model.sums[role.name].helpers.append((people, np.ones(7)))
                model.at_least(0, (people, 7), *((shifts, -1) for _, shifts in helps))
                sent.append((people, -1))
        if sent and settings.max_people_per_day is not None:
            model.at_least(-settings.max_people_per_day, *sent)


def limit_contracts(model: WeeklyModel, role: RoleYear, today: Staffed) -> None:
    """A saving may not come from turning steady hours into uncertain ones."""
    program, sizing = model.program, role.hotel.sizing
    posts = [
        (post, model.chosen.get(post, int(model.one[0])))
        for post in (*model.team.posts, *model.chosen)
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
        asked = float(role.hours[MIDDLE] @ model.year.weights)
        most_hours = max(today.middle_year("beyond", roles=[role.name]), _LEAST_FLEXIBLE_SHARE * asked)
        model.in_the_middle_year(model.terms[role.name]["beyond"], most_hours + 0.01)
