"""One thing that must hold of every row, and the issues that its failures become."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal

import polars as pl

from schemas.errors import DataIssue
from schemas.settings.base import clock_text

MOST_ALIKE = 200  # rows that are named for one fault; the rest are counted
HERE = pl.format("{}, row {}", "file", "row")


@dataclass(frozen=True)
class Expectation:
    """`problem` and `advice` may name the row's columns in braces. A row where `holds` is null passes."""

    holds: pl.Expr
    problem: str
    advice: str
    severity: Literal["error", "warning"] = "error"


def not_negative(column: str) -> Expectation:
    return Expectation(pl.col(column) >= 0, "The number is negative.", "Correct it.")


def once(column: str, *key: str) -> pl.Expr:
    """Whether no earlier row has the same values in these columns. An empty `column` is no repeat."""
    return pl.col(column).is_null() | pl.struct(column, *key).is_first_distinct()


def failures(
    table: pl.DataFrame, columns: Mapping[str, pl.DataType], expectations: Sequence[tuple[str, Expectation]]
) -> list[DataIssue]:
    """What Pandera finds. Each expectation comes with the column that its issues name."""
    conditions = [expectation.holds.fill_null(True) for _, expectation in expectations]
    # Most tables pass, and are spared the import and a check for each condition.
    if (
        columns.items() <= table.schema.items()
        and table.select(pl.all_horizontal(True, *conditions).all()).item()
    ):
        return []
    # Settings meant for another program's Pandera would switch these checks off, or break them.
    for name in [name for name in os.environ if name.startswith("PANDERA_")]:
        os.environ.pop(name, None)
    import pandera.polars as pa
    from pandera.config import config_context, set_config
    from pandera.errors import SchemaErrors

    set_config(use_narwhals_backend=False)  # in case it was imported before

    def check(place: int) -> pa.Check:
        return pa.Check(
            lambda data: data.lazyframe.select(conditions[place]), name=str(place), n_failure_cases=1
        )

    schema = pa.DataFrameSchema(
        {name: pa.Column(dtype, nullable=True) for name, dtype in columns.items()},
        checks=[check(place) for place in range(len(conditions))],
    )
    try:
        with config_context(validation_enabled=True, validation_depth="SCHEMA_AND_DATA"):
            schema.validate(table, lazy=True)
    except SchemaErrors as found:
        if any(error.check_output is None for error in found.schema_errors):
            raise  # a wrong type or a broken check is innshift's fault, not the file's
        return [
            issue
            for error in found.schema_errors
            for issue in _issues(
                table.filter(~error.check_output.to_series()), *expectations[int(error.check.name)]
            )
        ]
    return []


def _issues(failed: pl.DataFrame, column: str, expectation: Expectation) -> list[DataIssue]:
    most = MOST_ALIKE if expectation.severity == "error" else 5
    issues = []
    # A range of days is one row of its file.
    failed = failed.unique(["file", "row"], keep="first", maintain_order=True)
    for row in failed.head(most).iter_rows(named=True):
        words = {name: _in_words(name, value) for name, value in row.items()}
        problem, advice = expectation.problem.format_map(words), expectation.advice.format_map(words)
        place = row["file"], row["row"], column, words[column] or None
        issues.append(DataIssue(expectation.severity, problem, advice, *place, is_of_row=True))
    if failed.height > most:
        issues.append(more_like_it(issues[-1], failed.height - most))
    return issues


def more_like_it(last: DataIssue, count: int) -> DataIssue:
    problem = f"The same goes for {count:,} later {'row' if count == 1 else 'rows'}."
    return replace(last, problem=problem, advice="", value=None, is_of_row=False)


def _in_words(column: str, value: Any) -> str:
    if value is None:
        return ""
    if column in ("start", "end"):
        return clock_text(value)
    return f"{value:.10g}" if isinstance(value, float) else str(value)
