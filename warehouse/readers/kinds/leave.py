"""Rows of a time sheet that are leave, and so no work."""

import re
from dataclasses import replace

import polars as pl

from schemas.inputs import ABSENCES
from schemas.wording import listed
from warehouse.readers.cells.rota import absence_of
from warehouse.readers.tables.rows import Rows, spread
from warehouse.readers.words import fold, toml_list

_WORK = re.compile(r"0+|n|no|none|false|work(ed)?|shift|reg(ular)?|normal|basic|(overtime|ot)\d*|\w*worked")
_NAMES_LEAVE = re.compile(r"leave|absen|timeoff|vacation|^(1|10|y|yes|true|x)$")


def absence_in(text: str) -> str | None:
    """The kind of absence that the usual words name, as `Unpaid Leave - Family` does."""
    word = fold(text)
    if _WORK.fullmatch(word):
        return None
    if kind := absence_of(text):
        return kind
    if re.search("unpaid|withoutpay|lwop", word):
        return "unpaid_leave"
    return "sick" if re.search("sick|illness", word) else "leave" if "leave" in word else None


def absences(rows: Rows) -> pl.Series:
    """Each row's kind of absence, or null for work."""
    texts, kinds = rows.text("leave"), rows.origin.hotel.files.requests.kinds
    own = {fold(word): kind for kind, words in kinds.items() if kind in ABSENCES for word in words}
    found = {text: own.get(fold(text)) or absence_in(text) for text in texts.drop_nulls().unique().sort()}
    # Under a header such as Pay Code, a word that is not known is likelier to be work.
    is_all_leave = _NAMES_LEAVE.search(fold(rows.header("leave")))
    unknown = [text for text, kind in found.items() if kind is None and not _WORK.fullmatch(fold(text))]
    found |= {text: "leave" for text in unknown if is_all_leave or _NAMES_LEAVE.search(fold(text))}
    if unknown := [text for text in unknown if not _NAMES_LEAVE.search(fold(text))]:
        line = f"kinds = {{ leave = [], sick = [], unpaid_leave = [] }}  # place {toml_list(unknown[:50])}"
        rows.origin.note(
            "warning",
            f"These are taken for {'paid leave' if is_all_leave else 'work'}: {listed(map(repr, unknown))}.",
            f"Say which absence each is:{replace(rows.origin, kind='requests').setting(line)}",
            rows.cells["row"].filter(texts.is_in(unknown))[0],
            rows.header("leave"),
        )
    return spread(texts, found, pl.String)
