"""Text files, in any usual encoding and with any usual delimiter, read a block at a time."""

import csv
import io
import re
from collections import Counter
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from functools import partial
from itertools import chain, islice
from typing import IO

import polars as pl
import pyarrow as pa
import pyarrow.csv

from warehouse.decoding import encoding_of
from warehouse.readers.formats import limits
from warehouse.readers.formats.limits import UnreadableError
from warehouse.readers.formats.sheet import Contents, Sheet, numbered

_DELIMITERS = ",;\t|"
_BLOCK_CHARACTERS = 4_000_000
_BLOCK_CELLS = 2_000_000
_SAMPLE_BYTES = 200_000
_LAST_LINES, _LAST_BYTES = 20, 32_768
_SAVE_AS = "Save it as CSV or xlsx."


def text_contents(opener: Callable[[], IO[bytes]], most_rows: int, code_page: str | None) -> Contents:
    """The file as each delimiter would split it. The header decides which is right.

    `code_page` is that of the settings, which holds only for a file that is not Unicode.
    """
    with opener() as stream:
        not_plain, ending, last_row = _survey(stream, most_rows)
    found = encoding_of(not_plain, _SAMPLE_BYTES)
    is_unicode = found.startswith("utf")
    last_lines = ending.decode(found, "replace").splitlines(keepends=True)[1:][-_LAST_LINES:]

    def open_text() -> IO[str]:
        return io.TextIOWrapper(opener(), found if is_unicode else code_page or found, "replace")

    with open_text() as text:
        lines = list(islice(text, limits.HEAD_ROWS))
    sample = "".join(lines)
    if re.match(r"\s*(<[?!a-zA-Z]|%PDF|\{\s*\"|\[\s*\{)|[^\n]{0,200}[\x00-\x08][^\x00,;|\t\n]", sample):
        raise UnreadableError("This is not a table: it is a web page, a PDF or some other format.", _SAVE_AS)
    sheets = []
    for delimiter in [mark for mark in _DELIMITERS if mark in sample] or [","]:
        head, first_lines = _head(lines, delimiter)
        blocks = partial(_blocks, open_text, delimiter, first_lines)
        cut_row = last_row if _ends_within_a_row(last_lines, delimiter) else None
        sheets.append(Sheet(head, blocks, writes_decimal_point=delimiter == ",", cut_row=cut_row))
    return Contents(sheets, guessed_code_page=None if is_unicode or code_page else found)


def _survey(stream: IO[bytes], most_rows: int) -> tuple[bytes, bytes, int]:
    """Hold the file to the limits before anything of it is kept.

    Gives its first lines that are not plain ASCII, wherever they stand: only they can show its encoding.
    Then its last bytes, and the number of the line in which it ends.
    """
    size = feeds = returns = 0
    sample = ending = b""
    while block := stream.read(limits.LINE_BYTES):
        size += len(block)
        ending = (ending + block[-_LAST_BYTES:])[-_LAST_BYTES:]
        feeds += block.count(b"\n")
        returns += block.count(b"\r") if b"\r" in block else 0
        limits.refuse_above(size, limits.FILE_BYTES, "bytes once unpacked")
        limits.refuse_above(max(feeds, returns) - limits.HEAD_ROWS, most_rows, "rows")
        if len(block) == limits.LINE_BYTES and b"\n" not in block and b"\r" not in block:
            raise UnreadableError(f"A line is longer than the limit of {len(block):,} bytes.", _SAVE_AS)
        if len(sample) <= _SAMPLE_BYTES and not _is_plain(block):
            sample += b"".join(line for line in block.splitlines(keepends=True) if not _is_plain(line))
    return sample, ending, max(feeds, returns) + 1


def _ends_within_a_row(lines: list[str], delimiter: str) -> bool:
    """Whether the last line has no line break, and fewer cells than each of the even lines before it."""
    if len(lines) < 3 or lines[-1].endswith(("\n", "\r")):
        return False
    try:
        *widths, last = map(len, csv.reader(lines, delimiter=delimiter))
    except csv.Error:
        return False
    return len(set(widths)) == 1 and last < widths[0]


def _is_plain(text: bytes) -> bool:
    return text.isascii() and b"\0" not in text


