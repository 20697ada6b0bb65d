"""The files with which a new portfolio starts."""

from importlib.resources import files
from pathlib import Path

from schemas.errors import InnshiftError
from warehouse.portfolio.loading import load_settings
from warehouse.portfolio.paths import SETTINGS_FILE, hotel_folder

TEMPLATES = {
    "reservations": "reservation_id,arrival,departure,rooms,status,booked_on,cancelled_on",
    "occupancy": "date,rooms_occupied,arrivals,departures",
    "staff": "employee_id,name,department,role,hourly_rate,contract_hours,max_hours",
    "roster": "employee_id,date,start,end,break_minutes",
    "requests": "employee_id,date,kind,shift",
    "demand": "date,start,end,department,role,required",
    "work_orders": "work_order_id,date,start,end,minutes",
}


def write_starter(folder: Path) -> list[Path]:
    """Writes the settings if there are none, and templates for each hotel that has no files yet."""
    if folder.exists() and not folder.is_dir():
        raise InnshiftError(f"{folder} is a file. Name a folder.")
    written = []
    if not (folder / SETTINGS_FILE).exists():
        written.append(_create(folder / SETTINGS_FILE, _settings_text()))
    for hotel_id in load_settings(folder).hotels:
        data = hotel_folder(folder, hotel_id)
        if not any(data.glob("[!.]*")):
            written += [_create(data / f"{kind}.csv", f"{header}\n") for kind, header in TEMPLATES.items()]
    return written


def _settings_text() -> str:
    return (files(__package__) / "starter.toml").read_text("utf-8")


def _create(path: Path, text: str) -> Path:
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("x", encoding="utf-8") as file:
        file.write(text)
    return path
