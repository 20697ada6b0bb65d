"""The rows below a header: only the layout's columns, without blank rows, totals, titles and footers."""

from collections.abc import Iterable, Iterator

import polars as pl

from warehouse.readers.formats.sheet import Sheet
from warehouse.readers.layouts.declaration import Match
from warehouse.readers.tables.rows import Origin
from warehouse.readers.words import TOTAL, listed

_PADDING = " \t\r\n\u00a0\u2007\u202f\u200b\u200e\u200f\u3000\ufeff\x1a\x00"
_BLANKS = ["", "-", "--", "–", "—", "NULL", "null", "NaN", "nan", "NaT", "N/A", "n/a", "\\N"]
_DATE_LIKE = r"\d{5}|\d\D+\d"
_REMARK = (
    r"(?i)^(#|\*|//|[-=_ ]{3,}$|(printed|generated|exported|created|page|report|filter|source|notes?|count"
    r"|average|end of|seite|erstellt)\b)"
)
_SECTIONS = ["history", "forecast"]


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
    for rows in _data_rows(labelled(), origin, has_sections=has_sections):
        yield rows if layout.keeps is None else rows.filter(layout.keeps | pl.col("overflows"))


def _parts(block: pl.DataFrame, cells: pl.DataFrame, sheet: Sheet, match: Match) -> pl.Series:
    """What each row is, or null for data. Only the few rows that are not plainly data are looked at whole."""
    layout = match.layout
    dates = [pl.col(name) for name in ("arrival", "departure", "date", "end_date") if name in cells.columns]
    needed = [name for name in layout.required if name in match.positions and name != "hourly_rate"]
    if dates:
        is_dated = [text.str.contains(_DATE_LIKE) & ~text.str.contains(TOTAL) for text in dates[:2]]
        is_plain = is_dated[0]
        is_record = pl.any_horizontal(
            dated & ~dates[0].str.contains(_REMARK).fill_null(False) for dated in is_dated
        )
    elif layout.kind == "budget":
        is_plain = is_record = pl.col("month").str.contains(r"\d") & ~pl.any_horizontal(
            pl.col("month", "department", "cost", "hours").str.contains(TOTAL).fill_null(False)
        )
    else:
        has_figure = pl.any_horizontal(pl.col("contract_hours", "hourly_rate").str.contains(r"\d"))
        is_plain = has_figure & pl.col("role").str.contains(r"\D")
        is_record = pl.col("employee_id").is_not_null() & pl.col("role").str.contains(r"\D")
    is_plain = is_plain & pl.all_horizontal(pl.col(needed).is_not_null()) & ~pl.col("overflows")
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
    part = (
        pl.when((filled == 0) | repeats_header)
        .then(pl.lit("furniture"))
        .when(first.str.to_uppercase() == (layout.footer or ""))
        .then(pl.lit("footer"))
        .when((filled == 1) & first.str.to_lowercase().is_in(_SECTIONS))
        .then(first.str.to_lowercase())
        .when((filled == 1) & (first.str.contains(TOTAL) | first.str.contains(_REMARK) | first.is_in(titles)))
        .then(pl.lit("furniture"))
        .when((filled == 1) & is_words)
        .then(pl.when(first.str.contains(" ")).then(pl.lit("note")).otherwise(pl.lit("word")))
        .when("is_record")
        .then(None)
        .when(pl.any_horizontal(text.str.contains(TOTAL) for text in texts))
        .then(pl.lit("furniture"))
        .when(first.str.contains(_REMARK) | first.is_in(titles))
        .then(pl.lit("note"))
        .when(texts[0].is_null() & only_figures)
        .then(pl.lit("figures"))
    )
    return parts.scatter(
        doubtful.arg_true(), whole.with_columns(first=pl.coalesce(texts)).select(part).to_series()
    )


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
