"""The places with which a department shares people, and their shifts as its own people would work them."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace

from solvers.model import Place, Shift, Travel, Venue, place_of, plain
from solvers.problems.roster_rows import Row
from solvers.problems.shifts import ShiftMenu


def title_of(shift: Shift) -> str:
    """A shift's name, with the hotel or department where that is another."""
    place = shift.venue.place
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

    def venue_at(self, place: Place) -> Venue:
        """The venue of the shifts that this department's people can work at another."""
        return Venue(place, is_trip=place.hotel != self.own.hotel)

    def shifts_at(self, place: Place, days: Iterable[int]) -> list[Shift]:
        return [self.visiting(place, shift) for shift in self.hosts[place].menu.during(days)]

    def worked(self, row: Row, own_menu: ShiftMenu) -> Shift:
        """A roster row as a shift of the place that its role names."""
        if (place := place_of(row.role)) is None:
            return own_menu.worked(row)
        row_there = replace(row, role=plain(row.role))
        if place in self.hosts:
            return self.visiting(place, self.hosts[place].menu.worked(row_there))
        # Nothing is known of that place tonight but the row, so the shift is this person's alone.
        shift = own_menu.worked(row_there)
        return replace(
            shift,
            name=row.name or shift.name,
            base="",
            overtime_minutes=0,
            venue=Venue(place, only_for=(plain(row.role), row.person)),
            roles=frozenset({row.role}),
            travel=None if place.hotel == self.own.hotel else self.travel,
        )

    def visiting(self, place: Place, shift: Shift) -> Shift:
        """A shift of another place, as this department's people work it."""
        roles = frozenset(map(place.full, self.hosts[place].roles if shift.roles is None else shift.roles))
        venue = self.venue_at(place)
        return replace(shift, venue=venue, roles=roles, travel=self.travel if venue.is_trip else None)
