"""Makes a posting: judged, and added to the store, in one turn that no other writer can come between."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from dashboards.posting.desk import Desk, PostingError, read_desks
from schemas.horizon import Horizon
from schemas.results.timeline import POSTED_SHIFTS, REFUSED_DAYS
from schemas.shift_times import DAY_OFF, times_text
from solvers.checker.judge import check, team_of
from solvers.model import Place, Roster, Shift, place_of
from solvers.posting.board import Boards, RotaCell
from solvers.posting.changes import NewDay, NewDays, changed, news
from solvers.posting.differences import is_same_day
from solvers.posting.judging import Judgement, PostedBreach
from solvers.posting.refusals import circumstances, short_hours_by_day
from solvers.posting.rows import changes_in, day_rows
from warehouse.reading import open_published
from warehouse.rosters.postings import Posting, open_postings
from warehouse.store.timeline import list_boards

Refusal = Mapping[RotaCell, NewDay]  # suggested changes that are refused together


class BreachError(PostingError):
    """The posting would break hard rules, and no reason was given."""

    def __init__(self, breaches: Sequence[PostedBreach]) -> None:
        super().__init__("It would break these hard rules:\n" + "\n".join(f"  {each}" for each in breaches))
        self.breaches = tuple(breaches)


class ConflictError(PostingError):
    """Some of its days have changed since its maker saw them. Their other changes can still be posted."""

    def __init__(self, days: Sequence[str]) -> None:
        super().__init__(
            f"These days have changed since you saw them, so nothing is posted: {'; '.join(days)}."
        )


@dataclass(frozen=True)
class Receipt:
    posting_id: int | None  # None where all of it was posted already
    days_posted: int
    days_changed: int  # of those, the ones that had been posted otherwise
    days_refused: int
    judgement: Judgement


def post(
    seen: Desk,
    changes: NewDays,
    by: str,
    what: str,
    reason: str | None = None,
    refused: Sequence[Refusal] = (),
) -> Receipt:
    """Posts changes that were made on the desk `seen`, onto the rosters as they are by now.

    Raises `BreachError` unless a hard breach has a `reason`, and `ConflictError` if another person or a run
    has changed one of the days. The views follow with `show_postings`.
    """
    reason = (reason or "").strip() or None
    desk = _latest(seen)
    with open_postings(seen.folder, writes=True) as postings:
        desk = desk.caught_up(postings)
        changes = news(desk.boards, _moved(seen, desk, news(seen.boards, changes)))
        refused = [_moved(seen, desk, each) for each in refused]
        judgement, after = desk.judge(changes), changed(desk.boards, changes)
        if judgement.hard_breaches and reason is None:
            raise BreachError(judgement.hard_breaches)
        shifts = POSTED_SHIFTS.frame(_posted_rows(desk.boards, changes))
        refusals = REFUSED_DAYS.frame(_refused_rows(after, refused))
        breaches = "\n".join(map(str, judgement.hard_breaches)) or None
        posting = Posting(by, what, reason, seen.run_id, seen.last_posting, breaches)
        posting_id = postings.add(posting, shifts, refusals) if shifts.height or refusals.height else None
    moved = sum(desk.boards[cell.home].day(cell.person, cell.day).is_binding for cell in changes)
    return Receipt(posting_id, len(changes), moved, refusals.height, judgement)


def _latest(seen: Desk) -> Desk:
    """The desk itself, or that of a run which has been published since it was opened."""
    with open_published(seen.folder) as connection:
        runs = {each.hotel_id: each.result_id for each in list_boards(connection)}
        if all(runs.get(each.hotel_id) == each.result_id for each in seen.stored):
            return seen
        desks = read_desks(connection, seen.folder, seen.hotels)
    if len(desks) != 1:
        raise PostingError(f"{', '.join(seen.hotels)} no longer have one latest run. Open the rosters again.")
    return desks[0]


def _moved(seen: Desk, desk: Desk, changes: NewDays) -> NewDays:
    """The changes as those of the newer desk, unless one of their days is no longer what was seen."""
    if desk.boards is seen.boards:
        return changes
    rows, moved, conflicts = _posted_rows(seen.boards, changes), {}, []
    by_cell = changes_in(desk.boards, rows)
    for old in changes:
        when = seen.horizon.date_of(old.day)
        cell = desk.cell(old.home.hotel, old.person, when)
        was, now = (
            seen.boards[old.home].day(old.person, old.day),
            desk.boards[cell.home].day(cell.person, cell.day),
        )
        moved[cell] = by_cell[cell]
        is_as_seen = was.is_binding and _times(seen, was.duties) == _times(desk, now.duties)
        if now.is_binding and not is_as_seen and not is_same_day(now.duties, moved[cell].duties):
            conflicts.append(f"{cell.person} on {when}" + (f", by {now.posted_by}" if now.posted_by else ""))
    if conflicts:
        raise ConflictError(conflicts)
    return moved


def _times(desk: Desk, duties: Roster) -> list[tuple[object, ...]]:
    """A day's duties in terms that hold from one run to the next."""
    return sorted(
        (desk.horizon.instant(at), one.role, one.shift.paid_minutes)
        for one in duties
        for span in one.shift.spans
        for at in span
    )


def _posted_rows(before: Boards, changes: NewDays) -> Iterator[dict[str, Any]]:
    after = changed(before, changes)
    teams = {
        home: team_of(after[home].problem, after[home].roster_shown()) for home in {c.home for c in changes}
    }
    for (home, person, day), change in changes.items():
        further: dict[str, Any] = {}
        if change.absence:
            start, end = change.absence.span or (None, None)
            further = {"absence": change.absence.kind, "absent_from": start, "absent_until": end}
        elif day in (announced := dict(before[home].people[person].announced)):
            further = {"promised": _promised(before[home].horizon, announced[day])}
        yield from (
            row | further for row in day_rows(after[home], teams[home].records[person], day, change.duties)
        )


def _promised(horizon: Horizon, shift: Shift | None) -> str:
    """The shift that a change at short notice departs from, as it is stored."""
    if shift is None:
        return DAY_OFF
    unpaid = sum(pause.minutes for pause in shift.breaks if not (pause.paid or pause.is_gap))
    spans = ([horizon.clock(shift.day, horizon.instant(at)) for at in span] for span in shift.spans)
    return times_text((start, end, 0 if place else unpaid) for place, (start, end) in enumerate(spans))


def _refused_rows(boards: Boards, refused: Sequence[Refusal]) -> Iterator[dict[str, Any]]:
    short_hours: dict[Place, list[float]] = {}
    for number, refusal in enumerate(refused, 1):
        for (home, person, day), change in refusal.items():
            board, standing = boards[home], boards[home].day(person, day).duties
            # An agency's shift is the business of the department that would order it.
            hosts = (place_of(one.role) for one in (*change.duties, *standing) if board.agency)
            place = next(hosts, None) or home
            if place not in short_hours:
                problem, roster = boards[place].problem, boards[place].roster_in_force()
                short_hours[place] = short_hours_by_day(check(problem, roster, old=True), problem.calendar)
            yield {
                "hotel_id": place.hotel,
                "department": place.department,
                "employee_id": person,
                "date": board.horizon.date_of(day),
                "group_number": number,
                "circumstances": circumstances(board.people[person], standing, day),
                "short_hours": short_hours[place][day],
            }
