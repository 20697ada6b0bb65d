"""Fills the gaps in a rota that a manager has edited, with as few further changes as will do it."""

from collections.abc import Collection, Iterator
from dataclasses import replace

from solvers.checker.cover import Cover
from solvers.checker.judge import check
from solvers.engine import solve
from solvers.engine.one_person import lawful_alone
from solvers.model import HERE, Duty, Expected, Person, Place, Roster, Shift, place_of
from solvers.model.goals import CHANGES, COST, SHORTAGE
from solvers.posting.board import Boards, RotaCell, with_break_starts
from solvers.posting.changes import NewDay, NewDays, changed
from solvers.posting.differences import days_of, is_same_day
from solvers.posting.judging import report_on, with_visitors
from solvers.posting.standby import StandIns
from solvers.problems.relaxed_minimums import with_room_for_absences
from solvers.rostering.break_times import place_breaks
from solvers.rostering.plan import GAP, NOISE
from solvers.rostering.reference_roster import is_same

_SECONDS = 10.0  # someone is waiting
_WORTH_A_VISIT = 1.0  # hours of shortage that a borrowed or ordered shift must cover
_POSTED_DAY = 3.0  # changing a day that someone has been told counts as this many drafts


def fill_gaps(
    boards: Boards, place: Place, edits: NewDays, open_days: Collection[RotaCell]
) -> dict[RotaCell, NewDay]:
    """New days among `open_days`: the team's own first, then those of the pool and the agencies."""
    found = _from_the_team(boards, place, edits, open_days)
    outside = {cell for cell in open_days if cell.home != place}
    boards = changed(boards, {**edits, **found})
    while outside and (visit := next(_visits(boards, place, outside), None)):
        boards, found, outside = changed(boards, visit), found | visit, outside - visit.keys()
    return found


def _visits(boards: Boards, place: Place, free: set[RotaCell]) -> Iterator[dict[RotaCell, NewDay]]:
    """Lawful shifts of others that lessen the shortage: the most helpful first, each by the cheapest."""
    report, days = report_on(boards, place), {cell.day for cell in free}
    helpful = [
        (hours, role, shift)
        for role, cover in report.cover.items()
        for shift in boards[place].problem.shifts
        if shift.day in days and shift.venue == HERE and shift.is_open_to(role)
        if (hours := _most_covered(cover, shift)) >= _WORTH_A_VISIT
    ]
    stand_ins = StandIns(boards)
    for _, role, shift in sorted(helpful, key=lambda each: (-each[0], each[2].paid_minutes)):
        offers = stand_ins.for_shift(place, str(role), shift, agencies=True)
        if offer := next((each for each in offers if each.cell in free), None):
            visit = {offer.cell: NewDay(with_break_starts([offer.duty], ()))}
            if report_on(changed(boards, visit), place).short_hours <= report.short_hours - _WORTH_A_VISIT:
                yield visit


def _most_covered(cover: Cover, shift: Shift) -> float:
    return sum(float(cover.hours(cover.short.clip(max=1), span)[0]) for span in shift.spans)


def _from_the_team(
    boards: Boards, place: Place, edits: NewDays, open_days: Collection[RotaCell]
) -> dict[RotaCell, NewDay]:
    """The team's new days that cover most, then change least, then cost least.

    There are none unless less is left short. Someone whose other days already break a hard rule keeps their
    whole line.
    """
    edited = changed(boards, edits)
    board, whole = edited[place], with_room_for_absences(with_visitors(edited, place))
    lines = {
        key: board.shown(*key) for key in ((who, day) for who in board.people for day in range(whole.days))
    }
    free = {
        cell[1:]
        for cell in open_days
        if cell.home == place and not any(place_of(one.role) for one in lines[cell[1:]])
    }
    shifts = [shift for shift in whole.shifts if shift.venue == HERE]
    start = {key: _on_offer(own[0], board.people[key[0]], shifts) for key, own in lines.items() if own}
    problem = replace(whole, shifts=tuple(shifts), goals=({SHORTAGE: 1.0}, {CHANGES: 1.0}, {COST: 1.0}))

    def held(person: Person) -> Person:
        days = ((str(person.id), day) for day in range(whole.days))
        expected = (
            Expected(
                key[1],
                start[key].shift.key if key in start else None,
                _POSTED_DAY if boards[place].day(*key).is_binding else 1.0,
                is_frozen=key not in free and (key[1] < board.horizon.days or board.day(*key).is_binding),
            )
            for key in days
        )
        return replace(person, expected=tuple(expected))

    has_two_shifts = {who for (who, _), own in lines.items() if len(own) > 1}
    movable = {who for who, _ in free} - has_two_shifts
    people = [each for each in map(held, whole.people) if each.id in movable and lawful_alone(problem, each)]
    if not (solved := {person.id for person in people}):
        return {}
    fixed = (one for (who, _), own in lines.items() if who not in solved for one in own)
    problem = replace(problem, people=tuple(people), standing=(*whole.standing, *fixed))
    first = place_breaks(problem, tuple(one for one in start.values() if one.person in solved))
    found = days_of(solve(problem, _SECONDS, start=first, gap=GAP).roster)
    new: dict[tuple[str, int], Roster] = {
        key: found.get(key, ())
        for key in sorted(free)
        if key[0] in solved and not is_same_day(found.get(key, ()), lines[key])
    }
    before, after = (
        check(whole, tuple(one for own in side.values() for one in own), old=True).short_hours
        for side in (lines, lines | new)
    )
    return {RotaCell(place, *key): NewDay(own) for key, own in new.items()} if after < before - NOISE else {}


def _on_offer(duty: Duty, person: Person, shifts: list[Shift]) -> Duty:
    """The duty as one of `shifts`, which gain it if it has hours of the manager's own."""
    own, terms = duty.shift, person.on(duty.shift.day)
    for shift in shifts:
        if (
            is_same(shift, own)
            and shift.day == own.day
            and shift.is_open_to(duty.role)
            and shift.is_for(terms)
        ):
            return Duty(duty.person, duty.role, shift)
    name = f"{own.clock_span} {own.paid_minutes} {duty.role} {len(shifts)}"
    shifts.append(replace(own, name=name, base=own.base or own.name, roles=frozenset({duty.role})))
    return Duty(duty.person, duty.role, shifts[-1])
