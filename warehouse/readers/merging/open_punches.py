"""A punch in with no punch out: someone who is still at work, or who forgot. Either way it is a shift."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import timedelta
from statistics import median_low
from typing import Any

import polars as pl
from polars import col

from schemas.errors import DataIssue
from schemas.horizon import MINUTES_PER_DAY
from schemas.settings.hotel import HotelSettings
from schemas.settings.shifts import span_text
from warehouse.readers.kinds.punches import BEGINS, join_punches, round_punches
from warehouse.readers.tables.parsing import Drop

Row = dict[str, Any]

# A shift that starts this near to a punch may be the one that it began.
_NEAR_MINUTES = 120
_RECENT_SHIFTS = 20
_PLAIN_SHIFT_MINUTES = 8 * 60
_MOST_NAMED = 5


@dataclass(frozen=True, slots=True)
class _Guess:
    end: int
    break_minutes: int | None
    source: str
    is_planned: bool = False


def close_punches(
    roster: pl.DataFrame,
    drops: Sequence[Drop],
    staff: pl.DataFrame | None,
    hotel: HotelSettings,
    issues: list[DataIssue],
) -> pl.DataFrame:
    """The roster as whole shifts, each with an end."""
    longest_break = hotel.files.roster.longest_break_minutes
    roster = join_punches(roster.with_columns(col("is_open").fill_null(False)), longest_break)
    if hotel.as_of is not None:
        roster = _without_endless_plans(roster, col("date") > hotel.as_of + timedelta(days=1), issues)
    if roster["is_open"].any():
        roster = join_punches(_closed(roster, drops, staff, hotel, issues), longest_break)
    return round_punches(roster, hotel.pay.round_punches_minutes)


def _without_endless_plans(roster: pl.DataFrame, is_ahead: pl.Expr, issues: list[DataIssue]) -> pl.DataFrame:
    """Nobody can have punched in on a day that has not begun."""
    is_endless = (col("is_open") & is_ahead).fill_null(False)
    for file, row, is_clock in roster.filter(is_endless).select("file", "row", "is_clock").head(200).rows():
        if is_clock:
            issue = DataIssue(
                "warning", "The shift has no end, so it is left out.", "Add the time.", file, row, "end"
            )
        else:
            issue = DataIssue(
                "error", "The cell is empty.", "Give the time at which the shift ends.", file, row, "end"
            )
        issues.append(issue)
    return roster.filter(~is_endless)


def _closed(
    roster: pl.DataFrame,
    drops: Sequence[Drop],
    staff: pl.DataFrame | None,
    hotel: HotelSettings,
    issues: list[DataIssue],
) -> pl.DataFrame:
    departments = {} if staff is None else dict(staff.select("employee_id", "department").rows())
    roster = roster.sort("employee_id", BEGINS, maintain_order=True).with_columns(
        next_start=BEGINS.shift(-1).over("employee_id") - BEGINS + col("start")
    )
    rows = roster.to_dicts()
    own: dict[str, list[Row]] = {}
    colleagues: dict[str | None, list[Row]] = {}
    for row in sorted((row for row in rows if _is_whole(row)), key=lambda row: row["date"]):
        own.setdefault(row["employee_id"], []).append(row)
        colleagues.setdefault(departments.get(row["employee_id"]), []).append(row)
    plans = _plans(drops, roster.filter("is_open"))
    notes = []
    for before, row in zip([None, *rows], rows, strict=False):
        if not row["is_open"]:
            continue
        person, department = row["employee_id"], departments.get(row["employee_id"])
        sources = {
            "their planned shift": plans.get((person, row["date"]), []),
            "their usual shift": own.get(person, []),
            "the listed shift": _listed(hotel, department),
            "their colleagues' shifts": colleagues.get(department, []),
        }
        guess = _guess(row, _begun(before, row, hotel.files.roster.longest_break_minutes), sources)
        end = guess.end if (row["next_start"] or 0) <= row["start"] else min(guess.end, row["next_start"])
        row["end"], row["is_open"] = end, end == guess.end and not guess.is_planned
        if not row["break_minutes"] and end == guess.end and (guess.break_minutes or 0) < end - row["start"]:
            row["break_minutes"] = guess.break_minutes
        notes.append((row, guess))
    notes.sort(key=lambda note: note[0]["date"], reverse=True)
    issues += [_note(row, guess, hotel) for row, guess in notes[:_MOST_NAMED]]
    if len(notes) > _MOST_NAMED:
        problem = f"{len(notes) - _MOST_NAMED:,} more punches have no end, and are completed in the same way."
        issues.append(DataIssue("warning", problem, "", notes[_MOST_NAMED][0]["file"]))
    return pl.DataFrame(rows, schema=roster.schema).drop("next_start")


def _is_whole(row: Row) -> bool:
    return None not in (row["date"], row["start"], row["end"]) and row["end"] > row["start"]


def _plans(drops: Sequence[Drop], open_rows: pl.DataFrame) -> dict[tuple[str, Any], list[Row]]:
    """What older files planned for those people and days, before the clock's rows replaced it."""
    plans: dict[tuple[str, Any], list[Row]] = {}
    days = open_rows.select("employee_id", "date", open_in="file")
    for drop in drops:
        if drop.table is not None:
            found = drop.table.join(days, on=["employee_id", "date"])
            found = found.filter(col("file") != col("open_in"), col("end") > col("start"))
            plans |= found.rows_by_key(["employee_id", "date"], named=True)
    return plans


