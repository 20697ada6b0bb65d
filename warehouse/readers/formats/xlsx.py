"""xlsx workbooks. Each sheet is measured before the cell reader sets memory aside for it."""

import io
import zipfile
from array import array
from collections.abc import Callable, Mapping, Sequence
from functools import cache, cached_property
from xml.etree import ElementTree
from xml.parsers import expat

import fastexcel
import polars as pl

from warehouse.readers.formats import limits
from warehouse.readers.formats.sheet import Merge, Worksheet

_SHORT_TEXT = 40  # characters; texts no longer than this are bounded by the limit on cells
# Where days count from 1904, a time of day or a length comes as a moment of that January.
_DAYS_OF_1904 = {f"1904-01-{day + 1:02} ": f"1900-01-{day:02} " for day in range(1, 31)}
_DAYS_OF_1904["1904-01-01 "] = "1899-12-31 "


class XlsxWorkbook:
    def __init__(self, content: bytes) -> None:
        self._content, self._archive = content, zipfile.ZipFile(io.BytesIO(content))
        self._members: dict[str, str] = {}
        self._surveys: dict[str, _Survey] = {}
        self._text_bytes = 0
        self.is_visible: dict[str, bool] = {}
        # A sheet counts once it is chosen.
        self._bytes = sum(
            member.file_size for member in self._archive.infolist() if "worksheets/" not in member.filename
        )
        self._refuse_too_many_bytes()
        links = ElementTree.fromstring(self._archive.read("xl/_rels/workbook.xml.rels"))
        targets = {link.attrib["Id"]: link.attrib["Target"] for link in links}
        book = ElementTree.fromstring(self._archive.read("xl/workbook.xml"))
        self._is_from_1904 = any(
            each.get("date1904") in ("1", "true") for each in book.iterfind(".//{*}workbookPr")
        )
        for sheet in book.iterfind(".//{*}sheet"):
            target = next(targets[link] for key, link in sheet.attrib.items() if key.endswith("}id"))
            if "chartsheets/" not in target:
                name = sheet.attrib["name"]
                self._members[name] = target[1:] if target.startswith("/") else f"xl/{target}"
                self.is_visible[name] = sheet.get("state", "visible") == "visible"

    def cells(self, name: str) -> int:
        """The size of the whole rectangle, however few of its cells are filled."""
        self._bytes += self._archive.getinfo(self._members[name]).file_size
        self._refuse_too_many_bytes()
        survey = self._surveys[name] = _Survey(self._text_lengths)
        self._parse(self._members[name], survey.parser)
        survey.close_cell()
        self._text_bytes += survey.text_bytes
        self._refuse_too_many_bytes()
        return survey.height * survey.width

    def load(self, name: str) -> Worksheet:
        survey = self._surveys[name]
        cells = self._reader.load_sheet(name, header_row=None, skip_rows=0, dtypes="string").to_polars()
        if self._is_from_1904:
            cells = cells.with_columns(pl.col(pl.String).str.replace_many(_DAYS_OF_1904))
        offset = survey.first_column or 0  # the reader drops the empty columns before it
        # A formula without a value would otherwise pass as an empty cell.
        cells = cells.with_columns(
            cells.to_series(column - offset).scatter(rows, "#ERROR")
            for column, rows in survey.faulty.items()
            if 0 <= column - offset < cells.width and max(rows) < cells.height
        )
        return Worksheet(
            cells,
            [(top, left - offset, bottom, right - offset) for top, left, bottom, right in survey.merges],
        )

    @cached_property
    def _reader(self) -> fastexcel.ExcelReader:
        return fastexcel.read_excel(self._content)

    @cached_property
    def _text_lengths(self) -> Sequence[int]:
        """The length of each shared text, or nothing if all are short. The reader copies one to each use."""
        lengths = array("q", [0])

        def start(tag: str, attributes: Mapping[str, str]) -> None:
            if _local(tag) == "si":
                lengths.append(0)

        def text(characters: str) -> None:
            lengths[-1] += len(characters)

        for member in self._archive.namelist():
            if member.lower() == "xl/sharedstrings.xml":
                parser = expat.ParserCreate()
                parser.StartElementHandler, parser.CharacterDataHandler = start, text
                self._parse(member, parser)
        return lengths[1:] if max(lengths) > _SHORT_TEXT else ()

    def _parse(self, member: str, parser: expat.XMLParserType) -> None:
        with self._archive.open(member) as stream:
            while block := stream.read(limits.MEGABYTE):
                parser.Parse(block)

    def _refuse_too_many_bytes(self) -> None:
        unit = "bytes in a workbook, once unpacked"
        limits.refuse_above(max(self._bytes, self._text_bytes), limits.WORKBOOK_BYTES, unit)


class _Survey:
    """What the cell reader does not tell of a sheet. A cell or a row with no address follows the last."""

    def __init__(self, text_lengths: Sequence[int]) -> None:
        self.height = self.width = self.text_bytes = 0
        self.first_column: int | None = None
        self.merges: list[Merge] = []
        self.faulty: dict[int, list[int]] = {}  # rows by column
        self._text_lengths = text_lengths
        self._line = self._row = self._column = -1
        self._type: str | None = None
        self._lacks_value = False
        self.parser = expat.ParserCreate()
        self.parser.buffer_text = True
        self.parser.StartElementHandler = self._start

    def _start(self, tag: str, attributes: Mapping[str, str]) -> None:
        tag = _local(tag)
        if tag == "c":
            self.close_cell()
            address = attributes.get("r")
            self._row, self._column = _place(address) if address else (self._line, self._column + 1)
            self._type = attributes.get("t")
        elif tag in ("v", "is", "f"):
            self._fill(tag)
        elif tag == "row":
            self.close_cell()
            self._line, self._column = int(attributes.get("r", self._line + 2)) - 1, -1
        elif tag == "mergeCell":
            first, _, last = attributes["ref"].partition(":")
            self.merges.append((*_place(first), *_place(last or first)))

    def _fill(self, tag: str) -> None:
        if self._row >= self.height:
            self.height = self._row + 1
        if self._column >= self.width:
            self.width = self._column + 1
        if tag != "f" and (self.first_column is None or self._column < self.first_column):
            self.first_column = self._column
        if self._type == "e" or (tag == "f" and self._type != "str"):
            self._lacks_value = True
        elif self._lacks_value:
            self._listen(self._take_value)
        elif self._type == "s" and self._text_lengths:
            self._listen(self._count_text)

    def _listen(self, handler: Callable[[str], None] | None) -> None:
        self.parser.CharacterDataHandler = handler

    def _take_value(self, characters: str) -> None:
        self._lacks_value = self._lacks_value and characters.isspace()

    def _count_text(self, characters: str) -> None:
        if characters.strip().isdecimal():
            self.text_bytes += self._text_lengths[int(characters)]

    def close_cell(self) -> None:
        if self._lacks_value:
            self.faulty.setdefault(self._column, []).append(self._row)
            self._lacks_value = False
        if self.parser.CharacterDataHandler is not None:
            self._listen(None)


@cache
def _local(tag: str) -> str:
    return tag.rpartition(":")[2]


def _place(address: str) -> tuple[int, int]:
    """`B3` as its row and column, from 0."""
    letters = address.rstrip("0123456789")
    return int(address[len(letters) :]) - 1, _column(letters)


@cache
def _column(letters: str) -> int:
    number = 0
    for letter in letters.upper().replace("$", ""):
        number = number * 26 + ord(letter) - ord("A") + 1
    return number - 1
