"""Each person's prices of discomfort, and the habits that their own roster shows."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace

from schemas.settings.hotel import HotelSettings
from solvers.model import Comfort, Habits, Person, PersonId, Rule, Shift, plain
from solvers.problems.department import Department
from solvers.problems.roster_rows import HISTORY_DAYS
from solvers.problems.team import FULL_TIME

_LEAST_DAYS_FOR_WEEKDAYS = 7
TIE_BREAK_WEIGHT = 0.01


def hour_price(people: Iterable[Person]) -> float:
    """The mean rate, which turns a price in hours into money."""
    rates = [pay.hourly_rate for person in people if (pay := person.on(0).pay)]
    return sum(rates) / max(len(rates), 1)


def with_comfort(person: Person, hotel: HotelSettings, rate: float) -> Person:
    """The person with the hotel's prices. A full-timer's pay does not swing with their hours."""
    settings = hotel.comfort
    if not settings.weight:
        return person
    prices = {name: getattr(settings, name) * settings.weight * rate for name in Comfort.__dataclass_fields__}
    prices["swinging_hour"] *= person.on(0).contract != FULL_TIME
    return replace(person, comfort=Comfort(**prices))


def with_habits(department: Department, people: Sequence[Person]) -> list[Person]:
    """Staff with their prices and habits. With no roster file, what was proposed shows their starts."""
    rows, proposed = defaultdict(list), department.proposed.rows(department.days)
    listed = {row.person for row in department.given.rows}
    for row in (*department.given.rows, *(row for row in proposed if row.person not in listed)):
        rows[row.person].append(row)
    weekday, days = department.horizon.first.weekday(), len(department.whole_weeks)
    nights = _fair_shares(people, days, lambda shift: shift.kind == "night")
    weekends = _fair_shares(people, days, lambda shift: (weekday + shift.day) % 7 >= 5)
    knows_weekdays = len(department.given.days) >= _LEAST_DAYS_FOR_WEEKDAYS
    rate, team = hour_price(people), []
    for person in people:
        own = rows[plain(person.id)]
        weekdays = {(weekday + row.day) % 7 for row in own if knows_weekdays and person.id in listed}
        starts = frozenset(row.start for row in own)
        habits = Habits(starts, frozenset(weekdays), nights.get(person.id), weekends.get(person.id))
        priced = with_comfort(person, department.hotel, rate)
        team.append(
            _sharing_weekends(replace(priced, habits=habits), department.hotel) if priced.comfort else person
        )
    return team


def _sharing_weekends(person: Person, hotel: HotelSettings) -> Person:
    """The person, with a light rule on sharing weekends.

    With no past to go by, the rule `fair_weekends` breaks ties, unless the settings speak of it.
    """
    is_set = hotel.rules.fair_weekends is not None or any(
        rule.name == "fair_weekends" for rule in person.rules
    )
    if is_set or person.ledger.days or not hotel.comfort.unfair_shift:
        return person
    rule = Rule("fair_weekends", True, TIE_BREAK_WEIGHT)
    return replace(person, terms=tuple(replace(terms, rules=(*terms.rules, rule)) for terms in person.terms))


def _fair_shares(people: Sequence[Person], days: int, counts: Callable[[Shift], bool]) -> dict[PersonId, int]:
    """For each person who works such shifts, how many more leave them at the mean of those in their role.

    The role is taken to need as many a day in the coming `days` as it did in the ledger's.
    """
    done = {p.id: sum(counts(s) for s in p.ledger.shifts if s.day >= -HISTORY_DAYS) for p in people}
    shares: dict[PersonId, int] = {}
    for role in {person.role for person in people}:
        peers = [person for person in people if person.role == role and done[person.id]]
        if len(peers) > 1:
            known = min(max(-person.ledger.first_known_day for person in peers), HISTORY_DAYS)
            mean = sum(done[person.id] for person in peers) / len(peers) * (known + days) / known
            shares |= {person.id: max(math.ceil(mean) - done[person.id], 0) for person in peers}
    return shares
