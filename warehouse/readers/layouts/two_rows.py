"""A header of two rows, as one."""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from itertools import zip_longest

from warehouse.readers.words import fold


@dataclass(frozen=True)
class JoinedHeader:
    titles: list[str]
    shared: dict[int, list[str]]  # by place, where an upper title is taken for the first of these under it


def are_titles(row: Sequence[str]) -> bool:
    """Whether a row is several words and no figure, as a row of data never is."""
    return sum(map(bool, row)) > 1 and not any(re.search(r"^\W*\d|\d\W\d", cell) for cell in row)


def joined_header(upper: Sequence[str], lower: Sequence[str], known: Collection[str]) -> JoinedHeader:
    """Each column goes by both its titles, unless only the lower or only the upper is among the `known`.

    An upper title holds for the columns to its right that have none, as a merged cell does.
    """
    titles, under = [], dict[int, list[str]]()
    group, start = "", 0
    for place, (above, below) in enumerate(zip_longest(upper, lower, fillvalue="")):
        if above and above != group:
            group, start = above, place
        both = f"{group} {below}".strip() if below else above
        options = (both, below, group if place == start else "")
        titles.append(next((title for title in options if title and fold(title) in known), both))
        if below and titles[start] == group:
            under.setdefault(start, []).append(both)
    return JoinedHeader(titles, {place: each for place, each in under.items() if len(each) > 1})
