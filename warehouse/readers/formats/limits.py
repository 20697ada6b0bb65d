"""How much innshift reads. Each limit is far above what a hotel has, and bounds the memory used."""

from schemas.errors import InnshiftError

MEGABYTE = 1_000_000
FILE_BYTES = 2_000 * MEGABYTE  # on disk, and once unpacked
WORKBOOK_BYTES = 500 * MEGABYTE  # once unpacked
WORKBOOK_CELLS = 20_000_000  # in the rectangles of all the sheets that are read
HOTELS = 5_000  # in one file
LINE_BYTES = MEGABYTE
COLUMNS = 2_000
RESERVATION_ROWS = 10_000_000
OTHER_ROWS = 1_000_000
HEAD_ROWS = 100  # the header is looked for among these
FIRST_YEAR, LAST_YEAR = 1990, 2099
FIRST_YEAR_OF_STAFF = 1935  # for dates of birth and of hiring
SPAN_YEARS = 30


class UnreadableError(InnshiftError):
    """A whole file cannot be read. The message never quotes its contents."""

    def __init__(self, problem: str, advice: str, row: int | None = None) -> None:
        super().__init__(problem, advice, row)
        self.problem, self.advice, self.row = problem, advice, row


def most_rows(kind: str) -> int:
    return RESERVATION_ROWS if kind == "reservations" else OTHER_ROWS


def refuse_above(amount: int, limit: int, unit: str, advice: str = "Export a shorter period.") -> None:
    if amount > limit:
        raise UnreadableError(f"The file is too large: the limit is {limit:,} {unit}.", advice)
