"""Read everything in one hotel's data folder."""

import hashlib
from pathlib import Path

import polars as pl

from schemas.inputs import INPUT_COLUMNS, HotelInputs, SourceFile
from schemas.settings.hotel import HotelSettings


def read_hotel(folder: Path, hotel_id: str, hotel: HotelSettings) -> HotelInputs:
    """Read `folder/data/<hotel_id>/`, where `folder` is the portfolio."""
    tables: dict[str, pl.DataFrame] = {}
    files = []
    for kind in INPUT_COLUMNS:
        for path in sorted((folder / "data" / hotel_id).glob(f"{kind}*")):
            raw = (
                pl.read_parquet(path) if path.suffix == ".parquet" else pl.read_csv(path, infer_schema=False)
            )
            table = _typed(kind, raw.select(pl.all().cast(pl.String).str.strip_chars()), path.name)
            tables[kind] = pl.concat([tables[kind], table], how="diagonal") if kind in tables else table
            digest = hashlib.sha256(path.read_bytes()).hexdigest()
            files.append(SourceFile(path.name, kind, "innshift", digest, table.height))
    return HotelInputs(**tables, files=tuple(files), issues=())


def _typed(kind: str, raw: pl.DataFrame, name: str) -> pl.DataFrame:
    if "IsCanceled" in raw.columns:
        parts = ("ArrivalDateYear", "ArrivalDateMonth", "ArrivalDateDayOfMonth")
        arrival = pl.concat_str(parts, separator=" ").str.to_date("%Y %B %d")
        nights = pl.col("StaysInWeekendNights").cast(int) + pl.col("StaysInWeekNights").cast(int)
        statuses = {"Check-Out": "confirmed", "Canceled": "cancelled", "No-Show": "no_show"}
        raw = raw.select(
            arrival=arrival,
            departure=arrival + pl.duration(days=nights),
            booked_on=arrival - pl.duration(days=pl.col("LeadTime").cast(int)),
            cancelled_on=pl.when(pl.col("IsCanceled") == "1").then("ReservationStatusDate"),
            status=pl.col("ReservationStatus").replace(statuses),
            segment="MarketSegment",
            channel="DistributionChannel",
            deposit="DepositType",
            customer_type="CustomerType",
        ).cast(pl.String)
    defaults = {"rooms": 1, "status": "confirmed", "file": name, "row": pl.int_range(pl.len()) + 2}
    columns = []
    for column, dtype in INPUT_COLUMNS[kind].items():
        value = pl.col(column) if column in raw.columns else pl.lit(None, pl.String)
        if column in ("start", "end"):
            value = value.str.slice(0, 2).cast(int) * 60 + value.str.slice(3, 2).cast(int)
        elif column == "other_roles":
            value = value.str.split(";").fill_null([])
        elif dtype == pl.Date:
            value = value.str.to_date("%Y-%m-%d")
        value = value.cast(dtype)
        if column in defaults:
            value = value.fill_null(defaults[column]).cast(dtype)
        columns.append(value.alias(column))
    extra = [column for column in raw.columns if kind == "staff" and column not in INPUT_COLUMNS[kind]]
    table = raw.with_columns(columns).select(*INPUT_COLUMNS[kind], *extra)
    if "end" in table.columns:
        table = table.with_columns(pl.col("end") + (pl.col("end") <= pl.col("start")).cast(pl.Int32) * 1440)
    return table
