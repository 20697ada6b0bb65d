"""What a layout declares, and how a header is matched to one."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import polars as pl

from schemas.inputs import INPUT_KINDS
from warehouse.readers.words import fold


@dataclass(frozen=True)
class Layout:
    """One system's export. Keys are innshift's columns; values are the export's headers."""

    name: str
    kind: str
    required: Mapping[str, str]
    optional: Mapping[str, str] = field(default_factory=dict)
    aliases: Mapping[str, Sequence[str]] = field(default_factory=dict)
    """Other headers for a column, tried in order where a file lacks the first."""
    ignores: Sequence[str] = ()
    """Headers that the system always writes, and that are known to change nothing."""
    derived: Mapping[str, pl.Expr] = field(default_factory=dict)
    """Columns made from the text of others. An optional column that a file lacks is null."""
    footer: str | None = None
    """The first cell of a footer of two lines."""
    day_first_with: str = ""
    """The separators with which the system puts the day first, for a file whose dates do not show it."""
    repeats_bookings: bool = False
    is_time_clock: bool = False

    @property
    def titles(self) -> list[str]:
        """Every header that it reads."""
        aliases = (title for titles in self.aliases.values() for title in titles)
        return [*self.required.values(), *self.optional.values(), *aliases]

    def positions(self, header: Sequence[str]) -> dict[str, int]:
        """Where each column is. Case, spaces and punctuation aside, a header must match exactly."""
        places = {fold(cell): place for place, cell in reversed(list(enumerate(header))) if cell}
        wanted = {**self.required, **self.optional}
        found = {column: places[fold(title)] for column, title in wanted.items() if fold(title) in places}
        for column, titles in self.aliases.items():
            free = (places[fold(title)] for title in titles if fold(title) in places)
            place = next((place for place in free if place not in found.values()), None)
            if place is not None and column in wanted:
                found.setdefault(column, place)
        return found

    def stand_in(self, column: str) -> str | None:
        """The column that a file may have in place of this one."""
        return next((each.stand_in for each in INPUT_KINDS[self.kind].columns if each.name == column), None)

    def missing(self, positions: Mapping[str, int]) -> list[str]:
        return [
            column
            for column in self.required
            if column not in positions and self.stand_in(column) not in positions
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
            return max(complete, key=lambda match: _fit(match, header))
    return None


def _fit(match: Match, header: Sequence[str]) -> tuple[int, bool]:
    """Two systems' headers may differ in nothing but their case."""
    return len(set(match.positions.values())), set(match.layout.required.values()) <= set(header)
