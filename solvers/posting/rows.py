"""A board's days as rows, and rows of postings back onto the boards."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from decimal import ROUND_HALF_UP, Decimal
from typing import Any

from schemas.horizon import Horizon
from schemas.results.timeline import DRAFT, WORKED
from solvers.checker.judge import team_of
from solvers.checker.payroll import pay_weeks
from solvers.checker.recharge import recharge
from solvers.checker.record import WorkRecord
from solvers.model import Duty, Place, Roster, place_of, plain
from solvers.posting.board import Board, Boards, RotaCell, with_break_starts
from solvers.posting.changes import Absence, NewDay, changed
from solvers.problems.posted_days import posted_days
from solvers.problems.role_columns import role_cells

Entry = dict[str, Any]


def shift_parts(horizon: Horizon, duty: Duty) -> Iterator[Entry]:
    """A duty as rows of a roster: one for each part of a split shift."""
    placed = list(zip(duty.shift.breaks, duty.break_starts, strict=True))
    for start, end in duty.shift.spans:
        within = [(pause, at) for pause, at in placed if start <= at < end]
        yield {
            "employee_id": duty.person,
            "role": duty.role,
            "date": horizon.date_of(duty.shift.day),
            "shift": duty.shift.name,
            "starts_at": horizon.instant(start),
            "ends_at": horizon.instant(end),
            "paid_hours": (end - start - sum(pause.unpaid_minutes for pause, _ in within)) / 60,
            "break_names": [pause.name for pause, _ in within],
            "break_starts": [horizon.instant(at) for _, at in within],
            "break_ends": [horizon.instant(at + pause.minutes) for pause, at in within],
        }


def day_rows(board: Board, record: WorkRecord, day: int, duties: Roster) -> Iterator[Entry]:
    """One person's day, as rows of `POSTED_SHIFTS`. `record` is their line, which prices a shift away."""
    home, person = board.place, record.person
    whose = {"home_hotel_id": home.hotel, "agency": board.agency}
    if not duties:
        yield whose | {
            "hotel_id": home.hotel,
            "department": home.department,
            "employee_id": person.id,
            "role": plain(person.on(day).roles[0]),
            "date": board.horizon.date_of(day),
        }
    for one in duties:
        host, travel = place_of(one.role) or home, one.shift.travel
        for place, part in enumerate(shift_parts(board.horizon, one)):
            yield {
                **part,
                **whose,
                "hotel_id": host.hotel,
                "department": host.department,
                "role": plain(one.role),
                "home_department": None if host == home or board.agency else home.department,
                "travel_hours": travel.minutes / 60 if travel and not place else None,
                "charge": None if host == home else Decimal(0) if place else _charge(record, one),
            }


def _charge(record: WorkRecord, duty: Duty) -> Decimal | None:
    pay = record.person.on(duty.shift.day).pay
    day = next((each for week in pay_weeks(record) for each in week if each.day == duty.shift.day), None)
    if day is None or pay is None or not pay.is_known:
        return None
    cost = recharge(duty.shift, pay, day).cost
    return (Decimal(cost.numerator) / cost.denominator).quantize(Decimal("0.01"), ROUND_HALF_UP)


def timeline_rows(board: Board) -> Iterator[Entry]:
    """Rows of `TIMELINE`: the days in force, and a draft for each planned day that is not posted."""
    records = team_of(board.problem, board.roster_shown()).records
    for (person, day), each in board.in_force.items():
        if each.duties or (day >= 0 and each.is_binding and (person, day) not in board.begun):
            signed = {"source": each.source, "posted_at": each.posted_at, "posted_by": each.posted_by}
            yield from (row | signed for row in day_rows(board, records[person], day, each.duties))
    for (who, day), duties in board.begun.items():
        own = with_break_starts(duties, ())
        yield from (row | {"source": WORKED} for row in day_rows(board, records[who], day, own))
    for person, facts in board.people.items():
        for day in range(board.horizon.days):
            duties = board.shown(person, day)
            is_due = facts.on(day).employed and not board.day(person, day).is_binding
            if is_due and (duties or not (board.agency or (person, day) in board.begun)):
                yield from (row | {"source": DRAFT} for row in day_rows(board, records[person], day, duties))


def cell_of(boards: Boards, hotel: str, person: str, day: int) -> RotaCell | None:
    """The day of one of a hotel's people, in the department that then employs them."""
    homes = [each for each in boards.values() if each.place.hotel == hotel and person in each.people]
    homes.sort(key=lambda board: not board.people[person].on(day).employed)
    return RotaCell(homes[0].place, person, day) if homes else None


def _by_cell(boards: Boards, entries: Iterable[Mapping[str, Any]]) -> dict[RotaCell, list[Entry]]:
    """The rows of the boards' coming days, with each role as the person's own department names it."""
    by_cell, horizon = defaultdict(list), next(iter(boards.values())).horizon
    for entry in entries:
        day = horizon.day_of(entry["date"])
        if day >= 0 and (cell := cell_of(boards, entry["home_hotel_id"], entry["employee_id"], day)):
            role = cell.home.short(Place(entry["hotel_id"], entry["department"]).full(entry["role"]))
            by_cell[cell].append({"shift": None, **entry, **role_cells(role)})
    return by_cell


def _change(board: Board, entries: Sequence[Entry]) -> NewDay:
    [posted], first = posted_days(entries, board.horizon).days.values(), entries[0]
    span = first.get("absent_from") or 0, first.get("absent_until") or 0
    absence = Absence(first["absence"], span if span[1] else None) if first.get("absence") else None
    return NewDay(board.duties(posted.rows, posted.break_starts), absence)


def changes_in(boards: Boards, entries: Iterable[Mapping[str, Any]]) -> dict[RotaCell, NewDay]:
    """Rows of `POSTED_SHIFTS` as changes to these boards."""
    return {cell: _change(boards[cell.home], own) for cell, own in _by_cell(boards, entries).items()}


def with_postings(boards: Boards, entries: Sequence[Mapping[str, Any]]) -> Boards:
    """The boards with the latest posted days in place. `entries` are rows of `EARLIER_DAYS`."""
    after = changed(boards, changes_in(boards, entries))
    days = {place: dict(board.in_force) for place, board in after.items()}
    for (home, person, day), (first, *_) in _by_cell(boards, entries).items():
        signed = {name: first[name] for name in ("posted_at", "posted_by")}
        days[home][person, day] = replace(days[home][person, day], **signed)
    return {place: replace(board, in_force=days[place]) for place, board in after.items()}
