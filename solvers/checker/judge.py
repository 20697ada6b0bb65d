"""Judges and prices a whole roster."""

from collections import defaultdict
from collections.abc import Iterator
from functools import lru_cache, partial

from schemas.settings.rules import FAIRNESS
from solvers.checker.catalogue import articles_by_day, breaches_of
from solvers.checker.checks.rest import check_overlap
from solvers.checker.comfort import discomfort
from solvers.checker.cover import cover_by_role
from solvers.checker.earnings import total
from solvers.checker.mobility import mobility_violations, price_of_moves
from solvers.checker.payroll import imposition, pay_weeks, payslips
from solvers.checker.record import TeamRecords, WorkRecord
from solvers.checker.report import Report, Tally, Violation
from solvers.checker.requests import HARD_KINDS, burden, clashes, departures, fault
from solvers.checker.soundness import contract_share_breaches, unsound
from solvers.model import PersonId, Problem, Roster, Shift
from solvers.model.goals import (
    CHANGES,
    COMFORT,
    COST,
    HEADCOUNT,
    HOURS,
    IMPOSITION,
    LATER_SHIFTS,
    LEAVE_WISHES,
    MOVES,
    OVERTIME,
    SHIFTS,
    SHORTAGE,
    SURPLUS,
)

FROZEN = "frozen"


def team_of(problem: Problem, roster: Roster) -> TeamRecords:
    worked: dict[PersonId, list[Shift]] = defaultdict(list)
    for duty in roster:
        worked[duty.person].append(duty.shift)
    team = TeamRecords(problem)
    team.records.update({person.id: WorkRecord(team, person, worked[person.id]) for person in problem.people})
    return team


def person_violations(
    record: WorkRecord, goals: dict[str, float], *, hard_only: bool = False
) -> Iterator[Violation]:
    """What the person's line breaks. The weight of each soft breach is added to `goals`.

    With `hard_only`, weighted rules are passed over.
    """
    who = record.person.id
    for breach in record.of_line.once("overlap", lambda: list(check_overlap(record))):
        yield Violation(who, breach.day, "no_overlap", True, breach.amount, breach.detail)
    for rule in record.person.rules:
        weight = (rule.weight or 1.0) if rule.name in FAIRNESS else rule.weight
        if (hard_only and weight is not None) or not (breaches := breaches_of(record, rule)):
            continue
        articles = articles_by_day(record, rule, breaches)
        for breach in breaches:
            if weight is not None:
                goals[rule.name] += weight * breach.amount
            if breach.listed:
                found = breach.amount, breach.detail, articles.get(breach.day)
                yield Violation(who, breach.day, rule.name, weight is None, *found)
    for request in record.person.requests:
        if detail := fault(record, request):
            detail = f"{detail[:-1]} ({request.source})." if request.source else detail
            if request.kind in HARD_KINDS:
                yield Violation(who, request.day, request.kind, True, 1, detail)
            else:
                goals[request.goal] += request.weight * (len(clashes(record, request)) if request.span else 1)
                wish = "leave" if request.goal == LEAVE_WISHES else request.kind
                yield Violation(who, request.day, f"{wish}_wish", False, 1, detail)
    if record.person.mobility:
        goals[MOVES] += price_of_moves(record)
        yield from mobility_violations(record)
    if further := burden(record):
        goals[CHANGES] += further
    for expected in departures(record):
        goals[CHANGES] += expected.price
        if expected.is_frozen:
            yield Violation(who, expected.day, FROZEN, True, 1, "Departs from a frozen day.")


def hard_violations(record: WorkRecord) -> Iterator[Violation]:
    return (each for each in person_violations(record, defaultdict(float), hard_only=True) if each.is_hard)


def _tally(record: WorkRecord) -> Tally:
    shifts, planned = record.planned_shifts, record.calendar.planned
    wishes = [ask for ask in record.person.requests if ask.kind not in HARD_KINDS and ask.day in planned]
    return Tally(
        shifts=len(shifts),
        nights=sum(shift.kind == "night" for shift in shifts),
        weekends=len(record.weekends(shifts)),
        exertion=sum(shift.exertion for shift in shifts),
        wishes=len(wishes),
        wishes_met=sum(not fault(record, wish) for wish in wishes),
    )


def _pay_goals(record: WorkRecord) -> tuple[float, float]:
    """The cost of all the line's weeks, and their hours of overtime."""

    def find() -> tuple[float, float]:
        days = [day for week in pay_weeks(record) for day in week]
        return float(total(day.cost for day in days)), float(total(day.overtime for day in days)) / 60

    return record.of_line.once("pay goals", find)


def cost_of(problem: Problem, roster: Roster) -> float:
    """The roster's value in the goal `COST`, with nothing checked."""
    records = (record for record in team_of(problem, roster).records.values() if not record.left_out)
    return sum(_pay_goals(record)[0] for record in records)


def check(problem: Problem, roster: Roster, *, old: bool = False) -> Report:
    """The roster's breaches, cover and pay, and the value of each goal.

    An `old` roster is taken as it was worked: any times, any role, and split shifts.
    """
    return _check(problem, tuple(roster), old)


@lru_cache(maxsize=4)  # the steps of one plan hand the same roster on
def _check(problem: Problem, roster: Roster, old: bool) -> Report:
    violations = [] if old else [*unsound(problem, roster), *contract_share_breaches(problem, roster)]
    goals: dict[str, float] = defaultdict(float)
    records = [record for record in team_of(problem, roster).records.values() if not record.left_out]
    for record in records:
        violations += person_violations(record, goals)
        cost, overtime = _pay_goals(record)
        goals[COST] += cost
        goals[IMPOSITION] += imposition(record)
        goals[OVERTIME] += overtime
        goals[HOURS] += sum(shift.paid_minutes for shift in record.shifts) / 60
        goals[SHIFTS] += len(record.shifts)
        goals[LATER_SHIFTS] += len(record.shifts) - len(record.planned_shifts)
        goals[COMFORT] += discomfort(record)
        goals[HEADCOUNT] += record.person.optional
    cover = cover_by_role(problem, roster)
    goals[SHORTAGE] += sum(role.shortage for role in cover.values())
    goals[SURPLUS] += sum(role.surplus for role in cover.values())
    tallies = {record.person.id: record.of_line.once("tally", partial(_tally, record)) for record in records}
    return Report(tuple(violations), cover, payslips(records), tallies, dict(goals))
