"""Join the files of one kind, so that the newer wins and nothing is counted twice."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace

import polars as pl

from schemas.errors import DataIssue
from schemas.wording import listed
from warehouse.readers.drops import Drop
from warehouse.readers.merging.file_order import series_of
from warehouse.readers.merging.roster_files import reissued_rows, with_size_judged
from warehouse.readers.names.people import People
from warehouse.readers.tables.rows import bare_id


@dataclass(frozen=True)
class _Meeting:
    """A newer file, and the rows of all the older ones that still stand."""

    older: pl.DataFrame
    newer: pl.DataFrame
    name: str
    series: str | None
    people: People
    warnings: list[DataIssue]

    def warn(self, problem: str, advice: str) -> None:
        self.warnings.append(DataIssue("warning", problem, advice, self.name))

    def repeats(self, *key: str | pl.Expr) -> pl.Series:
        """For each older row, whether the newer file has its key."""
        names = [f"key_{place}" for place in range(len(key))]
        older, newer = (
            table.select(**dict(zip(names, key, strict=True))) for table in (self.older, self.newer)
        )
        found = older.join(
            newer.unique().with_columns(found=True), on=names, how="left", maintain_order="left"
        )
        return found["found"].is_not_null()

    def within(self, column: str) -> pl.Series:
        """For each older row, whether it lies within the newer file's dates."""
        first, last = self.newer[column].min(), self.newer[column].max()
        return self.older[column].is_between(pl.lit(first), pl.lit(last)).fill_null(False)


def merge(kind: str, drops: Sequence[Drop], people: People, issues: list[DataIssue]) -> pl.DataFrame | None:
    """`drops` come oldest first."""
    merged: pl.DataFrame | None = None
    for drop in drops:
        newer = drop.table.with_columns(series=pl.lit(series_of(drop), pl.String))
        if merged is not None:
            if kind == "roster":
                newer = with_size_judged(merged, newer, people.department_of)
            meeting = _Meeting(merged, newer, drop.source.name, series_of(drop), people, [])
            newer = pl.concat([merged.filter(~_REPLACED[kind](meeting)), newer], how="diagonal")
            # What each earlier night's drop changed was told on that night.
            if drop.source.name in [latest.source.name for latest in drops[-3:]]:
                issues.extend(meeting.warnings)
        merged = newer
    return merged


def _left_out(meeting: _Meeting, among: pl.Series, least_share: float) -> pl.Series:
    """The rows, `among` the older ones, of people whom a new issue of their department's list leaves out.

    A file that names only a few of a department is an addition to the older, unless both are dated drops
    of one export.
    """
    older, people = meeting.older, meeting.people
    facts = pl.DataFrame(
        {
            "person": older["employee_id"],
            "department": older.get_column("department", default=people.departments(older["employee_id"])),
            "is_listed": meeting.repeats("employee_id"),
            "among": among,
            "series": older["series"],
        }
    )
    newer = meeting.newer
    covered = newer.get_column("department", default=people.departments(newer["employee_id"])).unique()
    person, is_listed = pl.col("person").filter("among"), pl.col("is_listed").filter("among")
    share = (person.filter(is_listed).n_unique() / person.n_unique()).over("department")
    is_same_export = (pl.col("series") == pl.lit(meeting.series, pl.String)).fill_null(False) & (
        "date" in older.columns
    )
    is_reissued = pl.col("department").is_in(covered.implode(), nulls_equal=True) & (
        is_same_export | (share >= least_share)
    )
    return facts.select((pl.col("among") & ~pl.col("is_listed") & is_reissued).fill_null(False)).to_series()


def _roster(meeting: _Meeting) -> pl.Series:
    """A new issue is the whole truth within its dates. Any other replaces only the days that it lists."""
    is_same_export = meeting.series is not None and meeting.series in meeting.older["series"]
    reissue = replace(meeting, newer=reissued_rows(meeting.newer, is_same_export))
    within, is_repeated = reissue.within("date"), meeting.repeats("employee_id", "date")
    left_out = _left_out(reissue, within, 0.5) & ~meeting.repeats("employee_id")
    shifts = meeting.older.filter(left_out & meeting.older["start"].is_not_null())
    if gone := shifts["employee_id"].unique().sort().to_list():
        meeting.warn(
            f"It has no shifts for {listed(gone)}, so theirs in older files are removed within its dates.",
            "If they still work those shifts, add them to this file.",
        )
    return left_out | is_repeated | (within & reissue.repeats("employee_id"))


def _staff(meeting: _Meeting) -> pl.Series:
    everyone = pl.repeat(True, meeting.older.height, eager=True)
    is_repeated, leavers = meeting.repeats(bare_id("employee_id")), _left_out(meeting, everyone, 0.51)
    leavers = leavers & ~is_repeated
    if leavers.any():
        meeting.warn(
            f"It repeats an older staff file without {listed(meeting.older.filter(leavers)['employee_id'])}, "
            "who are taken to have left.",
            "If they have not, add them to this file.",
        )
    shares_department = meeting.repeats("department")
    kept = meeting.older.filter(shares_department & ~is_repeated & ~leavers)
    if kept.height and is_repeated.any():
        meeting.warn(
            f"It lacks {listed(kept['employee_id'])} of an older staff file, who still count.",
            "If they have left, remove the older file.",
        )
    return is_repeated | leavers


def _work_orders(meeting: _Meeting) -> pl.Series:
    has_number = meeting.older["work_order_id"].is_not_null() & (meeting.newer["work_order_id"].count() > 0)
    return meeting.repeats(bare_id("work_order_id")) | (~has_number & meeting.repeats("date", "department"))


def _hours(meeting: _Meeting) -> pl.Series:
    """A person's day replaces that person's, and a total replaces all that it could be the sum of."""
    own = pl.col("employee_id").replace_strict(
        meeting.people.department_of, default=None, return_dtype=pl.String
    )
    department, is_total = pl.coalesce("department", own), pl.col("employee_id").is_null()
    role = pl.coalesce(
        "role",
        pl.col("employee_id").replace_strict(meeting.people.role_of, default=None, return_dtype=pl.String),
    )
    totals = replace(meeting, newer=meeting.newer.filter(is_total))
    whole = replace(meeting, newer=totals.newer.filter(role.is_null()))
    was_total, had_no_role = meeting.older.select(is_total, role.is_null().alias("role"))
    return (
        meeting.repeats("date", "employee_id")
        | totals.repeats("date", department, role)
        | whole.repeats("date", department)
        | (was_total & meeting.repeats("date", department, role))
        | (was_total & had_no_role & meeting.repeats("date", department))
    )


_REPLACED: Mapping[str, Callable[[_Meeting], pl.Series]] = {
    "occupancy": lambda meeting: meeting.repeats("date"),
    "staff": _staff,
    "roster": _roster,
    "demand": lambda meeting: meeting.repeats("date", "department", "role"),
    "work_orders": _work_orders,
    "hours": _hours,
    "budget": lambda meeting: meeting.repeats("month", "department"),
}
