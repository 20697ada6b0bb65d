"""The first settings of a portfolio whose exports are already there."""

import re
from collections.abc import Iterable, Iterator, Mapping

from schemas.errors import DataIssue
from schemas.wording import listed
from warehouse.readers.files.discovery import Discovery
from warehouse.readers.words import toml_mapping, toml_table, toml_text

_TIME_ZONE = """\
## FILL IN the time zone, such as "Europe/Lisbon" or "America/New_York". A hotel's table may give another.
timezone = ""

## One table for each hotel that the files show. If two are one hotel, keep one and give it
## titles = ["the other's name"]. Files for a single hotel go in data/<id>/.
"""


def hotel_tables(found: Discovery, rooms: Mapping[str, int]) -> str:
    """`rooms` holds each hotel's fullest night, where the files show it."""
    lines = []
    for hotel in found.hotels:
        lines += [f"{toml_table('hotels', hotel.id)}   # in {_one_line(listed(hotel.places, 4))}"]
        lines += [f"name = {toml_text(hotel.name)}"] if hotel.name else []
        peak = rooms.get(hotel.id, 0)
        remark = (
            "its fullest night in the files: raise it if it has more" if peak else "FILL IN: no file shows it"
        )
        lines += [f"rooms = {peak}   # {remark}", ""]
    for kind, header in found.hotel_columns.items():
        lines += [toml_table("files", kind), toml_mapping("columns", {"hotel": [header, "hotel", ""]}), ""]
    return _TIME_ZONE + "\n".join(lines) + "\n"


def open_questions(issues: Iterable[DataIssue]) -> str:
    """The blocks that `check` would print, as comments to complete."""
    asked = {issue.advice: issue for issue in issues if "\n[" in issue.advice}
    return "".join(f"{line}\n" for issue in asked.values() for line in _commented(issue))


def _commented(issue: DataIssue) -> Iterator[str]:
    for line in str(issue).split("\n"):
        is_setting = re.match(r"\[|[a-z_]+ = ", line)
        yield f"{'#' if is_setting else '##'} {_one_line(line)}"
    yield ""


def _one_line(text: str) -> str:
    """A comment cannot hold a control code."""
    return re.sub(r"[\x00-\x1f\x7f]", " ", text)
