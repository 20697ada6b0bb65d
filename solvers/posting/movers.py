"""Someone who changes department is one person, whose rest and limits span both."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace

from solvers.model import Person, PersonId, Place


def movers(teams: Mapping[Place, Sequence[Person]]) -> dict[tuple[str, PersonId], dict[Place, Person]]:
    """Those who are in several of a hotel's departments, by the hotel and their id, as each knows them."""
    found: dict[tuple[str, PersonId], dict[Place, Person]] = defaultdict(dict)
    for place, people in teams.items():
        for person in () if place.is_agency else people:
            found[place.hotel, person.id][place] = person
    return {key: places for key, places in found.items() if len(places) > 1}


def whole_person(parts: Sequence[Person]) -> Person:
    """The person with, on each day, the terms of the department that then employs them."""
    terms = []
    for since in sorted({each.since for part in parts for each in part.terms}):
        held = [part.on(since) for part in parts]
        terms.append(replace(next((each for each in held if each.employed), held[0]), since=since))
    return replace(
        max(parts, key=lambda part: len(part.ledger.every_shift)),
        terms=tuple(terms),
        requests=tuple(dict.fromkeys(ask for part in parts for ask in part.requests if ask.is_absence)),
        expected=(),
        mobility=None,
    )
