"""People on one day."""

from typing import cast

import numpy as np

from solvers.model import Person, Rule, Venue
from solvers.rules.forms import Form, Grid, Quota
from solvers.rules.layout import per_grid, title_of


@per_grid
def _daily_quotas(grid: Grid, rule: Rule, home: Venue) -> list[Form]:
    """Σ one place's people at work on day d ≤ most."""
    most, title, days = cast(int, rule.value), title_of(rule), grid.problem.days
    one_day = np.broadcast_to(np.eye(days)[:, :, None], (days, *grid.shape))
    return [Quota(title, (home, title, day), one_day[day], most) for day in range(days)]


def team_size_forms(grid: Grid, person: Person, rule: Rule) -> list[Form]:
    team = (other for other in grid.problem.people if other.home == person.home)
    size = sum(any(rule in terms.rules for terms in other.terms) for other in team)
    return _daily_quotas(grid, rule, person.home) if size > cast(int, rule.value) else []


FORMS = {"max_people_per_day": team_size_forms}
