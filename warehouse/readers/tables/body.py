"""The rows below a header: only the layout's columns, without blank rows, totals, titles and footers."""

from collections.abc import Collection, Iterable, Iterator

import polars as pl

from schemas.wording import listed
from warehouse.readers.formats.sheet import Sheet
from warehouse.readers.layouts.declaration import Match
from warehouse.readers.tables.rows import Origin
from warehouse.readers.words import TOTAL

_PADDING = " \t\r\n\u00a0\u2007\u202f\u200b\u200e\u200f\u3000\ufeff\x1a\x00"
_BLANKS = ["", "-", "--", "–", "—", "NULL", "null", "NaN", "nan", "NaT", "N/A", "n/a", "\\N"]
_DATE_LIKE = r"\d{5}|\d\D+\d"
_REMARK = (
    r"(?i)^(#|\*|//|[-=_ ]{3,}$|(printed|generated|exported|created|page|report|filter|source|notes?|count"
    r"|average|end of|seite|erstellt)\b)"
)
_SECTIONS = ["history", "forecast"]
_SUM = r"(?i)^\W*(sum|somme|soma|suma)\b"
_PERSON = ("employee_id", "name", "surname")
_FIGURED = ("arrival", "date", "month", "contract_hours", "hourly_rate")
_FIGURE = r"^[^\d\p{L}]{0,2}\d[\d.,' \u00a0\u202f]*\D{0,4}$"
_MOST_TOTALS = 200  # rows of a block that are compared with the sums above them


def cleaned(cells: pl.Expr) -> pl.Expr:
    text = cells.str.strip_chars(_PADDING)
    return pl.when(~text.is_in(_BLANKS)).then(text)


def body_blocks(sheet: Sheet, match: Match, origin: Origin) -> Iterator[pl.DataFrame]:
    """Text under innshift's column names, with `row` and `overflows`. Other columns never leave here."""
    layout, width = match.layout, len(sheet.head[match.header_row])
    nothing = pl.lit(None, pl.String)
    picked = {
        column: cleaned(pl.col(str(match.positions[column]))) if column in match.positions else nothing
        for column in (*layout.required, *layout.optional)
    }

    def labelled() -> Iterator[pl.DataFrame]:
        for block in sheet.blocks(match.header_row + 1, width):
            cells = block.select("row", "overflows", **picked).with_columns(**layout.derived)
            yield cells.with_columns(part=_parts(block, cells, sheet, match))

    has_sections = layout.kind == "occupancy" and "record_type" not in picked
    return _data_rows(labelled(), origin, has_sections=has_sections)


def _is_record(kind: str, columns: Collection[str]) -> pl.Expr:
    """Whether a row has the cells that only a record has. Then no word in its others makes it less."""

    def says(name: str, pattern: str) -> pl.Expr:
        return pl.col(name).str.contains(pattern).fill_null(False) if name in columns else pl.lit(False)

    def has(name: str, pattern: str = r"\p{L}") -> pl.Expr:
        return says(name, pattern) & ~says(name, TOTAL)

    is_someones = pl.any_horizontal(has(name, r"\S") for name in _PERSON)
    if kind == "staff":
        return (says("employee_id", r"\S") & says("role", r"\D") & (is_someones | says("name", r"\S"))) | (
            has("employee_id", r"^\S*\d$") & has("name")
        )
    if kind == "budget":
        labels = ("department", "cost", "hours")
        return has("month", r"\d") & ~pl.any_horizontal(says(name, TOTAL) for name in labels)
    first, *later = (name for name in ("arrival", "departure", "date", "end_date") if name in columns)
    is_dated = pl.any_horizontal(has(name, _DATE_LIKE) for name in (first, *later))
    is_timed = is_someones & (has("kind") | has("start", r"\d")) & ~says(first, TOTAL)
    return (is_dated | is_timed) & ~says(first, _REMARK)


