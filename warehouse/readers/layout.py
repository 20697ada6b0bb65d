"""What a layout declares, and how a header is matched to one."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import polars as pl

from warehouse.readers.words import fold

# A file needs only one column of each pair.
_STANDS_IN_FOR = {("reservations", "departure"): "nights", ("roster", "employee_id"): "name"}


@dataclass(frozen=True)
class Layout:
    """One system's export. Keys are innshift's columns; values are the export's headers."""

    name: str
    kind: str
    required: Mapping[str, str]
    optional: Mapping[str, str] = field(default_factory=dict)
    derived: Mapping[str, pl.Expr] = field(default_factory=dict)
    """Columns made from the text of others. An optional column that a file lacks is null."""
    keeps: pl.Expr | None = None
    """Which rows count."""
    footer: str | None = None
    """The first cell of a footer of two lines."""
    day_first_with: str = ""
    """The separators with which the system puts the day first, for a file whose dates do not show it."""
    repeats_bookings: bool = False
    is_time_clock: bool = False

    def positions(self, header: Sequence[str]) -> dict[str, int]:
        """Where each column is. Case, spaces and punctuation aside, a header must match exactly."""
        places = {fold(cell): place for place, cell in reversed(list(enumerate(header))) if cell}
        wanted = {**self.required, **self.optional}
        return {column: places[fold(title)] for column, title in wanted.items() if fold(title) in places}

    def missing(self, positions: Mapping[str, int]) -> list[str]:
        return [
            column
            for column in self.required
            if column not in positions and _STANDS_IN_FOR.get((self.kind, column)) not in positions
        ]


@dataclass(frozen=True)
class Match:
    layout: Layout
    header_row: int  # from 0
    positions: Mapping[str, int]


def find_header(head: Sequence[Sequence[str]], layouts: Sequence[Layout]) -> Match | None:
    """The first row that has all the columns of some layout, and the layout that explains most of it."""
    for header_row, header in enumerate(head):
        matches = [Match(layout, header_row, layout.positions(header)) for layout in layouts]
        if complete := [match for match in matches if not match.layout.missing(match.positions)]:
            return max(complete, key=lambda match: len(set(match.positions.values())))
    return None
