"""Excel workbooks, old and new. Hidden sheets are left out."""

import io
import re
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import partial
from xml.etree import ElementTree

import fastexcel
import polars as pl

from warehouse.readers import limits
from warehouse.readers.formats.sheet import Merge, Sheet, numbered

_FILLED_CELL = re.compile(rb"<(?:\w+:)?c\s[^<>]*?\br=[\"']([A-Z]+)(\d+)[\"'][^<>]*(?<!/)>\s*<[^/]")
# A formula that failed, or that no spreadsheet has yet worked out.
_FAULTY_CELL = re.compile(
    rb'<c r="([A-Z]+)(\d+)"(?:[^<>]* t="e"|(?![^<>]*t="str")[^<>]*><f>[^<]*</f>(?:<v ?/>|<v></v>|</c>))'
)
_MERGE = re.compile(rb"mergeCell\s+ref=[\"']([A-Z]+)(\d+):([A-Z]+)(\d+)[\"']")
_OVERLAP_BYTES = 1_000  # of one block are searched again with the next, lest a cell be cut in two


@dataclass
class _Survey:
    """What the cell reader does not tell of an xlsx sheet."""

    first_column: int = 0  # the reader drops the empty columns before it
    merges: list[Merge] = field(default_factory=list)
    faulty: dict[int, list[int]] = field(default_factory=dict)  # rows by column


def workbook_sheets(content: bytes, most_rows: int, *, is_zip: bool) -> list[Sheet]:
    try:
        surveys = _surveys(content) if is_zip else {}
        workbook = fastexcel.read_excel(content)
        tables = {}
        for name in workbook.sheet_names:
            if is_zip and name not in surveys:
                continue  # a chart
            sheet = workbook.load_sheet(name, header_row=None, skip_rows=0, dtypes="string")
            limits.refuse_above(sheet.height - limits.HEAD_ROWS, most_rows, "rows")
            limits.refuse_above(sheet.width, limits.COLUMNS, "columns")
            if sheet.visible == "visible" and sheet.width:
                tables[name] = sheet.to_polars()
    except limits.UnreadableError:
        raise
    except BaseException as error:
        # A damaged workbook fails in many ways, a panic in the compiled reader among them.
        if not isinstance(error, Exception) and type(error).__name__ != "PanicException":
            raise
        raise limits.UnreadableError(
            "This is not a workbook that can be opened: it is damaged, has a password, or is another format.",
            "Save it as xlsx or CSV, without a password.",
        ) from None
    return [
        _sheet(cells, name if len(tables) > 1 else None, surveys.get(name)) for name, cells in tables.items()
    ]


def _sheet(cells: pl.DataFrame, name: str | None, survey: _Survey | None) -> Sheet:
    merges = None
    if survey is not None:
        offset = survey.first_column
        merges = [(top, left - offset, bottom, right - offset) for top, left, bottom, right in survey.merges]
        # A formula without a value would otherwise pass as an empty cell.
        cells = cells.with_columns(
            cells.to_series(column - offset).scatter(rows, "#ERROR")
            for column, rows in survey.faulty.items()
            if 0 <= column - offset < cells.width and max(rows) < cells.height
        )
    head = [[(cell or "").strip() for cell in row] for row in cells.head(limits.HEAD_ROWS).rows()]
    return Sheet(head, partial(_blocks, cells), name, merges, writes_decimal_point=True)


def _blocks(cells: pl.DataFrame, skip: int, width: int) -> Iterator[pl.DataFrame]:
    yield numbered(cells.slice(skip), skip + 1)


def _surveys(content: bytes) -> dict[str, _Survey]:
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        unpacked = sum(member.file_size for member in archive.infolist())
        limits.refuse_above(unpacked, limits.WORKBOOK_BYTES, "bytes in a workbook, once unpacked")
        links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
        targets = {link.attrib["Id"]: link.attrib["Target"] for link in links}
        surveys = {}
        for sheet in ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet"):
            target = next(targets[link] for key, link in sheet.attrib.items() if key.endswith("}id"))
            if "chartsheets/" not in target:
                member = target[1:] if target.startswith("/") else f"xl/{target}"
                surveys[sheet.attrib["name"]] = _survey(archive, member)
        return surveys


def _survey(archive: zipfile.ZipFile, member: str) -> _Survey:
    survey, whole = _Survey(), b""
    letters: set[bytes] = set()
    height = 0
    with archive.open(member) as stream:
        while block := stream.read(limits.MEGABYTE):
            whole = whole[-_OVERLAP_BYTES:] + block
            if filled := _FILLED_CELL.findall(whole):
                letters.update(column for column, _ in filled)
                height = max(height, *(int(row) for _, row in filled))
            if b't="e"' in whole or b"<f>" in whole:
                for column, row in _FAULTY_CELL.findall(whole):
                    survey.faulty.setdefault(_column(column), []).append(int(row) - 1)
            for left, top, right, bottom in _MERGE.findall(whole):
                survey.merges.append((int(top) - 1, _column(left), int(bottom) - 1, _column(right)))
    columns = [_column(column) for column in letters] or [0]
    # The reader sets memory aside for the whole rectangle, however few of its cells are filled.
    limits.refuse_above(height * (max(columns) + 1), limits.SHEET_CELLS, "cells in a sheet")
    survey.first_column = min(columns)
    return survey


def _column(letters: bytes) -> int:
    number = 0
    for letter in letters:
        number = number * 26 + letter - ord("A") + 1
    return number - 1
