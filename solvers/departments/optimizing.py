"""`optimized`: the best roster for today's people and contracts, moving as little as is worth while."""

from dataclasses import replace

from solvers.checker import Report, check
from solvers.departments.changes import Change, changes_from
from solvers.departments.current import carried_shifts
from solvers.departments.department import Department
from solvers.departments.plan import GAP, OPTIMIZED, Plan, Solver, check_new
from solvers.departments.pricing import price
from solvers.departments.replanning import Posting, held_to, posting_of
from solvers.departments.rest_of_week import leave_room
from solvers.problem import COST, Problem, Result, Roster

_NOISE = 1e-6


def optimize(department: Department, solver: Solver, current: Plan) -> tuple[Plan, list[Change]]:
    people = department.with_history(department.planned, department.history)
    problem = department.problem(people, carried_shifts(department, current))
    if posting := posting_of(department, problem):
        problem = held_to(problem, posting, department.hotel.replanning.frozen_days)
        result = solver.solve(problem, start=posting.roster, gap=_gap(posting))
    else:
        result = solver.solve(problem, start=current.roster)
    roster, paced = leave_room(problem, result.roster)
    if paced and not check(problem, roster).lawful:  # a rule on the whole team forbids the handovers
        roster, paced = result.roster, frozenset()
    if posting and posting.can_stand and not _is_clearly_better(problem, roster, posting.roster):
        roster = posting.roster
    report = check_new(problem, roster, f"{department.name} {OPTIMIZED}")
    if roster != result.roster:
        result = _with_roster(result, problem, roster, report)
    team = tuple(price(department.planned, problem, report))
    changes = changes_from(posting, problem, roster, report, paced) if posting else []
    return Plan(OPTIMIZED, problem, roster, report, team, result), changes


def _gap(posting: Posting) -> float:
    """A solve that may stop a whole change short of its bound could leave a needless one in."""
    if posting.can_stand or not posting.price:
        return GAP
    return min(GAP, posting.price / max(posting.report.goals.get(COST, 0), 1) / 2)


def _is_clearly_better(problem: Problem, roster: Roster, posted: Roster) -> bool:
    """The posted roster was itself only solved to within the gap, so a gain that small is no news."""
    new, old = check(problem, roster), check(problem, posted)
    for stage in problem.goals:
        gain = old.score(stage) - new.score(stage)
        if COST in stage:
            return gain > GAP * old.score(stage) + _NOISE
        if abs(gain) > _NOISE:
            return gain > 0
    return False


def _with_roster(result: Result, problem: Problem, roster: Roster, report: Report) -> Result:
    """The solve's result, for a roster that has been put in place of its own. The bound still holds."""
    objective = report.score(problem.goals[problem.main_stage])
    lost_proof = result.status == "optimal" and objective > result.objective + _NOISE * max(objective, 1)
    status = "feasible" if lost_proof else result.status
    return replace(result, roster=roster, objective=objective, status=status)
