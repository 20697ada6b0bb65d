"""A hotel's or a pool's rosters as they stand now, and the changes that a manager could make to them."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from datetime import UTC, date, datetime, timedelta
from pathlib import Path

from schemas.errors import InnshiftError
from schemas.horizon import MINUTES_PER_DAY, Horizon
from solvers.model import HERE, Place, RequestKind, Role, Roster, Shift, place_of, plain
from solvers.posting.board import Boards, RotaCell, with_break_starts
from solvers.posting.changes import Absence, NewDay, NewDays, proposal_for, without_suggestions
from solvers.posting.differences import is_same_day
from solvers.posting.judging import Judgement, judge
from solvers.posting.packing import unpacked
from solvers.posting.rows import cell_of, shift_parts, with_postings
from solvers.posting.standby import StandIn, StandIns
from solvers.problems.roster_rows import Row, with_split_shifts
from warehouse.connection import Connection
from warehouse.reading import open_published
from warehouse.rosters.postings import Postings, open_postings
from warehouse.store.timeline import StoredBoards, list_boards, read_boards


class PostingError(InnshiftError):
    """Nothing was posted."""


@dataclass(frozen=True)
class EditedShift:
    """A shift as a manager writes it. Times are wall-clock minutes after the day's midnight."""

    start: int
    end: int
    break_minutes: int | None = None  # None for those of the listed shift with these times
    role: str | None = None  # None, like the next two, for the person's own
    department: str | None = None
    hotel_id: str | None = None

    @classmethod
    def for_job(cls, start: int, end: int, break_minutes: int | None, job: str | None) -> "EditedShift":
        """`job` is what a rota has in square brackets: `department.role@hotel`, or some of that."""
        job, _, hotel = (job or "").partition("@")
        department, _, role = job.rpartition(".")
        return cls(start, end, break_minutes, role or None, department or None, hotel or None)


