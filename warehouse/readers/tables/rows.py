"""Turn a file's columns of text into values, noting each cell that cannot be read.

A column has few distinct values however long it is, so each is parsed once and the answers are spread.
"""

import re
import unicodedata
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Literal, TypeVar

import polars as pl

from schemas.errors import DataIssue
from schemas.inputs.expectation import MOST_ALIKE, more_like_it
from schemas.settings.files import FileSettings
from schemas.settings.hotel import HotelSettings
from schemas.wording import listed
from warehouse.readers.cells.error import CellError
from warehouse.readers.layouts.declaration import Layout
from warehouse.readers.words import fold, toml_list, toml_table

Value = TypeVar("Value")
Severity = Literal["error", "warning"]

# Spreadsheets guard leading zeros as ="007" or '007, and add .0 to numbers.
GUARDED_ID = r"""^(?:="(.+)"|'([0-9]+)|([0-9]+)\.0)$"""
# They also format a long id as a quantity: 4,000,000,001 or 4.000000001E+09.
_FORMATTED_ID = (
    r"^(?:[1-9][0-9]{0,2}(?:(?:[,\u00a0\u202f][0-9]{3})+|(?:\.[0-9]{3}){2,})"
    r"|[1-9][.,][0-9]+[eE]\+[0-9]{1,2}|[\uff10-\uff19]+)$"
)
WITHHELD = "(withheld)"
_MOST_FAULTS = 5_000  # distinct ones; a column with more is no column of this kind at all
_MOST_CODES = 15
_CONTACT = re.compile(r"@|(?<![\d:./-])\+?(?:\d[ ()-]{0,2}){9,}(?![\d:./])|[X*x]{4}")
_NAME = re.compile(r"[^\W\d_]+(?:[ ,.'’/-]+[^\W\d_]+)*\.?")


@dataclass(frozen=True)
class Origin:
    """Where a table came from, and the list that gathers its issues."""

    file: str
    kind: str
    hotel_id: str
    hotel: HotelSettings
    issues: list[DataIssue]
    year: int  # of the as-of date, for dates that have none
    is_shared: bool = False  # the file is directly in data/

    def of(self, file: str) -> "Origin":
        return replace(self, file=file)

    @property
    def settings(self) -> FileSettings:
        return self.hotel.files.of(self.kind)

    def setting(self, line: str) -> str:
        """Lines for innshift.toml, ready to paste."""
        owner = () if self.is_shared else ("hotels", self.hotel_id)
        return f"\n{toml_table(*owner, 'files', self.kind)}\n{line}"

    def note(
        self,
        severity: Severity,
        problem: str,
        advice: str,
        row: int | None = None,
        column: str | None = None,
        value: str | None = None,
        *,
        is_of_row: bool = False,
    ) -> None:
        self.issues.append(DataIssue(severity, problem, advice, self.file, row, column, value, is_of_row))


