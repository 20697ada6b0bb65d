"""A department as a panel sees it: its latest desk, and its people and their days in a manager's words."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

from markupsafe import Markup

from dashboards import blocks
from dashboards.blocks import tag
from dashboards.posting.desk import Desk, PostingError, open_desks
from dashboards.posting.history import PastPosting, ToldDay
from dashboards.posting.remit import Remit
from dashboards.proposal import ProposedGroup
from dashboards.published import Published
from dashboards.wording import rule_name, sentence, short_day, with_names, words
from schemas.settings.base import clock_text
from solvers.model import Place, Roster
from solvers.posting.board import RotaCell
from solvers.posting.judging import PostedBreach
from warehouse.portfolio import WAREHOUSE_FILE
from warehouse.rosters.postings import open_postings

_DESKS_KEPT = 16


@lru_cache(_DESKS_KEPT)
def _desks(folder: Path, hotel_id: str, _version: tuple[int, int]) -> list[Desk]:
    return open_desks(folder, [hotel_id])


def desk_of(folder: Path, place: Place) -> Desk | None:
    """With all that has been posted. It holds the whole pool, whatever the visitor's rights."""
    status = (folder / WAREHOUSE_FILE).stat()
    for desk in _desks(folder, place.hotel, (status.st_ino, status.st_mtime_ns)):
        if place in desk.boards:
            with open_postings(folder) as postings:
                return desk.caught_up(postings)
    return None


@dataclass(frozen=True)
class Office:
    """The names are only those that the visitor may see."""

    folder: Path
    remit: Remit
    currency: str
    names: Mapping[tuple[str, str], str]  # by hotel and id
    hotel_names: Mapping[str, str]
    gains: Mapping[int, str]  # what each group of changes gains

    @classmethod
    def read(cls, folder: Path, published: Published, desk: Desk, remit: Remit) -> "Office":
        place = remit.place
        query = """
            SELECT hotel_id, employee_id, coalesce(name, employee_id) FROM team
            WHERE plan = 'optimized' AND list_contains(?, hotel_id)
        """
        names = {(at, who): name for at, who, name in published.frame(query, desk.hotels).rows()}
        for board in desk.boards.values():
            if board.agency and board.place.hotel == place.hotel:
                names |= {(place.hotel, who): f"{words(board.agency)} (agency)" for who in board.people}
        hotels = {key: each.name for key, each in published.hotels.items() if key in desk.hotels}
        currency, query = (
            published.hotels[place.hotel].currency,
            "FROM change_groups WHERE hotel_id = ? AND department = ?",
        )
        groups = (ProposedGroup(row, []) for row in published.rows(query, place.hotel, place.department))
        gains = {
            each.number: " ".join([sentence(", ".join(each.gains(currency))) + ".", *each.conditions])
            for each in groups
        }
        return cls(folder, remit, currency, names, hotels, gains)

    @property
    def place(self) -> Place:
        return self.remit.place

    def desk(self) -> Desk:
        if (desk := desk_of(self.folder, self.place)) is None:
            raise PostingError("The latest run has no roster for this department.")
        return desk

    def name(self, hotel_id: str, employee_id: str) -> str:
        return self.names.get((hotel_id, employee_id), "A visitor")

    def who(self, cell: RotaCell) -> str:
        return self.name(cell.home.hotel, cell.person)

    def where(self, place: Place) -> str:
        """Another place, as seen from this one."""
        if place.hotel == self.place.hotel:
            return "the agency" if place.is_agency else words(place.department)
        return self.hotel_names.get(place.hotel, "another hotel")

    def times(self, desk: Desk, cell: RotaCell, duties: Roster) -> str:
        """A day's hours. What a visitor does elsewhere is not this department's business."""
        said = []
        for each in desk.as_edited(cell, duties):
            host = Place(each.hotel_id or "", each.department or "")
            if self.place in (host, cell.home):
                away = f" at {self.where(host)}" if host != self.place else ""
                said.append(f"{clock_text(each.start)}-{clock_text(each.end)}{away}")
        return " / ".join(said) or "off"

    def refusal(self, error: Exception) -> Markup:
        return refusal(with_names(str(error), {who: name for (_, who), name in self.names.items()}))

    def breaches(self, found: Sequence[PostedBreach]) -> Markup:
        def told(each: PostedBreach) -> Markup:
            who = self.name(each.hotel_id, each.employee_id) if each.employee_id else "The team"
            source = " · ".join(filter(None, [rule_name(each.rule), each.article]))
            when = f", {short_day(each.date)}" if each.date else ""
            return tag("li", tag("strong", who + when), f": {each.detail} ", tag("small", source))

        return tag("ul", *map(told, found))

    def messages(self, posting: PastPosting) -> Markup:
        """Each person's changes, as text to send on."""

        def message(name: str, days: Sequence[ToldDay]) -> Markup:
            lines = (
                f"{short_day(each.day)}: {each.now}" + (f" (was {each.was})" if each.was else "")
                for each in sorted(days, key=lambda each: each.day)
            )
            copy = tag("button", "Copy", data_copy="", aria_label=f"Copy the message to {name}")
            return tag("div", tag("pre", "\n".join([f"{name}, your rota:", *lines])), copy, style="message")

        people = sorted(((self.name(*key), days) for key, days in posting.people.items()), key=lambda e: e[0])
        return tag("div", *(message(*each) for each in people), style="messages")


def refusal(error: Exception | str) -> Markup:
    return tag("div", blocks.notice("That was not done.", str(error), tone="bad"), role="alert")
