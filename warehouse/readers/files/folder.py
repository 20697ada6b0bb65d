"""Which files of a hotel's folder are read, and as what."""

import re
from collections.abc import Callable
from pathlib import Path

from schemas.errors import DataIssue
from schemas.inputs import INPUT_COLUMNS
from schemas.settings.files import FileSettings
from warehouse.readers.formats import limits, open_file
from warehouse.readers.layouts.catalogue import export_layouts
from warehouse.readers.layouts.declaration import find_header
from warehouse.readers.words import fold

_BEGINNINGS = {fold(kind).removesuffix("s"): kind for kind in INPUT_COLUMNS if kind != "hours"}
_BEGINNINGS |= {"rota": "roster", "hours": "hours"}  # hourly_rates.csv is no file of hours
_TABLES = {".csv", ".tsv", ".tab", ".psv", ".txt", ".gz", ".xlsx", ".xlsm", ".xls", ".parquet", ".pq", ""}
_IGNORED = re.compile(
    r"(?i)^[.~#]|(~|\.(tmp|bak|lock|lck|swp|part|partial|filepart|crdownload|md)|zone\.identifier)$"
    r"|^(thumbs\.db|desktop\.ini|readme.*)$"
)


def files_by_kind(
    folder: Path, kind_of: Callable[[Path], str | None], issues: list[DataIssue], *, is_shared: bool
) -> dict[str, list[Path]]:
    """`kind_of` judges a file whose name does not say. The shared folder is data/ itself."""
    found: dict[str, list[Path]] = {kind: [] for kind in INPUT_COLUMNS}
    unread: list[tuple[Path, str | None]] = []
    for path in sorted(folder.iterdir()):
        if _IGNORED.search(path.name):
            continue
        kind = next((kind for start, kind in _BEGINNINGS.items() if fold(path.name).startswith(start)), None)
        if path.is_dir() and (kind is None or is_shared):
            continue
        # Reading a pipe would wait for ever; a broken link is read, so that it is reported.
        is_table = path.suffix.lower() in _TABLES and (path.is_file() or not path.exists())
        if is_table and kind == "hours":  # which is also what time clocks call their exports
            kind = kind_of(path) or kind
        if is_table and (kind := kind or kind_of(path)):
            found[kind].append(path)
        else:
            unread.append((path, kind))
    for path, kind in unread:
        if kind is None:
            problem = "The file is not read: neither its name nor its header says what it holds."
            advice = f"If it is input, start its name with one of {', '.join(INPUT_COLUMNS)}."
        else:
            problem = "This is not read: it is not a CSV, TSV, gzip, xlsx, xls or Parquet file."
            advice = f"Put the {kind} in one of those, directly in data/ or in the hotel's folder."
        is_the_only_one = kind is not None and not found[kind] and not is_shared
        issues.append(
            DataIssue(
                "error" if is_the_only_one else "warning",
                problem,
                advice,
                shown_name(path, is_shared=is_shared),
            )
        )
    return found


def shown_name(path: Path, *, is_shared: bool) -> str:
    """A file's name as text that can be stored, even where its bytes are not UTF-8."""
    return ("data/" if is_shared else "") + path.name.encode(errors="replace").decode()


def kind_by_header(path: Path) -> str | None:
    """A system's export may keep the name that the system gave it."""
    sheets = open_file(path, limits.RESERVATION_ROWS, FileSettings()).sheets
    matches = (find_header(sheet.head, export_layouts()) for sheet in sheets)
    return next((match.layout.kind for match in matches if match), None)
