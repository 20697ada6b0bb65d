"""A sick call in three steps: who and from when, who could stand in, and who has accepted."""

from dataclasses import dataclass, field
from datetime import date

from markupsafe import Markup

from dashboards import blocks
from dashboards.blocks import tag
from dashboards.panels import controls
from dashboards.panels.controls import Action, button, row
from dashboards.panels.office import Office
from dashboards.posting.desk import Desk, PostingError
from dashboards.posting.history import postings_of
from dashboards.posting.posting import BreachError
from dashboards.posting.showing import show_and_export
from dashboards.posting.sick_call import Remedy, post_sick_call, remedies
from dashboards.wording import count, hours, money, short_day, words
from schemas.errors import InnshiftError
from schemas.horizon import MINUTES_PER_DAY
from schemas.settings.base import clock_minutes, clock_text
from solvers.model import place_of, plain
from solvers.posting.board import RotaCell


@dataclass(frozen=True)
class _Call:
    desk: Desk
    cell: RotaCell
    start: int | None
    remedies: list[Remedy]
    hidden: int  # further remedies, which the manager may not post


@dataclass
class SickCall:
    office: Office
    day: date
    _call: _Call | None = None
    _accepted: Remedy | None = None
    _said: Markup = field(default_factory=Markup)

    def answer(self, action: Action | None) -> Markup:
        if action:
            try:
                self._said = self._act(action)
            except InnshiftError as error:
                is_breach = isinstance(error, BreachError)
                self._said = self.office.refusal(
                    PostingError("The rota has changed: that would break a rule.") if is_breach else error
                )
                self._call = self._accepted = None
        if self._call is None:
            step = self._who()
        else:
            step = self._confirm(self._call, self._accepted) if self._accepted else self._offers(self._call)
        return tag("div", self._said, role="status") + step

    def _act(self, action: Action) -> Markup:
        match action["act"], self._call:
            case "sick", _:
                desk = self.office.desk()
                cell = desk.cell(action["hotel"], action["person"], date.fromisoformat(action["date"]))
                if cell not in self._on_duty(desk, cell.day):
                    raise PostingError("They no longer have a shift here on that day.")
                start = _start(desk, cell, action.get("from", ""))
                found = remedies(desk, self.office.remit, cell, start)
                self._call, self._accepted = _Call(desk, cell, start, *found), None
            case "accept", _Call() as call:
                self._accepted = call.remedies[int(action["remedy"])]
            case "back", _:
                self._call, self._accepted = self._call if self._accepted else None, None
            case "post", _Call() as call if self._accepted:
                return self._post(call, self._accepted)
        return Markup()

    def _post(self, call: _Call, remedy: Remedy) -> Markup:
        office = self.office
        receipt = post_sick_call(call.desk, office.remit, call.cell, remedy)
        self._call = self._accepted = None
        said = blocks.notice("Posted.", *show_and_export(office.folder, call.desk.hotels))
        for posting in postings_of(call.desk, office.remit, office.hotel_names):
            if posting.posting_id == receipt.posting_id:
                said += office.messages(posting)
        later = (call.cell._replace(day=day) for day in range(call.cell.day + 1, call.desk.horizon.days))
        if cell := next((each for each in later if each in self._on_duty(call.desk, each.day)), None):
            label = f"{office.who(cell)} is also away on {short_day(call.desk.horizon.date_of(cell.day))}"
            said += row(_sick_button(label, call.desk, cell, ""))
        return said

    def _on_duty(self, desk: Desk, day: int) -> list[RotaCell]:
        place = self.office.place
        cells = [
            RotaCell(home, who, day)
            for home, board in desk.boards.items()
            if self.office.remit.may("post", home) and not home.is_agency
            for who in board.people
            if any(home == place or place_of(one.role) == place for one in board.shown(who, day))
        ]
        return sorted(cells, key=lambda cell: (desk.shown(cell)[0].shift.start, self.office.who(cell)))

    def _who(self) -> Markup:
        desk, office = self.office.desk(), self.office
        if not (cells := self._on_duty(desk, desk.horizon.day_of(self.day))):
            return blocks.heading("Who is sick?", f"Nobody has a shift here on {short_day(self.day)}.")
        people = (
            _sick_button(
                tag("strong", office.who(cell))
                + tag("small", f"{office.times(desk, cell, duties)} · {words(plain(duties[0].role))}"),
                *(desk, cell, "option"),
            )
            for cell in cells
            if (duties := desk.shown(cell))
        )
        step = "Step 1 of 3." + " A visitor's call goes to their own manager." * any(
            place_of(one.role) == office.place
            for home, board in desk.boards.items()
            if not office.remit.may("post", home)
            for who in board.people
            for one in board.shown(who, cells[0].day)
        )
        since = controls.field("From when? Leave it empty for the whole shift.", "from", type="time")
        return blocks.heading("Who is sick?", step) + tag("form", row(since), *people, style="options")

    def _absence(self, call: _Call) -> str:
        since = "" if call.start is None else f" from {clock_text(call.start)}"
        day = short_day(call.desk.horizon.date_of(call.cell.day))
        return f"{self.office.who(call.cell)} is sick on {day}{since}."

    def _offers(self, call: _Call) -> Markup:
        options = [
            button(self._told(call, each), "accept", "option", remedy=number)
            for number, each in enumerate(call.remedies)
        ]
        note = (
            "Choose whoever accepts."
            if len(options) > 1
            else "Nobody whom you may post can lawfully take it."
        )
        parts = [blocks.heading("Who could stand in?", f"Step 2 of 3. {self._absence(call)} {note}")]
        parts.append(tag("div", *options, style="options"))
        if call.hidden:
            others = count(call.hidden, "person", "people")
            parts.append(
                blocks.aside(
                    f"{others} of other teams could too. Someone who may post for both can ask them."
                )
            )
        return Markup().join([*parts, row(button("Back", "back"))])

    def _told(self, call: _Call, remedy: Remedy) -> Markup:
        office, desk = self.office, call.desk
        if (offer := remedy.stand_in) is None:
            return tag("strong", "Nobody") + tag("small", "Record the absence, and leave the shift open.")
        facts, home = [office.times(desk, offer.cell, (offer.duty,))], offer.cell.home
        if (cost := offer.extra_cost) is not None:
            facts.append("no extra pay" if cost == 0 else money(cost, office.currency, signed=True))
        facts += [f"{hours(offer.overtime_hours)} overtime"] * (offer.overtime_hours > 0)
        facts += [f"from {office.where(home)}"] * (home != office.place and not home.is_agency)
        notes = [" · ".join(facts), *offer.drawbacks]
        if given := remedy.given_up:
            shift = (
                f"{short_day(desk.horizon.date_of(given.day))} {office.times(desk, given, desk.shown(given))}"
            )
            then = f"{office.who(call.cell)} then works" if remedy.is_returned else "nobody takes"
            notes.insert(1, f"A swap: gives up {shift}, which {then}.")
        return tag("strong", office.who(offer.cell)) + Markup().join(tag("small", note) for note in notes)

    def _confirm(self, call: _Call, remedy: Remedy) -> Markup:
        lead = "Have they accepted?" if remedy.stand_in else "Leave the shift open?"
        return Markup().join(
            [
                blocks.heading(lead, f"Step 3 of 3. {self._absence(call)}"),
                tag("div", self._told(call, remedy), style="notice"),
                row(button("Post it", "post", "main"), button("Back", "back")),
            ]
        )


def _sick_button(label: str, desk: Desk, cell: RotaCell, style: str) -> Markup:
    when = desk.horizon.date_of(cell.day)
    return button(label, "sick", style, hotel=cell.home.hotel, person=cell.person, date=when)


def _start(desk: Desk, cell: RotaCell, typed: str) -> int | None:
    """Minutes after the day's midnight, or None for the whole shift."""
    if not typed:
        return None
    start, shifts = clock_minutes(typed), desk.as_edited(cell, desk.shown(cell))
    opens, closes = min(each.start for each in shifts), max(each.end for each in shifts)
    if start + MINUTES_PER_DAY < closes:  # the small hours of a night shift
        start += MINUTES_PER_DAY
    if start >= closes:
        raise PostingError(f"Their shift ends at {clock_text(closes)}. For a later shift, choose its day.")
    return start if start > opens else None
