"""What may follow what"""

from collections.abc import Iterator
from itertools import product
from typing import cast

from solvers.checker.record import Breach, Check, WorkRecord
from solvers.model import Rule, Shift

_DAWN = 6 * 60  # a night shift that starts before this comes before its own day's morning


def _neighbours(record: WorkRecord) -> Iterator[tuple[Shift, Shift]]:
    """The last shift of a day, and the first of the planned day after it."""
    for day, shifts in record.by_day.items():
        if day >= 0 and (before := record.on(day - 1)):
            yield before[-1], shifts[0]


def check_successions(record: WorkRecord, rule: Rule) -> Iterator[Breach]:
    forbidden = set(cast(tuple[tuple[str, str], ...], rule.value))
    for before, after in _neighbours(record):
        if not forbidden.isdisjoint(product(record.team.labels_of(before), record.team.labels_of(after))):
            yield Breach(after.day, 1, f"{after.name} may not follow {before.name}.")


def check_rotation(record: WorkRecord, rule: Rule) -> Iterator[Breach]:
    def place(shift: Shift) -> int:
        if shift.kind == "night" and shift.start < record.calendar.midnight(shift.day) + _DAWN:
            return -1
        return ("morning", "afternoon", "night").index(shift.kind)

    for before, after in _neighbours(record):
        if place(after) < place(before):
            yield Breach(after.day, 1, f"{after.name} after {before.name} rotates backward.")


CHECKS = (
    Check("forbidden_successions", "pair", check_successions, "a forbidden succession"),
    Check("forward_rotation", "backward step", check_rotation, "forward rotation"),
)
