"""Judges and prices a whole roster."""

from collections import defaultdict
from collections.abc import Iterator

from schemas.settings.rules import FAIRNESS
from solvers.checker.cover import cover_by_role
from solvers.checker.pay import payslip
from solvers.checker.report import Report, Tally, Violation
from solvers.checker.requests import HARD_KINDS, fault, is_posted
from solvers.checker.soundness import contract_share_breaches, unsound
from solvers.problem import COST, HEADCOUNT, HOURS, SHORTAGE, SURPLUS, Problem, Roster, Shift
from solvers.rules.catalogue import DEFINITIONS
from solvers.rules.definition import LEAVE_WISHES, OVERTIME
from solvers.rules.families.rest import NO_OVERLAP, check_overlap
from solvers.rules.record import Record, Team


def team_of(problem: Problem, roster: Roster) -> Team:
    worked: dict[str, list[Shift]] = defaultdict(list)
    for assignment in roster:
        worked[assignment.person].append(assignment.shift)
    team = Team(problem)
    team.records.update({person.id: Record(team, person, worked[person.id]) for person in problem.people})
    return team


def _rule_violations(record: Record, goals: dict[str, float]) -> Iterator[Violation]:
    person = record.person
    for breach in check_overlap(record):
        yield Violation(person.id, breach.day, NO_OVERLAP.name, True, breach.amount, breach.detail)
    for rule in person.rules:
        weight = (rule.weight or 1.0) if rule.name in FAIRNESS else rule.weight
        for breach in DEFINITIONS[rule.name].check(record, rule):
            if weight is not None:
                goals[rule.name] += weight * breach.amount
            if breach.listed:
                yield Violation(
                    person.id, breach.day, rule.name, weight is None, breach.amount, breach.detail
                )


def _request_violations(record: Record, goals: dict[str, float]) -> Iterator[Violation]:
    for request in record.person.requests:
        if detail := fault(record, request):
            is_hard = request.kind in HARD_KINDS
            if not is_hard:
                goals[request.goal] += request.weight
            if not is_posted(request):
                wish = "leave" if request.goal == LEAVE_WISHES else request.kind
                name = request.kind if is_hard else f"{wish}_wish"
                detail = f"{detail[:-1]} ({request.source})." if request.source else detail
                yield Violation(record.person.id, request.day, name, is_hard, 1, detail)


def _tally(record: Record, unmet: int) -> Tally:
    wishes = sum(
        request.kind not in HARD_KINDS and not is_posted(request) and 0 <= request.day < record.days
        for request in record.person.requests
    )
    return Tally(
        shifts=len(record.shifts),
        nights=sum(shift.kind == "night" for shift in record.shifts),
        weekends=len(record.weekends(record.shifts)),
        exertion=sum(shift.exertion for shift in record.shifts),
        wishes=wishes,
        wishes_met=wishes - unmet,
    )


def check(problem: Problem, roster: Roster, *, old: bool = False) -> Report:
    """An `old` roster is taken as it was worked: any times, any role, and split shifts."""
    violations = [] if old else [*unsound(problem, roster), *contract_share_breaches(problem, roster)]
    goals: dict[str, float] = defaultdict(float)
    pay, tallies = {}, {}
    for person, record in team_of(problem, roster).records.items():
        if record.left_out:
            continue
        requests = list(_request_violations(record, goals))
        violations += [*_rule_violations(record, goals), *requests]
        tallies[person] = _tally(record, unmet=sum(not violation.is_hard for violation in requests))
        slip = pay[person] = payslip(record)
        goals[COST] += float(slip.cost or 0)
        goals[HOURS] += slip.rostered_hours
        goals[OVERTIME] += slip.overtime_hours
        goals[HEADCOUNT] += record.person.optional
    cover = cover_by_role(problem, roster)
    goals[SHORTAGE] += sum(role.shortage for role in cover.values())
    goals[SURPLUS] += sum(role.surplus for role in cover.values())
    return Report(tuple(violations), cover, pay, tallies, dict(goals))
