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
from dataclasses import replace

import numpy as np

from solvers.model import Placed
from solvers.rules.forms import Numbers
from solvers.workforce.year.staffed import COSTS, Aim, Group, Staffed
from solvers.workforce.year.teams import Choices, Team
from solvers.workforce.year.weekly_model.model import WeeklyModel
from solvers.workforce.year.weekly_model.people import (
    add_agencies,
    add_loans,
    add_posts,
    add_seasonal,
    limit_contracts,
)
from solvers.workforce.year.weekly_model.work import add_work
from solvers.workforce.year.weeks import WEEKS

_GAP, _NODES = 0.002, 60


def staff(
    group: Group,
    team: Team,
    choices: Choices | None = None,
    aim: Aim | None = None,
    seconds: float = math.inf,
) -> Staffed | None:
    """The best year of a team, with what is chosen for it. None if no choice meets the aim in time."""
    aim = aim or Aim()
    model = WeeklyModel(group, team, choices or Choices(), aim)
    add_posts(model)
    add_seasonal(model)
    add_loans(model)
    add_agencies(model)
    for role in group.roles:
        add_work(model, role)
        if aim.today:
            limit_contracts(model, role, aim.today)
    for place, most in aim.most_cost.items():
        own = (model.terms[name][part] for name in model.roles if name.place == place for part in COSTS)
        costs = [(variables, np.divide(amounts, model.unit)) for terms in own for variables, amounts in terms]
        model.in_the_middle_year(costs, most / model.unit + 1e-5)
    return _solve(model, seconds)


def rostered_well(group: Group, team: Team, years: tuple[int, ...] = (0, 1, 2)) -> Staffed:
    """A given team's year: as much cover as it can give, at the least cost."""
    if (staffed := staff(group, team, aim=Aim(years=years))) is None:
        raise RuntimeError("HiGHS could not staff a year")
    return staffed


def _solve(model: WeeklyModel, seconds: float) -> Staffed | None:
    began = time.monotonic()
    chosen = [
        np.array([*model.chosen.values()], np.int64),
        *model.seasonal.values(),
        *model.trained.values(),
    ]
    whole = np.concatenate(chosen) if model.chosen or model.choices.seasonal else None
    values = model.program.solve(
        {"cost": 1.0},
        began + seconds,
        gap=_GAP,
        nodes=_NODES,
        start=model.start,
        quick=whole is not None,
        whole=whole,
    ).values
    if values is None:
        return None
    values = np.append(values, 0.0)  # for the cells that have no variable
    figures: dict[Placed, dict[str, Numbers]] = {}
    for name, own in model.terms.items():
        figures[name] = defaultdict(lambda: np.zeros((3, WEEKS)))
        for figure, terms in own.items():
            total = sum(
                (values[np.asarray(variables)] * amounts for variables, amounts in terms),
                np.zeros(model.shape),
            )
            figures[name][figure][model.years] = total.round(7)
    seasonal = {kind: np.rint(values[posts]).astype(np.int64) for kind, posts in model.seasonal.items()}
    team = replace(
        model.team,
        posts=(
            *model.team.posts,
            *(post for post, variable in model.chosen.items() if values[variable] > 0.5),
        ),
        seasonal={kind: posts for kind, posts in seasonal.items() if posts.any()},
        trained={
            pair: count for pair, people in model.trained.items() if (count := round(values[people[0]]))
        },
    )
    return Staffed(team, figures, model.year.weights, time.monotonic() - began >= seconds)
