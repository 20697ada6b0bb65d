"""An absence never contradicts a rule. Where it would, the rules that ask for work give way."""

from collections.abc import Iterator
from dataclasses import replace

from solvers.engine.one_person import lawful_alone
from solvers.model import Person, Problem, Rule

_EXACT = ("days_per_week", "hours_per_week", "days_in_plan", "hours_in_plan")
_ASKING_FOR_WORK = (
    *_EXACT,
    *(f"min_{name}" for name in _EXACT),
    *("min_days_in_a_row", "min_nights_in_a_row", "max_days_off_in_a_row", "min_days_between_days_off"),
)


def with_room_for_absences(problem: Problem) -> Problem:
    """The problem, with the rules that ask for work relaxed where they must be.

    Such a rule becomes a weighted one, only for a person whose absences alone leave no lawful line.
    """
    return replace(problem, people=tuple(_with_room(problem, person) for person in problem.people))


def _with_room(problem: Problem, person: Person) -> Person:
    present = tuple(ask for ask in person.requests if not ask.is_absence)
    is_away = present != person.requests or not all(terms.employed for terms in person.terms)
    is_asked = any(rule.name in _ASKING_FOR_WORK and rule.weight is None for rule in person.rules)
    if not (is_away and is_asked) or lawful_alone(problem, person):
        return person
    always = tuple(replace(terms, employed=True) for terms in person.terms)
    if not lawful_alone(problem, replace(person, requests=present, terms=always)):
        return person  # the rules contradict one another, which the solve will explain
    terms = (
        replace(each, rules=tuple(new for rule in each.rules for new in _eased(rule)))
        for each in person.terms
    )
    return replace(person, terms=tuple(terms))


def _eased(rule: Rule) -> Iterator[Rule]:
    if rule.weight is not None or rule.name not in _ASKING_FOR_WORK:
        yield rule
    elif rule.name in _EXACT:
        yield replace(rule, name=f"max_{rule.name}")
        yield replace(rule, name=f"min_{rule.name}", weight=1.0)
    else:
        yield replace(rule, weight=1.0)
