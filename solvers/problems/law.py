"""A person's terms under the hotel's law: the rules for their age, and the article behind each rule."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date

import polars as pl

from schemas.horizon import Horizon
from schemas.law.provisions import legal_rules
from schemas.law.strictness import stricter_rule
from schemas.public_holidays import holidays_of
from schemas.settings.hotel import HotelSettings
from schemas.settings.rules import RULE_NAMES, RulesSettings
from solvers.model import Person, Rule, Terms
from solvers.problems.rule_layers import rule_from

# Terms that ended before the first week and the one before it bind nothing.
_DAYS_BACK = 14
_SATURDAY = 5


def with_articles(
    rules: Sequence[Rule],
    law: str | None,
    department: str,
    age: int | None = None,
    is_school_day: bool = False,
) -> tuple[Rule, ...]:
    legal = legal_rules(law, department, age, is_school_day) if law else {}
    return tuple(replace(rule, law=legal.get(rule.name)) for rule in rules)


def with_ages(
    people: Sequence[Person],
    staff: pl.DataFrame | None,
    hotel: HotelSettings,
    department: str,
    horizon: Horizon,
) -> list[Person]:
    """The people under the rules for their age. Their dates of birth go no further than this."""
    if staff is None or not (hotel.under_age or hotel.on_school_days):
        return list(people)
    born = dict(staff.select("employee_id", "birth_date").drop_nulls().iter_rows())
    return [
        replace(person, terms=_terms_by_age(person.terms, born.get(person.id), hotel, department, horizon))
        for person in people
    ]


def _terms_by_age(
    terms: Sequence[Terms], born: date | None, hotel: HotelSettings, department: str, horizon: Horizon
) -> tuple[Terms, ...]:
    """The terms with the rules of the person's age laid over them, and cut wherever those change."""
    birthdays = (
        {age: horizon.day_of(_birthday(born, age)) for age in (*hotel.under_age, *hotel.on_school_days)}
        if born
        else {}
    )
    birthdays = {age: day for age, day in birthdays.items() if day > -_DAYS_BACK}
    if not birthdays:
        return tuple(terms)
    first = min(terms[0].since, -_DAYS_BACK)
    near = (day for day in birthdays.values() if day < horizon.days + _DAYS_BACK)
    pupil_until = max((birthdays.get(age, first) for age in hotel.on_school_days), default=first)
    school = _school_days(hotel, horizon, range(first, min(pupil_until, horizon.days + _DAYS_BACK)))
    edges = school ^ {day + 1 for day in school}
    cut = []
    for since in sorted({first, *near, *edges, *(each.since for each in terms[1:])}):
        own = next((each for each in reversed(terms) if each.since <= since), terms[0])
        ages = sorted((age for age, day in birthdays.items() if since < day), reverse=True)
        rules = own.rules
        for age in ages:
            for table in (hotel.under_age, hotel.on_school_days)[: 1 + (since in school)]:
                rules = _tightened(rules, table[age]) if age in table else rules
        rules = with_articles(rules, hotel.law, department, ages[-1] - 1 if ages else None, since in school)
        cut.append(replace(own, rules=rules, since=since))
    return tuple(cut)


def _school_days(hotel: HotelSettings, horizon: Horizon, days: range) -> set[int]:
    public = holidays_of(hotel)
    return {
        day
        for day in days
        if (when := horizon.date_of(day)).weekday() < _SATURDAY
        and when not in public
        and not any(first <= when <= last for first, last in hotel.holidays.school)
    }


def _birthday(born: date, age: int) -> date:
    try:
        return born.replace(year=born.year + age)
    except ValueError:  # born on 29 February
        return date(born.year + age, 3, 1)


def _tightened(rules: tuple[Rule, ...], young: RulesSettings) -> tuple[Rule, ...]:
    if young.required_breaks:  # theirs is a real break, whatever the adults on the shift do
        rules = tuple(rule for rule in rules if rule.name != "on_call_breaks")
    for name in RULE_NAMES:
        if (rule := rule_from(name, getattr(young, name), young.weights.get(name, "hard"))) is None:
            continue
        is_limit = name == "required_breaks" or not isinstance(rule.value, tuple)
        alike = [each for each in rules if is_limit and (each.name, each.weight) == (name, rule.weight)]
        value = stricter_rule(name, alike[0].value, rule.value) if alike else rule.value
        rules = (*(each for each in rules if each not in alike), replace(rule, value=value))
    return rules
