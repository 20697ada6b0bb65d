"""The names of a portfolio's files and folders."""

import os
import re
from pathlib import Path

SETTINGS_FILE = "innshift.toml"
WAREHOUSE_FILE = "warehouse.duckdb"
POSTINGS_FILE = "postings.sqlite"
LINKS_FILE = "links.json"
CACHE_FOLDER = ".innshift_cache"

_WINDOWS_DEVICE = re.compile(r"(con|prn|aux|nul|com[1-9]|lpt[1-9])(\..*)?", re.IGNORECASE)


def data_folder(folder: Path) -> Path:
    return folder / "data"


def hotel_folder(folder: Path, hotel_id: str) -> Path:
    return data_folder(folder) / hotel_id


def files_in(folder: Path) -> list[Path]:
    """Its entries that are no folders. Quick even for data/, which may hold a thousand."""
    with os.scandir(folder) as entries:
        return [folder / entry.name for entry in entries if not entry.is_dir()]


def folder_name_fault(name: str) -> str | None:
    """Why `name` cannot be a folder's name on every system, or None if it can."""
    if not name or len(name.encode()) > 100:
        return "it must be 1 to 100 bytes long"
    if not name.isprintable() or set(name) & set('/\\:*?"<>|'):
        return 'it cannot hold / \\ : * ? " < > | or a control character'
    if name != name.strip(". "):
        return "it cannot begin or end with a dot or a space"
    if _WINDOWS_DEVICE.fullmatch(name):
        return "Windows reserves that name"
    return None
