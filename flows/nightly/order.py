"""The order in which a night takes its hotels, and whose turn it is to be given time for a workforce plan."""

from collections.abc import Mapping, Sequence
from datetime import date

from flows.nightly.request import Unit

_NIGHTS_A_ROUND = 32  # by which time a plan is due again
_SMALL_UNITS_A_LANE = 3


def turns(units: Sequence[Unit], plan_dates: Mapping[str, date]) -> set[str]:
    """The units that are not to be hurried tonight, or a chain that always is would never get new plans.

    Each has one night in a round, and needs it if a plan of its hotels is missing or a month old.
    """
    return {
        unit.name
        for place, unit in enumerate(units)
        for job in unit.jobs
        if (place + job.horizon.as_of.toordinal()) % _NIGHTS_A_ROUND == 0
        and (job.horizon.as_of - plan_dates.get(job.hotel_id, date.min)).days >= _NIGHTS_A_ROUND - 1
    }


def small_ones_last(units: Sequence[Unit], lanes: int) -> list[Unit]:
    """No core then waits long for another at the end.

    The rest keep their order, because the deadline takes the first hotels as a sample of those that wait.
    """
    rooms = {unit.name: sum(job.hotel.rooms for job in unit.jobs) for unit in units}
    small = max(sorted(rooms.values())[: _SMALL_UNITS_A_LANE * lanes], default=0)
    return sorted(units, key=lambda unit: -min(rooms[unit.name], small))