def _parts(block: pl.DataFrame, cells: pl.DataFrame, sheet: Sheet, match: Match) -> pl.Series:
    """What each row is, or null for data. Only the few rows that are not plainly data are looked at whole."""
    layout = match.layout
    needed = [name for name in layout.required if name in match.positions and name != "hourly_rate"]
    is_record = _is_record(layout.kind, cells.columns)
    # A repeated header has a word wherever a record has one, but no figure.
    has_figure = pl.any_horizontal(pl.col(name).str.contains(r"\d") for name in _FIGURED if name in cells)
    is_plain = is_record & has_figure & pl.all_horizontal(pl.col(needed).is_not_null()) & ~pl.col("overflows")
    doubtful = cells.select(~is_plain.fill_null(False)).to_series()
    parts = pl.repeat(None, cells.height, dtype=pl.String, eager=True)
    if not doubtful.any():
        return parts
    whole = block.filter(doubtful).select(cleaned(pl.exclude("row", "overflows")))
    texts = [pl.col(name) for name in whole.columns]
    first, filled = pl.col("first"), pl.sum_horizontal(text.is_not_null() for text in texts)
    whole = whole.with_columns(cells.filter(doubtful).select(is_record.fill_null(False).alias("is_record")))
    header = sheet.head[match.header_row]
    titles = [next(filter(None, row), "") for row in sheet.head[: match.header_row]]
    repeats_header = (
        pl.sum_horizontal(
            texts[place].str.to_lowercase() == header[place].lower()
            for place in set(match.positions.values())
        )
        >= 2
    )
    is_words = ~first.str.contains(r"\d") | first.str.contains(
        r"\p{L}{4,}:? \p{L}{2}|\p{L}:|^\d+ (row|record)"
    )
    only_figures = pl.all_horizontal(
        ~text.str.contains(r"\p{L}{4}|\d[-/:]\d").fill_null(False) for text in texts
    )
    people = {str(match.positions[name]) for name in _PERSON if name in match.positions}
    says_total = pl.any_horizontal(
        pl.col(name).str.contains(TOTAL if name in people else f"{TOTAL}|{_SUM}")
        for name in whole.columns[:-1]
    )
    part = (
        pl.when((filled == 0) | repeats_header)
        .then(pl.lit("furniture"))
        .when(first.str.to_uppercase() == (layout.footer or ""))
        .then(pl.lit("footer"))
        .when((filled == 1) & first.str.to_lowercase().is_in(_SECTIONS))
        .then(first.str.to_lowercase())
        .when((filled == 1) & (says_total | first.str.contains(_REMARK) | first.is_in(titles)))
        .then(pl.lit("furniture"))
        .when((filled == 1) & is_words)
        .then(pl.when(first.str.contains(" ")).then(pl.lit("note")).otherwise(pl.lit("word")))
        .when("is_record")
        .then(None)
        .when(says_total)
        .then(pl.lit("furniture"))
        .when(first.str.contains(_REMARK) | first.is_in(titles))
        .then(pl.lit("note"))
        .when(texts[0].is_null() & only_figures)
        .then(pl.lit("figures"))
    )
    found = whole.with_columns(first=pl.coalesce(texts)).select(part).to_series()
    parts.scatter(doubtful.arg_true(), found)
    unexplained = doubtful.arg_true().filter((found.fill_null("figures") == "figures") & ~whole["is_record"])
    if len(unexplained) and (totals := _sums(block, cells.select(is_record).to_series(), unexplained)):
        parts.scatter(totals, "furniture")
    return parts


def _sums(block: pl.DataFrame, is_record: pl.Series, places: pl.Series) -> list[int]:
    """Those of the `places` whose figures add up the records above them: totals, in whatever language."""
    text = cleaned(pl.exclude("row", "overflows"))
    digits = pl.when(text.str.contains(_FIGURE)).then(text.str.replace_all(r"[^\d.,]", ""))
    plain = digits.str.replace_all(r"[.,](\d{3})\b", "${1}").str.replace(",", ".")
    figures = block.select(plain.cast(pl.Float64, strict=False))
    others, totals = (~is_record).arg_true(), set()
    for place in places.head(_MOST_TOTALS):
        own = {name: value for name, value in figures.row(place, named=True).items() if value}
        # A subtotal's rows begin below the last row that is no record.
        for first in {0, *(others.filter(others < place).tail(1) + 1)} if own else ():
            above = figures[first:place].select(list(own)).filter(is_record[first:place])
            sums, means = above.sum().row(0), above.mean().row(0)
            is_sum = [abs(value - total) < 0.02 for value, total in zip(own.values(), sums, strict=True)]
            is_summary = (
                adds_up or value == above.height or (mean is not None and abs(value - mean) < 0.51)
                for value, mean, adds_up in zip(own.values(), means, is_sum, strict=True)
            )
            if above.height > 1 and any(is_sum) and all(is_summary):
                totals.add(place)
    return sorted(totals)


def _data_rows(
    blocks: Iterable[pl.DataFrame], origin: Origin, *, has_sections: bool
) -> Iterator[pl.DataFrame]:
    """Figures with no label are a total only at the very end; elsewhere they are a row that lacks its date.

    So the rows after a block's last row of data wait to see whether any data follows.
    """
    part = pl.col("part")
    notes: list[int] = []
    waiting: pl.DataFrame | None = None
    section = None
    for block in blocks:
        if has_sections and block.height:
            title = (
                pl.when(part.is_in(_SECTIONS)).then(part).forward_fill().fill_null(pl.lit(section, pl.String))
            )
            block = block.with_columns(record_type=title)
            section = block["record_type"][-1]
        rows = block if waiting is None else pl.concat([waiting, block])
        rows = rows.with_columns(
            part=pl.when(part.shift() == "footer").then(pl.lit("furniture")).otherwise(part)
        )
        data = rows["part"].is_null().arg_true()
        end = data[-1] + 1 if len(data) else 0
        rows, waiting = rows.head(end), rows.slice(end)
        notes += rows.filter(part.is_in(["word", "note"]))["row"].to_list()
        yield rows.filter(part.is_null() | (part == "figures")).drop("part")
    if waiting is not None:
        notes += waiting.filter(part.is_in(["word", "figures"]))["row"].to_list()
    if notes:
        problem = f"Rows that look like headings, notes or totals were left out: {listed(notes)}."
        origin.note("warning", problem, "If they are data, fill them in.", notes[0])
