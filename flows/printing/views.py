"""What the tables of the planned days and of the year share."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any

from flows.printing import console
from warehouse.connection import Connection

Row = dict[str, Any]

MOST_HOTELS_IN_DETAIL = 10


def view_rows(warehouse: Connection, view: str, scenario: str | None, order: str = "ALL") -> list[Row]:
    """A scenario's rows of the view, or else the real plan's."""
    source = f"scenarios.{view} WHERE scenario = ?" if scenario else f"main.{view}"
    found = warehouse.execute(f"FROM {source} ORDER BY {order}", [scenario] if scenario else [])
    names = [column[0] for column in found.description]
    return [dict(zip(names, row, strict=True)) for row in found.fetchall()]


def print_beside_real(
    pairs: Iterable[tuple[Row, Row]], columns: Mapping[str, str], shown: Callable[[Any], str]
) -> None:
    """Each pair is a hotel's real row and its scenario's. `columns` are by their headers."""
    lines = [
        [pair[0]["hotel_id"], *(shown(row[name]) for name in columns.values() for row in pair)]
        for pair in pairs
    ]
    if lines:
        headers = (text for name in columns for text in (f"{name}\nreal", "\nscenario"))
        console.say()
        console.print_table(["\nHotel", *headers], lines, "Beside the real plan")
