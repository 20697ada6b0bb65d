"""`innshift export`."""

from datetime import datetime
from typing import Annotated

import typer

from flows.options import Folder
from flows.printing import console

_PUT_BACK = """
    SELECT hotel_id, hotels.as_of, max(runs.as_of) AS latest
    FROM hotels JOIN history.runs AS runs USING (hotel_id)
    WHERE runs.status = 'ok' GROUP BY ALL HAVING latest > hotels.as_of
"""


def command(
    folder: Folder,
    month: Annotated[
        datetime | None,
        typer.Option(
            formats=["%Y-%m"],
            metavar="YYYY-MM",
            help="The month of the timesheets and worked breaches. Unset, the latest two.",
        ),
    ] = None,
) -> None:
    """Write rotas, calendars, timesheets, a savings report and tables to DIR/exports."""
    from dashboards.exports.folder import REPORT_NAME, write_exports
    from dashboards.posting.showing import show_postings
    from dashboards.published import read_published
    from dashboards.sections.failed_or_stale import troubles
    from schemas.errors import InnshiftError

    exports = folder / "exports"
    for warning in show_postings(folder):
        console.warn(warning)
    with read_published(folder) as published:
        for row in published.rows(_PUT_BACK):
            console.warn(
                f"{row['hotel_id']}: the latest run is for {row['as_of']}, an earlier date than "
                f"{row['latest']}, so the rota shows earlier days. Run for the latest date again."
            )
        for trouble in troubles(published).values():
            console.warn(f"{trouble.hotel}: {trouble.kind.lower()}. {trouble.explanation}")
        if not published.hotels:
            raise InnshiftError("No hotel has been planned yet, so there is nothing to export.")
        with console.progress("Exporting", len(published.hotels) + 1) as bar:
            written = write_exports(published, exports, bar.advance, month.date() if month else None)
        has_drafts = bool(published.rows("FROM rota WHERE status = 'draft' LIMIT 1"))
    if month and not written.records:
        console.warn(f"Nothing is on record as worked in {month:%Y-%m}, so it has no timesheet.")
    places = [
        ("Savings report", REPORT_NAME, True),
        (f"{console.count(written.rotas, 'rota')} to print", "rotas", True),
        (console.count(written.calendars, "calendar"), "calendars", written.calendars),
        ("Changes to today's roster", "changes", written.proposals),
        ("Timesheets and worked breaches", "records", written.records),
        ("Tables as CSV and Parquet", "tables", True),
    ]
    console.print_table(["Written", "Where"], [(what, exports / name) for what, name, has in places if has])
    if has_drafts:
        console.say("Days that are not posted are marked as drafts. `innshift post` posts them.")
