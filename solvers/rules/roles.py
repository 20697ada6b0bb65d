"""What a person's roles and contract allow, as forms."""

from collections.abc import Iterator

import numpy as np

from solvers.problem import Person
from solvers.rules.forms import Form, Grid, Numbers, Quota, Restrict
from solvers.rules.layout import each_day, per_grid


@per_grid
def _for_other_roles(grid: Grid, roles: tuple[str, ...]) -> list[Form]:
    barred = np.array([shift.roles is not None and shift.roles.isdisjoint(roles) for shift in grid.examples])
    title = f"the shifts of the role {', '.join(roles)}"
    return [Restrict(title, each_day(barred, grid.problem.days))] if barred.any() else []


def role_forms(grid: Grid, person: Person) -> list[Form]:
    return _for_other_roles(grid, person.roles)


@per_grid
def _scaled_minutes(grid: Grid, factor: float) -> Numbers:
    return grid.paid_minutes.astype(np.float64) * factor


def contract_share_forms(grid: Grid, person: Person) -> Iterator[Form]:
    """Σ minutes on the contracts − most × Σ all minutes ≤ 0."""
    for number, share in enumerate(grid.problem.contract_shares):
        if share.role == person.roles[0] and share.most < 1:
            title = f"at most {share.most:.0%} of {share.role} hours {' or '.join(sorted(share.contracts))}"
            factor = (person.contract in share.contracts) - float(share.most)
            yield Quota(title, f"contract share {number}", _scaled_minutes(grid, factor))
