"""Staff whom the list calls inactive. Their past work counts, and their employment ends with it."""

from datetime import date, timedelta

import polars as pl
from polars import col

from schemas.errors import DataIssue
from schemas.wording import listed

_DAY = timedelta(days=1)


def end_inactive(tables: dict[str, pl.DataFrame], as_of: date, issues: list[DataIssue]) -> None:
    """Gives each inactive period a last day, so that nothing later has to know of the status."""
    staff, is_inactive = tables["staff"], col("status") == "inactive"
    if not staff.select(is_inactive.any()).item():
        return
    records = [tables[kind].select("employee_id", "date") for kind in ("roster", "hours") if kind in tables]
    days = pl.concat([pl.DataFrame(schema={"employee_id": pl.String, "date": pl.Date}), *records])
    past = days.filter(col("date") <= as_of)
    before_records = past.select(col("date").min() - _DAY).item() or as_of
    worked = dict(past.group_by("employee_id").agg("date").rows())
    active = staff.filter(~is_inactive).rows_by_key("employee_id", named=True)
    periods, counts = [], dict(staff["employee_id"].value_counts().rows())
    for row in staff.iter_rows(named=True):
        person, start, end = row["employee_id"], row["start_date"] or date.min, row["end_date"] or date.max
        if row["status"] == "inactive" and (end > as_of or row["valid_from"]):
            lasts = [day for day in worked.get(person, ()) if start <= day <= end]
            lasts += [row["valid_from"] - _DAY] if row["valid_from"] else []
            row["end_date"] = end = min(end, max(lasts, default=before_records))
            is_back = any(
                (other["start_date"] or date.min) <= end and (other["end_date"] or date.max) >= start
                for other in active.get(person, ())
            )
            if (is_back or end < start) and counts[person] > 1:
                counts[person] -= 1
                continue
            row["start_date"] = row["start_date"] and min(start, end)
        periods.append(row)
    tables["staff"] = staff = pl.DataFrame(periods, schema=staff.schema)
    if "roster" in tables:
        last_days = staff.group_by("employee_id").agg(last=col("end_date").fill_null(date.max).max())
        gone = last_days.join(staff.filter(is_inactive), on="employee_id", how="semi")
        coming = tables["roster"].join(gone, on="employee_id", maintain_order="left")
        if (coming := coming.filter(col("date") > as_of, col("date") > col("last"))).height:
            people = listed(coming["employee_id"].unique(maintain_order=True), 8)
            problem = f"The coming shifts of {people} do not count: the staff file calls them inactive."
            advice = "If they will work, make them active."
            issues.append(DataIssue("warning", problem, advice, coming["file"][0], coming["row"][0]))