def _head(lines: list[str], delimiter: str) -> tuple[list[list[str]], list[int]]:
    """The first records, and how many lines come before each of them and before the next."""
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    head, first_lines = [], [0]
    try:
        for record in reader:
            limits.refuse_above(len(record), limits.COLUMNS, "columns")
            head.append([cell.strip() for cell in record])
            first_lines.append(reader.line_num)
    except csv.Error:
        pass  # reading the body meets the same fault, and names its row
    return head, first_lines


def _blocks(
    open_text: Callable[[], IO[str]], delimiter: str, first_lines: list[int], skip: int, width: int
) -> Iterator[pl.DataFrame]:
    """A second core unpacks and splits the next block while the caller works on this one."""
    blocks = _split(open_text, delimiter, first_lines[skip], width)
    with closing(blocks), ThreadPoolExecutor(1) as helper:
        upcoming = helper.submit(next, blocks, None)
        while (block := upcoming.result()) is not None:
            upcoming = helper.submit(next, blocks, None)
            yield block


def _split(
    open_text: Callable[[], IO[str]], delimiter: str, lines_before: int, width: int
) -> Generator[pl.DataFrame, None, None]:
    with open_text() as text:
        done = sum(1 for _ in islice(text, lines_before))
        while batch := io.StringIO(text.read(_BLOCK_CHARACTERS) + text.readline()).readlines():
            # Short lines under a wide header must not swell into a huge frame.
            pending = iter(batch)
            while lines := list(islice(pending, _BLOCK_CELLS // width)):
                if (block := _regular_block(lines, delimiter, width)) is not None:
                    yield numbered(block, done + 1)
                    done += len(lines)
                else:
                    source = chain(lines, pending, text)
                    block, done = _ragged_block(source, len(lines), delimiter, width, done)
                    yield block


def _regular_block(lines: list[str], delimiter: str, width: int) -> pl.DataFrame | None:
    """The fast way, for lines that are each one record of the header's width."""
    joined = "".join(lines)
    if lines[-1].count('"') % 2 or ('"' in joined and f'{delimiter} "' in joined):
        return None
    names = [str(index) for index in range(width)]
    try:
        table = pyarrow.csv.read_csv(
            pa.BufferReader(joined.encode(errors="replace")),
            pyarrow.csv.ReadOptions(column_names=names, use_threads=False, block_size=8 * _BLOCK_CHARACTERS),
            pyarrow.csv.ParseOptions(delimiter=delimiter, ignore_empty_lines=False),
            pyarrow.csv.ConvertOptions(column_types=dict.fromkeys(names, pa.string()), check_utf8=False),
        )
    except pa.ArrowInvalid:
        return None
    return pl.DataFrame(table) if table.num_rows == len(lines) else None


def _ragged_block(
    source: Iterable[str], line_count: int, delimiter: str, width: int, done: int
) -> tuple[pl.DataFrame, int]:
    """The careful way, for titles, footers and cells with line breaks. Also gives the lines now read."""
    taken: list[str] = []

    def remembered() -> Iterator[str]:
        for line in source:
            taken.append(line)
            yield line

    reader = csv.reader(remembered(), delimiter=delimiter, skipinitialspace=True)
    records, rows = [], []
    while reader.line_num < line_count:
        rows.append(done + reader.line_num + 1)
        taken.clear()
        try:
            records.append(next(reader))
            if len(taken) > 1:  # a stray quotation mark would swallow the rows that follow it
                list(csv.reader(taken, delimiter=delimiter, skipinitialspace=True, strict=True))
        except csv.Error:
            problem = "A quotation mark opens a cell and is not closed, or the cell is far too long."
            raise UnreadableError(problem, "Close or remove the mark.", rows[-1]) from None
    # A delimiter at the end of every row is harmless; at the end of one, its cells have slipped.
    lengths = Counter(len(record) for record in records if len(record) >= width)
    usual = min(lengths, key=lambda length: (-lengths[length], length), default=width)
    overflows = [len(record) > usual or any(map(str.strip, record[width:])) for record in records]
    columns = zip(*((record + [""] * width)[:width] for record in records), strict=True)
    block = pl.DataFrame([pl.Series(str(index), cells, pl.String) for index, cells in enumerate(columns)])
    block = block.with_columns(row=pl.Series(rows, dtype=pl.Int32), overflows=pl.Series(overflows))
    return block, done + reader.line_num
