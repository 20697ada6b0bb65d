"""Adds a shift to relieve breaks where that is cheap, as for someone whose contract hours are unfilled."""

from collections.abc import Iterator
from functools import cache

from solvers.checker.judge import check, team_of
from solvers.checker.record import WorkRecord
from solvers.checker.report import Report
from solvers.checker.trials import Findings
from solvers.engine.quiet_breaks import at_quiet_times
from solvers.model import Duty, Person, Problem, Result, Roster, Shift
from solvers.model.goals import COST, SHORTAGE
from solvers.model.problem import RELIEF_HOURS
from solvers.problems.comfort_prices import hour_price
from solvers.rostering.plan import NOISE, with_roster


def with_cheap_relief(problem: Problem, result: Result) -> Result:
    """The result with each further shift that costs at most `RELIEF_HOURS` for an hour that it relieves.

    The cost holds the prices of a change and of discomfort. Nobody is hired for it.
    """
    stage = problem.goals[problem.main_stage]
    roster, report = result.roster, check(problem, result.roster)
    if COST not in stage or not report.unrelieved_hours:
        return result
    worth = RELIEF_HOURS * hour_price(problem.people)
    team, findings = team_of(problem, roster), cache(Findings.of)
    for most, person, added in sorted(_candidates(problem, roster, report, worth), key=lambda each: -each[0]):
        own = tuple(one for one in roster if one.person == person.id)
        if any(one.shift.day == added.shift.day for one in own):
            continue
        record = team.records[person.id]
        if findings(record).has_a_new_hard_breach(WorkRecord(team, person, [*record.shifts, added.shift])):
            continue  # as most do, and this is the quickest way to see it
        alone = problem.alone(person)
        if not (line := check(alone, (*own, added))).lawful:
            continue
        if line.score(stage) - check(alone, own).score(stage) > most * stage[COST]:
            continue
        trial = at_quiet_times(problem, (*roster, added))
        after = check(problem, trial)
        gain = (report.unrelieved_hours - after.unrelieved_hours) * worth * stage[COST]
        if (
            gain > NOISE
            and after.score(stage) - report.score(stage) <= gain
            and _is_no_worse(problem, after, report)
        ):
            roster, report, team = trial, after, team_of(problem, trial)
    return result if roster is result.roster else with_roster(result, problem, roster, report)


def _is_no_worse(problem: Problem, new: Report, old: Report) -> bool:
    """Lawful, with no earlier goal and no further wish given up."""
    earlier = ({SHORTAGE: 1.0}, *problem.goals[: problem.main_stage])
    is_held = all(new.score(stage) <= old.score(stage) + NOISE for stage in earlier)
    return new.lawful and is_held and new.unmet_wishes <= old.unmet_wishes


def _candidates(
    problem: Problem, roster: Roster, report: Report, worth: float
) -> Iterator[tuple[float, Person, Duty]]:
    """Further duties that may be cheap enough, each with the most that its relief could be worth."""
    hours = {(one.person, one.shift.day): one.shift.paid_minutes / 60 for one in roster}
    team = [person for person in problem.people if person.id in report.pay]
    for role, cover in report.cover.items():
        unrelieved = list(cover.unrelieved_breaks(one for one in roster if one.role == role))
        for shift in problem.shifts if unrelieved else ():
            most = worth * sum(each.hours for each in unrelieved if each.could_lie_in(shift))
            for person in team if most and shift.is_open_to(role) else ():
                terms = person.on(shift.day)
                is_free = (person.id, shift.day) not in hours and role in terms.roles and shift.is_for(terms)
                week = next(week for week in problem.calendar.weeks if shift.day in week)
                rostered = sum(hours.get((person.id, day), 0) for day in week)
                if is_free and _least_price(person, shift, rostered) <= most:
                    yield most, person, Duty(person.id, role, shift, shift.middle_break_starts)


def _least_price(person: Person, shift: Shift, rostered_hours: float) -> float:
    """The plain pay beyond the week's contract, and the price of the change."""
    days = (each for each in person.expected if each.day == shift.day)
    change = sum(each.price * ((each.shift != shift.key) - (each.shift is not None)) for each in days)
    if (pay := person.on(shift.day).pay) is None:
        return change
    unfilled = max(pay.contract_minutes / 60 - rostered_hours, 0)
    return change + pay.hourly_rate * max(shift.paid_minutes / 60 - unfilled, 0)
