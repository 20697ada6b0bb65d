"""The lines of a run's summary on each hotel's law."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from json import loads
from typing import Any

from flows.printing.warnings import named
from schemas.law.advice import law_title

Row = dict[str, Any]


def law_lines(hotels: Sequence[Row]) -> Iterator[str]:
    """From rows of `hotels`."""
    under: dict[str | None, list[str]] = defaultdict(list)
    for hotel in hotels:
        under[loads(hotel["settings"]).get("law")].append(hotel["hotel_id"])
    for law, hotel_ids in under.items():
        yield f"Law at {named(hotel_ids)}: {law_title(law)}."
