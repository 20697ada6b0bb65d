"""How a department names the places that it shares people with, and their shifts and roles.

A department's own roles, shifts and people keep their plain names. Another place's have that place in front,
as in `city::housekeeping::room_attendant`, so the problems of several places can be joined without a clash.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from solvers.model import Shift, Travel
from solvers.problems.roster_rows import Row
from solvers.problems.shifts import ShiftMenu

_MARK = "::"
TRIP = "trip"  # ends the `Shift.place` of a shift as someone from another hotel works it


class Place(NamedTuple):
    """One department of one hotel."""

    hotel: str
    department: str

    @property
    def prefix(self) -> str:
        return f"{self.hotel}{_MARK}{self.department}{_MARK}"

    def full(self, name: str) -> str:
        """A role or a `Shift.place` as every place knows it."""
        return name if place_of(name) else self.prefix + name

    def short(self, name: str) -> str:
        """A full name as this place knows it."""
        return name.removeprefix(self.prefix)


def place_of(name: str) -> Place | None:
    """The place in a full name; None for a plain name."""
    hotel, *rest = name.split(_MARK, 2)
    return Place(hotel, rest[0]) if len(rest) == 2 else None


def plain(name: str) -> str:
    return place.short(name) if (place := place_of(name)) else name


def title_of(shift: Shift) -> str:
    """Its name, with the hotel or department where that is another."""
    place = place_of(shift.place)
    return f"{shift.name} at {place.hotel if shift.travel else place.department}" if place else shift.name


@dataclass(frozen=True)
class Host:
    """A department that is planned tonight, as those who might work there see it."""

    menu: ShiftMenu
    roles: tuple[str, ...]


@dataclass(frozen=True)
class Neighbours:
    """A department's own place, and all the places of its hotel and its pool."""

    own: Place = field(default_factory=lambda: Place("", ""))
    hosts: Mapping[Place, Host] = field(default_factory=dict)
    travel: Travel = field(default_factory=Travel)

    def shifts_at(self, place: Place, days: Iterable[int]) -> list[Shift]:
        return [self._visiting(place, shift) for shift in self.hosts[place].menu.during(days)]

    def worked(self, row: Row, own_menu: ShiftMenu) -> Shift:
        """A roster row as a shift of the place that its role names."""
        if (place := place_of(row.role)) is None:
            return own_menu.worked(row)
        row_there = replace(row, role=plain(row.role))
        if place in self.hosts:
            return self._visiting(place, self.hosts[place].menu.worked(row_there))
        # Nothing is known of that place tonight but the row, so the shift is this person's alone.
        shift = own_menu.worked(row_there)
        return replace(
            shift,
            name=row.name or shift.name,
            base="",
            overtime_minutes=0,
            place=f"{row.role}{_MARK}{row.person}",
            roles=frozenset({row.role}),
            travel=None if place.hotel == self.own.hotel else self.travel,
        )

    def _visiting(self, place: Place, shift: Shift) -> Shift:
        roles = frozenset(map(place.full, self.hosts[place].roles if shift.roles is None else shift.roles))
        if place.hotel == self.own.hotel:
            return replace(shift, place=place.prefix, roles=roles)
        return replace(shift, place=place.full(TRIP), roles=roles, travel=self.travel)
