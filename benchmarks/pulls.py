"""A year of a real hotel's nightly exports: the files that pulls leave, and the time to read them.

python benchmarks/pulls.py DATA [--hotel H1] [--nights N]

The first export has the whole history. Each later one has the stays from a week back, as they then stood.
"""

import argparse
import tempfile
import time
from collections.abc import Iterator
from contextlib import nullcontext
from datetime import UTC, date, datetime, timedelta
from pathlib import Path
from unittest.mock import patch

import polars as pl
from polars import col

from flows.printing.console import print_table
from schemas.horizon import Horizon
from schemas.inputs import HotelInputs
from warehouse.gate import Accepted, judge
from warehouse.portfolio import load_settings
from warehouse.readers import read_hotel
from warehouse.sources.files.remote import RemoteFile
from warehouse.sources.pull import pull
from warehouse.sources.source import sources_of
from warehouse.sources.visit import Network, Visit

FIRST_NIGHT, DAY = date(2016, 8, 17), timedelta(days=1)
SETTINGS = 'rooms = 250\ntimezone = "UTC"\n[hotels.H]\n'
SOURCE = '[[hotels.H.sources]]\nkind = "reservations"\nurl = "https://files.invalid/"\nhistory_days = 400\n'
COLUMNS = ["reservation_id", "arrival", "departure", "status", "booked_on", "cancelled_on"]


class Server:
    """Stands in for one that holds only tonight's export."""

    quiet_seconds = 0.0

    def __init__(self, name: str, content: bytes, now: float) -> None:
        self._file, self._content = RemoteFile(name, name, now, len(content)), content

    def files(self) -> list[RemoteFile]:
        return [self._file]

    def chunks(self, file: RemoteFile) -> Iterator[bytes]:
        yield self._content


def portfolio(folder: Path, settings: str) -> Path:
    (folder / "data" / "H").mkdir(parents=True)
    (folder / "innshift.toml").write_text(settings)
    return folder


def timed_reading(folder: Path, as_of: date) -> tuple[HotelInputs, float]:
    hotel, began = load_settings(folder).hotels["H"], time.process_time()
    inputs = read_hotel(folder, "H", hotel.model_copy(update={"as_of": as_of}))
    assert not inputs.errors, inputs.errors
    return inputs, time.process_time() - began


def as_it_stood(bookings: pl.DataFrame, as_of: date) -> pl.DataFrame:
    is_gone = col("cancelled_on") <= as_of
    return bookings.filter(col("booked_on") <= as_of).with_columns(
        status=pl.when(is_gone).then("status").otherwise(pl.lit("confirmed")),
        cancelled_on=pl.when(is_gone).then("cancelled_on"),
    )


def replay(scratch: Path, export: Path, nights: int) -> None:
    whole = portfolio(scratch / "whole", SETTINGS)
    (whole / "data" / "H" / "reservations.csv.gz").write_bytes(export.read_bytes())
    table = timed_reading(whole, date(2017, 8, 31))[0].reservations
    assert table is not None
    bookings = table.with_columns(reservation_id=col("row").cast(pl.String)).select(COLUMNS)
    pulled, copied = portfolio(scratch / "pulled", SETTINGS + SOURCE), portfolio(scratch / "copied", SETTINGS)
    seconds, rows, alarms, last = [], [], 0, None
    for night in range(nights):
        as_of = FIRST_NIGHT + night * DAY
        now = datetime.combine(as_of + DAY, datetime.min.time(), UTC).timestamp()
        true = as_it_stood(bookings, as_of)
        content = (true.filter(col("departure") >= as_of - 7 * DAY) if night else true).write_csv().encode()
        (copied / "data" / "H" / (name := f"reservations_{as_of}.csv")).write_bytes(content)
        began = time.process_time()
        with patch(
            "warehouse.sources.files.fetching._connect", return_value=nullcontext(Server(name, content, now))
        ):
            (source,) = sources_of(pulled, load_settings(pulled), ["H"])
            pull(Visit(source, Network(now=lambda now=now: now)))
        inputs, _ = timed_reading(pulled, as_of)
        seconds.append(time.process_time() - began)
        if last:
            accepted = Accepted(
                as_of - DAY, {"reservations": as_of - DAY}, {"reservations": last.reservations}
            )
            alarms += bool(judge(inputs, accepted, Horizon(as_of, 14, "UTC")).errors)
        last = inputs
        if night + 1 in (21, nights):
            kept = [
                each.filter(col("departure") >= as_of - 399 * DAY).select(COLUMNS).sort(COLUMNS)
                for each in (inputs.reservations, true)
            ]
            timed_reading(copied, as_of)  # fills the cache, as the nights before would have
            files = len(inputs.files)
            rows.append(
                (
                    night + 1,
                    files,
                    f"{sum(seconds[-7:]) / 7:.2f}",
                    f"{timed_reading(copied, as_of)[1]:.2f}",
                    str(kept[0].equals(kept[1])),
                    alarms,
                )
            )
    print_table(
        ("Night", "Files", "Pull and read, s", "Read all exports, s", "Exact", "Refused by the gate"), rows
    )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("--hotel", default="H1")
    parser.add_argument("--nights", type=int, default=365)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        replay(Path(folder), options.data / "antonio" / f"{options.hotel}.csv.gz", options.nights)
