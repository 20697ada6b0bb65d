"""Time and memory to read, validate and store synthetic reservations, and how they grow with the rows.

python benchmarks/loading.py [--rows 1000000] [--wide]

Each load is a fresh process, so the times include starting Python and importing the libraries.
"""

import argparse
import gzip
import sys
import tempfile
from datetime import date
from pathlib import Path

import numpy as np
import polars as pl
from measure import Measurement, measure, verdict

from schemas.results.night import RESULT_TABLES, HotelResult
from warehouse.portfolio import load_settings
from warehouse.readers import read_hotel
from warehouse.reading import open_published
from warehouse.store import HotelRun, open_draft

TARGET_ROWS, TARGET_SECONDS, TARGET_GB, TARGET_RATIO = 1_000_000, 10, 1.5, 12
FIRST_DAY, DAYS = date(2016, 1, 1), 3_650
BATCH_ROWS = 100_000


def bookings(first: int, count: int, is_wide: bool) -> pl.DataFrame:
    """In innshift's layout; or as Mews would write them, with times, guests and columns that are not read."""
    random = np.random.default_rng(first)
    arrival = (FIRST_DAY - date(1970, 1, 1)).days + random.integers(0, DAYS, count)
    lead, is_cancelled = random.integers(0, 200, count), random.random(count) < 0.25
    table = pl.DataFrame(
        {
            "reservation_id": np.arange(first, first + count),
            "arrival": arrival,
            "departure": arrival + random.integers(1, 6, count),
            "status": np.where(is_cancelled, "cancelled", "confirmed"),
            "rooms": 1,
            "booked_on": arrival - lead,
            "cancelled_on": pl.Series(arrival - lead // 2).set(pl.Series(~is_cancelled), None),
        }
    ).with_columns(pl.col("arrival", "departure", "booked_on", "cancelled_on").cast(pl.Date))
    if not is_wide:
        return table
    moment = pl.duration(seconds=pl.Series(random.integers(0, 86_400, count)))

    def stamp(column: str) -> pl.Expr:
        return (pl.col(column).cast(pl.Datetime) + moment).dt.to_string("%d/%m/%Y %H:%M:%S")

    return table.select(
        Number="reservation_id",
        Guest=pl.format("Guest, {}", "reservation_id"),
        Email=pl.format("guest{}@example.com", "reservation_id"),
        Status="status",
        Created=stamp("booked_on"),
        Canceled=stamp("cancelled_on"),
        Arrival=stamp("arrival"),
        Departure=stamp("departure"),
        **{f"Charge {number}": pl.lit("12.50") for number in range(8)},
    )


def write_portfolio(folder: Path, rows: int, is_wide: bool) -> None:
    (folder / "data" / "big").mkdir(parents=True)
    # Stays average three nights, so this many rooms are never overbooked.
    rooms = 50 + 4 * rows // DAYS
    (folder / "innshift.toml").write_text(f'[hotels.big]\nrooms = {rooms}\ntimezone = "UTC"\n')
    path = folder / "data" / "big" / ("reservations.csv.gz" if is_wide else "reservations.csv")
    with gzip.open(path, "wb", compresslevel=1) if is_wide else path.open("wb") as file:
        for first in range(0, rows, BATCH_ROWS):
            batch = bookings(first, min(BATCH_ROWS, rows - first), is_wide)
            file.write(batch.write_csv(include_header=not first).encode())


def load(folder: Path) -> None:
    """The steps of a nightly run that grow with the file. Prints the rows that the warehouse then holds."""
    settings = load_settings(folder)
    inputs = read_hotel(folder, "big", settings.hotels["big"])
    if inputs.issues:
        sys.exit("\n".join(map(str, inputs.issues)))
    no_plans = HotelResult({name: table.frame() for name, table in RESULT_TABLES.items()})
    with open_draft(folder, settings) as draft:
        draft.add(HotelRun("big", FIRST_DAY, 1, inputs=inputs, result=no_plans))
        draft.publish()
    with open_published(folder) as warehouse:
        print(warehouse.execute("SELECT count(*) FROM store.input_reservations").fetchall()[0][0])


def measured(rows: int, is_wide: bool) -> Measurement:
    with tempfile.TemporaryDirectory() as folder:
        write_portfolio(Path(folder), rows, is_wide)
        result = measure([sys.executable, __file__, "--load", folder])
    if int(result.output) != rows:
        sys.exit(f"The warehouse holds {result.output.strip()} of {rows} rows.")
    print(f"{rows:>12,} reservations: {result}", flush=True)
    return result


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, default=TARGET_ROWS, help="ten times as many are loaded too")
    parser.add_argument("--wide", action="store_true", help="a gzipped export of 16 columns, with times")
    parser.add_argument("--load", type=Path, help=argparse.SUPPRESS)
    options = parser.parse_args()
    if options.load:
        load(options.load)
        return
    results = {rows: measured(rows, options.wide) for rows in (options.rows, 10 * options.rows)}
    if million := results.get(TARGET_ROWS):
        is_met = million.seconds <= TARGET_SECONDS and million.peak_gb <= TARGET_GB
        print(f"A million within {TARGET_SECONDS} s and {TARGET_GB} GB: {verdict(is_met)}")
    ratio = results[10 * options.rows].seconds / results[options.rows].seconds
    print(f"Ten times the rows, {ratio:.1f} times as long: {verdict(ratio <= TARGET_RATIO)}")


if __name__ == "__main__":
    main()
