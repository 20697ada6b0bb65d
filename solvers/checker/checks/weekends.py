"""Weekends"""

from collections.abc import Iterator
from typing import cast

from solvers.checker.record import Breach, Check, WorkRecord, counted
from solvers.model import Rule


def check_most(record: WorkRecord, rule: Rule) -> Iterator[Breach]:
    most, worked = cast(int, rule.value), len(record.weekends(record.planned_shifts))
    if worked > most:
        yield Breach(None, worked - most, f"{counted(worked, 'weekend')} worked; the most is {most}.")


def check_alternate(record: WorkRecord, rule: Rule) -> Iterator[Breach]:
    earlier, planned = record.weekends(record.past), record.weekends(record.shifts)
    for saturday in sorted(planned - earlier):
        if record.saturday_of(saturday - 7) in planned | earlier:
            yield Breach(max(saturday, 0), 1, "The weekend before this one is worked too.")


CHECKS = (
    Check("max_weekends_in_plan", "weekend", check_most, "the most weekends", "plan"),
    Check("alternate_weekends", "weekend", check_alternate, "alternate weekends", "plan"),
)
