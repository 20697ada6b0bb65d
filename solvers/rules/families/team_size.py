"""People on one day."""

from typing import cast

import numpy as np

from solvers.model import Rule, Venue
from solvers.rules.forms import Form, Grid, Quota
from solvers.rules.layout import per_grid, title_of


@per_grid
def _daily_quotas(grid: Grid, rule: Rule, home: Venue) -> list[Form]:
    """Σ one place's people at work on day d ≤ most."""
    most, title, days = cast(int, rule.value), title_of(rule), grid.problem.days
    if sum(rule in person.rules for person in grid.problem.people if person.home == home) <= most:
        return []
    one_day = np.broadcast_to(np.eye(days)[:, :, None], (days, *grid.shape))
    return [Quota(title, (home, title, day), one_day[day], most) for day in range(days)]


FORMS = {"max_people_per_day": lambda grid, person, rule: _daily_quotas(grid, rule, person.home)}