def _listed(hotel: HotelSettings, department: str | None) -> list[Row]:
    shifts = hotel.departments[department].shifts if department in hotel.departments else None
    spans = (span for shift in shifts or () for span in shift.spans().values())
    return [{"start": start, "end": end, "break_minutes": None} for start, end in spans]


def _begun(before: Row | None, row: Row, longest_break: int) -> Row | None:
    """The earlier part of the same shift, if the punch came after a meal or at midnight."""
    if (
        before is None
        or not _is_whole(before)
        or any(before[key] != row[key] for key in ("employee_id", "date"))
    ):
        return None
    return before if 0 <= row["start"] - before["end"] <= longest_break else None


def _guess(row: Row, begun: Row | None, sources: dict[str, list[Row]]) -> _Guess:
    for first in (begun, row) if begun else (row,):
        for place, (source, shifts) in enumerate(sources.items()):
            if found := _like(first["start"], row["start"], (each for each in shifts if each is not begun)):
                end, unpaid = found
                has_had_break = first is begun and (first["end"] < row["start"] or first["break_minutes"])
                return _Guess(end, None if has_had_break else unpaid, source, is_planned=not place)
    end = (begun or row)["start"] + _PLAIN_SHIFT_MINUTES
    return _Guess(end if end > row["start"] else row["start"] + _PLAIN_SHIFT_MINUTES, None, "8 hours' work")


def _like(start: int, last_punch: int, shifts: Iterable[Row]) -> tuple[int, int | None] | None:
    """The middle end, and its break, of the recent shifts that start nearest to `start`."""
    half_day = MINUTES_PER_DAY // 2
    near = []
    for shift in shifts:
        later = (shift["start"] - start + half_day) % MINUTES_PER_DAY - half_day
        end = start + later + shift["end"] - shift["start"]
        if abs(later) <= _NEAR_MINUTES and end > last_punch:
            near.append((abs(later), end, shift["break_minutes"]))
    nearest = min((distance for distance, _, _ in near), default=0)
    ends = [(end, unpaid) for distance, end, unpaid in near if distance <= nearest + 30][-_RECENT_SHIFTS:]
    if not ends:
        return None
    middle = median_low(end for end, _ in ends)
    return middle, dict(ends)[middle]


def _note(row: Row, guess: _Guess, hotel: HotelSettings) -> DataIssue:
    start, end = span_text(row["start"], row["end"]).split("-")
    until = f"until {end}, going by {guess.source if row['end'] == guess.end else 'their next punch'}"
    days_ahead = (row["date"] - hotel.as_of).days if hotel.as_of else -1
    if days_ahead * MINUTES_PER_DAY + row["end"] > MINUTES_PER_DAY:
        # Nothing is wrong with the file, so it is not named.
        return DataIssue(
            "warning", f"{row['employee_id']} punched in at {start}, and is taken to be on duty {until}."
        )
    problem = f"{row['employee_id']} did not punch out on {row['date']}, and is taken to have worked {until}."
    return DataIssue("warning", problem, "If that is wrong, add the time.", row["file"], row["row"], "end")
