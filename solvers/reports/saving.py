"""The allowance for leave and sickness, and the split of a saving into its causes."""

import math
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal

from schemas.inputs import WEEKS_A_YEAR
from schemas.settings.hotel import HotelSettings
from solvers.problems.team import Contract, mean_rate
from solvers.rostering.costs import Paid, cents, exact, total

PARTS = ("overtime", "better_timing", "team_size", "contract_mix", "cover_added")


@dataclass(frozen=True)
class Allowance:
    hours: float = 0.0
    posts: int = 0  # that the hours would fill. The rest are extra hours of the team's own.
    cost: Decimal | None = Decimal("0.00")


@dataclass(frozen=True)
class Staffing:
    """One role in one plan."""

    team: Sequence[Paid]
    short_hours: float | None
    borrowed: Decimal | None = Decimal(
        0
    )  # the cost of others' shifts here, less that of the team's elsewhere


def allowance_for(
    hotel: HotelSettings,
    posts: Sequence[Paid],
    today: Sequence[Paid],
    rate: float | None,
    days: int,
    *,
    holds_relief: bool,
) -> Allowance:
    """One role's hours of relief: never less than the leave that `today` is paid, which the posts are not.

    A team that `holds_relief` has a year's absences counted in, and its idle hours take these days' leave.
    """
    away = (hotel.sizing.leave_weeks + hotel.sizing.sickness_weeks) * (not holds_relief)
    paid_hours = sum(paid.slip.paid_hours for paid in posts)
    leave = sum(paid.slip.leave_hours for paid in today)
    idle = sum(max(paid.slip.unrostered_hours, 0) for paid in posts) * holds_relief
    # Relief staff take leave too, hence the weeks left to work.
    hours = max(paid_hours * away / (WEEKS_A_YEAR - away), leave - idle)
    if not (hotel.sizing.allowance and hours):
        return Allowance()
    per_post = paid_hours / len(posts) if paid_hours else hotel.pay.full_time_hours * days / 7
    whole_posts = 0 if holds_relief else math.floor(round(hours / per_post, 9))
    if rate is None:
        return Allowance(hours, whole_posts, None)
    leave_pay = sum(paid.slip.leave_hours * (paid.member.rate or rate) for paid in today) - idle * rate
    return Allowance(hours, whole_posts, cents(exact(max(hours * rate, leave_pay)) * _on_costs(hotel)))


def split_saving(
    hotel: HotelSettings, roles: Sequence[tuple[Staffing, Staffing, Staffing]]
) -> dict[str, Decimal] | None:
    """The parts of old cost − new cost, from each role's three plans. None where a cost is unknown."""
    parts = dict.fromkeys(PARTS, Decimal("0.00"))
    for old, optimized, new in roles:
        if any(_known_cost(plan) is None for plan in (old, optimized, new)):
            return None
        rates = [(paid.member.rate, paid.slip.paid_hours) for paid in new.team or old.team]
        hour = exact(mean_rate(rates) or 0) * _on_costs(hotel)
        # Where today's shortage is unknown, it is at least what the same people's best roster leaves.
        unavoidable = optimized.short_hours or 0
        old_short = unavoidable if old.short_hours is None else old.short_hours
        own = {
            "overtime": _overtime(old) - _overtime(new),
            "better_timing": _plain(old) - _plain(optimized) + cents(exact(old_short - unavoidable) * hour),
            "contract_mix": cents(exact(_hours_saved_by_mix(optimized.team, new.team)) * hour),
            "cover_added": cents(exact((new.short_hours or 0) - old_short) * hour),
        }
        own["team_size"] = _cost(old) - _cost(new) - sum(own.values())
        parts = {part: amount + own[part] for part, amount in parts.items()}
    return parts


def _on_costs(hotel: HotelSettings) -> Decimal:
    return 1 + exact(hotel.pay.on_costs)


def _known_cost(plan: Staffing) -> Decimal | None:
    return total([plan.borrowed, *(paid.slip.cost for paid in plan.team)])


def _cost(plan: Staffing) -> Decimal:
    return _known_cost(plan) or Decimal(0)


def _overtime(plan: Staffing) -> Decimal:
    return total(paid.slip.overtime_cost for paid in plan.team) or Decimal(0)


def _plain(plan: Staffing) -> Decimal:
    return _cost(plan) - _overtime(plan)


def _hours_saved_by_mix(before: Sequence[Paid], after: Sequence[Paid]) -> float:
    """As many heads as leave one contract and join another, times the difference in their paid hours."""
    heads = Counter[Contract]()
    hours: dict[tuple[int, Contract], list[float]] = defaultdict(list)
    for sign, team in ((1, before), (-1, after)):
        for paid in team:
            contract = Contract(paid.member.contract.kind, paid.member.contract.hours)
            heads[contract] += sign
            hours[sign, contract].append(paid.slip.paid_hours)
    dropped, added = (
        [sum(hours[sign, each]) / len(hours[sign, each]) for each in counts.elements()]
        for sign, counts in ((1, +heads), (-1, -heads))
    )
    if not (dropped and added):
        return 0.0
    return min(len(dropped), len(added)) * (sum(dropped) / len(dropped) - sum(added) / len(added))
