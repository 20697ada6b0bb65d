"""The hours that a hotel says were worked, as rows of `recorded_hours`.

Only the hotel's own files are read here. Nothing proposed, posted or saved before its day is taken as worked.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence, Set
from dataclasses import replace
from datetime import date, timedelta
from itertools import groupby
from typing import Any

import polars as pl
from polars import col

from schemas.horizon import Horizon
from schemas.inputs import TIME_OFF, HotelInputs
from schemas.results.records import RECORD_TABLES, ROSTER, TOTAL
from schemas.settings.departments import MAIN_ROLES, RATIO_ROLES, DepartmentSettings
from schemas.settings.hotel import HotelSettings
from schemas.settings.shifts import WEEKDAYS
from solvers.problems.roster_rows import Row
from solvers.problems.shifts import ShiftMenu
from solvers.problems.stated_hours import MIDDLE_OF_DAY, lasting

UNKNOWN = "unknown"  # the department and role of a leaver of whom nothing else is known
HOURS = RECORD_TABLES["recorded_hours"]
_ROLE_DAY = ("date", "department", "role")
_IS_ROSTER = col("source") == ROSTER
_NEAR_DAYS = 6


def known_hours(inputs: HotelInputs, hotel: HotelSettings, horizon: Horizon, roles: Set[str]) -> pl.DataFrame:
    """Tonight's files up to the as-of date, laid over `inputs.recorded_hours`. Tonight's rows are unpriced.

    `roles` are those of housekeeping that have a standard of their own.
    """
    earlier = HOURS.frame() if inputs.recorded_hours is None else inputs.recorded_hours
    rows = pl.concat([HOURS.frame(), _from_roster(inputs), _from_hours_file(inputs)], how="diagonal_relaxed")
    rows = _placed(
        _in_rostered_roles(rows.filter(col("date") <= horizon.as_of), earlier), inputs.staff, earlier
    )
    rows = _as_the_standards_see_them(_with_shift_lengths(rows, hotel, horizon), inputs.staff, roles)
    spoken_for = rows.select("date", "department", "employee_id", is_roster=_IS_ROSTER)
    rows = _with_plans_marked(_with_days_off(rows)).filter(
        col("hours").is_not_null().all().over(*_ROLE_DAY, _IS_ROSTER)
    )
    rows = HOURS.shaped(rows)
    spoken_for = pl.concat([spoken_for, rows.select(*spoken_for.columns[:3], is_roster=_IS_ROSTER)])
    earlier = earlier.with_columns(is_roster=_IS_ROSTER)
    for key in ("department", "employee_id"):
        earlier = earlier.join(spoken_for, on=["date", key, "is_roster"], how="anti")
    return _ranked(pl.concat([earlier.drop("is_roster"), rows]))


def week_of(hotel: HotelSettings) -> pl.Expr:
    """The first day of the week that `date` lies in."""
    weekday = (col("date").dt.weekday() - 1 - WEEKDAYS.index(hotel.week_starts_on)) % 7
    return (col("date") - pl.duration(days=weekday)).alias("week")


def week_runs(weeks: Iterable[date]) -> Iterator[list[date]]:
    """The weeks, by their first days, in runs that follow one another."""
    for _, run in groupby(enumerate(sorted(weeks)), lambda pair: pair[1] - timedelta(weeks=pair[0])):
        yield [week for _, week in run]


def roster_rows(
    entries: Iterable[Mapping[str, Any]], horizon: Horizon, rota: Sequence[Mapping[str, Any]] = ()
) -> list[Row]:
    """People's rows of `recorded_hours` as a roster's.

    Hours with no times lie where `rota`, the rows that they outrank, has the person that day. Failing that
    they lie in the middle of the day.
    """
    rows, untimed = [], dict[tuple[str, int], tuple[str, int]]()
    for entry in entries:
        person, day, minutes = entry["employee_id"], horizon.day_of(entry["date"]), round(60 * entry["hours"])
        start, end = entry["start"], entry["end"]
        if start is None:
            role, before = untimed.get((person, day), (entry["role"], 0))
            untimed[person, day] = role, before + minutes
        else:
            unpaid = horizon.minute(day, end) - horizon.minute(day, start) - minutes
            row = Row(person, entry["role"], day, start, end, max(unpaid, 0))
            # More hours than the times hold were worked in the hour that the clocks repeat.
            rows.append(replace(row, repeated_minutes=-unpaid) if unpaid < 0 else row)
    rostered = defaultdict(list)
    for row in roster_rows((each for each in rota if each["start"] is not None), horizon) if rota else ():
        rostered[row.person, row.day].append(row)
    for (person, day), (role, minutes) in untimed.items():
        start = max(MIDDLE_OF_DAY - minutes // 2, 0)
        shifts = rostered[person, day] or [Row(person, role, day, start, start + minutes, 0)]
        rows += (replace(row, role=role) for row in lasting(minutes, shifts, horizon))
    return rows


def _from_roster(inputs: HotelInputs) -> pl.DataFrame:
    if inputs.staff is None:
        return HOURS.frame()
    columns = ("date", "employee_id", "role", "start", "end", "break_minutes", "repeated_minutes")
    parts = (
        [] if inputs.roster is None else [inputs.roster.select(*columns, "file", "is_plan", "is_correction")]
    )
    if parts and inputs.requests is not None:
        # As in the plans, a whole day off takes the place of the shift that the rota still shows.
        off = inputs.requests.filter(
            col("kind").is_in(TIME_OFF), col("start").is_null(), col("hours").is_null()
        )
        parts = [parts[0].join(off, on=["employee_id", "date"], how="anti")]
    parts += [] if inputs.leavers_shifts is None else [inputs.leavers_shifts]
    return pl.concat([HOURS.frame(), *parts], how="diagonal").with_columns(source=pl.lit(ROSTER))


def _from_hours_file(inputs: HotelInputs) -> pl.DataFrame:
    if inputs.hours is None:
        return HOURS.frame()
    return inputs.hours.select(
        *_ROLE_DAY,
        "employee_id",
        "hours",
        source=pl.when(col("employee_id").is_null()).then(pl.lit(TOTAL)).otherwise(pl.lit("hours")),
        stated_overtime_hours="overtime_hours",
        stated_cost="cost",
    )


def _in_rostered_roles(rows: pl.DataFrame, earlier: pl.DataFrame) -> pl.DataFrame:
    """The hours, with missing roles filled in.

    A person's hours that name no role are in the one that the roster gives them for the whole day.
    """
    day = ["employee_id", "date"]
    tonight = rows.filter(_IS_ROSTER).select(*day, there="department", rostered="role")
    stored = earlier.filter(_IS_ROSTER, col("department") != UNKNOWN).join(tonight, on="date", how="anti")
    roles = pl.concat([tonight, stored.select(*day, there="department", rostered="role")]).unique()
    rows = rows.join(roles.filter(pl.len().over(day) == 1), on=day, how="left", maintain_order="left")
    is_bare = ~_IS_ROSTER & col("role").is_null() & col("department").is_null()
    return rows.with_columns(
        department=pl.when(is_bare).then("there").otherwise("department"),
        role=pl.when(is_bare).then("rostered").otherwise("role"),
    ).drop("there", "rostered")


def _placed(rows: pl.DataFrame, staff: pl.DataFrame | None, earlier: pl.DataFrame) -> pl.DataFrame:
    """Each person's row with the department and role that they had on the day."""
    jobs = [earlier.filter(col("department") != UNKNOWN).select("employee_id", "date", "department", "role")]
    only_department = None
    if staff is not None:
        listed = staff.select("employee_id", col("start_date").alias("date"), "department", "role")
        jobs = [jobs[0].join(staff, on="employee_id", how="anti"), listed]
        only_department = staff["department"][0] if staff["department"].n_unique() == 1 else None
    # Someone's first known job also stands for the days before it.
    since = pl.when(pl.int_range(pl.len()).over("employee_id") > 0).then("date").otherwise(pl.date(1, 1, 1))
    held = pl.concat(jobs).drop_nulls("employee_id").sort("date").with_columns(date=since).sort("date")
    rows = rows.sort("date").join_asof(
        held, on="date", by="employee_id", suffix="_held", check_sortedness=False
    )
    elsewhere = col("role").str.extract_groups(r"^(?<department>[^.]+)\.(?<role>.+)$").struct
    is_person = col("employee_id").is_not_null()
    rows = rows.with_columns(
        department=pl.coalesce(
            elsewhere["department"], "department", "department_held", pl.lit(only_department or UNKNOWN)
        ),
        role=pl.coalesce(elsewhere["role"], "role"),
    )
    own_role = pl.when(col("department") == col("department_held")).then("role_held")
    main_role = col("department").replace_strict(MAIN_ROLES, default=UNKNOWN)
    return rows.with_columns(
        role=pl.coalesce("role", pl.when(is_person).then(pl.coalesce(own_role, main_role)))
    )


