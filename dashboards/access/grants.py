"""A grant in words, and the names in it that the portfolio does not have."""

from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from dashboards.published import read_published
from dashboards.wording import listing
from schemas.errors import InnshiftError
from schemas.settings.access import Grant
from schemas.settings.portfolio import Settings
from warehouse.portfolio.faults import did_you_mean

_RIGHTS = {"see_pay": "sees pay", "post": "may post"}


def described(grant: Grant) -> str:
    departments = listing(grant.departments) if grant.departments else "all departments"
    hotels = listing(grant.hotels) if grant.hotels else "all hotels"
    rights = (
        listing([text for right, text in _RIGHTS.items() if right in grant.may]) or "rosters and hours only"
    )
    return f"{departments} of {hotels}; {rights}"


def unknown_places(folder: Path, grant: Grant, settings: Settings) -> Iterator[str]:
    """A sentence for each. Departments can come from the files alone, so they are known only after a run."""
    for hotel_id in grant.hotels or ():
        if hotel_id not in settings.hotels:
            yield f"There is no hotel {hotel_id!r}. {did_you_mean(hotel_id, list(settings.hotels))}".strip()
    known: list[str] = []
    if grant.departments:
        with suppress(InnshiftError), read_published(folder) as published:
            known = published.column("SELECT DISTINCT department FROM plan_totals ORDER BY ALL")
    for name in grant.departments or ():
        if known and name not in known:
            yield f"There is no department {name!r}. The departments are {', '.join(known)}."
