"""Punches that cannot be work as they stand. Each is set aside or mended, and listed for the manager."""

from dataclasses import dataclass, field
from datetime import date, timedelta
from typing import Any

import polars as pl
from polars import col

from schemas.errors import DataIssue
from schemas.horizon import MINUTES_PER_DAY
from schemas.inputs.expectation import MOST_ALIKE
from schemas.settings.shifts import span_text
from schemas.wording import listed
from warehouse.readers.kinds.punches import BEGINS, GAP, IS_TOUCH, LENGTH, TOUCH_MINUTES, join_punches

Row = dict[str, Any]

_ENDLESS_MINUTES = 20 * 60  # a lone shift so long was closed by the next day's punch in
_HANDOVER_MINUTES = 30
_RECENT = timedelta(days=14)
_FEWEST_NAMED = 5


@dataclass
class PunchList:
    """The warnings about a hotel's punches. Recent ones are told in full, and older ones by their rows."""

    _notes: list[tuple[date, DataIssue]] = field(default_factory=list)

    def add(self, row: Row, problem: str, advice: str) -> None:
        self._notes.append(
            (row["date"], DataIssue("warning", problem, advice, row["file"], row["row"], "end"))
        )

    def set_aside(self, row: Row, fault: str) -> None:
        span = span_text(row["start"], row["end"] or row["start"])
        times = span if row["end"] else span.partition("-")[0]
        problem = f"{row['employee_id']}'s punch of {times} on {row['date']} {fault}, so it is set aside."
        self.add(row, problem, "If it was work, correct its times.")

    def issues(self, as_of: date | None) -> list[DataIssue]:
        notes = sorted(self._notes, key=lambda note: note[0], reverse=True)
        recent = sum(day > as_of - _RECENT for day, _ in notes) if as_of else 0
        named = min(max(recent, _FEWEST_NAMED), MOST_ALIKE)
        older: dict[str | None, list[int | None]] = {}
        for _, issue in notes[named:]:
            older.setdefault(issue.file, []).append(issue.row)
        return [issue for _, issue in notes[:named]] + [
            DataIssue(
                "warning", f"Older punches are mended or set aside in rows {listed(rows, 50)}.", "", file
            )
            for file, rows in older.items()
        ]


def without_strays(
    roster: pl.DataFrame, as_of: date | None, longest_break: int, punches: PunchList
) -> pl.DataFrame:
    """The roster with its parts joined. A past shift whose end cannot be believed is open, and `is_endless`.

    Faults in coming shifts are left for validation: those can still be put right.
    """
    is_clock = col("is_clock").fill_null(False)
    is_past = is_clock if as_of is None else col("date") - pl.duration(days=is_clock.cast(pl.Int8)) <= as_of
    is_long = LENGTH > _ENDLESS_MINUTES
    is_endless = (LENGTH > MINUTES_PER_DAY) | (is_long & (is_long.sum().over("employee_id") == 1))
    roster = roster.with_columns(
        is_past=is_past.fill_null(False), is_endless=(is_past & is_endless).fill_null(False)
    ).with_columns(
        pl.when(~col("is_endless")).then(col("end", "end_offset")).name.keep(),
        is_open=col("is_open") | col("is_endless"),
    )

    def without(rows: pl.DataFrame, is_brief: pl.Expr) -> pl.DataFrame:
        is_brief = (is_brief & (col("is_past") | is_clock) & col("date").is_not_null()).fill_null(False)
        for row in rows.filter(is_brief).iter_rows(named=True):
            punches.set_aside(row, "is too short to be a shift")
        return rows.filter(~is_brief)

    roster = join_punches(_without_overlaps(without(roster, IS_TOUCH), punches), longest_break)
    return without(roster, LENGTH.is_between(0, TOUCH_MINUTES))


def _without_overlaps(roster: pl.DataFrame, punches: PunchList) -> pl.DataFrame:
    """Nobody works two shifts at once, so the time that two punches share counts once."""
    is_whole = ((LENGTH > 0) & col("date").is_not_null() & col("employee_id").is_not_null()).fill_null(False)
    shifts = roster.filter(is_whole).sort("employee_id", BEGINS, maintain_order=True)
    people = shifts.filter(GAP < 0, col("employee_id") == col("employee_id").shift())["employee_id"]
    if people.is_empty():
        return roster
    is_theirs = is_whole & col("employee_id").is_in(people.implode())
    kept: list[Row] = []
    for row in shifts.filter(is_theirs).with_columns(begins=BEGINS, length=LENGTH).iter_rows(named=True):
        before = kept[-1] if kept and kept[-1]["employee_id"] == row["employee_id"] else None
        shared = min(before["begins"] + before["length"] - row["begins"], row["length"]) if before else 0
        if before is None or shared <= 0 or not before["is_past"]:
            kept.append(row)
            continue
        shorter = min(row, before, key=lambda each: each["length"]) if row["is_past"] else before
        if shared > (shorter["length"] / 2 if row["is_past"] else _HANDOVER_MINUTES):
            kept[-1] = row if shorter is before else before
            punches.set_aside(shorter, f"overlaps the shift in {kept[-1]['file']}, row {kept[-1]['row']}")
        else:
            problem = f"{row['employee_id']}'s shifts of {row['date']} share {shared} minutes."
            punches.add(row, problem, "Those count once. Correct one of the two.")
            moved = {"start": shared, "begins": shared, "length": -shared}
            kept.append(row | {name: row[name] + by for name, by in moved.items()})
    return pl.concat([roster.filter(~is_theirs), pl.DataFrame(kept, schema=roster.schema)])
