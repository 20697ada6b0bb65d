"""Open a file by what it holds: many an `.xls` is text, and many a `.csv` is packed."""

import gzip
import io
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, cast

from schemas.settings.files import FileSettings
from warehouse.readers.formats import limits
from warehouse.readers.formats.delimited import text_contents
from warehouse.readers.formats.limits import UnreadableError
from warehouse.readers.formats.sheet import Contents

_ZIP, _OLD_EXCEL, _PARQUET, _GZIP = b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"PAR1", b"\x1f\x8b"


@contextmanager
def file_faults() -> Iterator[None]:
    """Turn a fault of the disk or of the packing into an `UnreadableError`."""
    try:
        yield
    except (gzip.BadGzipFile, EOFError, zlib.error):
        raise UnreadableError("The packed file is damaged or cut short.", "Export it again.") from None
    except OSError as error:
        problem = f"The file cannot be opened: {error.strerror or 'it is damaged'}."
        raise UnreadableError(problem, "Check the file and who may read it.") from None


def open_file(path: Path, most_rows: int, settings: FileSettings) -> Contents:
    limits.refuse_above(path.stat().st_size, limits.FILE_BYTES, "bytes")
    with path.open("rb") as file:
        is_packed = file.read(2) == _GZIP

    def opener() -> IO[bytes]:
        return cast(IO[bytes], gzip.open(path)) if is_packed else path.open("rb")

    with opener() as stream:
        magic = stream.read(4)
    if magic not in (_ZIP, _OLD_EXCEL, _PARQUET):
        return text_contents(opener, most_rows, settings.encoding)
    # Imported here, as their libraries would cost every worker 10 MB.
    from warehouse.readers.formats.parquet import parquet_sheet
    from warehouse.readers.formats.workbook import workbook_contents

    if magic == _PARQUET:
        return Contents([parquet_sheet(io.BytesIO(_whole(opener)) if is_packed else path, most_rows)])
    return workbook_contents(_whole(opener), most_rows, settings, is_zip=magic == _ZIP)


def _whole(opener: Callable[[], IO[bytes]]) -> bytes:
    with opener() as stream:
        # Seeking unpacks without keeping anything.
        stream.seek(limits.WORKBOOK_BYTES)
        limits.refuse_above(limits.WORKBOOK_BYTES + len(stream.read(1)), limits.WORKBOOK_BYTES, "bytes")
        stream.seek(0)
        return stream.read()
