"""The roster editor: what each click does to a department's week."""

import itertools
from dataclasses import dataclass, field, replace
from datetime import date

from markupsafe import Markup

from dashboards import blocks
from dashboards.blocks import tag
from dashboards.panels.controls import Action
from dashboards.panels.office import Office
from dashboards.panels.verdict import verdict
from dashboards.panels.week_grid import cell_dialog, grid, lines_of
from dashboards.panels.week_lists import groups, history, overtaken
from dashboards.posting.desk import Desk, EditedShift, PostingError
from dashboards.posting.posting import BreachError
from dashboards.posting.showing import show_and_export
from dashboards.posting.week import EditedWeek, FillGaps
from dashboards.wording import count
from schemas.errors import InnshiftError
from solvers.model import Place, RequestKind, plain
from solvers.posting.board import RotaCell
from solvers.posting.changes import Absence, NewDay
from warehouse.readers.cells.error import CellError
from warehouse.readers.cells.rota import CellShift, RotaDay, read_rota_cell
from warehouse.readers.words import fold

_VIEWS_KEPT = 20  # a click may come from a view that others' edits have since replaced
_VIEW_NUMBERS = itertools.count()
_ABSENCES: tuple[RequestKind, ...] = ("leave", "sick", "unpaid_leave", "unavailable")


def weeks_of(desk: Desk, place: Place) -> dict[date, range]:
    """The planned days of each of the hotel's weeks, which limits and pay go by, by the week's first date."""
    horizon, weeks = desk.horizon, desk.boards[place].problem.calendar.weeks
    found = {horizon.date_of(w[0]): range(max(w[0], 0), min(w[-1] + 1, horizon.days)) for w in weeks}
    return {first: days for first, days in found.items() if days}


@dataclass
class Editor:
    """One visitor's editor. A click acts on the week as they saw it, so nothing unseen is posted."""

    office: Office
    week_start: date
    fill_gaps: FillGaps
    _views: dict[int, tuple[EditedWeek, list[tuple[Place, str]]]] = field(default_factory=dict)
    _drawn_from: tuple[object, ...] = ()
    _drawn: Markup = field(default_factory=Markup)
    _said: Markup = field(default_factory=Markup)

    def answer(self, action: Action | None) -> Markup:
        place = self.office.place
        if action:
            try:
                self._said = self._act(action)
            except BreachError as error:
                lead = "Not posted: mend these, or give a reason."
                self._said = blocks.notice(lead, tone="bad") + self.office.breaches(error.breaches)
            except InnshiftError as error:
                self._said = self.office.refusal(error)
        desk = self.office.desk()
        weeks = weeks_of(desk, place)
        days = weeks.get(self.week_start) or weeks[min(weeks)]
        week = EditedWeek.read(desk, self.office.remit, days)
        state = self.office, desk.stored, desk.last_posting, days, week.stored
        if state != self._drawn_from:
            self._views = dict(list(self._views.items())[-_VIEWS_KEPT:])
            self._views[next(_VIEW_NUMBERS)] = week, lines_of(self.office, week)
            parts = verdict, overtaken, grid, groups, history, cell_dialog
            self._drawn = Markup().join(part(self.office, week) for part in parts)
            self._drawn_from = state
        return tag("div", tag("div", self._said, role="status"), self._drawn, data_view=max(self._views))

    def _act(self, action: Action) -> Markup:
        if int(action["view"]) not in self._views:
            raise PostingError("The page was out of date. It is up to date now, so try again.")
        week, lines = self._views[int(action["view"])]

        def cell(name: str = "line") -> RotaCell:
            return RotaCell(*lines[int(action[name])], int(action["day"]))

        match action["act"]:
            case "write":
                week.require_free(cell())
                week.save({cell(): _read(week, cell(), action["text"])})
            case "swap" | "give" if action["other"] in ("", action["line"]):
                raise PostingError("Choose a colleague first.")
            case "swap":
                week.save(week.swap(cell(), cell("other")))
            case "give":
                week.save(week.give(cell(), cell("other")))
            case "undo" | "keep" if cell() in week.edits:
                act = week.edits[cell()].stored.edit_id  # half a swap is of no use
                days = {each: edit.day for each, edit in week.edits.items() if edit.stored.edit_id == act}
                week.save(days if action["act"] == "keep" else dict.fromkeys(days))
            case "take" | "refuse":
                week.save(week.choose(int(action["group"]), takes=action["act"] == "take"))
            case "fill":
                if not (found := week.filled(self.fill_gaps)):
                    return blocks.notice("No lawful change was found that covers more.")
                week.save(found)
                return blocks.notice(f"{count(len(found), 'day')} changed to fill the gaps.")
            case "post":
                receipt = week.post(action.get("reason"))
                warnings = show_and_export(week.desk.folder, week.desk.hotels)
                lead = f"Posted {count(receipt.days_posted, 'day')}."
                return blocks.notice(lead, "Each person's changes to send on are below.", *warnings)
        return Markup()


def _read(week: EditedWeek, cell: RotaCell, text: str) -> NewDay:
    """A day as it is typed into a cell of the exported rota."""
    board = week.desk.boards[cell.home]
    named = {
        fold(shift.name): RotaDay(
            (CellShift(*shift.clock_span, sum(e.unpaid_minutes for e in shift.breaks)),)
        )
        for shift in week.desk.boards[week.place].menu.as_written(cell.day)
        if len(shift.spans) == 1
    }
    try:
        day = read_rota_cell(text, named)
    except CellError as error:
        raise PostingError(f"“{text}”: {' '.join(map(str, error.args))}") from None
    if any(each.end is None for each in day.shifts):
        raise PostingError(f"“{text}” has no end. Write times such as 07:00-15:00.")
    roles = {fold(plain(role)): plain(role) for role in board.people[cell.person].roles}
    shifts = []
    for each in day.shifts:
        shift = EditedShift.for_job(each.start, each.end or 0, each.break_minutes, each.role)
        shift = replace(shift, role=roles.get(fold(shift.role or ""), shift.role))
        if not (shift.hotel_id or shift.department):
            shift = replace(shift, hotel_id=week.place.hotel, department=week.place.department)
        host = Place(shift.hotel_id or cell.home.hotel, shift.department or cell.home.department)
        if host not in week.desk.boards:
            raise PostingError(f"“{text}” names no department that shares people with this one.")
        shifts.append(shift)
    return week.desk.edit(cell, shifts, next((Absence(e) for e in _ABSENCES if e == day.absence), None))
