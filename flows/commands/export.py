"""`innshift export`."""

from flows.options import Folder
from flows.printing import console


def command(folder: Folder) -> None:
    """Write rotas, calendars, a savings report and tables to DIR/exports."""
    from dashboards.exports.folder import REPORT_NAME, write_exports
    from dashboards.published import read_published
    from dashboards.sections.failed_or_stale import troubles
    from schemas.errors import InnshiftError

    exports = folder / "exports"
    with read_published(folder) as published:
        for trouble in troubles(published).values():
            console.warn(f"{trouble.hotel}: {trouble.kind.lower()}. {trouble.explanation}")
        if not published.hotels:
            raise InnshiftError("No hotel has been planned yet, so there is nothing to export.")
        with console.progress("Exporting", len(published.hotels) + 1) as bar:
            written = write_exports(published, exports, bar.advance)
    places = [
        ("Savings report", exports / REPORT_NAME),
        (f"{console.count(written.rotas, 'rota')} to print", exports / "rotas"),
        *(
            [(console.count(written.calendars, "calendar"), exports / "calendars")]
            if written.calendars
            else []
        ),
        *([("Changes to today's roster", exports / "changes")] if written.proposals else []),
        ("Tables as CSV and Parquet", exports / "tables"),
    ]
    console.print_table(["Written", "Where"], places)
