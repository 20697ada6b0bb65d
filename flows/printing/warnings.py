"""A night's warnings as a few lines: each kind once, however many hotels and rows have it."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence

from flows.nightly.outcome import HotelOutcome
from flows.printing.console import count
from schemas.errors import DataIssue
from schemas.wording import listed

_MOST_KINDS = 8
_MOST_HOTELS_NAMED = 5
# What differs between two warnings of one kind: departments, asides, quoted text, and words with a digit.
_PARTICULARS = re.compile(
    r"""^In [^:]+: |\([^)]*\)|(?<!\w)'[^']*'|"[^"]*"|\S*\d\S*(?: (?:and |to )?\S*\d\S*)*"""
)


def is_assumption(warning: DataIssue) -> bool:
    """A warning that names no file and gives no advice asks nothing of the user."""
    return not (warning.advice or warning.file)


def gathered_warnings(hotels: Sequence[HotelOutcome]) -> Iterator[str]:
    """The warnings to print, each kind once. Assumptions are left to the data_issues view."""
    kinds: dict[tuple[str | None, ...], list[tuple[str, DataIssue]]] = defaultdict(list)
    down: dict[DataIssue, list[str]] = defaultdict(list)
    for hotel in hotels:
        faults = hotel.source_faults
        for issue in hotel.issues:
            if issue.severity == "warning" and issue in faults:
                down[issue].append(hotel.hotel_id)
            elif issue.severity == "warning" and not is_assumption(issue):
                wording = (
                    " ".join(re.findall(r"\w+", _PARTICULARS.sub("", text)))
                    for text in (issue.problem, issue.advice)
                )
                kinds[*wording, issue.column].append((hotel.hotel_id, issue))
    yield from (f"{named(hotel_ids)}: {fault}" for fault, hotel_ids in down.items())  # never cut short
    for alike in list(kinds.values())[:_MOST_KINDS]:
        first = alike[0][1]
        line = f"{named([hotel for hotel, issue in alike if issue == first])}: {first}"
        others = [hotel for hotel, issue in alike if issue != first]
        yield f"{line} ({len(others):,} more like it, at {named(others)}.)" if others else line
    if (more := len(kinds) - _MOST_KINDS) > 0:
        yield f"... and {count(more, 'other kind')} of warning, in the data_issues view."


def named(hotel_ids: Sequence[str], most: int = _MOST_HOTELS_NAMED) -> str:
    return listed(dict.fromkeys(hotel_ids), most)
