"""Which files of a hotel's folder are read, and as what."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from schemas.errors import DataIssue
from schemas.inputs import INPUT_COLUMNS
from schemas.settings.files import FileSettings
from warehouse.portfolio.paths import files_in
from warehouse.readers.formats import limits, open_file
from warehouse.readers.layouts.catalogue import export_layouts, layouts_for
from warehouse.readers.layouts.declaration import find_header
from warehouse.readers.rota.lines import rota_cells
from warehouse.readers.words import fold

_BEGINNINGS = {fold(kind).removesuffix("s"): kind for kind in INPUT_COLUMNS if kind != "hours"}
_BEGINNINGS |= {"rota": "roster", "hours": "hours"}  # hourly_rates.csv is no file of hours
TABLE_SUFFIXES = {
    ".csv",
    ".tsv",
    ".tab",
    ".psv",
    ".txt",
    ".gz",
    ".xlsx",
    ".xlsm",
    ".xls",
    ".parquet",
    ".pq",
    "",
}
_IGNORED = re.compile(
    r"(?i)^[.~#]|(~|\.(tmp|bak|lock|lck|swp|part|partial|filepart|crdownload|md)|zone\.identifier)$"
    r"|^(thumbs\.db|desktop\.ini|readme.*)$"
)
_SHIFT = re.compile(r"(?i)\d\d?([:.]?\d\d| ?[ap]m) ?[-–] ?\d\d?([:.]?\d\d| ?[ap]m)")


@dataclass(frozen=True)
class Likeness:
    """What a file's header shows it to hold."""

    kind: str | None = None
    is_export: bool = False  # of a known system, which needs no other name


def is_ignored(name: str) -> bool:
    """Whether a file of this name is hidden, unfinished or a note."""
    return _IGNORED.search(name) is not None


def may_be_input(path: Path) -> bool:
    # Reading a pipe would wait for ever; a broken link is read, so that it is reported.
    is_table = path.suffix.lower() in TABLE_SUFFIXES and not is_ignored(path.name)
    return is_table and (path.is_file() or not path.exists())


def files_by_kind(
    folder: Path, likeness_of: Callable[[Path], Likeness], issues: list[DataIssue], *, is_shared: bool
) -> dict[str, list[Path]]:
    """The shared folder is data/ itself.

    A file whose name does not say is judged by its header. Unless it is a known system's export, it is read
    only as the one file of its kind: beside another it may be a copy or a draft.
    """
    found: dict[str, list[Path]] = {kind: [] for kind in INPUT_COLUMNS}
    unread: list[tuple[Path, str | None]] = []
    alike: dict[str, list[Path]] = {}
    for path in sorted(files_in(folder) if is_shared else folder.iterdir()):
        if is_ignored(path.name):
            continue
        kind = _kind_by_name(path)
        if kind is None and path.is_dir():
            continue
        # `hours` is also what time clocks call their exports.
        inside = likeness_of(path) if may_be_input(path) and kind in (None, "hours") else Likeness()
        if may_be_input(path) and (kind := inside.kind if inside.is_export else kind):
            found[kind].append(path)
        elif inside.kind:
            alike.setdefault(inside.kind, []).append(path)
        else:
            unread.append((path, kind))
    for kind, paths in alike.items():
        in_hotels = folder.glob("*/*") if is_shared else ()
        if len(paths) == 1 and not found[kind] and kind not in map(_kind_by_name, in_hotels):
            found[kind] = paths
            continue
        problem = f"The file is not read: it seems to hold {kind}, but so does another."
        advice = f"If it is input, start its name with {kind}."
        issues += [
            DataIssue("warning", problem, advice, shown_name(path, is_shared=is_shared)) for path in paths
        ]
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


def _kind_by_name(path: Path) -> str | None:
    return next((kind for start, kind in _BEGINNINGS.items() if fold(path.name).startswith(start)), None)


def shown_name(path: Path, *, is_shared: bool) -> str:
    """A file's name as text that can be stored, even where its bytes are not UTF-8."""
    return ("data/" if is_shared else "") + path.name.encode(errors="replace").decode()


def likeness_by_header(path: Path) -> Likeness:
    settings = FileSettings()
    sheets = open_file(path, limits.RESERVATION_ROWS, settings).sheets
    own = [layouts_for(kind, settings)[0] for kind in INPUT_COLUMNS]
    for sheet in sheets:
        if match := find_header(sheet.head, [*own, *export_layouts()]):
            export = find_header(sheet.head, export_layouts())
            return Likeness((export or match).layout.kind, is_export=export is not None)
    for sheet in sheets:
        if any(_SHIFT.fullmatch(cell) for row in sheet.head for cell in row) and rota_cells(sheet, settings):
            return Likeness("roster")
    return Likeness()
