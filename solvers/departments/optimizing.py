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
        result = _replan(problem, posting, solver)
    else:
        result = solver.solve(problem, start=current.roster)
    roster, paced = leave_room(problem, result.roster)
    if paced and not check(problem, roster).lawful:  # a rule on the whole team forbids the handovers
        roster, paced = result.roster, frozenset()
    report = check_new(problem, roster, f"{department.name} {OPTIMIZED}")
    if roster != result.roster:
        result = _with_roster(result, problem, roster, report)
    team = tuple(price(department.planned, problem, report))
    changes = changes_from(posting, problem, roster, report, paced) if posting else []
    return Plan(OPTIMIZED, problem, roster, report, team, result), changes


def _replan(problem: Problem, posting: Posting, solver: Solver) -> Result:
    is_whole = all(
        (person.id, day) in posting.days for person in problem.people for day in range(problem.days)
    )
    if not (is_whole and posting.can_stand):
        # A solve that may stop a whole change short of its bound could leave a needless one in.
        gap = (
            min(GAP, posting.price / max(posting.report.goals.get(COST, 0), 1) / 2) if posting.price else GAP
        )
        return solver.solve(problem, start=posting.roster, gap=gap)
    result = solver.solve(problem, start=posting.roster)
    posted = check(problem, posting.roster)
    if _is_clearly_better(problem, check(problem, result.roster), posted):
        return result
    return _with_roster(result, problem, posting.roster, posted)


def _is_clearly_better(problem: Problem, new: Report, posted: Report) -> bool:
    """The posted roster was itself only solved to within the gap, so a gain that small is no news."""
    for stage in problem.goals:
        gain = posted.score(stage) - new.score(stage)
        if COST in stage:
            return gain > GAP * posted.score(stage) + _NOISE
        if abs(gain) > _NOISE:
            return gain > 0
    return False


def _with_roster(result: Result, problem: Problem, roster: Roster, report: Report) -> Result:
    """The solve's result, for a roster that has been put in place of its own. The bound still holds."""
    objective = report.score(next((stage for stage in problem.goals if COST in stage), problem.goals[0]))
    lost_proof = result.status == "optimal" and objective > result.objective + _NOISE * max(objective, 1)
    return replace(
        result, roster=roster, objective=objective, status="feasible" if lost_proof else result.status
    )