def _with_shift_lengths(rows: pl.DataFrame, hotel: HotelSettings, horizon: Horizon) -> pl.DataFrame:
    """A shift's paid hours as the plans count them: through a change of the clocks, less its breaks."""
    shifts = rows.filter(_IS_ROSTER)
    if shifts.is_empty():
        return rows
    key = (*_ROLE_DAY, "start", "end", "break_minutes")
    menus = {
        name: ShiftMenu(listed, horizon, is_listed=True)
        for name in shifts["department"].unique()
        if (listed := hotel.departments.get(name, DepartmentSettings()).shifts)
    }
    distinct, lengths = shifts.select(key).unique(), []
    for when, department, role, start, end, unpaid in distinct.iter_rows():
        day = horizon.day_of(when)
        if unpaid is None and department in menus:
            lengths.append(menus[department].worked(Row("", role, day, start, end)).paid_minutes / 60)
        else:
            lengths.append((horizon.minute(day, end) - horizon.minute(day, start) - (unpaid or 0)) / 60)
    rows = rows.join(distinct.with_columns(length=pl.Series(lengths)), on=key, how="left", nulls_equal=True)
    repeated = col("repeated_minutes").fill_null(0) / 60 if "repeated_minutes" in rows else 0
    return rows.with_columns(hours=pl.coalesce("hours", col("length") + repeated))


