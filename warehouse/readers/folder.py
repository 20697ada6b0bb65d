"""Which files of a hotel's folder are read, and as what."""

import re
from pathlib import Path

from schemas.errors import DataIssue
from schemas.inputs import INPUT_COLUMNS
from warehouse.readers import limits
from warehouse.readers.formats import file_faults, open_sheets
from warehouse.readers.layout import find_header
from warehouse.readers.layouts import export_layouts
from warehouse.readers.words import fold

_BEGINNINGS = {fold(kind).removesuffix("s"): kind for kind in INPUT_COLUMNS} | {"rota": "roster"}
_TABLES = {".csv", ".tsv", ".tab", ".psv", ".txt", ".gz", ".xlsx", ".xlsm", ".xls", ".parquet", ".pq", ""}
_IGNORED = re.compile(
    r"(?i)^[.~#]|(~|\.(tmp|bak|lock|lck|swp|part|partial|filepart|crdownload|md)|zone\.identifier)$"
    r"|^(thumbs\.db|desktop\.ini|readme.*)$"
)


def files_by_kind(folder: Path, issues: list[DataIssue]) -> dict[str, list[Path]]:
    found: dict[str, list[Path]] = {kind: [] for kind in INPUT_COLUMNS}
    unread: list[tuple[Path, str | None]] = []
    for path in sorted(folder.iterdir()):
        if _IGNORED.search(path.name):
            continue
        kind = next((kind for start, kind in _BEGINNINGS.items() if fold(path.name).startswith(start)), None)
        if path.is_dir() and kind is None:
            continue
        # Reading a pipe would wait for ever; a broken link is read, so that it is reported.
        is_table = path.suffix.lower() in _TABLES and (path.is_file() or not path.exists())
        if is_table and (kind := kind or _kind_by_header(path)):
            found[kind].append(path)
        else:
            unread.append((path, kind))
    for path, kind in unread:
        if kind is None:
            problem = "The file is not read: neither its name nor its header says what it holds."
            advice = f"If it is input, start its name with one of {', '.join(INPUT_COLUMNS)}."
        else:
            problem = "This is not read: it is not a CSV, TSV, gzip, xlsx, xls or Parquet file."
            advice = f"Put the {kind} in one of those, directly in the hotel's folder."
        is_the_only_one = kind is not None and not found[kind]
        issues.append(DataIssue("error" if is_the_only_one else "warning", problem, advice, shown_name(path)))
    return found


def shown_name(path: Path) -> str:
    """A file's name as text that can be stored, even where its bytes are not UTF-8."""
    return path.name.encode(errors="replace").decode()


def _kind_by_header(path: Path) -> str | None:
    """A system's export may keep the name that the system gave it."""
    try:
        with file_faults():
            sheets = open_sheets(path, limits.RESERVATION_ROWS, None)
    except limits.UnreadableError:
        return None
    matches = (find_header(sheet.head, export_layouts()) for sheet in sheets)
    return next((match.layout.kind for match in matches if match), None)
