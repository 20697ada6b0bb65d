"""Who may lawfully take a rostered shift when its holder calls in sick, and what that would cost."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cache
from typing import Any

from schemas.settings.rules import FAIRNESS
from solvers.checker.judge import team_of
from solvers.checker.mobility import may_reach
from solvers.checker.record import WorkRecord
from solvers.checker.soundness import unsound
from solvers.checker.trials import TEAM_RULES, Findings, unbound, week_pay
from solvers.model import HERE, Duty, Person, Problem, Role, Roster, Shift, Venue, place_of, plain
from solvers.pools.agencies import is_agency_worker
from solvers.problems.department import Department
from solvers.rostering.costs import cents, exact


@dataclass(frozen=True, slots=True)
class Standby:
    """One person who could add one shift to their own."""

    duty: Duty  # as they would work it
    rank: int  # 1 is the first to call for this shift and role
    extra_cost: Decimal | None  # what their week's pay rises by; None where their rate is unknown
    overtime_hours: float
    drawbacks: tuple[str, ...]  # the wishes and weighted rules that it would go against


def standby_for(problem: Problem, roster: Roster, days: Collection[int]) -> list[Standby]:
    """For each shift and role that `roster` fills on `days`, the people who are free for it, cheapest first.

    Only the planned days count as given, and a frozen day bars nobody from agreeing to come in.
    """
    given = tuple(one for one in roster if one.shift.day not in problem.calendar.unplanned)
    team = team_of(unbound(problem), given)
    offered = {(shift.day, shift.key): shift for shift in problem.shifts}
    filled: dict[tuple[Shift, Role], list[Duty]] = defaultdict(list)
    for one in sorted(given, key=lambda one: (one.shift.start, one.shift.end, one.role)):
        if one.shift.day in days and not place_of(one.role):
            filled[offered.get((one.shift.day, (HERE, one.shift.name)), one.shift), one.role].append(one)
    findings, pay = cache(Findings.of), cache(week_pay)

    def offers(own: Shift, role: Role, duties: Sequence[Duty]) -> Iterator[tuple[tuple[float, ...], Standby]]:
        holders = [team.records[one.person].person for one in duties if one.person in team.records]
        for record in team.records.values():
            person = record.person
            if record.on(own.day) or own.day in record.absences or role not in person.roles:
                continue
            shift = own if may_reach(person, own) else offered.get((own.day, (Venue(is_trip=True), own.name)))
            if shift is None or is_agency_worker(person.id):
                continue
            duty = replace(duties[0], person=person.id, shift=shift)
            trial = WorkRecord(team, _in_place_of(person, holders), [*record.shifts, shift])
            if findings(record).has_a_new_hard_breach(trial):
                continue
            # Any extra shift is more than a fair share, so that tells nobody apart.
            added = [
                each for each in Findings.of(trial).beyond(findings(record)) if each.rule not in FAIRNESS
            ]
            if any(each.is_hard for each in added) or not _may_hold(problem, person, duty):
                continue
            old, new = pay(record, shift.day), week_pay(trial, shift.day)
            cost, overtime = (float(after - before) for before, after in zip(old, new, strict=True))
            terms = person.on(shift.day).pay
            known = cents(exact(cost)) if terms and terms.is_known else None
            offer = Standby(duty, 0, known, overtime / 60, tuple(each.detail for each in added))
            yield (known is None, round(cost, 2), len(added), len(record.shifts)), offer

    return [
        replace(offer, rank=rank)
        for shift, duties in filled.items()
        for rank, (_, offer) in enumerate(sorted(offers(*shift, duties), key=lambda each: each[0]), 1)
    ]


def _in_place_of(person: Person, holders: Sequence[Person]) -> Person:
    """The person, less the limits on the team under which the absent holder leaves a place free."""
    limits = {rule for rule in person.rules if rule.name in TEAM_RULES}
    if not (shared := {rule for rule in limits if holders and all(rule in each.rules for each in holders)}):
        return person
    terms = (replace(each, rules=tuple(r for r in each.rules if r not in shared)) for each in person.terms)
    return replace(person, terms=tuple(terms))


def _may_hold(problem: Problem, person: Person, duty: Duty) -> bool:
    alone = replace(problem.alone(person), shifts=(duty.shift,))
    return all(fault.rule == "breaks" for fault in unsound(alone, (duty,)))


def standby_rows(department: Department, offers: Sequence[Standby]) -> Iterator[dict[str, Any]]:
    horizon, hotel = department.horizon, department.neighbours.own.hotel
    for offer in offers:
        shift, home = offer.duty.shift, place_of(offer.duty.person)
        yield {
            "role": offer.duty.role,
            "date": horizon.date_of(shift.day),
            "shift": shift.name,
            "starts_at": horizon.instant(shift.start),
            "ends_at": horizon.instant(shift.end),
            "rank": offer.rank,
            "employee_id": plain(offer.duty.person),
            "home_hotel_id": home.hotel if home and home.hotel != hotel else None,
            "home_department": home and home.department,
            "extra_cost": offer.extra_cost,
            "overtime_hours": round(offer.overtime_hours, 9),
            "drawback": " ".join(offer.drawbacks) or None,
        }
