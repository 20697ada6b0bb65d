"""The staff list."""

import re
from contextlib import suppress
from dataclasses import replace
from functools import partial

import polars as pl

from schemas.inputs.staff import STAFF
from schemas.settings.rules import RULE_NAMES, read_rule_cell
from warehouse.readers.cells.dates import TIME_AFTER_DATE
from warehouse.readers.cells.error import CellError
from warehouse.readers.cells.times import read_time
from warehouse.readers.kinds.context import Context
from warehouse.readers.names.people import full_names
from warehouse.readers.tables import declared
from warehouse.readers.tables.rows import WITHHELD, Rows, with_own_words

_YOUNGEST_YEARS = 12


def read(rows: Rows, context: Context) -> pl.DataFrame:
    """The table has `department_title` too, for messages, and `valid_from` as yet unapplied."""
    titles, first_issue = context.titles, len(rows.origin.issues)
    department_titles = declared.column(rows, "department")
    departments = titles.departments(department_titles)
    other_roles = [
        [titles.other_role(department or "", title) for title in declared.entries(cell)]
        for department, cell in zip(departments, rows.text("other_roles"), strict=True)
    ]
    table = declared.table(
        rows,
        name=full_names(rows).str.normalize("NFC").str.replace_all(r"\s+", " "),
        department=departments,
        department_title=department_titles,
        role=titles.roles(departments, declared.column(rows, "role")),
        other_roles=pl.Series(other_roles, dtype=pl.List(pl.String)),
        status=_statuses(rows),
        lacks_hours=rows.text("contract_hours").is_null(),
        **{
            rule: rows.parsed(rule, partial(_rule_cell, rule), pl.String)
            for rule in RULE_NAMES
            if rule in rows.headers
        },
    )
    _check_other_roles(rows, other_roles)
    _check_dates(rows, table)
    table = _with_one_kind_of_pay(rows, table)
    _withhold_birth_dates(rows, first_issue)
    return table


def _statuses(rows: Rows) -> pl.Series:
    """Inactive if `status` or either yes-or-no column says so."""
    words = with_own_words(STAFF["status"].words, rows.origin.hotel.files.staff.statuses)
    advice, setting = "Say in the settings who can be rostered:", "statuses = { active = [], inactive = [] }"
    is_inactive = rows.codes("status", words, advice, setting=setting) == "inactive"
    is_inactive |= declared.column(rows, "inactive")
    is_inactive |= rows.codes("active", words, advice, setting=setting) == "inactive"
    return pl.select(pl.when(is_inactive).then(pl.lit("inactive")).otherwise(pl.lit("active"))).to_series()


def _check_other_roles(rows: Rows, other_roles: list[list[str]]) -> None:
    is_astray = [
        any(
            re.fullmatch(r"\w{4,}\.\w+", title) and "_".join(re.findall(r"\w+", title)).casefold() == role
            for title, role in zip(declared.entries(cell), roles, strict=True)
        )
        for cell, roles in zip(rows.text("other_roles"), other_roles, strict=True)
    ]
    rows.flag(
        "other_roles",
        pl.Series(is_astray, dtype=pl.Boolean),
        "No department has the name before the full stop, so this is read as a role of their own department.",
        "Write another department's role as housekeeping.room_attendant.",
        "warning",
    )


def _check_dates(rows: Rows, table: pl.DataFrame) -> None:
    start, end, born = table["start_date"], table["end_date"], table["birth_date"]
    advice = "Correct one of the dates."
    rows.flag("end_date", end < start, "The last day of employment is before the first.", advice)
    rows.flag("valid_from", end < table["valid_from"], "This is after the last day of employment.", advice)
    is_unborn = born.dt.offset_by(f"{_YOUNGEST_YEARS}y") > start
    problem = f"By this date of birth, the person was under {_YOUNGEST_YEARS} on their first day."
    rows.flag("birth_date", is_unborn, problem, advice)
    first = table.select(pl.col("birth_date").drop_nulls().first().over("employee_id")).to_series()
    rows.flag("birth_date", born != first, "An earlier row gives this person another date of birth.", advice)


def _with_one_kind_of_pay(rows: Rows, table: pl.DataFrame) -> pl.DataFrame:
    """Payroll lists put a zero in the column that does not apply, or a yearly figure beside every rate."""
    has_rate, salary = (table["hourly_rate"] > 0).fill_null(False), table["annual_salary"]
    rows.flag(
        "annual_salary",
        has_rate & (salary > 0),
        "The row has an hourly rate too, so the person is paid by the hour.",
        "If they are salaried, leave the hourly rate empty.",
        "warning",
        5,
    )
    table = table.with_columns(annual_salary=pl.when(~has_rate & (salary != 0)).then("annual_salary"))
    # Nor does a salary go with no hours at all.
    is_unstated = pl.col("annual_salary").is_not_null() & (pl.col("contract_hours") == 0).fill_null(False)
    return table.with_columns(lacks_hours=pl.col("lacks_hours") | is_unstated)


def _withhold_birth_dates(rows: Rows, first_issue: int) -> None:
    """Messages quote cells, and go to logs and views."""
    cells, issues = rows.text("birth_date").drop_nulls(), rows.origin.issues
    days = {day for day in cells.str.replace(TIME_AFTER_DATE, "") if re.search(r"\d\D*\d\D*\d\D*\d", day)}
    for place in range(first_issue, len(issues)) if len(cells) else ():
        issue = issues[place]
        problem, value = issue.problem, issue.value
        for day in days:
            problem = problem.replace(day, WITHHELD)
        if value and (issue.column == rows.header("birth_date") or any(day in value for day in days)):
            value = WITHHELD
        issues[place] = replace(issue, problem=problem, value=value)


def _rule_cell(rule: str, text: str) -> str:
    """The cell as text, once the rule is known to accept it."""
    if rule in ("earliest_start", "latest_end"):
        with suppress(CellError):  # it may be `off`, or have a weight
            text = "{:02}:{:02}".format(*divmod(read_time(text), 60))
    text = re.sub(r"^([0-9]+),([0-9]+)$", r"\1.\2", text)
    try:
        read_rule_cell(rule, text)
    except ValueError as error:
        raise CellError(f"The rule cannot take this: {str(error).rstrip('.')}.", "Correct it.") from None
    return text
