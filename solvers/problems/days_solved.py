"""How many days each plan solves. Limits and pay are weekly, so every solve spans whole weeks."""

from collections.abc import Mapping
from dataclasses import replace

from schemas.horizon import Horizon
from schemas.settings.hotel import HotelSettings
from schemas.settings.shifts import WEEKDAYS
from solvers.model import Workload, plain


def week_start(hotel: HotelSettings, horizon: Horizon) -> int:
    """The day, zero or before, on which the first planned week began. A repeating plan begins one."""
    return 0 if hotel.repeating else -((horizon.first.weekday() - WEEKDAYS.index(hotel.week_starts_on)) % 7)


def staff_days(hotel: HotelSettings, horizon: Horizon) -> int:
    """The number of days for which staff are rostered: to the end of the last planned week."""
    return horizon.days if hotel.repeating else horizon.days + (week_start(hotel, horizon) - horizon.days) % 7


def post_days(hotel: HotelSettings, horizon: Horizon) -> int:
    """The number of days for which posts are rostered.

    Posts are rostered on a cycle of whole weeks, or of whole fortnights where weekends alternate.
    """
    layers = [hotel.rules, *(own.rules for own in hotel.departments.values())]
    layers += [role.rules for own in hotel.departments.values() for role in own.roles.values()]
    step = 14 if any(rules.alternate_weekends for rules in layers) else 7
    return horizon.days if hotel.repeating else horizon.days + -horizon.days % step


def later_days(hotel: HotelSettings, horizon: Horizon) -> int:
    """The days after the planned ones whose demand some plan needs. The last night runs into one more."""
    return (
        0
        if hotel.repeating
        else max(staff_days(hotel, horizon), post_days(hotel, horizon)) + 1 - horizon.days
    )


def workload_until(workload: Workload, days: int, ends: Mapping[str, int]) -> Workload:
    """The demand for named shifts on the first `days` days, and each role's other demand up to its end."""
    needs = (replace(need, end=min(need.end, ends[plain(need.role)])) for need in workload.needs)
    return replace(
        workload,
        needs=tuple(need for need in needs if need.start < need.end),
        work=tuple(job for job in workload.work if job.end <= ends[plain(job.role)]),
        shift_needs=tuple(need for need in workload.shift_needs if need.day < days),
    )
