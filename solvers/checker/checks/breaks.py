"""Breaks"""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import pairwise
from typing import cast

from schemas.settings.working_time import RequiredBreak
from solvers.checker.record import Breach, Check, WorkRecord, counted
from solvers.model import Break, Rule, Shift


def check_breaks(record: WorkRecord, rule: Rule) -> Iterator[Breach]:
    """Days whose breaks are too short, or could fall too early or too late."""
    required = cast(tuple[RequiredBreak, ...], rule.value)
    for day, parts in record.rostered.items():
        on_call = record.person.on(day).break_rules.on_call
        if on_call and any(record.team.labels_of(shift).intersection(on_call) for shift in parts):
            continue
        if fault := _remembered_fault(tuple(parts), required):
            yield Breach(day, 1, fault)


def fault_in_breaks(parts: Sequence[Shift], required: Sequence[RequiredBreak]) -> str | None:
    """What one day's shifts lack of the longest break that they do not meet."""
    longest_first = sorted(required, key=lambda due: -due.minutes)
    return next(filter(None, (_fault(parts, due) for due in longest_first)), None)


_remembered_fault = lru_cache(maxsize=1024)(fault_in_breaks)  # a team works the same few shifts


def _fault(parts: Sequence[Shift], due: RequiredBreak) -> str | None:
    """What a day lacks. The time between its parts is a break, and a short paid rest is work."""
    first, end = parts[0], max(shift.end for shift in parts)
    between = (Break(later.start - earlier.end, (earlier.end,)) for earlier, later in pairwise(parts))
    pauses = [pause for pause in between if pause.minutes > 0]
    pauses += (pause for shift in parts for pause in shift.breaks)
    pieces = [pause for pause in pauses if pause.minutes >= due.piece_minutes]
    worked = end - first.start - sum(pause.minutes for pause in pauses if pause in pieces or not pause.paid)
    if not due.applies_to(worked):
        return None
    if due.between:
        return _fault_in_window(first, end, pieces, due)

    hours = counted(worked / 60, "hour")
    if (rested := sum(pause.minutes for pause in pieces)) < due.minutes:
        if len(pieces) < len(pauses):
            had = f"{counted(rested, 'minute')} of break in pieces of {due.piece_minutes} minutes or more"
        else:
            had = f"{counted(rested, 'minute')} of break" if rested else "no break on the roster"
        return f"{hours} with {had}; {due.minutes} minutes are due."
    pieces = [
        pause
        for pause in pieces
        if min(min(pause.starts) - first.start, end - max(pause.starts) - pause.minutes) >= due.margin_minutes
    ]
    if sum(pause.minutes for pause in pieces) < due.minutes:
        return f"{hours} with a break within {counted(due.margin_minutes, 'minute')} of the start or the end."
    since = first.start
    for pause in (*sorted(pieces, key=lambda pause: pause.starts), Break(0, (end,))):
        if (stretch := max(pause.starts) - since) > due.unbroken_minutes:
            most = due.unbroken_minutes / 60
            return f"{counted(stretch / 60, 'hour')} without a break; the most is {most:g}."
        since = min(pause.starts) + pause.minutes
    return None


def _fault_in_window(first: Shift, end: int, pieces: Sequence[Break], due: RequiredBreak) -> str | None:
    midnight = first.start - first.clock_span[0]
    if (window := due.window_in(first.start - midnight, end - midnight)) is None:
        return None
    opens, closes = (midnight + edge for edge in window)
    for pause in pieces:
        if all(min(at + pause.minutes, closes) - max(at, opens) >= due.minutes for at in pause.starts):
            return None
    return f"No break of {due.minutes} minutes between {' and '.join(due.between or ())}."


def _nothing_to_break(record: WorkRecord, rule: Rule) -> tuple[Breach, ...]:
    return ()


CHECKS = (
    Check("required_breaks", "shift", check_breaks, "the break that the shift lacks"),
    Check("on_call_breaks", "shift", _nothing_to_break, "a break on call"),
)
