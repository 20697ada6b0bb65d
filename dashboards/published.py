"""The published views, as plain rows."""

import json
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import UTC, date, datetime
from functools import cached_property
from pathlib import Path
from typing import Any
from zoneinfo import ZoneInfo

import duckdb
import polars as pl

from warehouse.reading import open_published
from warehouse.rights import EVERYTHING, Rights
from warehouse.rights.cutting import CutViews

Row = dict[str, Any]


@dataclass(frozen=True)
class PublishedHotel:
    """A hotel that has had a good run."""

    id: str
    name: str
    label: str  # the name, with the id where that says more
    rooms: int
    timezone: str
    currency: str
    synthetic: bool
    as_of: date
    first_date: date
    last_date: date
    planned_at: datetime
    settings_json: str

    @property
    def zone(self) -> ZoneInfo:
        return ZoneInfo(self.timezone)

    @property
    def days(self) -> int:
        return (self.last_date - self.first_date).days + 1

    @cached_property
    def settings(self) -> dict[str, Any]:
        """As they stood for the run."""
        return dict(json.loads(self.settings_json))


class Published:
    """One state of the warehouse, as far as `rights` show it. A run that ends meanwhile changes nothing."""

    def __init__(self, connection: duckdb.DuckDBPyConnection, rights: Rights = EVERYTHING) -> None:
        self.rights, self._connection = rights, connection
        self._cut = None if rights.is_everything else CutViews(connection, rights)

    def _prepared(self, query: str) -> str:
        if self._cut:
            self._cut.prepare_for(query)
        return query

    def frame(self, query: str, *values: object) -> pl.DataFrame:
        frame: pl.DataFrame = self._connection.sql(self._prepared(query), params=list(values) or None).pl()
        return frame

    def rows(self, query: str, *values: object) -> list[Row]:
        return self.frame(query, *values).to_dicts()

    def column(self, query: str, *values: object) -> list[Any]:
        return self.frame(query, *values).to_series().to_list()

    def hold(self, *views: str) -> None:
        """Works these views out once, in memory, ahead of several queries on them."""
        for view in views:
            self._connection.execute(self._prepared(f"CREATE TEMP TABLE IF NOT EXISTS {view} AS FROM {view}"))

    @cached_property
    def listed(self) -> list[Row]:
        """Every hotel of the portfolio, planned or not."""
        return self.rows("SELECT * FROM hotels ORDER BY lower(coalesce(name, hotel_id)), hotel_id")

    @cached_property
    def labels(self) -> dict[str, str]:
        """Each name, with the id unless the name already says it. Hotels may share a name, but no label."""
        names = {row["hotel_id"]: row["name"] or row["hotel_id"] for row in self.listed}
        uses = Counter(names.values())
        return {
            key: name if uses[name] == 1 and f" {key.lower()} " in f" {name.lower()} " else f"{name} ({key})"
            for key, name in names.items()
        }

    @cached_property
    def hotels(self) -> dict[str, PublishedHotel]:
        return {
            row["hotel_id"]: PublishedHotel(
                id=row["hotel_id"],
                name=row["name"] or row["hotel_id"],
                label=self.labels[row["hotel_id"]],
                rooms=row["rooms"],
                timezone=row["timezone"],
                currency=row["currency"],
                synthetic=row["is_synthetic"],
                as_of=row["as_of"],
                first_date=row["first_date"],
                last_date=row["last_date"],
                planned_at=row["finished_at"].astimezone(UTC),
                settings_json=row["settings"] or "{}",
            )
            for row in self.listed
            if row["good_run_id"] is not None
        }


@contextmanager
def read_published(folder: Path, rights: Rights = EVERYTHING) -> Iterator[Published]:
    with open_published(folder) as connection:
        yield Published(connection, rights)
