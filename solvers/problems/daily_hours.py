"""How much work each day brings."""

import numpy as np
from numpy.typing import NDArray

from schemas.horizon import Horizon
from solvers.model import Workload


def daily_hours(workload: Workload, role: str, horizon: Horizon) -> NDArray[np.float64]:
    """A role's demand on each day. What runs over midnight is parted there."""
    midnights = np.array([horizon.minute(day) for day in range(horizon.days + 1)])
    spans = [(need.start, need.end, need.required) for need in workload.needs if need.role == role]
    spans += [
        (j.start, j.end, j.minutes / (j.end - j.start))
        for j in workload.work
        if j.role == role and j.end > j.start
    ]
    starts, ends, people = np.array(spans, dtype=np.float64).reshape(-1, 3).T
    hours: NDArray[np.float64] = (
        np.diff([people @ (np.clip(at, starts, ends) - starts) for at in midnights]) / 60
    )
    for named in workload.shift_needs:
        if named.role == role and named.day < horizon.days:
            hours[named.day] += named.required * named.short_weight  # the weight is the shift's hours
    return hours
