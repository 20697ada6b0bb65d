"""Today's roster as it will be worked: a shift gives way to an absence, and ends with the employment."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

from schemas.horizon import MINUTES_PER_DAY, Horizon
from schemas.inputs import TIME_OFF
from solvers.model import Person, Request
from solvers.problems.roster_rows import RosterRows, Row
from solvers.problems.shifts import LEAST_SHIFT_MINUTES
from solvers.problems.team import Member


def rows_still_worked(
    rows: Iterable[Row], members: Iterable[Member], horizon: Horizon, firm: Collection[str] = ()
) -> list[Row]:
    """The rows of those who will be there, less any part of a day that they have off.

    The rows of the people in `firm` give way only to time off on their own day. The hotel wrote them, so any
    other clash is a breach to list.
    """
    people, kept = {member.id: member.person for member in members}, []
    for row in rows:
        person = people.get(row.person)
        if person is None or not person.on(row.day).employed:
            continue
        left: Row | None = in_role_of_the_day(row, person)
        for ask in person.requests:
            applies = row.person not in firm or (ask.kind in TIME_OFF and ask.day == row.day)
            if left and applies and ask.is_absence and abs(ask.day - row.day) <= 1:
                left = _after(left, ask, horizon)
        kept += [left] if left else []
    return kept


def in_role_of_the_day(row: Row, person: Person) -> Row:
    """The row in the role that the person has on its day.

    Someone whose role changes takes their usual shifts with them.
    """
    roles = person.on(row.day).roles
    return replace(row, role=roles[0]) if row.role not in roles and row.role in person.roles else row


def _after(row: Row, ask: Request, horizon: Horizon) -> Row | None:
    if ask.is_whole_day:
        return None if ask.day in (row.day, row.day + (row.end > MINUTES_PER_DAY)) else row
    spans = row.spans
    if ask.span:
        opens, closes = (horizon.clock(row.day, horizon.instant(edge)) for edge in ask.span)
        spans = [
            part for start, end in spans for part in ((start, min(end, opens)), (max(start, closes), end))
        ]
        spans = [part for part in spans if part[1] - part[0] >= LEAST_SHIFT_MINUTES or part in row.spans]
    if ask.most_minutes is not None and ask.day == row.day and row.paid_minutes > ask.most_minutes:
        spans = list(_first_minutes(spans, ask.most_minutes))
    if spans == row.spans:
        return row
    if not spans or ask.kind not in TIME_OFF:
        return None
    gaps = tuple((one[1], other[0]) for one, other in pairwise(spans))
    return Row(row.person, row.role, row.day, spans[0][0], spans[-1][1], 0, gaps=gaps)


def _first_minutes(spans: Sequence[tuple[int, int]], minutes: int) -> Iterator[tuple[int, int]]:
    for start, end in spans:
        if minutes > 0:
            yield start, min(end, start + minutes)
        minutes -= end - start


def with_successors(repeated: RosterRows, members: Sequence[Member]) -> RosterRows:
    """The repeated rows, with leavers' shifts handed on.

    In a repeated week, a starter who has no shifts in it takes over those of a leaver in their role.
    """
    people, named = {member.id: member for member in members}, {row.person for row in repeated.rows}
    starters = [each for each in members if each.id not in named and not each.person.terms[0].employed]
    successors: dict[str, Member] = {}
    rows = []
    for row in repeated.rows:
        if row.person not in people or not people[row.person].days_employed([row.day]):
            free = (each for each in starters if each.role == row.role and each.days_employed([row.day]))
            if row.person not in successors and (starter := next(free, None)):
                successors[row.person] = starter
                starters = [each for each in starters if each is not starter]
            row = replace(row, person=successors[row.person].id) if row.person in successors else row
        rows.append(row)
    return replace(repeated, rows=tuple(rows))


def with_room_for_leave(
    rows: Sequence[Row], members: Iterable[Member], week_start: int, given: RosterRows, repeated: RosterRows
) -> list[Row]:
    """The repeated rows, less those that leave displaces.

    A day of leave on a day off of the repeated week takes the place of the nearest of its `rows`.

    The week that is really worked will have moved a day off. Left as it is, it would show false overtime.
    """
    kept = list(rows)
    for member in members:
        leave = [ask for ask in member.person.requests if ask.kind in TIME_OFF and ask.is_whole_day]
        own = [row for row in (*given.rows, *repeated.rows) if row.person == member.id] if leave else []
        for ask in leave:
            if not ask.minutes or ask.day not in repeated.days or any(row.day == ask.day for row in own):
                continue
            first = ask.day - (ask.day - week_start) % 7
            rostered = sum(row.paid_minutes for row in own if first <= row.day < first + 7)
            movable = [row for row in kept if row.person == member.id and first <= row.day < first + 7]
            if movable and rostered + ask.minutes > member.contract.hours * 60 + LEAST_SHIFT_MINUTES:
                kept.remove(min(movable, key=lambda row: abs(row.day - ask.day)))
    return kept
