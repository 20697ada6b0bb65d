"""Wishes that cost no cover and no pay are met, even if that takes a few changes or some comfort."""

import math
from dataclasses import astuple, replace
from datetime import timedelta

from schemas.settings.rules import FAIRNESS
from solvers.checker.judge import check
from solvers.checker.report import Report, Violation
from solvers.checker.requests import HARD_KINDS
from solvers.model import Person, Problem, Result, Roster
from solvers.model.goals import SHIFTS, without_steering
from solvers.problems.comfort_prices import TIE_BREAK_WEIGHT
from solvers.problems.goals import free_wishes
from solvers.rostering.plan import NOISE, Solver, cut_short, with_roster
from solvers.workings import Workings

# What a wish of weight 1 may take: a swap of two days between two people is four changes.
_MOST_CHANGES, _MOST_DISCOMFORTS = 5, 4
_DAYS_BETWEEN_TRIES, _MORE_ROOM_HOURS, _SHIFT_HOURS = 7, 3, 8
_WISHES_NOT_TO_WORK = {"day_off_wish", "leave_wish", "avoid_shift_wish"}


def meet_wishes(
    problem: Problem, result: Result, solver: Solver, workings: Workings | None = None, title: str = ""
) -> Result:
    """Solves again with the pay held, and the wishes and weighted rules priced above the rest.

    One that could not be met is tried again after a week, or as soon as its day has more room.
    """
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
    workings, name = workings or Workings(), f"unmet wishes, {title}"
    tried = workings.standing(name, None, _DAYS_BETWEEN_TRIES) or {}
    room = _room_for(problem, result.roster, before)
    is_hopeless = all(hours < tried.get(wish, -math.inf) + _MORE_ROOM_HOURS for wish, hours in room.items())
    if is_hopeless and not before.score(dict.fromkeys(wishes.keys() & FAIRNESS, 1.0)):
        return result
    unmet = {each.rule for each in _unmet(problem, before)}
    if solver.is_hurried:
        return cut_short(result)
    pay = without_steering(problem.goals[main])
    # A needless shift is the easiest cure for a lone day off, so none is added unless a wish may need it.
    held = (*problem.goals[:main], pay, *[{SHIFTS: 1.0}] * (unmet <= _WISHES_NOT_TO_WORK))
    goals = (*held, {**problem.goals[main], **dict.fromkeys(wishes, price)}, *problem.goals[main + 1 :])
    enough = price / max(result.objective, price)  # any nearer its bound, and no easy wish is left to meet
    people = tuple(_spared_lone_nights(person, price) for person in problem.people)
    wished, after = solver.polish(
        problem, replace(problem, goals=goals, people=people), result, len(held), enough
    )
    if after.score(wishes) >= before.score(wishes) - NOISE:
        after = before
        wished = (
            with_roster(wished, problem, result.roster, before) if wished.status == "time limit" else result
        )
    if wished.status != "time limit":
        workings.keep(name, None, _room_for(problem, wished.roster, after))
    return wished


def _unmet(problem: Problem, report: Report) -> list[Violation]:
    """The wishes and weighted rules that a roster goes against, on days that may still change."""
    frozen = {(who.id, each.day) for who in problem.people for each in who.expected if each.is_frozen}
    soft = (each for each in report.violations if not each.is_hard and each.rule not in FAIRNESS)
    return [each for each in soft if (each.person, each.day) not in frozen]


def _room_for(problem: Problem, roster: Roster, report: Report) -> dict[str, float]:
    """By unmet wish of the planned days: the role's idle hours, plus a shift for each who is off."""
    calendar, people, room = problem.calendar, {each.id: each for each in problem.people}, {}
    taken = {(one.person, one.shift.day) for one in roster}
    taken |= {(who, ask.day) for who in people for ask in people[who].requests if ask.kind in HARD_KINDS}
    for wish in _unmet(problem, report):
        if wish.person is None or (day := wish.day or 0) in calendar.unplanned:
            continue
        role, span = people[wish.person].role, (calendar.midnight(day), calendar.midnight(day + 1))
        holders = (
            who for who, each in people.items() if each.on(day).employed and role in each.on(day).roles
        )
        idle = cover.hours(cover.idle, span)[0] if (cover := report.cover.get(role)) else 0.0
        off = sum((who, day) not in taken for who in holders)
        name = f"{wish.person}, {calendar.first_date + timedelta(day)}, {wish.rule}"
        room[name] = float(idle) + _SHIFT_HOURS * off
    return room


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
