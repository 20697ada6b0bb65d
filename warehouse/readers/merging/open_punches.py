"""A punch in with no punch out: someone who is still at work, or who forgot, or a stray touch."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from statistics import median_low

import polars as pl
from polars import col

from schemas.errors import DataIssue
from schemas.horizon import MINUTES_PER_DAY
from schemas.settings.hotel import HotelSettings
from schemas.settings.shifts import span_text
from warehouse.readers.drops import Drop
from warehouse.readers.kinds.punches import (
    BEGINS,
    OFFSETS,
    join_punches,
    round_punches,
    with_repeated_minutes,
)
from warehouse.readers.merging.stray_punches import PunchList, Row, without_strays

# A shift that starts this near to a punch may be the one that it began.
_NEAR_MINUTES = 120
_RECENT_SHIFTS = 20
_PLAIN_SHIFT_MINUTES = 8 * 60
_LEAST_MINUTES = 30  # a punch that would add less work than this is a second touch of the clock
_PLANNED, _USUAL = "their planned shift", "their usual shift"


@dataclass(frozen=True, slots=True)
class _Guess:
    end: int
    break_minutes: int | None
    source: str


def close_punches(
    roster: pl.DataFrame,
    drops: Sequence[Drop],
    staff: pl.DataFrame | None,
    hotel: HotelSettings,
    issues: list[DataIssue],
) -> pl.DataFrame:
    """The roster as whole shifts, each with an end."""
    longest_break = hotel.files.roster.longest_break_minutes
    lacking = [pl.lit(None, pl.Int32).alias(name) for name in OFFSETS if name not in roster.columns]
    roster, punches = roster.with_columns(col("is_open").fill_null(False), *lacking), PunchList()
    roster = without_strays(roster, hotel.as_of, longest_break, punches)
    if hotel.as_of is not None:
        roster = _without_endless_plans(roster, col("date") > hotel.as_of + timedelta(days=1), issues)
    if roster["is_open"].any():
        roster = join_punches(_closed(roster, drops, staff, hotel, punches, issues), longest_break)
    issues += punches.issues(hotel.as_of)
    return round_punches(with_repeated_minutes(roster, hotel.timezone), hotel.pay.round_punches_minutes)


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
    punches: PunchList,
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
    kept: list[Row] = []
    for row in rows:
        if not row["is_open"]:
            kept.append(row)
            continue
        person, department = row["employee_id"], departments.get(row["employee_id"])
        sources = {
            _PLANNED: plans.get((person, row["date"]), []),
            _USUAL: own.get(person, []),
            "the listed shift": _listed(hotel, department),
            "their colleagues' shifts": colleagues.get(department, []),
        }
        begun = _begun(kept[-1] if kept else None, row, hotel.files.roster.longest_break_minutes)
        guess = _guess(row, begun, sources)
        end = guess.end if (row["next_start"] or 0) < row["start"] else min(guess.end, row["next_start"])
        days_ahead = (row["date"] - hotel.as_of).days if hotel.as_of else -1
        is_on_duty = days_ahead * MINUTES_PER_DAY + end > MINUTES_PER_DAY and not row["is_endless"]
        is_theirs = bool(begun) or is_on_duty or guess.source in (_PLANNED, _USUAL)
        is_new = person not in own and guess.source in sources
        is_brief = end - row["start"] < (_LEAST_MINUTES if guess.source != _PLANNED or not begun else 1)
        if is_brief or not (is_theirs or is_new or row["is_endless"]) or _clashes(row, begun, guess, sources):
            punches.set_aside(row, "has no punch out and fits no shift of theirs")
            continue
        row["end"], row["is_open"] = end, end == guess.end and guess.source != _PLANNED
        if not row["break_minutes"] and end == guess.end and (guess.break_minutes or 0) < end - row["start"]:
            row["break_minutes"] = guess.break_minutes
        kept.append(row)
        start, last = span_text(row["start"], end).split("-")
        until = f"until {last}, going by {guess.source if end == guess.end else 'their next punch'}"
        if is_on_duty:  # nothing is wrong with the file, so it is not named
            problem = f"{person} punched in at {start}, and is taken to be on duty {until}."
            issues.append(DataIssue("warning", problem))
        else:
            when = f"{'in time ' * row['is_endless']}on {row['date']}"
            problem = f"{person} did not punch out {when}, and is taken to have worked {until}."
            punches.add(row, problem, "If that is wrong, give the time.")
    return pl.DataFrame(kept, schema=roster.schema).drop("next_start")


def _clashes(row: Row, begun: Row | None, guess: _Guess, sources: dict[str, list[Row]]) -> bool:
    """Whether the punch falls within a whole shift of theirs, or would make a second one beside it."""
    shifts = sources[_USUAL]
    may_work_twice = guess.source == _PLANNED or len({each["date"] for each in shifts}) < len(shifts)
    for shift in shifts:
        moved = (shift["date"] - row["date"]).days * MINUTES_PER_DAY
        start, end = shift["start"] + moved, shift["end"] + moved
        # The rest of the same shift begins well before the guessed end.
        is_part = shift is begun or row["start"] < start < guess.end - _LEAST_MINUTES
        is_beside = max(start - guess.end, row["start"] - end) < _PLAIN_SHIFT_MINUTES
        if start <= row["start"] < end or (is_beside and not is_part and not may_work_twice):
            return True
    return False


def _is_whole(row: Row) -> bool:
    return None not in (row["date"], row["start"], row["end"]) and row["end"] > row["start"]


def _plans(drops: Sequence[Drop], open_rows: pl.DataFrame) -> dict[tuple[str, date], list[Row]]:
    """What older files planned for those people and days, before the clock's rows replaced it."""
    plans: dict[tuple[str, date], list[Row]] = {}
    days = open_rows.select("employee_id", "date", open_in="file")
    for drop in drops:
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
    """A punch that follows a part of a shift only finishes that shift, unless another was planned."""
    first = begun or row
    tries = [(first, _PLANNED), (row, _PLANNED), *((first, source) for source in sources)]
    for first_punch, source in tries:
        shifts = (each for each in sources[source] if each is not begun)
        # Their own shifts say when such a day ends, even if that was before this punch.
        since = first["start"] if source == _USUAL else row["start"]
        if found := _like(first_punch["start"], since, shifts):
            end, unpaid = found
            has_had_break = first_punch is begun and (first["end"] < row["start"] or first["break_minutes"])
            return _Guess(end, None if has_had_break else unpaid, source)
    return _Guess(first["start"] + _PLAIN_SHIFT_MINUTES, None, "8 hours' work")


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
