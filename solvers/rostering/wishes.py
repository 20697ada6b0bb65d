"""Wishes that cost no cover and no pay are met, even if that takes a few changes or some comfort."""

from dataclasses import astuple, replace

from schemas.settings.rules import FAIRNESS
from solvers.checker.judge import check
from solvers.checker.requests import HARD_KINDS
from solvers.model import Person, Problem, Result
from solvers.model.goals import SHIFTS, without_steering
from solvers.problems.comfort_prices import TIE_BREAK_WEIGHT
from solvers.problems.goals import free_wishes
from solvers.rostering.plan import NOISE, Solver, cut_short, with_roster

# What a wish of weight 1 may take: a swap of two days between two people is four changes.
_MOST_CHANGES, _MOST_DISCOMFORTS = 5, 4
_WISHES_NOT_TO_WORK = {"day_off_wish", "leave_wish", "avoid_shift_wish"}


def meet_wishes(problem: Problem, result: Result, solver: Solver) -> Result:
    """Solves again with the pay held, and the wishes and weighted rules priced above the rest."""
    asked = {ask.goal for person in problem.people for ask in person.requests if ask.kind not in HARD_KINDS}
    asked |= {
        rule.name
        for person in problem.people
        for rule in person.rules
        if rule.weight not in (None, TIE_BREAK_WEIGHT)
    }
    wishes = {goal: 1.0 for goal in free_wishes(problem.goals) if goal in asked}
    if not wishes or not (price := _wish_price(problem)):
        return result
    before, main = check(problem, result.roster), problem.last_decisive_stage
    frozen = {
        (person.id, each.day) for person in problem.people for each in person.expected if each.is_frozen
    }
    soft = (each for each in before.violations if not each.is_hard and each.rule not in FAIRNESS)
    unmet = {each.rule for each in soft if (each.person, each.day) not in frozen}
    if not unmet and not before.score(dict.fromkeys(wishes.keys() & FAIRNESS, 1.0)):
        return result
    if solver.is_hurried:
        return cut_short(result)
    pay = without_steering(problem.goals[main])
    # A needless shift is the easiest cure for a lone day off, so none is added unless a wish may need it.
    held = (*problem.goals[:main], pay, *[{SHIFTS: 1.0}] * (unmet <= _WISHES_NOT_TO_WORK))
    goals = (*held, {**problem.goals[main], **dict.fromkeys(wishes, price)}, *problem.goals[main + 1 :])
    enough = price / 2 / max(result.objective, price)  # any nearer its bound, and no wish is left to meet
    people = tuple(_spared_lone_nights(person, price) for person in problem.people)
    wished, after = solver.polish(
        problem, replace(problem, goals=goals, people=people), result, len(held), enough
    )
    if after.score(wishes) < before.score(wishes) - NOISE:
        return wished
    return with_roster(wished, problem, result.roster, before) if wished.status == "time limit" else result


def _spared_lone_nights(person: Person, wish_price: float) -> Person:
    """One person's wish is not worth a lone night in the line that a colleague already has."""
    if not (person.burden and person.comfort and person.comfort.lone_night):
        return person
    return replace(person, comfort=replace(person.comfort, lone_night=person.comfort.lone_night + wish_price))


def _wish_price(problem: Problem) -> float:
    change = max((each.price for person in problem.people for each in person.expected), default=0.0)
    discomfort = max(
        (max(astuple(person.comfort)) for person in problem.people if person.comfort), default=0.0
    )
    return _MOST_CHANGES * change + _MOST_DISCOMFORTS * discomfort
