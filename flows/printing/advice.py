"""What `innshift advise` prints."""

from collections.abc import Mapping

import polars as pl

from flows.nightly.request import Unit
from flows.printing import console
from flows.printing.console import figure
from flows.printing.views import Row

_HEADERS = ("Who", "Would also work", "Shifts", "Saving", "Short h\nremoved")


def print_advice(unit: Unit, advice: Mapping[str, pl.DataFrame]) -> None:
    rows: list[Row] = [
        row | {"hotel_id": hotel_id} for hotel_id, own in advice.items() for row in own.to_dicts()
    ]
    if not rows:
        console.say(f"{unit.name}: no second role or hotel was found that gains anything on these days.")
        console.say()
        return
    lines = []
    for row in sorted(rows, key=lambda row: row["rank"]):
        is_role = row["second_hotel_id"] == row["hotel_id"]
        new = f"as {row['second_role']}" if is_role else f"at {row['second_hotel_id']}"
        job = row["role"] + f" at {row['hotel_id']}" * bool(unit.pool)
        figures = (figure(row["shifts"]), figure(row["saving"]), figure(row["covered_hours"], 1))
        lines.append([f"{row['name'] or row['employee_id']}\n  {job}", new, *figures])
    first = unit.jobs[0]
    label = console.synthetic_label(any(job.hotel.synthetic for job in unit.jobs))
    title = f"{unit.name}, {first.horizon.first} to {first.horizon.last}, in {first.hotel.currency}{label}"
    console.print_table(_HEADERS, lines, title)
    console.say()
