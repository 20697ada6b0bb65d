"""Adds a shift to relieve breaks where that is cheap, as for someone whose contract hours are unfilled."""

import math
from collections.abc import Callable, Iterator
from functools import cache

from solvers.checker.judge import check, team_of
from solvers.checker.record import WorkRecord
from solvers.checker.report import Report
from solvers.checker.trials import Findings
from solvers.engine.quiet_breaks import at_quiet_times
from solvers.model import Duty, Person, PersonId, Problem, Result, Roster, Shift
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
    worth, price_of, tried = RELIEF_HOURS * hour_price(problem.people), _pricing(problem, roster), set[Duty]()
    while True:
        lines = {who: tuple(one for one in roster if one.person == who) for who in report.pay}
        hopes = {
            added: round(most * stage[COST] - price_of(lines[added.person], added), 6)
            for most, added in _candidates(problem, roster, report, worth)
            if added not in tried
        }
        # The best bargain first, or a casual would be paid for what unfilled contract hours could do.
        for added in sorted((each for each in hopes if hopes[each] >= 0), key=lambda each: -hopes[each]):
            tried.add(added)
            after = check(problem, trial := at_quiet_times(problem, (*roster, added)))
            gain = (report.unrelieved_hours - after.unrelieved_hours) * worth * stage[COST]
            is_worth_it = gain > NOISE and after.score(stage) - report.score(stage) <= gain
            if is_worth_it and _is_no_worse(problem, after, report):
                roster, report = trial, after
                break
        else:
            return result if roster is result.roster else with_roster(result, problem, roster, report)


def _pricing(problem: Problem, roster: Roster) -> Callable[[Roster, Duty], float]:
    """What a duty adds to its person's line in the main stage. Infinite if it breaks a hard rule."""
    stage, team = problem.goals[problem.main_stage], team_of(problem, roster)

    @cache
    def standing(who: PersonId, line: Roster) -> tuple[Problem, Findings]:
        person = team.records[who].person
        return problem.alone(person), Findings.of(WorkRecord(team, person, (one.shift for one in line)))

    @cache
    def price_of(line: Roster, added: Duty) -> float:
        (alone, findings), longer = standing(added.person, line), (*line, added)
        if findings.has_a_new_hard_breach(WorkRecord(team, alone.people[0], (one.shift for one in longer))):
            return math.inf  # as most do, and this is the quickest way to see it
        after = check(alone, longer)
        return after.score(stage) - check(alone, line).score(stage) if after.lawful else math.inf

    return price_of


def _is_no_worse(problem: Problem, new: Report, old: Report) -> bool:
    """Lawful, with no earlier goal and no further wish given up."""
    earlier = ({SHORTAGE: 1.0}, *problem.goals[: problem.main_stage])
    is_held = all(new.score(stage) <= old.score(stage) + NOISE for stage in earlier)
    return new.lawful and is_held and new.unmet_wishes <= old.unmet_wishes


def _candidates(
    problem: Problem, roster: Roster, report: Report, worth: float
) -> Iterator[tuple[float, Duty]]:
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
                    yield most, Duty(person.id, role, shift, shift.middle_break_starts)


def _least_price(person: Person, shift: Shift, rostered_hours: float) -> float:
    """The plain pay beyond the week's contract, and the price of the change."""
    days = (each for each in person.expected if each.day == shift.day)
    change = sum(each.price * ((each.shift != shift.key) - (each.shift is not None)) for each in days)
    if (pay := person.on(shift.day).pay) is None:
        return change
    unfilled = max(pay.contract_minutes / 60 - rostered_hours, 0)
    return change + pay.hourly_rate * max(shift.paid_minutes / 60 - unfilled, 0)
