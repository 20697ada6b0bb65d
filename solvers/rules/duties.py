"""The duties that are open to a person. `solvers.rules.prices` says what each of them costs.

A fact that concerns one day's work belongs in one of the two, as a filter or a price, and then no method
of the engine needs to know of it.
"""

from collections.abc import Iterator

import numpy as np

from solvers.model import BreakRules, Person, Role
from solvers.rules.forms import Flags, Form, Grid, Quota, Restrict
from solvers.rules.layout import per_grid


@per_grid
def _open_under(grid: Grid, held: tuple[Role, ...], roles: tuple[Role, ...]) -> Flags:
    cells = [role in held and shift.is_open_to(role) for shift in grid.examples for role in roles]
    return np.array(cells, dtype=np.bool_).reshape(len(grid.keys), len(roles))


@per_grid
def _meant_for_others(grid: Grid, rules: BreakRules) -> Flags:
    return grid.table(lambda shift: rules in shift.not_for).astype(np.bool_)


def open_duties(grid: Grid, person: Person, roles: tuple[Role, ...]) -> Flags:
    """days × names × roles: whether the person holds the role on the day, and the role works the shift."""
    return np.array([_open_under(grid, person.on(day).roles, roles) for day in range(grid.problem.days)])


def duty_forms(grid: Grid, person: Person) -> Iterator[Form]:
    """Bars what the person's terms rule out, and counts their hours towards their contract's share."""
    if (barred := ~open_duties(grid, person, person.roles).max(axis=2)).any():
        yield Restrict(f"the shifts of the role {', '.join(map(str, person.roles))}", barred)
    if any(shift.not_for for shift in grid.examples):
        rules = (person.on(day).break_rules for day in range(grid.problem.days))
        others = np.array([_meant_for_others(grid, each)[day] for day, each in enumerate(rules)])
        yield Restrict("the form of each shift that has their breaks", others)
    if not all(terms.employed for terms in person.terms):
        away = np.array([[not person.on(day).employed] for day in range(grid.problem.days)])
        yield Restrict("their dates of employment", away & grid.exists)
    for number, share in enumerate(grid.problem.contract_shares):
        # Σ minutes on the contracts − most × Σ all minutes ≤ 0.
        if share.role == person.role and share.most < 1:
            title = f"at most {share.most:.0%} of {share.role} hours {' or '.join(sorted(share.contracts))}"
            factor = (person.on(0).contract in share.contracts) - float(share.most)
            yield Quota(title, f"contract share {number}", np.asarray(grid.paid_minutes * factor, float))
