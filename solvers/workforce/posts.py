"""The posts that `right_sized` may fill: their contracts, their rate, and how many are on offer."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace

from solvers.model import ContractShare, Person, Terms
from solvers.problems.daily_hours import daily_hours
from solvers.problems.department import Department
from solvers.problems.team import (
    CASUAL,
    FULL_TIME,
    PART_TIME,
    Contract,
    Member,
    mean_rate,
    pay_of,
    rule_value,
    rules_of,
)
from solvers.rostering.costs import Paid, in_role

# Each further contract slows the solve, and a hotel hires on few.
_MOST_CONTRACTS = 4
_KINDS = (FULL_TIME, PART_TIME, CASUAL)
_SHORT_WEEK_HOURS = 24
_SPARE_POSTS = 3


@dataclass(frozen=True)
class Offer:
    """What a role's posts may be."""

    role: str
    rate: float | None
    contracts: tuple[Contract, ...]
    shares: tuple[ContractShare, ...]

    def post(self, department: Department, contract: Contract, post_id: str, *, optional: bool) -> Member:
        hotel = department.hotel
        cells = {**dict(contract.limits), "contract_hours": str(contract.hours)}
        rules = rules_of(hotel, department.name, self.role, cells)
        # With no rate, every hour costs one, so the fewest hours win.
        pay = pay_of(hotel, contract, 1.0 if self.rate is None else self.rate, rules)
        terms = Terms((self.role,), rules, replace(pay, is_known=self.rate is not None), contract.kind)
        person = Person(post_id, (terms,), optional=optional)
        return Member(person, contract, self.rate)

    def post_like(self, department: Department, member: Member) -> Member:
        """An optional post on the member's contract, or else on the first that is on offer."""
        contract = member.contract if member.contract in self.contracts else self.contracts[0]
        return self.post(department, contract, "", optional=True)


def offer_for(department: Department, role: str, today: Sequence[Paid]) -> Offer:
    """The contracts, rate and shares of a role's posts.

    `today` is the department's team as `current` pays it.
    """
    holders = in_role(today, role)
    sizing = department.hotel.sizing
    listed = [
        Contract(each.kind, each.hours, (("max_hours", str(each.max_hours)),) if each.max_hours else ())
        for each in sizing.contracts
        if each.roles is None or role in each.roles
    ]
    contracts = (
        listed or _todays_contracts(holders) or [Contract(FULL_TIME, department.hotel.pay.full_time_hours)]
    )
    hours = {
        kind: sum(_workable_hours(department, paid) for paid in holders if paid.member.contract.kind == kind)
        for kind in _KINDS
    }
    # The steadiest kind of contract on offer takes whatever the others may not.
    steadiest = min((contract.kind for contract in contracts), key=_KINDS.index)
    most = {}
    for kind, setting in ((PART_TIME, sizing.max_part_time_share), (CASUAL, sizing.max_casual_share)):
        todays = hours[kind] / sum(hours.values()) if any(hours.values()) and not listed else 1.0
        most[kind] = 1.0 if kind == steadiest else todays if setting is None else setting
    contracts = [contract for contract in dict.fromkeys(contracts) if most.get(contract.kind, 1)]
    shares = tuple(
        ContractShare(role, frozenset({kind}), share)
        for kind, share in most.items()
        if share < 1 and any(contract.kind == kind for contract in contracts)
    )
    return Offer(role, post_rate(department, role, today), tuple(contracts), shares)


def _workable_hours(department: Department, paid: Paid) -> float:
    """Paid hours, less those of the contract that no roster could use.

    The shares bind rostered hours. Five shifts of 7.5 hours never fill a contract of 40, and counting all 40
    would give the other contracts too small a share for today's own team.
    """
    member, slip = paid.member, paid.slip
    offered = department.menu.during(range(7), member.role)
    longest = max((shift.paid_minutes for shift in offered), default=0) / 60
    reach = longest * (rule_value(member.person.rules, "days_per_week", "max_days_per_week") or 7)
    if not 0 < reach < member.contract.hours:
        return slip.paid_hours
    return min(slip.paid_hours, max(slip.rostered_hours, slip.paid_hours * reach / member.contract.hours))


def post_rate(department: Department, role: str, today: Sequence[Paid]) -> float | None:
    """A role that nobody is paid for today borrows the department's mean rate, or else the hotel's."""
    pay = department.hotel.pay
    if role in pay.hourly_rates:
        return pay.hourly_rates[role] * pay.wage_factor
    rates = (
        mean_rate((paid.member.rate, paid.slip.paid_hours) for paid in in_role(today, role)),
        mean_rate((paid.member.rate, paid.slip.paid_hours) for paid in today),
        department.hotel_rate,
    )
    return next((rate for rate in rates if rate is not None), None)


def _todays_contracts(holders: Sequence[Paid]) -> list[Contract]:
    """The commonest of each kind, then the commonest of the rest."""
    common = [contract for contract, _ in Counter(paid.member.contract for paid in holders).most_common()]
    leading = {contract.kind: contract for contract in reversed(common)}.values()
    kept = list(dict.fromkeys([*leading, *common]))[:_MOST_CONTRACTS]
    return sorted(kept, key=lambda contract: (_KINDS.index(contract.kind), -contract.hours, contract.limits))


def posts_on_offer(department: Department, offer: Offer, contract: Contract) -> int:
    """Ample posts for the contract's share of a week of busiest days, and for the busiest moment."""
    workload, role = department.workload, offer.role
    week = 7 * float(
        daily_hours(workload, role, replace(department.horizon, days=department.post_days)).max()
    )
    share = min((each.most for each in offer.shares if contract.kind in each.contracts), default=1)
    hours_each = min(max(contract.hours, _SHORT_WEEK_HOURS / 2), _SHORT_WEEK_HOURS)
    at_once = [
        each.required for kind in (workload.needs, workload.shift_needs) for each in kind if each.role == role
    ]
    return math.ceil(share * (week / hours_each + 2 * max(at_once, default=0))) + _SPARE_POSTS
