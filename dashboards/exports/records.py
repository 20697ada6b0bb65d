"""A month's timesheet, for payroll, and its worked breaches, for an inspector."""

from collections.abc import Mapping
from datetime import date, timedelta

from dashboards.exports.tables import as_csv
from dashboards.published import Published

_VIEWS = ("timesheet", "worked_violations")


def record_files(published: Published, stems: Mapping[str, str], month: date | None) -> dict[str, bytes]:
    """Contents by file name, for each hotel and month that has a record.

    With no `month`, they are for that of each hotel's as-of date and for the one before.
    """
    months = {}
    for hotel in published.hotels.values():
        latest = hotel.as_of.replace(day=1)
        months[hotel.id] = [month] if month else [(latest - timedelta(days=1)).replace(day=1), latest]
    files = {}
    for first in sorted({each for own in months.values() for each in own}):
        query = "FROM {} WHERE date_trunc('month', date) = ? ORDER BY employee_id, date, department, {}"
        sheets, breaches = (
            published.frame(query.format(*each), first) for each in zip(_VIEWS, ("role", "rule"), strict=True)
        )
        for hotel_id in (each for each in months if first in months[each]):
            # A month with no breach has a file too, which says so.
            frames = [frame.filter(hotel_id=hotel_id) for frame in (sheets, breaches)]
            for view, frame in zip(_VIEWS, frames, strict=True) if any(map(len, frames)) else ():
                files[f"{view}-{stems[hotel_id]}-{first:%Y-%m}.csv"] = as_csv(frame)
    return files
