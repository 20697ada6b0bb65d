"""Adds postings to the store, and reads back the days as they were last posted."""

import contextlib
import json
import sqlite3
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass
from datetime import UTC, date, datetime
from decimal import Decimal
from pathlib import Path

import polars as pl
from polars import col

from schemas.results.night import DATE, INSTANT, MONEY, TEXT, WHOLE
from schemas.results.timeline import EARLIER_DAYS, POSTED_SHIFTS, POSTINGS, REFUSED_DAYS
from warehouse.rosters.file import transaction

_AMONG = "IN (SELECT value FROM json_each(:hotels))"
_PERSON_DAY = ("home_hotel_id", "employee_id", "date")


@dataclass(frozen=True)
class Posting:
    """One act of posting: who did what and why, and what they had before them."""

    posted_by: str
    what: str
    reason: str | None
    based_on_run: int
    based_on_posting: int  # the last that they had seen; 0 for none
    breaches: str | None = None  # of hard rules, which the reason answers for


class Postings:
    """The store as it stands within one transaction."""

    def __init__(self, connection: sqlite3.Connection) -> None:
        self._connection = connection

    def last(self, hotels: Collection[str] | None = None) -> int:
        """The id of the latest posting, or of the latest that touches these hotels. 0 for none."""
        query = f"SELECT coalesce(max(posting_id), 0) FROM posting_hotels WHERE :all OR hotel_id {_AMONG}"
        known = {"all": hotels is None, "hotels": json.dumps(list(hotels or ()))}
        return int(self._connection.execute(query, known).fetchone()[0])

    def last_by_hotel(self) -> dict[str, int]:
        return dict(
            self._connection.execute("SELECT hotel_id, max(posting_id) FROM posting_hotels GROUP BY 1")
        )

    def log(self) -> pl.DataFrame:
        """Rows of `POSTINGS`."""
        return self._frame("postings JOIN posting_hotels USING (posting_id)", POSTINGS.schema, {})

    def days(
        self, hotels: Collection[str], since: date, renamed: Mapping[str, str] | None = None, after: int = 0
    ) -> pl.DataFrame:
        """Each day from `since` as it was last posted, for all who work at these hotels or belong to them.

        The rows are those of `EARLIER_DAYS`. `renamed` has each hotel's id by its former ones, and only
        postings `after` that one are read.
        """
        source = f"""
            posted_shifts JOIN postings USING (posting_id)
            WHERE date >= :since AND posting_id > :after AND home_hotel_id IN (
                SELECT value FROM json_each(:hotels)
                UNION SELECT home_hotel_id FROM posted_shifts WHERE hotel_id {_AMONG} AND date >= :since
            )"""
        columns = {**POSTED_SHIFTS.schema, "posting_id": WHOLE, "posted_at": INSTANT, "posted_by": TEXT}
        rows = self._frame(source, columns, _known(hotels, since, renamed, after))
        rows = rows.with_columns(col("hotel_id", "home_hotel_id").replace(dict(renamed or {})))
        latest = rows.filter(col("posting_id") == col("posting_id").max().over(_PERSON_DAY))
        return pl.concat([pl.DataFrame(schema=EARLIER_DAYS), latest], how="diagonal")

    def every_day(self, hotels: Collection[str], since: date) -> pl.DataFrame:
        """Rows of `POSTED_SHIFTS` for these hotels' people, replaced ones too, each with its `posting_id`."""
        source = f"posted_shifts WHERE date >= :since AND home_hotel_id {_AMONG} ORDER BY posting_id, rowid"
        return self._frame(
            source, {**POSTED_SHIFTS.schema, "posting_id": WHOLE}, _known(hotels, since, None, 0)
        )

    def refused(
        self, hotels: Collection[str], since: date, renamed: Mapping[str, str] | None = None, after: int = 0
    ) -> pl.DataFrame:
        """Rows of `REFUSED_DAYS`, each with its `posting_id`."""
        source = f"refused_days WHERE date >= :since AND posting_id > :after AND hotel_id {_AMONG}"
        rows = self._frame(
            source, {**REFUSED_DAYS.schema, "posting_id": WHOLE}, _known(hotels, since, renamed, after)
        )
        return rows.with_columns(col("hotel_id").replace(dict(renamed or {})))

    def add(self, posting: Posting, shifts: pl.DataFrame, refused: pl.DataFrame) -> int:
        """Adds a posting with its rows of `POSTED_SHIFTS` and `REFUSED_DAYS`, and gives its id."""
        posting_id = self.last() + 1
        self._insert("postings", posting_id, [{**asdict(posting), "posted_at": datetime.now(UTC)}])
        self._insert("posted_shifts", posting_id, shifts.to_dicts())
        self._insert("refused_days", posting_id, refused.to_dicts())
        counts = []
        for hotel in sorted({*shifts["hotel_id"], *shifts["home_hotel_id"], *refused["hotel_id"]}):
            own = shifts.filter((col("hotel_id") == hotel) | (col("home_hotel_id") == hotel))
            days = {
                "days_posted": own.n_unique(_PERSON_DAY),
                "days_refused": refused.filter(hotel_id=hotel).height,
            }
            counts.append({"hotel_id": hotel, **days})
        self._insert("posting_hotels", posting_id, counts)
        return posting_id

    def _insert(self, table: str, posting_id: int, rows: Sequence[Mapping[str, object]]) -> None:
        if rows:
            statement = (
                f"INSERT INTO {table} (posting_id, {', '.join(rows[0])}) VALUES (?{', ?' * len(rows[0])})"
            )
            self._connection.executemany(
                statement, ((posting_id, *map(_stored, row.values())) for row in rows)
            )

    def _frame(
        self, source: str, columns: Mapping[str, pl.DataType], known: Mapping[str, object]
    ) -> pl.DataFrame:
        rows = self._connection.execute(f"SELECT {', '.join(columns)} FROM {source}", known).fetchall()
        stored = {
            name: kind if kind.is_numeric() and kind != MONEY else TEXT for name, kind in columns.items()
        }
        frame = pl.DataFrame(rows, schema=stored, orient="row")
        return frame.select(_parsed(col(name), kind) for name, kind in columns.items())


def _known(
    hotels: Collection[str], since: date, renamed: Mapping[str, str] | None, after: int
) -> dict[str, object]:
    former = (old for old, new in (renamed or {}).items() if new in hotels)
    return {"hotels": json.dumps([*hotels, *former]), "since": since.isoformat(), "after": after}


def _stored(value: object) -> object:
    if isinstance(value, list):
        return json.dumps(list(map(_stored, value)))
    if isinstance(value, datetime):
        return value.astimezone(UTC).isoformat(timespec="microseconds")
    return str(value) if isinstance(value, date | Decimal) else value


def _parsed(text: pl.Expr, kind: pl.DataType) -> pl.Expr:
    if isinstance(kind, pl.List):
        items = text.str.json_decode(pl.List(TEXT))
        return items.list.eval(_parsed(pl.element(), INSTANT)).cast(kind) if kind.inner == INSTANT else items
    if kind == INSTANT:
        return text.str.to_datetime("%Y-%m-%dT%H:%M:%S%.f%:z", time_unit="us", time_zone="UTC")
    return text.str.to_date("%Y-%m-%d") if kind == DATE else text.cast(kind)


@contextlib.contextmanager
def open_postings(folder: Path, *, writes: bool = False) -> Iterator[Postings]:
    with transaction(folder, writes=writes) as connection:
        yield Postings(connection)
