"""What is declared of a kind of input file, and of each of its columns."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from enum import Enum, auto

import polars as pl

from schemas.inputs.expectation import Expectation, not_negative


class Cell(Enum):
    """What a column's cells hold. It decides how they are read, and the column's type in the table."""

    TEXT = auto()
    ID = auto()  # text that a spreadsheet may have taken for a number
    CODE = auto()  # one of a few meanings, each with its words
    LIST = auto()
    FLAG = auto()
    DATE = auto()
    TIME = auto()  # wall-clock minutes after the midnight that begins the row's date
    COUNT = auto()
    NUMBER = auto()  # too small to have thousands
    MINUTES = auto()
    HOURS = auto()  # too few to have thousands
    TOTAL_HOURS = auto()
    MONEY = auto()
    LARGE_MONEY = auto()  # so large that the mark in 52,000 is for thousands

    @property
    def dtype(self) -> pl.DataType:
        return _DTYPES.get(self, pl.Float64())


_DTYPES: Mapping[Cell, pl.DataType] = {
    **dict.fromkeys((Cell.TEXT, Cell.ID, Cell.CODE), pl.String()),
    **dict.fromkeys((Cell.TIME, Cell.COUNT), pl.Int32()),
    Cell.LIST: pl.List(pl.String),
    Cell.FLAG: pl.Boolean(),
    Cell.DATE: pl.Date(),
}


@dataclass(frozen=True)
class Column:
    """A column of an input file, of the table that is read from it, or of both."""

    name: str
    cell: Cell
    description: str
    _: KW_ONLY
    headers: Sequence[str] = ()  # what other systems call it
    is_required: bool = False  # a file must have it, or else its `stand_in`
    stand_in: str | None = None
    is_filled: bool | None = None  # no cell may be empty where a file has it; unset, as `is_required`
    in_file: bool = True  # False if reading works it out
    in_table: bool = True  # False if reading folds it into other columns
    is_private: bool = False  # never stored, shown or logged
    words: Mapping[str, Sequence[str]] = field(default_factory=dict)  # a code's meanings, with other words
    if_unknown: str | None = None  # what is made of any other word; unset, it is an error
    beside: Sequence[str] = ()  # for money, the columns that help to show the decimal mark
    refuses_negative: bool = True
    checks: Sequence[Expectation] = ()

    @property
    def expectations(self) -> Sequence[Expectation]:
        is_quantity = self.cell.dtype.is_numeric() and self.cell is not Cell.TIME
        has_floor = self.refuses_negative and is_quantity and self.in_file and self.in_table
        return (not_negative(self.name), *self.checks) if has_floor else self.checks


@dataclass(frozen=True)
class InputKind:
    """A kind of input file, and the table that all of a hotel's files of that kind become."""

    name: str
    description: str
    columns: Sequence[Column]
    key: Sequence[str] = ()  # a check may name `first_place`, that of the first row with the same key
    with_facts: Callable[[pl.DataFrame], pl.DataFrame] | None = None  # adds whatever else its checks name
    ignores: Sequence[str] = ()  # headers that innshift writes itself, and has no need to read

    def __getitem__(self, name: str) -> Column:
        return {column.name: column for column in self.columns}[name]

    @property
    def file_columns(self) -> list[Column]:
        return [column for column in self.columns if column.in_file]

    @property
    def table_columns(self) -> list[Column]:
        return [column for column in (*self.columns, *_SOURCE) if column.in_table]

    @property
    def schema(self) -> Mapping[str, pl.DataType]:
        return {column.name: column.cell.dtype for column in self.table_columns}


_SOURCE = (
    Column("file", Cell.TEXT, "The file that the row was read from.", in_file=False),
    Column("row", Cell.COUNT, "The row's number in that file.", in_file=False),
)
HOTEL = Column(
    "hotel",
    Cell.TEXT,
    "Whose row it is, in a file of any kind that has several hotels.",
    headers=(
        *("hotel", "hotel id", "hotel code", "hotel name"),
        *("property", "property id", "property code", "property name", "resort"),
    ),
    in_table=False,
)
