"""Where a role, a person or a shift belongs, when departments and hotels share people.

A department knows its own roles and people by plain text, and another's as a `Placed`. In a joint problem all
are `Placed`, so that two hotels' receptionists are never taken for each other.
"""

from typing import NamedTuple


class Place(NamedTuple):
    """One department of one hotel, or an agency as one hotel uses it."""

    hotel: str
    department: str
    is_agency: bool = False

    def full(self, name: "str | Placed") -> "Placed":
        """A role or a person's id that this place uses, as every place knows it."""
        return name if isinstance(name, Placed) else Placed(self, name)

    def short(self, name: "str | Placed") -> "str | Placed":
        """A role or a person's id as this place knows it: plain where it is its own."""
        return name.name if isinstance(name, Placed) and name.place == self else name


class Placed(NamedTuple):
    """A role or a person's id, with the place that it belongs to. It sorts by the text that shows it."""

    place: Place
    name: str

    def __str__(self) -> str:
        """The text for a message. It is never read back."""
        return f"{self.place.hotel}::{self.place.department}::{self.name}"

    def __lt__(self, other: object) -> bool:
        return str(self) < str(other)

    def __gt__(self, other: object) -> bool:
        return str(self) > str(other)


Role = str | Placed
PersonId = str | Placed


def place_of(name: Role | PersonId) -> Place | None:
    """The place of a role or a person; None for the department's own."""
    return name.place if isinstance(name, Placed) else None


def plain(name: Role | PersonId) -> str:
    """A role or a person's id as its own place writes it."""
    return name.name if isinstance(name, Placed) else name


class Venue(NamedTuple):
    """Where a shift is worked, and by whom. A place has one for its own hotel's people and one for others."""

    place: Place | None = None  # None for the department's own
    is_trip: bool = False  # for people who travel from another hotel
    only_for: tuple[str, str] | None = None  # a role and a person, at a place that is not planned tonight

    def full(self, own: Place) -> "Venue":
        """A venue that `own` uses, as every place knows it."""
        return self if self.place else self._replace(place=own)

    def short(self, own: Place) -> "Venue":
        """The venue as `own` knows it."""
        return self._replace(place=None) if self.place == own else self


HERE = Venue()  # a department's own shifts, as its own people work them