@dataclass
class Rows:
    origin: Origin
    layout: Layout
    cells: pl.DataFrame
    headers: Mapping[str, str]
    """The file's own header of each column that it has."""
    writes_decimal_point: bool = False
    may_name_guests: bool = False
    telling_cells: Mapping[str, Sequence[str]] = field(default_factory=dict)
    """By column, cells of other hotels' rows too that show the order of day and month or the decimal mark."""
    _faulty: set[int] = field(default_factory=set)

    def text(self, column: str, *, required: bool = False) -> pl.Series:
        """A column as it stands; all null if the file lacks it."""
        if column not in self.cells.columns:
            return pl.repeat(None, self.cells.height, dtype=pl.String, eager=True).alias(column)
        texts = self.cells[column]
        if required and texts.has_nulls():
            self.flag(column, texts.is_null(), "The cell is empty.", "Fill it in, or remove the row.")
        return texts

    def ids(self, column: str, *, required: bool = False) -> pl.Series:
        texts = self.text(column, required=required)
        # Looking is far quicker than replacing.
        is_changed = texts.str.contains(f"{GUARDED_ID}|{_FORMATTED_ID}")
        if not is_changed.any():
            return texts
        texts = texts.str.replace(GUARDED_ID, "${1}${2}${3}")
        formatted = texts.filter(texts.str.contains(_FORMATTED_ID)).unique()
        ids = texts.replace({text: _plain_id(text) for text in formatted}) if len(formatted) else texts
        self.flag(
            column,
            ids.is_null() & texts.is_not_null(),
            "A spreadsheet has rounded this number, so it identifies nothing.",
            "Export it again, and keep the column as text.",
            "error" if required else "warning",
            1,
        )
        return ids

    def read_distinct(
        self, column: str, texts: pl.Series, read: Callable[[str], Value], among: Iterable[str] | None = None
    ) -> dict[str, Value]:
        """What `read` makes of each distinct text, or of those `among` them. Refused rows are flagged."""
        values: dict[str, Value] = {}
        refused: dict[tuple[str, str], list[str]] = {}
        for tried, text in enumerate(
            texts.drop_nulls().unique(maintain_order=True) if among is None else among
        ):
            if tried - len(values) > _MOST_FAULTS:
                break
            try:
                values[text] = read(text)
            except CellError as error:
                refused.setdefault((error.problem, error.advice), []).append(text)
        for (problem, advice), bad in refused.items():
            self.flag(column, texts.is_in(bad), problem, advice)
        return values

    def parsed(
        self, column: str, read: Callable[[str], object], dtype: type[pl.DataType], *, required: bool = False
    ) -> pl.Series:
        texts = self.text(column, required=required)
        return spread(texts, self.read_distinct(column, texts, read), dtype)

    def codes(
        self,
        column: str,
        words: Mapping[str, Iterable[str]],
        advice: str,
        severity: Severity = "error",
        *,
        setting: str = "",
    ) -> pl.Series:
        """Each cell's meaning, given the words for each. Unknown words are one issue that lists them.

        `setting` is the line of the settings in which the hotel can place those words.
        """
        meanings = {fold(word): meaning for meaning, spellings in words.items() for word in spellings}
        texts = self.text(column)
        distinct = texts.drop_nulls().unique(maintain_order=True).head(_MOST_FAULTS)
        values = spread(texts, {text: meanings.get(fold(text)) for text in distinct}, pl.String)
        unknown = self.cells.filter(texts.is_not_null() & values.is_null())
        if self.may_name_guests:  # in a row whose other cells are wrong too, this one may be anything
            unknown = unknown.filter(~pl.col("row").is_in(self._faulty))
        if unknown.height:
            strange = unknown[column].unique(maintain_order=True).head(100)
            # So many different words, or words with commas, are more likely guests than codes.
            is_doubtful = self.may_name_guests and (
                len(strange) > _MOST_CODES or strange.str.contains(",").any()
            )
            shown = [shown_value(text, hide_names=is_doubtful) for text in strange]
            problem = f"Unknown {column} in {unknown.height:,} of the rows: {listed(map(repr, shown))}."
            if setting:
                whole = [text for text, seen in zip(strange, shown, strict=True) if seen != WITHHELD]
                advice += self.origin.setting(f"{setting}  # place {toml_list(whole)}")
            self.origin.note(severity, problem, advice, unknown["row"][0], self.header(column), shown[0])
        return values

    def flag(
        self,
        column: str,
        where: pl.Series,
        problem: str,
        advice: str,
        severity: Severity = "error",
        most: int = MOST_ALIKE,
    ) -> None:
        """Note an issue in each of these rows, or in the first `most` with a count of the rest."""
        found = pl.DataFrame([self.cells["row"], self.text(column)]).filter(where)
        for row, text in found.head(most).rows():
            value = text and shown_value(text, hide_names=self.may_name_guests)
            self.origin.note(severity, problem, advice, row, self.header(column), value, is_of_row=True)
        if found.height > most:
            self.origin.issues.append(more_like_it(self.origin.issues[-1], found.height - most))
        if severity == "error":
            self._faulty.update(found["row"].head(100 * MOST_ALIKE))

    @property
    def is_faulty(self) -> pl.Series:
        """For each row, whether an error has been noted in it."""
        return self.cells["row"].is_in(self._faulty)

    def header(self, column: str) -> str:
        return self.headers.get(column, column)

    def table(self, **columns: pl.Series) -> pl.DataFrame:
        return pl.DataFrame(columns).with_columns(self.cells["row"], file=pl.lit(self.origin.file))


def with_own_words(
    usual: Mapping[Any, Iterable[str]], own: Mapping[Any, Iterable[str]]
) -> dict[str, list[str]]:
    """The words for each meaning, its name among them. The hotel's own win over the usual ones."""
    taken = {fold(word) for words in own.values() for word in words}
    return {
        meaning: [*(word for word in (meaning, *words) if fold(word) not in taken), *own.get(meaning, ())]
        for meaning, words in usual.items()
    }


def _plain_id(text: str) -> str | None:
    """None where an exponent stands for digits that are lost."""
    figures, _, exponent = unicodedata.normalize("NFKC", text).lower().partition("e+")
    digits = re.sub(r"\D", "", figures)
    if not exponent:
        return digits
    length = int(exponent) + 1
    return digits[:length] if len(digits) >= length else None


def spread(texts: pl.Series, values: Mapping[str, object], dtype: type[pl.DataType]) -> pl.Series:
    if not values:
        return pl.repeat(None, len(texts), dtype=dtype, eager=True)
    known = pl.Series(list(values), dtype=pl.String)
    return texts.replace_strict(known, pl.Series(list(values.values()), dtype=dtype), default=None)


def bare_id(column: str) -> pl.Expr:
    """An id without its leading zeros, since one of two files may have been through a spreadsheet."""
    return pl.col(column).str.replace(r"^0+([0-9])", "${1}")


def shown_value(text: str, *, hide_names: bool = False) -> str:
    """A cell for a message. What may be a guest's name, contact or card, in the wrong column, is withheld."""
    text = text if len(text) <= 60 else f"{text[:60]}..."
    is_dated = re.match(r"\d{1,4}-\d\d?-\d{1,4}\b(?!-)", text)
    if (_CONTACT.search(text) and not is_dated) or (
        hide_names and _NAME.fullmatch(text) and text[0].isupper()
    ):
        return WITHHELD
    return text
