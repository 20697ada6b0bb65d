"""The files with which a new portfolio starts."""

from dataclasses import dataclass
from importlib.resources import files
from pathlib import Path

from schemas.errors import DataIssue, InnshiftError
from schemas.inputs import HotelInputs
from schemas.settings.files import FilesSettings
from warehouse.portfolio.found_settings import hotel_tables, open_questions
from warehouse.portfolio.loading import load_settings
from warehouse.portfolio.paths import SETTINGS_FILE, hotel_folder
from warehouse.portfolio.toml_file import read_toml
from warehouse.readers import read_hotel
from warehouse.readers.files.discovery import (
    ANY_HOTEL,
    Discovery,
    FoundHotel,
    discover,
    fullest_night,
    has_shared_files,
)

TEMPLATES = {
    "reservations": "reservation_id,arrival,departure,rooms,status,booked_on,cancelled_on",
    "occupancy": "date,rooms_occupied,arrivals,departures",
    "staff": "employee_id,name,department,role,hourly_rate,contract_hours,max_hours",
    "roster": "employee_id,date,start,end,break_minutes",
    "requests": "employee_id,date,kind,shift",
    "demand": "date,start,end,department,role,required",
    "work_orders": "work_order_id,date,start,end,minutes",
    "hours": "date,department,role,hours,overtime_hours,cost",
    "budget": "month,department,cost,hours",
}


@dataclass(frozen=True)
class Starter:
    written: list[Path]
    found: list[FoundHotel]  # in the exports that were there before the settings


def write_starter(folder: Path) -> Starter:
    """Writes the settings if there are none, and templates for each hotel that has no files yet."""
    if folder.exists() and not folder.is_dir():
        raise InnshiftError(f"{folder} is a file. Name a folder.")
    written = []
    if not (folder / SETTINGS_FILE).exists():
        if (found := discover(folder)).hotels:
            return Starter([_write_found_settings(folder, found)], found.hotels)
        written.append(_create(folder / SETTINGS_FILE, _settings_text()))
    for hotel_id in () if has_shared_files(folder) else load_settings(folder).hotels:
        data = hotel_folder(folder, hotel_id)
        if not any(data.glob("[!.]*")):
            written += [_create(data / f"{kind}.csv", f"{header}\n") for kind, header in TEMPLATES.items()]
    return Starter(written, [])


def _write_found_settings(folder: Path, found: Discovery) -> Path:
    """The hotels are written first, since each is read in the knowledge of the others."""
    path = _create(folder / SETTINGS_FILE, _settings_text(hotel_tables(found, {})))
    mappings = FilesSettings.model_validate(read_toml(path).get("files", {}))
    rooms: dict[str, int] = {}
    issues: list[DataIssue] = []
    for hotel in found.hotels:
        settings = ANY_HOTEL.model_copy(update={"name": hotel.name, "files": mappings})
        inputs = read_hotel(folder, hotel.id, settings, may_write=False)
        is_misread = any(issue.file in _room_files(inputs) for issue in inputs.errors)
        rooms[hotel.id] = 0 if is_misread else fullest_night(inputs)
        issues += inputs.issues
    path.write_text(_settings_text(hotel_tables(found, rooms) + open_questions(issues)), "utf-8")
    return path


def _room_files(inputs: HotelInputs) -> set[str]:
    return {file.name for file in inputs.files if file.kind in ("reservations", "occupancy")}


def _settings_text(hotels: str | None = None) -> str:
    """With `hotels` in place of the example hotel."""
    text = (files(__package__) / "starter.toml").read_text("utf-8")
    if hotels is None:
        return text
    return text[: text.index("## One table for each hotel")] + hotels + text[text.index("## Check these") :]


def _create(path: Path, text: str) -> Path:
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("x", encoding="utf-8") as file:
        file.write(text)
    return path
