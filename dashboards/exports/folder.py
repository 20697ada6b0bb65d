"""Write every export under a portfolio's `exports/` folder."""

import io
import os
import zipfile
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from datetime import date
from pathlib import Path

from dashboards.exports.calendars import calendars
from dashboards.exports.changes import changes_workbook
from dashboards.exports.names import file_stems
from dashboards.exports.orders import agency_orders
from dashboards.exports.records import record_files
from dashboards.exports.report import savings_report
from dashboards.exports.tables import table_files
from dashboards.exports.workbook import rota_workbook
from dashboards.proposal import read_proposal
from dashboards.published import Published, PublishedHotel
from dashboards.rota import read_rota
from schemas.errors import InnshiftError
from warehouse.ownership import give_to_folder_owner, make_folders

REPORT_NAME = "savings-report.html"


@dataclass(frozen=True)
class Written:
    rotas: int
    calendars: int
    tables: int
    proposals: int
    records: int


def hotel_stems(published: Published) -> dict[str, str]:
    return file_stems(row["hotel_id"] for row in published.listed)


def rota_name(hotel_stem: str) -> str:
    """The file name of a rota's workbook.

    It begins with `roster`, so the file is read as one when copied into the hotel's data folder.
    """
    return f"roster-{hotel_stem}.xlsx"


def changes_name(hotel_stem: str) -> str:
    return f"changes-{hotel_stem}.xlsx"


def write_exports(
    published: Published, exports: Path, on_step: Callable[[str], None], month: date | None = None
) -> Written:
    """Writes `exports/` anew. `on_step` is called after each hotel, then after the report.

    The records are those of the `month` that begins on this day, or else of the latest two.
    """
    stems, people, proposals = hotel_stems(published), 0, 0
    for hotel in published.hotels.values():
        people += _write_rota(published, exports, hotel, stems[hotel.id])
        changes = exports / "changes" / changes_name(stems[hotel.id])
        if proposal := read_proposal(published, read_rota(published, hotel, "optimized")):
            _write(changes.parent, {changes.name: changes_workbook(proposal)})
            proposals += 1
        else:  # an earlier night's would pass for tonight's
            changes.unlink(missing_ok=True)
        on_step(hotel.name)
    _write_orders(published, exports)
    tables = table_files(published)
    _write(exports / "tables", tables)
    records = record_files(published, stems, month)
    _write(exports / "records", records)
    _write(exports, {REPORT_NAME: savings_report(published)})
    on_step("the report")
    return Written(len(published.hotels), people, len(tables), proposals, len(records))


def write_rotas(published: Published, exports: Path, hotels: Collection[str]) -> None:
    """Writes only what a posting changes: these hotels' rotas and calendars, and the agencies' orders."""
    stems = hotel_stems(published)
    for hotel in (published.hotels[each] for each in hotels if each in published.hotels):
        _write_rota(published, exports, hotel, stems[hotel.id])
    _write_orders(published, exports)


def _write_rota(published: Published, exports: Path, hotel: PublishedHotel, stem: str) -> int:
    """Gives the number of calendars."""
    rota = read_rota(published, hotel)
    _write(exports / "rotas", {rota_name(stem): rota_workbook(rota)})
    folder, files = exports / "calendars" / stem, calendars(rota)
    # A leaver's calendar would go on showing shifts that are now someone else's.
    for path in [path for path in folder.glob("*.ics") if path.name not in files]:
        path.unlink()
    _write(folder, files)
    return len(files)


def _write_orders(published: Published, exports: Path) -> None:
    orders = agency_orders(published)
    for path in [path for path in (exports / "agencies").glob("order-*.csv") if path.name not in orders]:
        path.unlink()
    _write(exports / "agencies", orders)


def zipped(files: Mapping[str, bytes]) -> bytes:
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return file.getvalue()


def _write(folder: Path, files: Mapping[str, bytes]) -> None:
    """Each file is replaced whole or not at all."""
    for name, content in files.items():
        path, draft = folder / name, folder / f".{name}.{os.getpid()}"
        try:
            make_folders(folder)
            try:
                draft.write_bytes(content)
                give_to_folder_owner(draft)
                draft.replace(path)
            finally:
                draft.unlink(missing_ok=True)
        except OSError as error:
            advice = (
                " If it is open in another program, close it." if isinstance(error, PermissionError) else ""
            )
            raise InnshiftError(f"Cannot write {path}: {error.strerror}.{advice}") from None