def _as_the_standards_see_them(
    rows: pl.DataFrame, staff: pl.DataFrame | None, roles: Set[str]
) -> pl.DataFrame:
    """The hours under the roles that the standards give the work to.

    Where the standards give the attendants the supervising or the linen, those hours are theirs too.
    """
    own = {*roles, *(() if staff is None else staff.filter(department="housekeeping")["role"])}
    is_folded = (col("department") == "housekeeping") & col("role").is_in(set(RATIO_ROLES) - own)
    return rows.with_columns(
        role=pl.when(is_folded).then(pl.lit(MAIN_ROLES["housekeeping"])).otherwise("role")
    )


def _with_days_off(rows: pl.DataFrame) -> pl.DataFrame:
    """Adds a row of no hours for each role and day that a list of people speaks for.

    A list speaks for a role on a day if it has the day, and has the role within a week of it. Each roster
    file is one list, and so is each department in the hours file. Totals speak only for themselves.
    """
    people = rows.filter(col("source") != TOTAL)
    name = pl.coalesce("file", "department") if "file" in rows.columns else col("department")
    people = people.filter(~_flag(rows, "is_correction")).with_columns(list=name)
    seen = people.select("source", "list", *_ROLE_DAY).unique().sort("date")
    known = (
        people.group_by("source", "list", "date")
        .agg(is_plan=col("is_plan").any())
        .join(seen.drop("date").unique(), on=["source", "list"])
        .sort("date")
        .join_asof(
            seen.with_columns(hours=0.0),
            on="date",
            by=["source", "list", "department", "role"],
            strategy="nearest",
            tolerance=f"{_NEAR_DAYS}d",
            check_sortedness=False,
        )
        .drop_nulls("hours")
        .filter(col("department") != UNKNOWN)
        .select("source", *_ROLE_DAY, "hours", "is_plan")
        .unique()
    )
    return pl.concat([rows, known], how="diagonal")


def _flag(rows: pl.DataFrame, name: str) -> pl.Expr:
    return col(name).fill_null(False) if name in rows.columns else pl.lit(False)


def _with_plans_marked(rows: pl.DataFrame) -> pl.DataFrame:
    """The rows, with `is_plan` on all of a role's day of which the roster has no whole record.

    Beside a record of the day, a row that was saved before it is a shift that nobody came to.
    """
    is_plan, is_correction = _flag(rows, "is_plan"), _flag(rows, "is_correction")
    is_recorded = (_IS_ROSTER & ~is_plan & ~is_correction).any().over(_ROLE_DAY)
    rows = rows.filter(~(is_plan & is_recorded))
    return rows.with_columns(is_plan=pl.when(_IS_ROSTER & ~is_recorded).then(True)).unique(
        [name for name in HOURS.columns if name in rows.columns], maintain_order=True
    )


def _ranked(rows: pl.DataFrame) -> pl.DataFrame:
    """The hours, with those marked that count where sources overlap.

    A total outranks the people that it sums, and the hours file outranks the roster.
    """
    is_total = col("source") == TOTAL
    is_whole = is_total & col("role").is_null()
    has_whole = is_whole.any().over("date", "department")
    is_summed = ~_IS_ROSTER & ((has_whole & ~is_whole) | (is_total.any().over(_ROLE_DAY) & ~is_total))
    is_outranked = _IS_ROSTER & (has_whole | (~_IS_ROSTER).any().over(_ROLE_DAY))
    is_outranked |= (
        _IS_ROSTER & col("employee_id").is_not_null() & (~_IS_ROSTER).any().over("date", "employee_id")
    )
    # A leaver's shifts are part of whichever total covers their department, so they must not count again.
    is_outranked |= _IS_ROSTER & (col("department") == UNKNOWN) & (~_IS_ROSTER).any().over("date")
    return (
        rows.with_columns(is_worked=~is_outranked & col("is_plan").is_null())
        .filter(~is_summed)
        .sort(*_ROLE_DAY, "source", "employee_id", "start")
    )
