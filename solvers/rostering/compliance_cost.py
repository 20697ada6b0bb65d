"""What it costs today's team to end the breaches of the law in today's roster."""

from collections.abc import Collection
from dataclasses import replace
from decimal import Decimal
from functools import reduce

from schemas.results.timeline import POSTED
from solvers.checker.cover import cover_by_role
from solvers.checker.judge import check
from solvers.model import Person, PersonId, Problem, Roster
from solvers.problems.department import Department
from solvers.problems.department_problems import planned_cover
from solvers.problems.posted_days import PostedDays
from solvers.problems.team import mean_rate
from solvers.problems.timeline import Timeline
from solvers.rostering.break_times import place_breaks
from solvers.rostering.costs import cents, exact, total
from solvers.rostering.plan import NOISE, ROUGH_GAP, Plan, Solver, cut_short, followed_by
from solvers.rostering.proposal import optimized_problem
from solvers.rostering.replanning import unfrozen

Breached = tuple[PersonId | None, str]  # who breaks which rule

_BREAKS = "required_breaks"
_DAYS_IT_STANDS = 31  # as long as a workforce plan, with which it is worked out anew


def compliance_cost(
    department: Department, solver: Solver, current: Plan, optimized: Plan
) -> tuple[Decimal | None, Plan]:
    """The best lawful roster, less the best one in which people may go on breaking what they break today.

    Both start from today's roster. An hour of cover that only the unlawful one gives counts as an hour's pay.
    None where there is no breach, no time, or an unknown rate. The time that it takes counts to `optimized`,
    which is given back. The figure stands on later nights, while the same people break the same rules.
    """
    planned = {member.id for member in department.planned}
    breached: set[Breached] = {
        (each.person, each.rule)
        for each in current.report.violations
        if each.article and each.person in planned
    }
    if not breached or any(member.rate is None for member in department.planned):
        return None, optimized
    name, made_from = f"cost of the law, {department.name}", (breached, planned, department.horizon.days)
    if (standing := department.workings.standing(name, made_from, _DAYS_IT_STANDS)) is not None:
        return Decimal(standing), optimized
    cost, optimized = _worked_out(department, solver, current, optimized, breached)
    if cost is not None:
        department.workings.keep(name, made_from, str(cost))
    return cost, optimized


def _worked_out(
    department: Department, solver: Solver, current: Plan, optimized: Plan, breached: set[Breached]
) -> tuple[Decimal | None, Plan]:
    lack_breaks = {breach for breach in breached if breach[1] == _BREAKS}
    if not (lack_breaks and _breaks_cost_cover(department, current)):
        breached = breached - lack_breaks
    if not breached:
        return Decimal(0), optimized
    solver = replace(solver, solves_left=solver.solves_left + 2)
    if solver.is_hurried:  # the difference of two rushed solves would be chance
        return None, replace(optimized, result=optimized.result and cut_short(optimized.result))
    problem, reference = optimized_problem(_as_today(department), current)
    problem = replace(problem, people=tuple(replace(unfrozen(each), announced=()) for each in problem.people))
    lifted = replace(problem, people=tuple(_without(person, breached) for person in problem.people))
    if breached & lack_breaks:
        lifted = _without_paid_meals(lifted)
    solved = [solver.solve(lifted, reference.roster, enough=ROUGH_GAP / 2)]
    if department.proposed.days or any(e.is_frozen for p in optimized.problem.people for e in p.expected):
        solved.append(solver.solve(problem, optimized.roster, enough=ROUGH_GAP / 2))
    lawful, unlawful = solved[1].roster if solved[1:] else optimized.roster, [solved[0].roster]
    unlawful += [reference.roster] * check(lifted, reference.roster).lawful
    worths = [_worth(department, problem, roster) for roster in (lawful, *unlawful)]
    result = optimized.result and reduce(followed_by, solved, optimized.result)
    return worths[0] - min(worths), replace(optimized, result=result)


def _breaks_cost_cover(department: Department, current: Plan) -> bool:
    """Whether the breaks that today's shifts lack would add to the shortage. They would add no pay."""
    with_breaks = (
        replace(one, shift=department.menu.form_for(one.shift, one.person)) for one in current.roster
    )
    covers = cover_by_role(current.problem, place_breaks(current.problem, tuple(with_breaks)))
    return sum(cover.short_hours for cover in covers.values()) > current.report.short_hours + NOISE


def _without_paid_meals(problem: Problem) -> Problem:
    """The problem with no rule on breaks, and without the breaks that were added to meet it."""
    shifts = (
        replace(shift, breaks=tuple(each for each in shift.breaks if not (each.paid and each.name == "meal")))
        for shift in problem.shifts
    )
    people = (_without(person, {(person.id, _BREAKS)}) for person in problem.people)
    return replace(problem, people=tuple(people), shifts=tuple(shifts))


def _as_today(department: Department) -> Department:
    """With nothing announced or proposed, and the usual week as the hotel's own rows, which stay on offer."""
    given, repeated = department.given, department.repeated
    usual = (replace(row, source=POSTED) for row in department.unless_absent(repeated.rows))
    own = replace(given, rows=(*given.rows, *usual), days=given.days | repeated.days)
    replanning = department.hotel.replanning.model_copy(update={"roster_is_announced": False})
    return replace(
        department,
        hotel=department.hotel.model_copy(update={"replanning": replanning}),
        timeline=Timeline(own, own, stated=department.timeline.stated, leave=department.timeline.leave),
        proposed=PostedDays(),
        refused=(),
    )


def _without(person: Person, breached: Collection[Breached]) -> Person:
    terms = (
        replace(each, rules=tuple(rule for rule in each.rules if (person.id, rule.name) not in breached))
        for each in person.terms
    )
    return replace(person, terms=tuple(terms))


def _worth(department: Department, problem: Problem, roster: Roster) -> Decimal:
    """The pay of the planned days, and an hour's pay for each hour that they leave uncovered."""
    pay = total(slip.cost for slip in check(problem, roster, old=True).pay.values()) or Decimal(0)
    short = sum(cover.short_hours for cover in planned_cover(department, problem, roster).values())
    rate = mean_rate((member.rate, member.contract.hours) for member in department.planned) or 0
    return pay + cents(exact(short * rate * (1 + department.hotel.pay.on_costs)))
