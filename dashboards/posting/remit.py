"""A manager's rights over the boards and the store of postings, which no view stands in front of."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from dashboards.posting.desk import Desk, PostingError
from schemas.settings.access import Right
from solvers.model import Place, place_of
from solvers.posting.board import RotaCell
from solvers.posting.changes import NewDay
from warehouse.rights import Rights


@dataclass(frozen=True)
class Remit:
    """Someone at work on one department's roster. There is none without the right to post there.

    The week, the remedies of a sick call and the history are each cut to it as they are read.
    """

    name: str
    rights: Rights
    place: Place

    def __post_init__(self) -> None:
        self.rights.require("post", self.place.hotel, self.place.department)

    def may(self, right: Right, *homes: Place) -> bool:
        """Whether the right holds for the people of all these. The hotel's agencies count as its own."""
        whose = (self.place if each.is_agency and each.hotel == self.place.hotel else each for each in homes)
        return all(self.rights.may(right, each.hotel, each.department) for each in whose)

    def allows(self, desk: Desk, days: Mapping[RotaCell, NewDay | None]) -> bool:
        return all(self.may("post", *_concerned(desk, cell, day)) for cell, day in days.items())

    def require(self, desk: Desk, days: Mapping[RotaCell, NewDay | None]) -> None:
        if not self.allows(desk, days):
            raise PostingError("That changes another department's days, which you may not post.")


def _concerned(desk: Desk, cell: RotaCell, day: NewDay | None) -> Iterable[Place]:
    """The person's home, any department that they would newly work in, and any whose order would change."""
    board = desk.boards[cell.home]
    known = (*desk.shown(cell), *board.proposal.get(cell[1:], ()), *board.day(*cell[1:]).duties)
    hosts = {place_of(one.role) for one in (day.duties if day else ())}
    if board.agency:
        hosts |= {place_of(one.role) for one in board.day(*cell[1:]).duties}
    else:
        hosts -= {place_of(one.role) for one in known}
    return cell.home, *filter(None, hosts)
