"""When the rows of a hotel's own roster file were saved, as far as the nights that read them can tell.

A file's time changes with every copy. What counts is the night on which its contents were first seen.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import replace
from datetime import UTC, date, datetime, timedelta
from typing import Any

import polars as pl
from polars import col

from schemas.horizon import Horizon
from schemas.inputs import HotelInputs, SourceFile
from schemas.results.night import DATE, TEXT
from schemas.results.records import RECORD_TABLES
from schemas.shift_times import DAY_OFF, Times, times_in, times_text

SAVES = RECORD_TABLES["recorded_saves"]
DAYS_WATCHED = timedelta(days=28)
_SPOKEN = tuple[str, date]


def with_plans_marked(inputs: HotelInputs, first_seen: Mapping[str, date]) -> HotelInputs:
    """The input, with `is_plan` on every roster row that was saved before its day.

    `first_seen` has, by the hash of a file's contents, the as-of date of the first run that read it.
    """

    def marked(rows: pl.DataFrame | None) -> pl.DataFrame | None:
        if rows is None:
            return None
        seen = {name: first_seen.get(file.sha256) for name, file in _files_of(rows, inputs).items()}
        was_ahead = col("date") > col("file").replace_strict(seen, default=None, return_dtype=pl.Date)
        return rows.with_columns(is_plan=col("is_plan") | (was_ahead & ~col("is_open").fill_null(False)))

    return replace(inputs, roster=marked(inputs.roster), leavers_shifts=marked(inputs.leavers_shifts))


def _files_of(rows: pl.DataFrame, inputs: HotelInputs) -> dict[str, SourceFile]:
    """By the rows' `file`, which may name a sheet as well."""
    files = {file.name: file for file in inputs.files if file.kind == "roster"}
    found = ((name, files.get(name) or files.get(name.rpartition(" [")[0])) for name in rows["file"].unique())
    return {name: file for name, file in found if file}


def changed_saves(
    inputs: HotelInputs, stored: pl.DataFrame, as_of: date, last_run: datetime | None, notice_days: int
) -> pl.DataFrame:
    """The rows of `recorded_saves` for the days that the hotel's file has otherwise than `stored`.

    They were saved since the `last_run` began, and only within that time does the file's own time count.
    """
    before = {(row["employee_id"], row["date"]): row for row in stored.to_dicts()}
    now, rows = datetime.now(UTC), list[dict[str, Any]]()
    for (person, day), (times, file) in _days_spoken_of(inputs, before, as_of - DAYS_WATCHED).items():
        old = before.get((person, day))
        if old is None or old["times"] != times:
            saved_at = last_run and min(max(datetime.fromtimestamp(file.modified, UTC), last_run), now)
            is_late = old and as_of < day <= as_of + timedelta(days=notice_days)
            promised = old["promised"] or old["times"] if old and is_late else None
            rows.append(
                {
                    "date": day,
                    "employee_id": person,
                    "times": times,
                    "saved_at": saved_at,
                    "promised": promised,
                }
            )
    return SAVES.frame(rows)


def overruled_days(
    inputs: HotelInputs,
    first_seen: Mapping[str, date],
    saves: pl.DataFrame,
    proposed: pl.DataFrame,
    horizon: Horizon,
) -> pl.DataFrame:
    """The `department`, `employee_id` and `date` of each proposed day that a manager has written over.

    They are those of the changed `saves` that lie in an exported rota which is saved back for the first time.
    """
    found: list[tuple[str, str, date]] = []
    if inputs.roster is not None:
        new = [
            name for name, file in _files_of(inputs.roster, inputs).items() if file.sha256 not in first_seen
        ]
        dates = inputs.roster.filter("is_plan", col("file").is_in(new), col("date") > horizon.as_of)["date"]
        is_in_rota = col("date").is_between(pl.lit(dates.min(), DATE), pl.lit(dates.max(), DATE))
        by_day = proposed.filter(is_in_rota).rows_by_key(["employee_id", "date"], named=True)
        for person, day, times in saves.select("employee_id", "date", "times").iter_rows():
            if rows := by_day.get((person, day)):
                edges = (row[edge] for row in rows if row["shift"] for edge in ("starts_at", "ends_at"))
                written = sorted(edge for part in times_in(times) for edge in part[:2])
                if written != sorted(horizon.clock(horizon.day_of(day), edge) for edge in edges):
                    found.append((rows[0]["home_department"] or rows[0]["department"], person, day))
    return pl.DataFrame(found, {"department": TEXT, "employee_id": TEXT, "date": DATE}, orient="row")


def _days_spoken_of(
    inputs: HotelInputs, before: Mapping[_SPOKEN, object], since: date
) -> dict[_SPOKEN, tuple[str, SourceFile]]:
    """Each person's day that the file gives: a shift, a day off, or a blank within a whole rota's dates."""
    if inputs.roster is None:
        return {}
    rows, files = inputs.roster.filter(col("date") >= since), _files_of(inputs.roster, inputs)
    newest = max(files.values(), key=lambda file: file.modified)
    spoken = {
        key: (DAY_OFF, files[name]) for name, key in _blanks(rows.filter(~col("is_correction")), before)
    }
    if inputs.days_off is not None:
        written = inputs.days_off.filter(col("date") >= since).select("employee_id", "date").rows()
        spoken |= {key: spoken.get(key, (DAY_OFF, newest)) for key in written}
    parts: dict[_SPOKEN, list[Times]] = defaultdict(list)
    columns = ("employee_id", "date", "file", "start", "end", "break_minutes")
    for person, day, name, start, end, unpaid in rows.select(columns).iter_rows():
        parts[person, day].append((start, end, unpaid))
        spoken[person, day] = times_text(parts[person, day]), files[name]
    return spoken


def _blanks(rows: pl.DataFrame, before: Mapping[_SPOKEN, object]) -> Iterator[tuple[str, _SPOKEN]]:
    spans = rows.group_by("file").agg(col("employee_id").unique(), first=pl.min("date"), last=pl.max("date"))
    for name, people, first, last in spans.sort("last", "file").iter_rows():
        days = [first + timedelta(days=later) for later in range((last - first).days + 1)]
        yield from ((name, (person, day)) for person in people for day in days)
        yield from ((name, key) for key in before if first <= key[1] <= last)
