"""The staff list."""

import re
from functools import partial

import polars as pl

from schemas.settings.rules import RULE_NAMES, read_rule_cell
from warehouse.readers import values
from warehouse.readers.cells.error import CellError
from warehouse.readers.kinds.context import Context
from warehouse.readers.rows import Rows

_CONTRACTS = {
    "full_time": ("full time", "FT"),
    "part_time": ("part time", "PT"),
    "casual": ("casual", "zero hours", "zero hour"),
}


def read(rows: Rows, context: Context) -> pl.DataFrame:
    """The table has `department_title` too, for messages."""
    titles = context.titles
    department_titles = rows.text("department", required=True)
    departments = titles.departments(department_titles)
    other_roles = [
        [titles.role(department or "", title) for title in re.findall(r"[^;,|\s][^;,|]*", cell or "")]
        for department, cell in zip(departments, rows.text("other_roles"), strict=True)
    ]
    # Many a staff list has a column of this name that says something else, such as "Permanent".
    advice = (
        "Those contracts are judged by their hours. Write full_time, part_time or casual to say otherwise."
    )
    contracts = rows.codes("contract", _CONTRACTS, lambda _: advice, "warning")
    is_casual = (contracts == "casual").fill_null(False)
    lacks_hours = rows.text("contract_hours").is_null() & ~is_casual
    rows.flag(
        "contract_hours",
        lacks_hours,
        "The cell is empty.",
        "Give the hours a week, or 0 if none are promised.",
    )
    return rows.table(
        employee_id=rows.ids("employee_id", required=True),
        name=rows.text("name").str.normalize("NFC").str.replace_all(r"\s+", " "),
        department=departments,
        department_title=department_titles,
        role=titles.roles(departments, rows.text("role", required=True)),
        other_roles=pl.Series(other_roles, dtype=pl.List(pl.String)),
        contract=contracts,
        hourly_rate=values.money(rows, "hourly_rate", beside=("contract_hours", "max_hours")),
        contract_hours=values.amounts(rows, "contract_hours", unit_minutes=60).fill_null(0),
        max_hours=values.amounts(rows, "max_hours", unit_minutes=60),
        **{
            rule: rows.parsed(rule, partial(_rule_cell, rule), pl.String)
            for rule in RULE_NAMES
            if rule in rows.headers
        },
    )


def _rule_cell(rule: str, text: str) -> str:
    """The cell as text, once the rule is known to accept it."""
    text = re.sub(r"^([0-9]+),([0-9]+)$", r"\1.\2", text)
    try:
        read_rule_cell(rule, text)
    except ValueError as error:
        raise CellError(f"The rule cannot take this: {str(error).rstrip('.')}.", "Correct it.") from None
    return text
