"""Whether a person's moves between the places of a pool are allowed."""

from collections.abc import Iterator

from solvers.checker.record import WorkRecord, counted
from solvers.checker.report import Violation
from solvers.model import Person, Shift

PLACE, MAX_MOVES = "place", "max_moves_per_week"


def may_reach(person: Person, shift: Shift) -> bool:
    """Whether the shift is at a place that is open to the person, and is one that they would move for."""
    if (mobility := person.mobility) is None or shift.venue == mobility.home:
        return True
    return shift.venue in mobility.venues and shift.paid_minutes >= mobility.least_minutes


def price_of_moves(record: WorkRecord) -> float:
    mobility = record.person.mobility
    return sum(mobility.move_price for s in record.shifts if s.venue in mobility.venues) if mobility else 0.0


def mobility_violations(record: WorkRecord) -> Iterator[Violation]:
    who, mobility = record.person.id, record.person.mobility
    if mobility is None:
        return
    for shift in record.shifts:
        if not may_reach(record.person, shift) or any(
            day == shift.day and venue != shift.venue for day, venue in mobility.tied
        ):
            yield Violation(who, shift.day, PLACE, True, 1, f"May not work {shift.name} at that place.")
    if (most := mobility.max_trips_per_week) is None:
        return
    for week in record.calendar.weeks:
        days = [shift.day for shift in record.during(week) if shift.travel]
        if beyond := [day for day in days[most:] if day >= 0]:
            detail = f"{counted(len(days), 'shift')} at other hotels; the most is {most}."
            yield Violation(who, beyond[0], MAX_MOVES, True, len(beyond), detail)
