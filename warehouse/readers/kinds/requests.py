"""Leave, unavailability, pins and wishes."""

from typing import get_args

import polars as pl

from schemas.settings.files import RequestKind
from warehouse.readers import values
from warehouse.readers.kinds.context import Context
from warehouse.readers.rows import Rows
from warehouse.readers.words import toml_list

_KINDS: tuple[RequestKind, ...] = get_args(RequestKind)


def read(rows: Rows, context: Context) -> pl.DataFrame:
    own = rows.origin.hotel.files.requests.kinds

    def advice(unknown: list[str]) -> str:
        line = f"kinds = {{ leave = [], unavailable = [], day_off = [] }}  # place {toml_list(unknown)}"
        return f"Write one of {', '.join(_KINDS)}, or say what each means:{rows.origin.setting(line)}"

    rows.text("kind", required=True)
    employee_ids = context.people.of_rows(rows)
    table = rows.table(
        employee_id=employee_ids,
        **values.dates(rows, ["date"]),
        kind=rows.codes("kind", {kind: (kind, *own.get(kind, ())) for kind in _KINDS}, advice),
        shift=context.titles.shifts(context.people.departments(employee_ids), rows.text("shift")),
        weight=values.amounts(rows, "weight"),
    )
    return table.filter(pl.struct("employee_id", "date", "kind", "shift").is_first_distinct())