@dataclass(frozen=True)
class Desk:
    """The boards of hotels that were planned together, with every posting up to `last_posting` on them."""

    folder: Path
    stored: tuple[StoredBoards, ...]
    boards: Boards
    last_posting: int
    latest_as_of: date  # of any run that these hotels have had

    @property
    def hotels(self) -> list[str]:
        return [each.hotel_id for each in self.stored]

    @property
    def departments(self) -> list[Place]:
        return [place for place in self.boards if not place.is_agency]

    @property
    def horizon(self) -> Horizon:
        return Horizon(self.stored[0].as_of, self.stored[0].days, self.stored[0].timezone)

    @property
    def run_id(self) -> int:
        return max(each.run_id for each in self.stored)

    @property
    def first_open_day(self) -> date:
        """The first day that a run for an earlier date may still post: one that no later run saw go by."""
        yesterday = datetime.now(self.horizon.zone).date() - timedelta(days=1)
        return max(self.horizon.as_of, min(self.latest_as_of, yesterday)) + timedelta(days=1)

    def caught_up(self, postings: Postings) -> "Desk":
        """The desk with whatever has been posted or refused since."""
        last, first = postings.last(), self.horizon.first
        if postings.last(self.hotels) <= self.last_posting or not self.boards:
            return replace(self, last_posting=last)
        refused = postings.refused(self.hotels, first, after=self.last_posting).to_dicts()
        cells = (
            cell_of(self.boards, r["hotel_id"], r["employee_id"], self.horizon.day_of(r["date"]))
            for r in refused
        )
        boards = without_suggestions(self.boards, filter(None, cells))
        boards = with_postings(boards, postings.days(self.hotels, first, after=self.last_posting).to_dicts())
        return replace(self, boards=boards, last_posting=last)

    def cell(self, hotel_id: str, employee_id: str, when: date) -> RotaCell:
        if not self.horizon.first <= when <= self.horizon.last:
            raise PostingError(
                f"{when} is not among the planned days, {self.horizon.first} to {self.horizon.last}."
            )
        if (cell := cell_of(self.boards, hotel_id, employee_id, self.horizon.day_of(when))) is None:
            raise PostingError(
                f"The latest run of {hotel_id} has no {employee_id}. If they are new, run it again."
            )
        return cell

    def shown(self, cell: RotaCell) -> Roster:
        """What the rota shows: the posted day, or else the proposal."""
        return self.boards[cell.home].shown(cell.person, cell.day)

    def proposal(
        self, places: Collection[Place], to: date | None = None, since: date | None = None
    ) -> dict[RotaCell, NewDay]:
        """The proposal for these departments. It leaves alone a posted shift that has begun."""
        horizon = self.horizon
        days = range(
            horizon.day_of(since or horizon.first), horizon.day_of(min(to or date.max, horizon.last)) + 1
        )
        return {
            cell: each
            for cell, each in proposal_for(self.boards, places, days).items()
            if not self.has_begun(cell)
        }

    def has_begun(self, cell: RotaCell) -> bool:
        """By the clock, which says nothing of a run for days that are wholly past."""
        now, standing = datetime.now(UTC), self.boards[cell.home].day(cell.person, cell.day)
        if not standing.is_binding or now.astimezone(self.horizon.zone).date() > self.horizon.last:
            return False
        return any(self.horizon.instant(one.shift.start) <= now for one in standing.duties)

    def group(self, place: Place, number: int) -> dict[RotaCell, NewDay]:
        """One of a department's groups of changes."""
        if (group := self.boards[place].groups.get(number)) is None:
            raise PostingError(f"{place.hotel}, {place.department} has no group {number}.")
        for cell, sides in group.items():
            standing = self.boards[cell.home].day(cell.person, cell.day) if cell.home in self.boards else None
            if standing is None or not any(is_same_day(standing.duties, side) for side in sides):
                raise PostingError(
                    f"Group {number} no longer fits: {cell.person}'s {self.horizon.date_of(cell.day)} "
                    "has been posted otherwise since the run. Run again for new groups."
                )
        return {cell: NewDay(new) for cell, (_, new) in group.items()}

    def edit(
        self, cell: RotaCell, shifts: Sequence[EditedShift] = (), absence: Absence | None = None
    ) -> NewDay:
        """A day of a manager's own. With no shifts it is a day off."""
        board, rows = self.boards[cell.home], []
        for each in sorted(shifts, key=lambda each: each.start):
            if not 0 <= each.start < each.end - (each.break_minutes or 0):
                raise PostingError(
                    f"A shift of {cell.person} has no time left between its start and its end."
                )
            own = plain(board.people[cell.person].on(cell.day).roles[0])
            place = Place(each.hotel_id or cell.home.hotel, each.department or cell.home.department)
            role: Role = cell.home.short(place.full(each.role or own))
            rows.append(Row(cell.person, role, cell.day, each.start, each.end, each.break_minutes))
        duties = board.with_required_breaks(board.duties(with_split_shifts(rows)))
        # The same hours keep their name and the times of their breaks.
        known = (self.shown(cell), board.proposal.get(cell[1:], ()), board.day(*cell[1:]).duties)
        return NewDay(next((each for each in known if is_same_day(each, duties)), duties), absence)

    def absent(self, cell: RotaCell, kind: RequestKind = "sick", start: int | None = None) -> NewDay:
        """The day of someone who is away, from `start` on the clock if they have worked until then."""
        shifts = self.as_edited(cell, self.shown(cell))
        if start is None or not any(each.start < start for each in shifts):
            return self.edit(cell, (), Absence(kind))
        cut = (replace(each, end=start, break_minutes=0) if each.end > start else each for each in shifts)
        span = start, max(MINUTES_PER_DAY, start + 1, *(each.end for each in shifts))
        return self.edit(cell, [each for each in cut if each.start < start], Absence(kind, span))

    def stand_ins(self, cell: RotaCell, start: int | None = None) -> list[StandIn]:
        """Who could lawfully take the person's shift, or its hours from `start`. Agencies are among them."""
        if (vacancy := self.vacancy(cell, start)) is None:
            return []
        holder = self.boards[cell.home].people[cell.person]
        return StandIns(self.boards).for_shift(*vacancy, [holder], agencies=True)

    def vacancy(self, cell: RotaCell, start: int | None) -> tuple[Place, str, Shift] | None:
        """The place, the role and the hours that are left open if the person is away from `start`."""
        if not (duties := self.shown(cell)):
            return None
        place, role = place_of(duties[0].role) or cell.home, plain(duties[0].role)
        if place not in self.boards:
            return None
        shift = replace(duties[0].shift, venue=HERE, travel=None, roles=None)
        if start is not None and self.horizon.minute(cell.day, start) > shift.start:
            left = [each for each in self.as_edited(cell, duties) if each.end > start]
            rows = with_split_shifts(Row("", role, cell.day, max(e.start, start), e.end, 0) for e in left)
            if not rows:
                return None
            board = self.boards[place]
            shift = board.with_required_breaks(board.duties(rows))[0].shift
        return place, role, shift

    def sick_call(
        self, cell: RotaCell, start: int | None, stand_in: StandIn | None
    ) -> dict[RotaCell, NewDay]:
        """The changes by which someone is sick, from `start` or all day, and another takes their place."""
        taken = {stand_in.cell: NewDay(with_break_starts([stand_in.duty], ()))} if stand_in else {}
        return {cell: self.absent(cell, "sick", start), **taken}

    def as_edited(self, cell: RotaCell, duties: Roster) -> list[EditedShift]:
        """The duties of a day as a manager would write them."""
        shifts = []
        for one in with_break_starts(duties, ()):
            place = place_of(one.role) or cell.home
            for part in shift_parts(self.horizon, one):
                start, end = (self.horizon.clock(cell.day, part[edge]) for edge in ("starts_at", "ends_at"))
                unpaid = round(
                    (part["ends_at"] - part["starts_at"]).total_seconds() / 60 - 60 * part["paid_hours"]
                )
                shifts.append(EditedShift(start, end, unpaid, plain(one.role), place.department, place.hotel))
        return shifts

    def judge(self, changes: NewDays) -> Judgement:
        """What the checker makes of the changes. Nothing is written."""
        return judge(self.boards, changes)


def read_desks(connection: Connection, folder: Path, hotels: Collection[str] | None = None) -> list[Desk]:
    """The desks of these hotels, or of all, that have staff and have had a run of this release."""
    together: dict[object, list[StoredBoards]] = defaultdict(list)
    for each in list_boards(connection):
        together[each.pool, None if each.pool else each.hotel_id, each.as_of, each.days].append(each)
    desks = []
    for stored in together.values():
        if hotels is not None and not any(each.hotel_id in hotels for each in stored):
            continue
        found = {each: unpacked(read_boards(connection, each.hotel_id)) for each in stored}
        if own := tuple(each for each in stored if found[each]):
            boards = {board.place: board for each in own for board in found[each] or ()}
            query = "SELECT max(as_of) FROM history.runs WHERE list_contains(?, hotel_id)"
            [(latest,)] = connection.execute(query, [[each.hotel_id for each in own]]).fetchall()
            desks.append(Desk(folder, own, boards, min(each.last_posting for each in own), latest))
    return desks


def open_desks(folder: Path, hotels: Collection[str] | None = None) -> list[Desk]:
    """The desks of these hotels, or of all, with everything that has been posted so far."""
    with open_published(folder) as connection:
        desks = read_desks(connection, folder, hotels)
    with open_postings(folder) as postings:
        return [desk.caught_up(postings) for desk in desks]
