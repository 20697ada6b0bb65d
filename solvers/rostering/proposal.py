"""`optimized`: the best roster for today's people and contracts, moving as little as is worth while."""

from collections.abc import Callable, Collection
from dataclasses import replace

from schemas.errors import InnshiftError
from solvers.checker.judge import check, cost_of
from solvers.checker.report import Report
from solvers.engine.one_person import lawful_alone
from solvers.model import Person, Problem, Result, Role, Roster, ShiftKey
from solvers.model.goals import COMFORT, COST
from solvers.posting.differences import PersonDay
from solvers.problems.comfort_prices import with_habits
from solvers.problems.department import Department
from solvers.problems.department_problems import staff_problem, with_ledgers
from solvers.problems.relaxed_minimums import with_room_for_absences
from solvers.rostering.break_relief import with_cheap_relief
from solvers.rostering.break_times import keep_break_times
from solvers.rostering.changes import Change, changes_from
from solvers.rostering.current import carried_shifts, refused_days, with_announced_days
from solvers.rostering.plan import (
    CLEAR_GAIN,
    GAP,
    NOISE,
    OPTIMIZED,
    ROUGH_GAP,
    Plan,
    Solver,
    check_new,
    followed_by,
    with_roster,
)
from solvers.rostering.replanning import Reference, held_to, reference_of, unfrozen
from solvers.rostering.shortage_spread import with_shortage_spread
from solvers.rostering.wishes import meet_wishes
from solvers.workings import Workings


def optimize(department: Department, solver: Solver, current: Plan) -> tuple[Plan, list[Change]]:
    problem, reference = optimized_problem(department, current)
    problem, result = replan(
        problem, reference.roster, solver, reference.steady, department.workings, department.name
    )
    roster = keep_break_times(problem, result.roster, reference.steady)
    report = check_new(problem, roster, f"{department.name} {OPTIMIZED}")
    plan = Plan(OPTIMIZED, problem, roster, report, department.planned, replace(result, roster=roster))
    return plan, changes_from(reference, problem, roster, report)


def optimized_problem(
    department: Department, current: Plan, widen: Callable[[Problem], Problem] = lambda problem: problem
) -> tuple[Problem, Reference]:
    """The department's staff with their ledgers, their comfort and the days that they expect.

    In a pool, `widen` adds their work elsewhere.
    """
    people = with_habits(department, with_ledgers(department, department.planned, department.history))
    problem = with_room_for_absences(staff_problem(department, people, carried_shifts(department, current)))
    problem, reference = reference_of(department, widen(problem), refused_days(department, current))
    return held_to(with_announced_days(department, problem), reference), reference


def replan(
    problem: Problem,
    start: Roster,
    solver: Solver,
    posted: Collection[PersonDay],
    workings: Workings,
    title: str,
) -> tuple[Problem, Result]:
    """Solves any problem of staff from the roster that they expect, and returns it as it was solved.

    That roster stays whole if it is lawful, unless another covers more or saves the price of its changes.
    The `posted` days, and those proposed before, change only for a clear gain besides.
    """
    try:
        result = _solve_from(problem, start, solver, posted)
    except InnshiftError:
        if not any(each.is_frozen for person in problem.people for each in person.expected):
            raise
        # A rule on the whole team leaves no roster with the frozen days, so their changes are only priced.
        problem = replace(problem, people=tuple(map(unfrozen, problem.people)))
        result = _solve_from(problem, start, solver, posted)
    result = with_shortage_spread(problem, meet_wishes(problem, result, solver, workings, title))
    return problem, with_cheap_relief(problem, result)


