"""Breaks"""

from collections.abc import Iterator
from typing import cast

from schemas.settings.working_time import RequiredBreak
from solvers.checker.record import Breach, Check, WorkRecord, counted
from solvers.model import Rule


def check_breaks(record: WorkRecord, rule: Rule) -> Iterator[Breach]:
    """Shifts whose breaks are too short. The time between the parts of a split shift is a break."""
    for day in sorted({shift.day for shift in record.shifts}):
        parts, rules = record.on(day), record.person.on(day).rules
        on_call = {
            name for r in rules if r.name == "on_call_breaks" for name in cast(tuple[str, ...], r.value)
        }
        if any(on_call & record.team.labels_of(shift) for shift in parts):
            continue
        worked = sum(s.end - s.start - sum(pause.minutes for pause in s.breaks) for s in parts)
        rested = max(max(s.end for s in parts) - min(s.start for s in parts) - worked, 0)
        required = cast(tuple[RequiredBreak, ...], rule.value)
        if unmet := [
            tier.minutes for tier in required if worked > tier.after_minutes and rested < tier.minutes
        ]:
            had = f"{counted(rested, 'minute')} of break" if rested else "no break on the roster"
            yield Breach(day, 1, f"{counted(worked / 60, 'hour')} with {had}; {max(unmet)} minutes are due.")


def _nothing_to_break(record: WorkRecord, rule: Rule) -> tuple[Breach, ...]:
    return ()


CHECKS = (
    Check("required_breaks", "shift", check_breaks, "the break that the shift lacks"),
    Check("on_call_breaks", "shift", _nothing_to_break, "a break on call"),
)
