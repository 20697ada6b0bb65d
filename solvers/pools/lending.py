"""Who lends what to whom. Whatever a host bears comes off the lender's cost, so the two add up as before."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction

from solvers.checker.recharge import recharge
from solvers.model import Duty, Pay, Place, Roster, place_of, plain
from solvers.pools.agencies import agencies_of
from solvers.pools.linked_sites import Plans
from solvers.pools.sites import Site, away
from solvers.rostering.costs import cents
from solvers.rostering.current import carried_shifts
from solvers.rostering.loans import Loan
from solvers.rostering.plan import CURRENT, OPTIMIZED, Plan


def with_loans(sites: Mapping[Place, Site], plans: Plans, current: Plans) -> dict[Place, Plan]:
    """Each department's plan with what it borrows and lends. `plans` holds the agencies' too."""
    names = {agency.place: agency.settings.name for agency in agencies_of(sites.values())}
    loans: list[Loan] = []
    for place, plan in plans.items():
        loans += (replace(loan, agency=names.get(place)) for loan in _lent(place, plan, plan.roster))
        if place in sites and place in current and plan.name != CURRENT:
            loans += _lent(place, current[place], carried_shifts(sites[place].department, current[place]))
        if place in sites and plan.name in (CURRENT, OPTIMIZED):
            loans += sites[place].stranded_loans
    borrowed, lent = defaultdict(list), defaultdict(list)
    for loan in loans:
        borrowed[loan.host].append(loan)
        lent[loan.home].append(loan)
    return {
        place: replace(plans[place], borrowed=tuple(borrowed[place]), lent=tuple(lent[place]))
        for place in sites
        if place in plans
    }


def with_visitors(sites: Mapping[Place, Site], current: Plans) -> dict[Place, Plan]:
    """Today's plans with the cover that each department has from the people of the others."""
    visits: dict[Place | None, list[Duty]] = defaultdict(list)
    for place, site in sites.items():
        visits[place] += (replace(x.duty, person=x.home.full(x.duty.person)) for x in site.stranded_loans)
    for place, plan in current.items():
        for one in away(plan.roster):
            visits[place_of(one.role)].append(replace(_at_host(one), person=place.full(one.person)))
    return {
        place: replace(plan, problem=replace(plan.problem, standing=(*plan.problem.standing, *visits[place])))
        for place, plan in current.items()
    }


def _at_host(duty: Duty) -> Duty:
    return replace(duty, role=plain(duty.role))


def _lent(home: Place, plan: Plan, roster: Roster) -> Iterator[Loan]:
    team = {paid.member.id: paid for paid in plan.team}
    for one in roster:
        if (host := place_of(one.role)) is None or one.shift.day not in plan.problem.calendar.planned:
            continue
        paid = team[plain(one.person)]
        day = next(each for each in paid.slip.days if each.day == one.shift.day)
        owed = recharge(one.shift, paid.member.person.on(day.day).pay or Pay(0), day)
        cost, overtime, premium = (
            None if paid.slip.cost is None else _money(amount)
            for amount in (owed.cost, owed.overtime_cost, owed.premium_cost)
        )
        hours = float(owed.overtime_minutes) / 60
        yield Loan(_at_host(one), host, home, paid.member.role, cost, overtime, premium, hours)


def _money(amount: Fraction) -> Decimal:
    return cents(Decimal(amount.numerator) / amount.denominator)
