"""A department's week in the editor: the rota, with the edits that are not posted yet on top of it."""

import json
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import astuple, dataclass, replace
from functools import cached_property

from dashboards.posting.desk import Desk, EditedShift, PostingError
from dashboards.posting.posting import Receipt, post
from dashboards.posting.remit import Remit
from dashboards.wording import period, short_day, words
from solvers.checker.report import Report
from solvers.model import Place, Roster, place_of
from solvers.posting.board import Boards, RotaCell
from solvers.posting.changes import Absence, NewDay, NewDays, news
from solvers.posting.differences import is_same_day
from solvers.posting.judging import Judgement, report_on
from solvers.posting.rows import cell_of
from warehouse.rosters.edits import PersonDate, StoredEdit, open_edits

FillGaps = Callable[[Boards, Place, NewDays, Collection[RotaCell]], NewDays]


@dataclass(frozen=True)
class Edit:
    day: NewDay
    stored: StoredEdit
    is_overtaken: bool  # the day has been posted otherwise since, so the edit waits to be kept or dropped


@dataclass(frozen=True)
class EditedWeek:
    """What one person has before them. It holds, and writes, only days that they may post."""

    desk: Desk
    remit: Remit
    days: range
    stored: Mapping[PersonDate, StoredEdit]

    @classmethod
    def read(cls, desk: Desk, remit: Remit, days: range) -> "EditedWeek":
        with open_edits(desk.folder) as edits:
            return cls(desk, remit, days, edits.latest(desk.hotels, desk.horizon.first))

    @property
    def place(self) -> Place:
        return self.remit.place

    @property
    def title(self) -> str:
        return period(*(self.desk.horizon.date_of(self.days[end]) for end in (0, -1)))

    def may_change(self, cell: RotaCell) -> bool:
        return self.remit.may("post", cell.home)

    def is_here(self, cell: RotaCell, duties: Roster) -> bool:
        return cell.home == self.place or any(place_of(one.role) == self.place for one in duties)

    @cached_property
    def _waiting(self) -> dict[RotaCell, Edit]:
        """The edits that are not posted yet, in whichever department they were made."""
        desk, found = self.desk, {}
        for (hotel, who, when), stored in self.stored.items():
            cell = cell_of(desk.boards, hotel, who, desk.horizon.day_of(when))
            if (
                stored.content is None
                or cell is None
                or when > desk.horizon.last
                or not self.may_change(cell)
            ):
                continue
            day, posted = self._from_text(cell, stored.content), self._posted_text(cell)
            is_newer = posted is not None and posted != stored.posted_then
            is_done = is_newer and not day.absence and is_same_day(desk.shown(cell), day.duties)
            if not is_done:
                found[cell] = Edit(day, stored, is_newer)
        return found

    @cached_property
    def edits(self) -> dict[RotaCell, Edit]:
        """Those of the week, with the other days of any act that reaches into it."""
        found = {
            cell: edit
            for cell, edit in self._waiting.items()
            if self.is_here(cell, (*edit.day.duties, *self.desk.shown(cell)))
        }
        acts = {edit.stored.edit_id for cell, edit in found.items() if cell.day in self.days}
        return {cell: edit for cell, edit in found.items() if edit.stored.edit_id in acts}

    @cached_property
    def edited(self) -> dict[RotaCell, NewDay]:
        return {cell: edit.day for cell, edit in self.edits.items() if not edit.is_overtaken}

    def day(self, cell: RotaCell) -> NewDay:
        return self.edited.get(cell) or NewDay(self.desk.shown(cell))

    @cached_property
    def _proposed(self) -> NewDays:
        first, last = (self.desk.horizon.date_of(self.days[end]) for end in (0, -1))
        return self.desk.proposal([self.place], last, first)

    @cached_property
    def _open_days(self) -> list[RotaCell]:
        return list(filter(self.may_change, self._proposed))

    @property
    def unconfirmed_visits(self) -> int:
        """Drafted shifts that count as cover here, and that only the visitor's own manager can post."""
        return sum(
            self.is_here(cell, self.desk.shown(cell))
            and not self.desk.boards[cell.home].day(*cell[1:]).is_binding
            for cell in self._proposed
            if not self.may_change(cell)
        )

    @cached_property
    def changes(self) -> dict[RotaCell, NewDay]:
        """What posting the week would add."""
        return news(self.desk.boards, {cell: self.day(cell) for cell in (*self._open_days, *self.edited)})

    @cached_property
    def judgement(self) -> Judgement:
        return self.desk.judge(self.changes)

    @cached_property
    def report(self) -> Report:
        effect = self.judgement.effects.get(self.place)
        return effect.after if effect else report_on(self.desk.boards, self.place)

    @cached_property
    def groups(self) -> dict[int, Mapping[RotaCell, tuple[Roster, Roster]]]:
        """The groups of changes that touch the week, each day as it was and as proposed."""
        groups = self.desk.boards[self.place].groups.items()
        return {number: group for number, group in groups if any(cell.day in self.days for cell in group)}

    def choose(self, number: int, *, takes: bool) -> NewDays:
        """The days by which a group is taken, or refused."""
        self.desk.group(self.place, number)  # raises if it no longer fits
        return {cell: NewDay(new if takes else old) for cell, (old, new) in self.groups[number].items()}

    def require_free(self, *cells: RotaCell) -> None:
        """The grid does not show a visitor's day elsewhere, so it must not be written over from here."""
        for cell in cells:
            duties = self._waiting[cell].day.duties if cell in self._waiting else self.desk.shown(cell)
            is_edited_elsewhere = cell in self._waiting and cell not in self.edits
            if is_edited_elsewhere or not all(self.is_here(cell, (one,)) for one in duties):
                raise PostingError("That day of theirs is taken by another department.")

    def swap(self, one: RotaCell, other: RotaCell) -> NewDays:
        first, second = (self.desk.as_edited(cell, self.day(cell).duties) for cell in (one, other))
        if first == second:
            raise PostingError("Both have the same day already.")
        self.require_free(one, other)
        return {
            cell: replace(self.desk.edit(cell, shifts), absence=self.day(cell).absence)
            for cell, shifts in ((one, second), (other, first))
        }

    def give(self, giver: RotaCell, taker: RotaCell) -> NewDays:
        if not self.day(giver).duties:
            raise PostingError("There is no shift to give away on that day.")
        if self.day(taker).duties:
            raise PostingError("They work on that day already. Swap the two instead.")
        return self.swap(giver, taker)

    def filled(self, fill_gaps: FillGaps) -> NewDays:
        """The further edits that cover what is short. They leave alone every day that has been edited."""
        lent = (
            RotaCell(home, who, day)
            for home, board in self.desk.boards.items()
            if home != self.place and self.remit.may("post", home)
            for who in board.people
            for day in self.days
            if day >= board.order_notice_days and not board.shown(who, day)
        )
        free = [cell for cell in self._open_days if cell.home == self.place and cell not in self.edited]
        free += (cell for cell in lent if cell not in self._waiting)
        return fill_gaps(self.desk.boards, self.place, self.edited, free)

    def save(self, days: Mapping[RotaCell, NewDay | None]) -> None:
        """Stores one act, in which None undoes a day's edit. It never writes over an unseen edit."""
        self.remit.require(self.desk, days)
        rows = {
            self._key(cell): (self._text(cell, day) if day else None, self._posted_text(cell))
            for cell, day in days.items()
        }
        with open_edits(self.desk.folder, writes=True) as edits:
            now = edits.latest(self.desk.hotels, self.desk.horizon.first)
            for key in rows:
                if key in now and now[key] != self.stored.get(key) and now[key].content is not None:
                    raise PostingError(
                        f"{now[key].edited_by} has just edited {short_day(key.date)} of the same person. "
                        "Their edit is shown now. Make yours again if it should stand instead."
                    )
            edits.add(self.remit.name, rows)

    def post(self, reason: str | None) -> Receipt:
        """Posts the week as it was seen. A proposed day that was written over is refused."""
        self.remit.require(self.desk, self.edited)
        refused: dict[int, dict[RotaCell, NewDay]] = defaultdict(dict)
        for cell, day in self.edited.items():
            proposed = self.desk.boards[cell.home].proposal.get(cell[1:], day.duties)
            if not day.absence and not is_same_day(proposed, day.duties):
                refused[self.edits[cell].stored.edit_id][cell] = NewDay(proposed)
        changes = {cell: self._with_posted_absence(cell, day) for cell, day in self.changes.items()}
        what = f"{words(self.place.department)}, {self.title}"
        receipt = post(self.desk, changes, self.remit.name, what, reason, list(refused.values()))
        self._close(map(self._key, self.edited))
        return receipt

    def _close(self, keys: Iterable[PersonDate]) -> None:
        with open_edits(self.desk.folder, writes=True) as edits:
            now = edits.latest(self.desk.hotels, self.desk.horizon.first)
            edits.add(self.remit.name, {key: (None, None) for key in keys if now[key] == self.stored[key]})

    def _with_posted_absence(self, cell: RotaCell, day: NewDay) -> NewDay:
        """A day's last posting is all that is kept of it, so new hours must carry a part day's absence on."""
        horizon = self.desk.horizon
        for ask in self.desk.boards[cell.home].people[cell.person].requests:
            if ask.day == cell.day and ask.source == "posted" and ask.span and not day.absence:
                start, end = (horizon.clock(cell.day, horizon.instant(edge)) for edge in ask.span)
                if all(one.shift.end <= ask.span[0] for one in day.duties):
                    return replace(day, absence=Absence(ask.kind, (start, end)))
        return day

    def _key(self, cell: RotaCell) -> PersonDate:
        return PersonDate(cell.home.hotel, cell.person, self.desk.horizon.date_of(cell.day))

    def _posted_text(self, cell: RotaCell) -> str | None:
        standing = self.desk.boards[cell.home].day(cell.person, cell.day)
        shifts = self.desk.as_edited(cell, standing.duties)
        return json.dumps(list(map(astuple, shifts))) if standing.is_binding else None

    def _text(self, cell: RotaCell, day: NewDay) -> str:
        """The day by the clock and by name, so that it means the same after another run."""
        horizon = self.desk.horizon
        starts = [
            horizon.clock(cell.day, horizon.instant(at)) for one in day.duties for at in one.break_starts
        ]
        shifts = list(map(astuple, self.desk.as_edited(cell, day.duties)))
        return json.dumps({"shifts": shifts, "breaks": starts, "absence": day.absence and day.absence.kind})

    def _from_text(self, cell: RotaCell, text: str) -> NewDay:
        stored = json.loads(text)
        absence = Absence(stored["absence"]) if stored["absence"] else None
        day = self.desk.edit(cell, [EditedShift(*each) for each in stored["shifts"]], absence)
        starts = {self.desk.horizon.minute(cell.day, clock) for clock in stored["breaks"]}
        duties = []
        for one in day.duties:
            placed = zip(one.shift.breaks, one.break_starts, strict=False)
            own = (min(starts.intersection(pause.starts), default=at) for pause, at in placed)
            duties.append(replace(one, break_starts=tuple(own)))
        return replace(day, duties=tuple(duties))