def _solve_from(problem: Problem, start: Roster, solver: Solver, posted: Collection[PersonDay]) -> Result:
    """One solve is enough, unless it changes posted days and covers them no better.

    Then the new days are planned by themselves, to see whether those changes bring a clear gain.
    """
    whole = _to_the_last_change(problem, start, solver)
    if _worked_on(start, posted) == _worked_on(whole.roster, posted):
        return _if_better(problem, start, whole, bool(posted) and _follows_a_change(problem))
    report, ends = check(problem, whole.roster), problem.calendar.midnight(max(day for _, day in posted))
    if _short_hours(report, ends) < _short_hours(check(problem, start), ends) - NOISE:
        return whole
    held = _with_posted_frozen(problem, start, posted)
    try:
        new_days = _to_the_last_change(held, start, solver, ROUGH_GAP)
    except InnshiftError:  # a rule on the whole team needs a posted day changed
        return whole
    steady = _if_better(held, start, new_days, _follows_a_change(held)).roster
    if not _is_clearly_better(problem, report, before := check(problem, steady), False, CLEAR_GAIN):
        whole = with_roster(whole, problem, steady, before)
    return followed_by(whole, new_days)


def _worked_on(roster: Roster, days: Collection[PersonDay]) -> set[tuple[PersonDay, Role, ShiftKey]]:
    return {(day, one.role, one.shift.key) for one in roster if (day := (one.person, one.shift.day)) in days}


def _short_hours(report: Report, until: int) -> float:
    return sum(gap.hours for cover in report.cover.values() for gap in cover.gaps if gap.end <= until)


def _with_posted_frozen(problem: Problem, start: Roster, posted: Collection[PersonDay]) -> Problem:
    """The problem with the posted days frozen.

    Someone who cannot lawfully keep all their posted days is left free.
    """
    breaching = {each.person for each in check(problem, start).hard_violations}

    def held(person: Person) -> Person:
        expected = (
            replace(each, is_frozen=True) if each.is_first and (person.id, each.day) in posted else each
            for each in person.expected
        )
        frozen = replace(person, expected=tuple(expected))
        return frozen if person.id not in breaching or lawful_alone(problem, frozen) else person

    return replace(problem, people=tuple(map(held, problem.people)))


def _follows_a_change(problem: Problem) -> bool:
    """Whether someone has a day with no first choice, as their usual one no longer fits their line."""
    return any(
        {each.day for each in person.expected} != {each.day for each in person.expected if each.is_first}
        for person in problem.people
    )


def _to_the_last_change(problem: Problem, start: Roster, solver: Solver, enough: float = GAP) -> Result:
    """Solves closely enough to tell one change.

    A solve that may stop a whole change short of its bound could leave a needless one in.
    """
    price = max((each.price for person in problem.people for each in person.expected), default=0)
    gap = price / max(cost_of(problem, start), 1) / 2
    return solver.solve(problem, start, gap=min(GAP, gap or GAP), enough=enough)


def _if_better(problem: Problem, start: Roster, result: Result, for_comfort: bool) -> Result:
    """The result, or else `start` where everyone expects that roster and no other is clearly better."""
    expects = {(person.id, each.day) for person in problem.people for each in person.expected}
    if any((p.id, day) not in expects for p in problem.people for day in problem.calendar.planned):
        return result
    # Nobody may expect anything of the days that complete the week, so those are taken from the solve.
    start = tuple(one for one in start if (one.person, one.shift.day) in expects)
    start += tuple(one for one in result.roster if (one.person, one.shift.day) not in expects)
    before = check(problem, start)
    if before.lawful and not _is_clearly_better(
        problem, check(problem, result.roster), before, for_comfort, 0.0
    ):
        return with_roster(result, problem, start, before)
    return result


def _is_clearly_better(
    problem: Problem, new: Report, old: Report, for_comfort: bool, least_gain: float
) -> bool:
    """Whether a roster gains enough to be worth its changes.

    Comfort counts only `for_comfort`. A gain below `least_gain` is lost in the error of the forecast.
    """
    for stage in problem.goals:
        if COST in stage:
            stage = {goal: weight for goal, weight in stage.items() if for_comfort or goal != COMFORT}
            return old.score(stage) - new.score(stage) > least_gain * old.score(stage) + NOISE
        if abs(gain := old.score(stage) - new.score(stage)) > NOISE:
            return gain > 0
    return False
