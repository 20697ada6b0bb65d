"""OPERA Cloud's day totals, through the asynchronous inventory API of its integration platform.

A request starts a job. Its result can be fetched once, and the same request is refused for half an hour,
so each job and its result are kept on disk for that long.
"""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date
from urllib.parse import quote, urljoin

import polars as pl

from warehouse.sources.systems import window
from warehouse.sources.systems.window import DAY
from warehouse.sources.visit import PassingSourceError, SourceError, Visit
from warehouse.sources.web import Client, LostAnswerError, Record, RefusalError, TokenRequest

_SCOPE = "urn:opc:hgbu:ws:__myscopes__"
_SPACING_SECONDS = 0.1
_REFUSED_SECONDS = 31 * 60
_POLL_SECONDS = 5
_MOST_WIDENING_DAYS = 10  # a span and these make the 94 days that one request may have
_DONE, _GONE = 201, (400, 404, 410)
_FIGURES = {
    "rooms_occupied": "roomsSold",
    "arrivals": "roomArrivals",
    "departures": "roomDepartures",
    "room_revenue": "roomRevenue",
}


class Opera:
    def __init__(self, visit: Visit, client: Client, gateway: str) -> None:
        self._visit, self._client = visit, client
        codes = (visit.settings.external_system, visit.settings.property)
        system, hotel = (quote(code or "", safe="") for code in codes)
        self._url = (
            f"{gateway}/inv/async/v1/externalSystems/{system}/hotels/{hotel}/revenueInventoryStatistics"
        )

    def days(self, first: date, last: date) -> pl.DataFrame:
        figures = dict.fromkeys(_FIGURES, pl.Float64)
        rows = pl.DataFrame(self._result(first, last), schema={"date": pl.String, **figures})
        days = rows.group_by(pl.col("date").str.to_date()).sum().sort("date")
        days = days.filter(pl.col("date").is_between(first, last))
        _check(days, first, last, self._visit.today)
        return days.cast(dict.fromkeys(list(_FIGURES)[:3], pl.Int32))

    def _result(self, first: date, last: date) -> list[Record]:
        """Where an answer was lost, or is empty for the first time, a request from a day earlier follows."""
        memory, now = self._visit.memory, self._visit.network.now()
        memory.jobs = {key: job for key, job in memory.jobs.items() if now - job["at"] < _REFUSED_SECONDS}
        was_empty = False
        for widening in range(_MOST_WIDENING_DAYS + 1):
            start = first - widening * DAY
            if (key := f"{start} {last}") not in memory.jobs:
                self._begin(key, start, last)
            job = memory.jobs[key]
            if "address" in job:
                self._finish(job)
            if job.get("rows") or ("rows" in job and was_empty):
                return list(job["rows"])
            was_empty |= "rows" in job
        raise SourceError(
            "Its answers were lost again and again. It takes the request anew after half an hour."
        )

    def _begin(self, key: str, first: date, last: date) -> None:
        jobs = self._visit.memory.jobs
        jobs[key] = {"at": self._visit.network.now()}
        self._save()
        try:
            jobs[key]["address"] = self.start(first, last)
        except LostAnswerError:
            self._visit.wait(_POLL_SECONDS)
        except SourceError:
            del jobs[key]
            raise
        finally:
            self._save()

    def start(self, first: date, last: date) -> str:
        """Starts a job, and gives the address of its status."""
        days = {"dateRangeStart": str(first), "dateRangeEnd": str(last)}
        started = self._client.ask("POST", self._url, json=days, may_repeat=False)
        return urljoin(self._url, started.headers["Location"])

    def _finish(self, job: Record) -> None:
        """Gives the job its `rows`, unless OPERA no longer has them."""
        try:
            while True:
                status = self._client.ask("HEAD", job["address"])
                if "invalid" in status.headers.get("Status", "").lower():
                    raise SourceError("It calls the request invalid. Check property and external_system.")
                if status.status_code == _DONE:
                    break
                advised = re.search(r"max-age=(\d+)", status.headers.get("Cache-Control", ""))
                self._visit.wait(max(int(advised[1]), 1) if advised else _POLL_SECONDS)
            result = self._client.json("GET", urljoin(job["address"], status.headers["Location"]))
            if result is not None:
                job["rows"] = [self._figures(row) for row in result.get("revInvStats") or ()]
        except RefusalError as refusal:
            if refusal.status not in _GONE:
                raise
        del job["address"]
        self._save()

    def _figures(self, row: Record) -> Record:
        wanted = self._visit.settings.property or ""
        if (row.get("property") or wanted).upper() != wanted.upper():
            raise SourceError("It answers for another property.")
        return {
            "date": row["occupancyDate"],
            **{ours: float(row.get(its) or 0) for ours, its in _FIGURES.items()},
        }

    def _save(self) -> None:
        self._visit.source.remember(self._visit.memory)


def _check(days: pl.DataFrame, first: date, last: date, today: date) -> None:
    """No past day after a night with guests may be missing, and the rooms must follow from the movements."""
    past = days.filter(pl.col("date") < today)
    following = pl.col("date").shift(-1, fill_value=min(last + DAY, today))
    if past.filter(pl.col("rooms_occupied") > 0, following > pl.col("date") + DAY).height:
        raise PassingSourceError(f"It leaves out some of the days from {first} to {last}.")
    change = pl.col("rooms_occupied").diff() - pl.col("arrivals") + pl.col("departures")
    # House use and day use are not counted alike in all three.
    if past.select(change.abs().sum() > 0.25 * pl.col("arrivals").sum() + 10).item():
        raise SourceError(
            f"From {first} to {last}, its rooms sold do not follow from its arrivals and departures."
        )


@contextmanager
def _signed_in(visit: Visit) -> Iterator[Opera]:
    settings = visit.settings
    gateway, app_key = (settings.base_url or "").rstrip("/"), visit.variable(settings.app_key_env)
    enterprise = {"enterpriseId": settings.enterprise or ""}
    token = TokenRequest(
        f"{gateway}/oauth/v1/tokens", settings.client_id or "", visit.key(), _SCOPE, enterprise
    )
    headers = {"x-app-key": app_key, "x-hotelid": settings.property or ""}
    with Client(visit, gateway, headers=headers, token=token, spacing_seconds=_SPACING_SECONDS) as client:
        yield Opera(visit, client, gateway)


def pull(visit: Visit) -> str:
    (hotel,) = visit.source.hotels.values()
    ahead = hotel.days if visit.settings.days_ahead is None else visit.settings.days_ahead
    with _signed_in(visit) as opera:
        days = window.refreshed(visit, opera.days, visit.today + (ahead - 1) * DAY, key="date", day="date")
    return f"{days.height:,} days, in {window.write(visit, days.sort('date'))}"


def probe(visit: Visit) -> str:
    # Another day each time, since a request may not be repeated.
    day = visit.today - int(visit.network.now()) % 1000 * DAY
    with _signed_in(visit) as opera:
        opera.start(day, day)
    return "it takes requests for day totals"
