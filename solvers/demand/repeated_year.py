"""A year of demand for a department that has a demand file."""

import polars as pl

from schemas.errors import DataError, DataIssue
from schemas.horizon import Horizon

_YEAR_OF_WEEKS = 364
_MOST_DAYS_WITHOUT_ROWS = 6


def repeat_demand_file(rows: pl.DataFrame, department: str, horizon: Horizon) -> pl.DataFrame:
    """Each day's own rows, or past the file's end those of 52 weeks earlier. A short file is an error."""
    rows = rows.filter(department=department).with_columns(
        source=(pl.col("date") - horizon.first).dt.total_days()
    )
    given = rows["source"].to_numpy()
    first, last = int(given.min()), int(given.max())
    days = range(-1, horizon.days)
    sources = [day - _YEAR_OF_WEEKS * max(0, -((last - day) // _YEAR_OF_WEEKS)) for day in days]
    if min(sources[1:]) < first - _MOST_DAYS_WITHOUT_ROWS:
        problem = (
            f"The {department} rows run from {horizon.date_of(first)} to {horizon.date_of(last)}, "
            "which is too little to plan a year from."
        )
        advice = "Give a full year of rows, past or future, or remove them and give a year of occupancy."
        raise DataError([DataIssue("error", problem, advice, file=rows["file"][0])])
    return pl.DataFrame({"day": days, "source": sources}).join(rows, on="source").drop("source")
