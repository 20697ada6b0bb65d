"""Keeps one person from bearing a proposal: each further change to their line has a higher price.

The changes are counted from the roster in force. Counted from last night's proposal, they would start again
from nothing every night.
"""

import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace

from solvers.model import Burden, Expected, Person, ShiftKey

# The price rises once the changes pass each of these parts of the person's shifts. With more steps, a change
# would cost more than a shift's pay, and shifts that nobody needs would stay.
_STEPS = (1 / 4, 1 / 2)


def with_counted_days(
    person: Person, expected: Sequence[Expected], in_force: Mapping[int, ShiftKey | None]
) -> tuple[Expected, ...]:
    """What the person expects, with the days in force that it is a burden to change.

    A further shift is no burden to someone who has no contract hours.
    """
    days = list(expected)
    for day, shift in in_force.items():
        if shift or ((pay := person.on(day).pay) and pay.contract_minutes):
            same = (place for place, each in enumerate(days) if each.day == day and each.shift == shift)
            if (place := next(same, None)) is None:
                days.append(Expected(day, shift, is_first=False, is_counted=True))
            else:
                days[place] = replace(days[place], is_counted=True)
    return tuple(days)


def burden_of(in_force: Collection[ShiftKey | None], borne: int, price: float) -> Burden | None:
    """`borne` is how many of the person's coming days have been changed and posted already."""
    if not (shifts := sum(map(bool, in_force))) or not price:
        return None
    return Burden(tuple(max(math.ceil(step * shifts) - borne, 0) for step in _STEPS), price)
