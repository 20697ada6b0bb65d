"""Hours worked, as daily totals for a person, a role or a department."""

from dataclasses import replace

import polars as pl

from warehouse.readers.kinds.context import Context
from warehouse.readers.kinds.leave import absences
from warehouse.readers.tables import declared
from warehouse.readers.tables.rows import Rows, spread


def read(rows: Rows, context: Context) -> pl.DataFrame:
    """The table has `department_title` and `absence` too. A person's own department and role stay null."""
    people, department_titles = context.people, rows.text("department")
    is_person = rows.text("employee_id").is_not_null() | rows.text("name").is_not_null()
    employee_ids = spread(rows.cells["row"].cast(pl.String), _employees(rows, is_person, context), pl.String)
    is_placed = department_titles.is_not_null() | (is_person & people.is_known)
    advice = "Give the department and role" + (", or the employee." if people.is_known else ".")
    rows.flag("department", ~is_placed, "Nothing says whose hours these are.", advice)
    problem = "The cell is empty, so the day's hours in this role are unknown."
    rows.flag("hours", rows.text("hours").is_null(), problem, "Write 0 if nobody worked.", "warning", 5)
    departments = context.titles.departments(department_titles)
    table = declared.table(
        rows,
        employee_id=employee_ids,
        department=departments,
        department_title=department_titles,
        absence=absences(rows),
        role=context.titles.roles(departments.fill_null(people.departments(employee_ids)), rows.text("role")),
    )
    # Two equal halves of a split shift look like one row exported twice.
    is_first = table.select(pl.struct(pl.exclude("row")).is_first_distinct()).to_series()
    problem, advice = (
        "The row repeats an earlier one, so it counts once.",
        "If both were worked, add them up.",
    )
    rows.flag("hours", ~is_first & (table["hours"] > 0).fill_null(False), problem, advice, "warning", 5)
    return table.filter(is_first)


def _employees(rows: Rows, is_person: pl.Series, context: Context) -> dict[str, str]:
    """The employee of each row that names one, by the row's number."""
    named = replace(rows, cells=rows.cells.filter(is_person))
    return dict(
        zip(named.cells["row"].cast(pl.String), context.people.of_rows(named)["employee_id"], strict=True)
    )
