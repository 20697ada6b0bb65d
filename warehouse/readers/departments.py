"""Departments that neither innshift, the settings nor the demand file know."""

from collections.abc import Mapping
from difflib import get_close_matches

import polars as pl

from schemas.errors import DataIssue
from warehouse.readers.titles import Titles
from warehouse.readers.words import listed, toml_list, toml_table


def unknown_departments(tables: Mapping[str, pl.DataFrame], titles: Titles) -> list[DataIssue]:
    issues = []
    known = set(titles.declared)
    if "demand" in tables:
        firsts = (
            tables["demand"].drop_nulls("department").unique("department", keep="first", maintain_order=True)
        )
        for name, file, row in firsts.select("department", "file", "row").rows():
            if name not in titles.declared and (close := get_close_matches(name, titles.declared, 1, 0.8)):
                problem = f"This is planned as a department of its own, not as {close[0]}."
                issues.append(
                    DataIssue(
                        "warning", problem, "Correct it if it is misspelt.", file, row, "department", name
                    )
                )
            known.add(name)
    for table in (tables[kind] for kind in ("staff", "work_orders") if kind in tables):
        unknown = table.filter(~pl.col("department").is_in(known))
        for (name,), rows in list(unknown.group_by("department", maintain_order=True))[:50]:
            spellings = rows["department_title"].unique(maintain_order=True).to_list()
            line = f"titles = {toml_list(spellings)}"
            close = get_close_matches(name, sorted(known), 1, 0.5)
            likeliest = close[0] if close else "housekeeping"
            advice = (
                f"If it is one of those, map it, such as:\n{toml_table('departments', likeliest)}\n{line}\n"
                "If it is another, declare it, and its people are carried unchanged:\n"
                f"{toml_table('departments', name)}\n{line}"
            )
            places = f"{'row' if rows.height == 1 else 'rows'} {listed(rows['row'], 8)}"
            problem = (
                f"Unknown department {listed(map(repr, spellings))} in {places}. "
                f"Known: {', '.join(sorted(known))}."
            )
            issues.append(
                DataIssue(
                    "error", problem, advice, rows["file"][0], rows["row"][0], "department", spellings[0]
                )
            )
    return issues
