"""The KPI and roster views as CSV and Parquet."""

import io

import polars as pl

from dashboards.published import Published

_VIEWS = (
    "kpi_portfolio",
    "kpi_hotel",
    "kpi_department",
    "kpi_role",
    "roster",
    "breaks",
    "roster_quality",
    "standby",
)
_FORMULA_START = r"^(\s*[=+\-@]|[\t\r])"


def table_files(published: Published) -> dict[str, bytes]:
    """Contents by file name."""
    files = {}
    for view in _VIEWS:
        frame = published.frame(f"SELECT * FROM {view} ORDER BY ALL")
        parquet = io.BytesIO()
        frame.write_parquet(parquet)
        files[f"{view}.parquet"] = parquet.getvalue()
        files[f"{view}.csv"] = as_csv(frame)
    return files


def as_csv(frame: pl.DataFrame) -> bytes:
    """The table as CSV.

    A spreadsheet would run text that looks like a formula, so such text gains a leading apostrophe.
    """
    as_text = frame.with_columns(pl.col(pl.String).str.replace(_FORMULA_START, "'${1}"))
    as_text = as_text.with_columns(pl.selectors.datetime(time_zone=None).dt.to_string("%Y-%m-%dT%H:%M:%S"))
    text = as_text.write_csv(datetime_format="%Y-%m-%dT%H:%M:%S%:z")
    # Excel needs the byte-order mark to read accents; plain ASCII is safer without it.
    return text.encode("utf-8" if text.isascii() else "utf-8-sig")
