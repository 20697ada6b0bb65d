"""The views of the savings, the year, the scenarios and the rosters, as CSV and Parquet."""

import io
from collections import defaultdict

import polars as pl

from dashboards.published import Published

_NIGHT = ("kpi_portfolio", "kpi_hotel", "kpi_department", "kpi_role", "saving_parts")
_YEAR = ("kpi_year_portfolio", "kpi_year", "kpi_year_department", "workforce_actions")
_DETAIL = ("year_plans", "year_weeks", "year_sizing", "year_budget", "year_tracking", "paces")
_ROSTERS = ("roster", "breaks", "roster_quality", "standby")
_FORMULA_START = r"^(\s*[=+\-@]|[\t\r])"


def table_files(published: Published) -> dict[str, bytes]:
    """Contents by file name."""
    frames = {view: published.frame(f"FROM {view} ORDER BY ALL") for view in _ROSTERS}
    frames |= {view: _with_failures(published, "main", view) for view in (*_NIGHT, *_YEAR, *_DETAIL)}
    frames |= {f"scenarios_{view}": _with_failures(published, "scenarios", view) for view in _NIGHT + _YEAR}
    files = {}
    for name, frame in frames.items():
        parquet = io.BytesIO()
        frame.write_parquet(parquet)
        files[f"{name}.parquet"] = parquet.getvalue()
        files[f"{name}.csv"] = as_csv(frame)
    return files


def _with_failures(published: Published, schema: str, view: str) -> pl.DataFrame:
    """The view, with a last column that marks the figures of hotels whose last run failed."""
    frame = published.frame(f"FROM {schema}.{view} ORDER BY ALL")
    failed = published.frame(f"FROM {schema}.hotels WHERE last_status = 'failed' ORDER BY hotel_id")
    keys = ["scenario"] * (schema == "scenarios")
    failed_in: dict[tuple[str, ...], list[str]] = defaultdict(list)
    for *scenario, hotel_id in failed.select(*keys, "hotel_id").iter_rows():
        failed_in[tuple(scenario)].append(hotel_id)
    if "hotel_id" in frame.columns:
        marks = [row[-1] in failed_in[row[:-1]] for row in frame.select(*keys, "hotel_id").iter_rows()]
        return frame.with_columns(last_run_failed=pl.Series(marks, dtype=pl.Boolean))
    names = [", ".join(failed_in[row[:-1]]) or None for row in frame.select(*keys, "as_of").iter_rows()]
    return frame.with_columns(failed_hotels=pl.Series(names, dtype=pl.String))


def as_csv(frame: pl.DataFrame) -> bytes:
    """The table as CSV.

    A spreadsheet would run text that looks like a formula, so such text gains a leading apostrophe.
    """
    as_text = frame.with_columns(pl.col(pl.String).str.replace(_FORMULA_START, "'${1}"))
    as_text = as_text.with_columns(pl.selectors.datetime(time_zone=None).dt.to_string("%Y-%m-%dT%H:%M:%S"))
    text = as_text.write_csv(datetime_format="%Y-%m-%dT%H:%M:%S%:z")
    # Excel needs the byte-order mark to read accents; plain ASCII is safer without it.
    return text.encode("utf-8" if text.isascii() else "utf-8-sig")
