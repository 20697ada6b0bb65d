"""One person's rights: all their grants together."""

from dataclasses import dataclass

from schemas.errors import InnshiftError
from schemas.settings.access import Grant, Right

_ACTS = {"see_pay": "see pay", "post": "post rosters"}


class NotAllowedError(InnshiftError):
    """The person lacks a right. Nothing was done."""


@dataclass(frozen=True)
class Rights:
    """A right holds only where the grant that gives it does.

    A department of None asks about a whole hotel, and a hotel of None about the whole group.
    """

    grants: tuple[Grant, ...]

    def sees(self, hotel_id: str | None = None, department: str | None = None) -> bool:
        return any(
            (grant.hotels is None or hotel_id in grant.hotels)
            and (grant.departments is None or department in grant.departments)
            for grant in self.grants
        )

    def where(self, right: Right) -> "Rights":
        """The grants that give this right."""
        return Rights(tuple(grant for grant in self.grants if right in grant.may))

    def may(self, right: Right, hotel_id: str | None = None, department: str | None = None) -> bool:
        return self.where(right).sees(hotel_id, department)

    def may_throughout(self, right: Right, hotel_id: str | None = None) -> bool:
        """Whether the right holds in all that they see of the hotel, or of the group."""
        return all(
            self.may(right, hotel, department)
            for grant in self.grants
            for hotel in (grant.hotels or [hotel_id])
            if hotel_id in (None, hotel)
            for department in grant.departments or [None]
        )

    def require(self, right: Right, hotel_id: str | None = None, department: str | None = None) -> None:
        if not self.may(right, hotel_id, department):
            place = ", ".join(filter(None, (hotel_id, department))) or "the whole group"
            raise NotAllowedError(f"You may not {_ACTS[right]} for {place}.")

    @property
    def is_everything(self) -> bool:
        return self.may("see_pay") and self.may("post")


EVERYTHING = Rights((Grant(may=("see_pay", "post")),))
