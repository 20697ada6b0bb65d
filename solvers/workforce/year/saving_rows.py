"""Old against new for a department's year: by role and month, and in all."""

from collections import Counter
from collections.abc import Iterator, Sequence
from datetime import date
from decimal import Decimal
from typing import Any

import numpy as np

from solvers.demand import unproven_cost
from solvers.rostering.costs import cents, exact, total
from solvers.rules.forms import Numbers
from solvers.workforce.year.figures import DepartmentFigures, Row, money
from solvers.workforce.year.roles import RoleYear
from solvers.workforce.year.staffed import COSTS, Staffed
from solvers.workforce.year.weeks import MIDDLE, MONTHS

_NOTHING = Decimal("0.00")


def month_rows(own: DepartmentFigures) -> Iterator[Row]:
    plan, month_weeks = own.plan, own.year.month_weeks
    for role in own.roles:
        assert plan is not None
        old, new = (_by_month(own, each, role, *COSTS) for each in (plan.old, plan.new))
        old_short, new_short = (_by_month(own, each, role, "short").round(4) for each in (plan.old, plan.new))
        demand, agency = month_weeks @ role.demand[MIDDLE], _by_month(own, plan.new, role, "agency")
        lacking = _unproven(own, plan.new, role)
        for month in range(MONTHS):
            share = month_weeks[month].sum() / month_weeks.sum()
            yield _month_row(
                own,
                role.name.name,
                month,
                money(old[month], role.is_priced and own.has_old),
                money(new[month], role.is_priced),
                demand_hours=round(demand[month], 4),
                old_headcount=sum(each.first is None for each in role.staff) if own.has_old else None,
                core_posts=sum(post.last is None for post in plan.new.team.in_role(role.name)),
                seasonal_posts=int(plan.new.team.seasonal_in(role.name)[month]),
                agency_hours=round(agency[month], 4),
                old_short_hours=old_short[month] if own.has_old else None,
                new_short_hours=new_short[month],
                unproven_cost=None if lacking is None else money(lacking * share, role.is_priced),
            )


def carried_month_rows(own: DepartmentFigures) -> Iterator[Row]:
    year = own.year
    zero = dict.fromkeys(("demand_hours", "agency_hours", "old_short_hours", "new_short_hours"), 0.0)
    for role in own.carried:
        end = year.month_starts[-1]
        heads = {
            "old_headcount": sum(each.first is None for each in role.staff),
            "core_posts": sum(
                (each.first or date.min) < end <= (each.last or date.max) for each in role.staff
            ),
        }
        for month, amount in enumerate(year.month_weeks @ role.cost):
            cost = money(amount, role.is_priced)
            yield _month_row(own, role.name, month, cost, cost, seasonal_posts=0, **heads, **zero)


def _month_row(
    own: DepartmentFigures, role: str, month: int, old: Decimal | None, new: Decimal | None, **figures: Any
) -> Row:
    saving, year = None if old is None or new is None else old - new, own.year
    keys = {"as_of": year.tonight.as_of, "role": role, "month": year.month_starts[month]}
    money = {"old_cost": old, "new_cost": new, "saving": saving, "saving_after_allowance": saving}
    return {**keys, **money, "allowance_headcount": 0, "allowance_cost": _NOTHING, **figures}


def _by_month(own: DepartmentFigures, staffed: Staffed, role: RoleYear, *names: str) -> Numbers:
    return np.asarray(own.year.month_weeks @ staffed.weekly(role.name, *names)[MIDDLE])


def totals_row(own: DepartmentFigures, months: Sequence[Row]) -> Row:
    plan, weights = own.plan, own.year.weights
    old, new = (total(row[name] for row in months) for name in ("old_cost", "new_cost"))
    first_month = [row for row in months if row["month"] == months[0]["month"]]
    seasonal = Counter[date]()
    for row in months:
        seasonal[row["month"]] += row["seasonal_posts"]
    row = {
        "new_headcount": sum(row["core_posts"] for row in first_month),
        "seasonal_posts": max(seasonal.values(), default=0),
        "new_fte": own.fte(plan.new if plan else None, weights),
        "new_cost": new,
        "new_short_hours": round(sum(row["new_short_hours"] for row in months), 4),
    }
    if own.has_old:
        row |= {
            "old_headcount": sum(row["old_headcount"] for row in first_month),
            "old_fte": own.fte(plan.old if plan else None, weights),
            "old_cost": old,
            "old_short_hours": round(sum(row["old_short_hours"] for row in months), 4),
        }
    return row if old is None or new is None else row | _savings(own, old - new)


def _savings(own: DepartmentFigures, net: Decimal) -> Row:
    """The split of `net`, which is old cost − new cost, into a saving and the price of cover."""
    saving, proven, spread, on_the_way = max(net, _NOTHING), _NOTHING, [_NOTHING], _NOTHING
    if plan := own.plan:
        names = [role.name for role in own.roles]
        teams = plan.old, plan.at_equal_cover, plan.new, plan.first_year
        old, equal, new, path = (each.yearly(*COSTS, roles=names) for each in teams)
        covered = plan.old.yearly("short", roles=names) - plan.new.yearly("short", roles=names)
        buys_cover = covered[MIDDLE] > 1e-3 and new[MIDDLE] > equal[MIDDLE]
        if buys_cover and old[MIDDLE] - equal[MIDDLE] > 0.01:
            saving = max(saving, net + cents(exact(new[MIDDLE] - equal[MIDDLE])))
        savings = old - (equal if buys_cover else new)
        spread = [cents(exact(each)) for each in savings - savings[MIDDLE]]
        on_the_way = max(cents(exact(path[MIDDLE] - new[MIDDLE])), _NOTHING)
        share = _proven_share(own, plan.old, plan.at_equal_cover if buys_cover else plan.new)
        proven = cents(saving * exact(share))
    unproven = min(saving - proven, max(net, _NOTHING)) if own.pace.has_record else None
    return {
        "saving_at_equal_cover": saving,
        "cover_cost": saving - net,
        "proven_saving": proven,
        "saving_low": saving + min(spread),
        "saving_high": saving + max(spread),
        "first_year_saving": saving - on_the_way,
        "unproven_saving": unproven,
        "unproven_saving_after_allowance": unproven,
    }


def _proven_share(own: DepartmentFigures, old: Staffed, new: Staffed) -> float:
    """The part of a saving that would remain at the pace shown. A role with no record proves none."""
    saved, remains = 0.0, 0.0
    for role in own.roles:
        gain = old.middle_year(*COSTS, roles=[role.name]) - new.middle_year(*COSTS, roles=[role.name])
        lacking = _unproven(own, new, role)
        saved += gain
        remains += max(0 if lacking is None else gain - lacking, min(gain, 0))
    return max(remains / saved, 0) if saved > 0 else 0.0


def _unproven(own: DepartmentFigures, staffed: Staffed, role: RoleYear) -> float | None:
    """What the role would cost more at the pace that its hours have shown. None with no worked hours."""
    borne_out = own.pace.hours_borne_out(own.department.tonight.name, role.name.name, role.demand[MIDDLE])
    if borne_out is None or own.plan is None:
        return None
    cost, today = (each.middle_year(*COSTS, roles=[role.name]) for each in (staffed, own.plan.old))
    lacking = float(unproven_cost(borne_out, own.working_hours(staffed, role), cost))
    return lacking if np.isfinite(lacking) else today
