"""Which of several files is the newer: by the dates in their names, then their contents, then their times."""

import re
from collections.abc import Sequence
from contextlib import suppress
from datetime import date

from warehouse.readers.cells.dates import DateOrder, DateReading, read_date
from warehouse.readers.cells.error import CellError
from warehouse.readers.drops import Drop
from warehouse.readers.words import fold

_DATE_IN_NAME = re.compile(
    r"(?<!\d)(?:(?:19|20)\d\d[-_. ]\d\d?[-_. ]\d\d?(?!\d)|\d{8}"
    r"|\d\d?[-_. ]\d\d?[-_. ](?:19|20)\d\d|\d\d?[-_. ]?[a-z]{3,9}[-_. ]?(?:19|20)\d\d)",
    re.IGNORECASE,
)


def _name_date(name: str) -> tuple[DateReading, list[int]] | None:
    """The first date in a name, and the numbers after it, which may be a time or a version."""
    for found in _DATE_IN_NAME.finditer(name):
        with suppress(CellError):
            later = [int(digits) for digits in re.findall(r"[0-9]+", name[found.end() :])]
            return read_date(re.sub("[_ ]", "-", found[0])), later
    return None


def series_of(drop: Drop) -> str | None:
    """What the names of one export's nightly drops have in common. None for a name with no date."""
    name = drop.source.name
    return fold(_DATE_IN_NAME.sub("", name).partition(".")[0]) if _name_date(name) else None


def dates_in_names(drops: Sequence[Drop], day_first: bool | None) -> dict[int, date]:
    """The date in each file's name, by the file's place. One that could be read in two ways is left out."""
    return {place: day for place, (day, _) in _stamps(drops, day_first).items()}


def _stamps(drops: Sequence[Drop], day_first: bool | None) -> dict[int, tuple[date, list[int]]]:
    named = {place: found for place, drop in enumerate(drops) if (found := _name_date(drop.source.name))}
    order = DateOrder((reading for reading, _ in named.values()), None, "./-" if day_first else "")
    return {
        place: (day, later) for place, (reading, later) in named.items() if (day := order.settle(reading))
    }


def oldest_first(drops: Sequence[Drop], day_first: bool | None) -> list[Drop]:
    all_date_themselves = all(drop.source.known_until for drop in drops)

    def age(drop: Drop) -> tuple[date, float, list[str]]:
        known_until = drop.source.known_until if all_date_themselves else None
        # The numbers are padded so that _10 follows _9.
        name = [part.zfill(12) for part in re.split(r"([0-9]+)", drop.source.name)]
        return known_until or date.min, drop.modified, name

    ordered = sorted(drops, key=age)
    stamps = _stamps(ordered, day_first)
    # Files with a date in the name change places among themselves; the others keep theirs.
    swapped = dict(zip(stamps, sorted(stamps, key=stamps.__getitem__), strict=True))
    return [ordered[swapped.get(place, place)] for place in range(len(ordered))]
