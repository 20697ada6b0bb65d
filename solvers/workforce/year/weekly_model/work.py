"""A role's work in each week: the hours and shifts that are worked, and those left undone."""

import numpy as np

from solvers.engine.mip.program import INFINITY
from solvers.problems.team import rule_value
from solvers.rules.forms import Numbers
from solvers.workforce.year.roles import RoleYear
from solvers.workforce.year.weekly_model.model import Term, Values, WeeklyModel, with_leave_pay
from solvers.workforce.year.weeks import MIDDLE, WEEKS

_COVER_FIRST_HOURS = 200  # of pay, for an hour that must be covered if it can be
_PEAK_DAYS = 4  # beyond these, the week's total says as much


def add_work(model: WeeklyModel, role: RoleYear) -> None:
    sums, shifts, hours = model.sums[role.name], role.shifts[model.years], role.hours[model.years]
    undone = _add_shortage(model, role)
    lacking = [(each, 1) for each, _ in undone]
    worked, days, beyond = model.variables(), model.variables(), model.variables()
    moved = _add_annual_hours(model, role)
    model.at_least(hours, (worked, 1), *sums.hours, *undone)
    model.at_least(shifts, (days, 1), *sums.shifts, *lacking)
    model.at_least(0, (worked, -1), (beyond, 1), *model.able(role, "free"), *moved)
    model.at_least(0, (worked, -1), *model.able(role, "most"))
    model.at_least(0, (days, -1), *model.able(role, "days"))
    paid_for: list[Term] = [(each, 1 / role.days.lengths[0]) for each, _ in ((beyond, 1), *moved)]
    model.at_least(0, (days, -1), *paid_for, *model.able(role, "free_days"))
    model.count(role, "worked", worked)
    model.steer(role, worked, 1e-3 * model.weights)
    model.count(role, "beyond", beyond)
    model.count(role, "paid", beyond)
    model.count(role, "flexible", beyond, role.rates * with_leave_pay(role))
    model.count(role, "flexible", model.one, model.premiums(role) * shifts)
    for (_, _, is_seasonal), term in zip(model.present[role.name], model.able(role, "free"), strict=True):
        model.count(role, "seasonal_free" if is_seasonal else "free", *term)
    capacities = [role.capacity(kind.contract) for kind, _, _ in model.present[role.name]]
    if any(each.plain < each.most for each in capacities):
        overtime = model.variables()
        model.at_least(0, (worked, -1), (overtime, 1), *model.able(role, "plain"), *moved)
        model.count(role, "overtime", overtime)
        model.count(role, "flexible", overtime, role.rates * max(role.overtime_premium, 1e-6))
        most = rule_value(role.terms(role.offer.contracts[0]).rules, "max_overtime_hours_per_year")
        if most is not None:
            model.in_each_year(
                (overtime, -1),
                *((each, np.multiply(share, most / WEEKS)) for each, share in model.able(role, "people")),
            )

    busiest = -np.sort(-role.days.shifts[model.years], axis=2)
    for count in range(1, _PEAK_DAYS + 1):
        asked = busiest[:, :, :count].sum(axis=2)
        binds = (busiest[:, :, count - 1] > busiest[:, :, count]) & (asked / count > shifts / 7)
        binds |= (count == 1) & (asked > 0)
        people = model.able(role, "people", count)
        model.at_least(asked, *people, *sums.helped, *lacking, where=binds)
        if sums.helpers:
            model.at_least(
                asked,
                *people,
                *((each, share[..., :count].sum(axis=-1)) for each, share in sums.helpers),
                *lacking,
                where=binds,
            )


def _add_annual_hours(model: WeeklyModel, role: RoleYear) -> list[Term]:
    """Contract hours that are moved to a week from the year's others."""
    band = role.hotel.sizing.annual_hours_band * model.team.has_annual_hours
    if not band:
        return []
    moved = model.program.variables(model.shape[0] * WEEKS, -INFINITY).reshape(model.shape)
    able = [
        (present, role.capacity(kind.contract))
        for kind, present, is_seasonal in model.present[role.name]
        if not is_seasonal
    ]
    model.at_least(0, (moved, 1), *((present, min(band, each.free)) for present, each in able))
    model.at_least(
        0,
        (moved, -1),
        *((present, min(band, each.most - each.free) * (each.free > 0)) for present, each in able),
    )
    model.in_each_year((moved, -1))
    model.count(role, "free", moved)
    return [(moved, 1)]


def _add_shortage(model: WeeklyModel, role: RoleYear) -> list[Term]:
    """Shifts that nobody works, each with the paid hours that it takes away.

    A day's last shift may be there for a few minutes' work, so the least of those goes first.
    """
    days, aim = role.days, model.aim
    unreachable, last = days.unreachable.sum(axis=2)[model.years], days.last_shift[model.years]
    shifts, hours = role.shifts[model.years], role.hours[model.years]
    reachable, mean = role.demand[model.years] - unreachable, hours / np.maximum(shifts, 1)
    is_worked = days.shifts[model.years] > 0
    others = np.maximum(shifts - is_worked.sum(axis=2), 0)
    least_first, tiers = np.sort(np.where(is_worked, last, np.nan), axis=2), []
    for some in np.split(least_first, [1, 3], axis=2):
        count, work = (~np.isnan(some)).sum(axis=2), np.nansum(some, axis=2)
        paid = np.minimum(np.maximum(work, days.lengths[0] * count), mean * count)
        tiers.append((count, work, np.where(others > 0, paid, mean * count)))
    work = np.maximum(
        reachable - last.sum(axis=2), last.sum(axis=2) * others / np.maximum(shifts - others, 1)
    )
    tiers.append((others, work, np.maximum(hours - sum(paid for _, _, paid in tiers), 0)))
    short: list[Term] = []
    undone: list[Term] = []
    allowed = aim.cover_of.weekly(role.name, "short")[model.years] - unreachable if aim.cover_of else None
    may_lack = allowed > 1e-6 if allowed is not None and aim.is_firm else np.ones(model.shape, bool)
    for count, work, paid in tiers:
        lacking, each = model.variables(count * may_lack), np.maximum(count, 1e-9)
        short.append((lacking, np.maximum(work / each, 0.01)))
        undone.append((lacking, paid / each))
        model.count(role, "short", *short[-1])
        model.count(role, "flexible", lacking, -model.premiums(role))
    model.count(role, "short", model.one, unreachable)
    less = [(lacking, np.negative(work)) for lacking, work in short]

    def beyond(most: Numbers, where: Values) -> None:
        excess = model.variables(np.where(where, INFINITY, 0))
        model.at_least(-most, (excess, 1), *less, where=where)
        model.steer(role, excess, _COVER_FIRST_HOURS * model.weights)

    if allowed is not None and aim.is_firm:
        model.at_least(-allowed - 1e-6, *less, where=may_lack)
    elif allowed is not None:
        beyond(allowed, True)
    if aim.buys_cover:
        price = (
            role.hotel.sizing.most_per_covered_hour if aim.today or not aim.is_firm else _COVER_FIRST_HOURS
        )
        # No post is bought for a gap that only the high year has.
        is_middle = np.equal(model.years, MIDDLE)[:, None]
        weights = is_middle * model.year.weights if aim.today else model.weights
        for variables, amounts in short:
            model.steer(role, variables, price * weights * amounts)
        if aim.today and (floor := role.floor[model.years]).any():
            beyond(np.maximum(reachable - floor, 0), may_lack & is_middle)
    return undone
