"""What a person may post: the proposal, some groups of it, or days of their own."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, replace

from schemas.results.timeline import POSTED
from solvers.model import Person, Place, Request, RequestKind, Roster, place_of
from solvers.posting.board import Board, Boards, DayInForce, RotaCell
from solvers.posting.differences import is_same_day


@dataclass(frozen=True)
class Absence:
    kind: RequestKind
    span: tuple[int, int] | None = None  # in minutes after the day's midnight; None for the whole day


@dataclass(frozen=True)
class NewDay:
    """What one person's day is to be. With no duties it is a day off."""

    duties: Roster = ()
    absence: Absence | None = None


NewDays = Mapping[RotaCell, NewDay]


def changed(boards: Boards, changes: NewDays) -> Boards:
    """The boards with these days posted. The proposal is older, so it has no more to say of them."""
    by_home: dict[Place, dict[tuple[str, int], NewDay]] = defaultdict(dict)
    for cell, change in changes.items():
        by_home[cell.home][cell.person, cell.day] = change
    return {**boards, **{home: _changed(boards[home], own) for home, own in by_home.items()}}


def _changed(board: Board, changes: Mapping[tuple[str, int], NewDay]) -> Board:
    people = dict(board.people)
    for (who, day), change in changes.items():
        if change.absence:
            people[who] = _absent(board, people[who], day, change.absence)
        elif day < board.notice_days and day not in dict(people[who].announced):
            # The first posting of a day is what any later change departs from.
            shift = change.duties[0].shift if change.duties else None
            people[who] = replace(people[who], announced=(*people[who].announced, (day, shift)))
    return replace(
        board,
        problem=replace(board.problem, people=tuple(people.values())),
        in_force={
            **board.in_force,
            **{key: DayInForce(each.duties, POSTED) for key, each in changes.items()},
        },
        proposal={**board.proposal, **{key: each.duties for key, each in changes.items()}},
    )


def _absent(board: Board, person: Person, day: int, absence: Absence) -> Person:
    """The person with the absence, paid for the hours that it takes from their shift."""
    request = Request(day, absence.kind, source="posted", paid_share=board.paid_shares.get(absence.kind, 0.0))
    if absence.span:
        opens, closes = (board.horizon.minute(day, edge) for edge in absence.span)
        shifts = [one.shift for one in board.shown(str(person.id), day)]
        lost = sum(max(end - max(start, opens), 0) for shift in shifts for start, end in shift.spans)
        request = replace(request, span=(opens, closes), minutes=lost)
    announced = tuple(each for each in person.announced if each[0] != day)
    return replace(person, requests=(*person.requests, request), announced=announced)


def without_suggestions(boards: Boards, cells: Iterable[RotaCell]) -> Boards:
    """The boards with a proposal that leaves these days as they are in force."""
    kept: dict[Place, dict[tuple[str, int], Roster]] = defaultdict(dict)
    for home, person, day in cells:
        kept[home][person, day] = boards[home].day(person, day).duties
    return {place: replace(each, proposal={**each.proposal, **kept[place]}) for place, each in boards.items()}


def proposal_for(boards: Boards, places: Collection[Place], days: range) -> dict[RotaCell, NewDay]:
    """The proposal for these departments: their own people's days, and the shifts that others work there.

    A visitor's other changes come too, such as the day off at home that makes room for the visit.
    """
    found = {}
    for home, board in boards.items():
        for person, facts in board.people.items():
            standing = {day: board.day(person, day).duties for day in days}
            line = {day: board.proposal.get((person, day), standing[day]) for day in days}
            visits = {
                day for day in days for one in standing[day] + line[day] if place_of(one.role) in places
            }
            for day, duties in line.items():
                is_known = (person, day) in board.proposal or (person, day) in board.in_force
                is_own = home in places and is_known and facts.on(day).employed
                makes_room = visits and not board.agency and not is_same_day(standing[day], duties)
                if is_own or day in visits or makes_room:
                    found[RotaCell(home, person, day)] = NewDay(duties)
    return found


def news(boards: Boards, changes: NewDays) -> dict[RotaCell, NewDay]:
    """The changes, less those that only repeat what is already posted."""
    found = {}
    for cell, change in changes.items():
        standing = boards[cell.home].day(cell.person, cell.day)
        is_repeat = standing.is_binding and is_same_day(standing.duties, change.duties)
        if change.absence or not is_repeat or _break_minutes(change.duties) > _break_minutes(standing.duties):
            found[cell] = change
    return found


def _break_minutes(duties: Roster) -> int:
    return sum(pause.minutes for one in duties for pause in one.shift.breaks)
