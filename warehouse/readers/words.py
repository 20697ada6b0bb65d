"""Comparing headers, codes and names as people type them, and quoting them in messages."""

import json
import re
import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache

# Nobody is called any of these. Soma and Sum are names too, so they are not here.
TOTAL = (
    r"(?i)^\W*(sub|grand|zwischen)?[ -]?(totals?|totale|totaal|summe|gesamt|gesamtsumme)\b"
    r"|\b(sub)?totals?\W*$"
)


@lru_cache(maxsize=65_536)
def slug(text: str) -> str:
    """`Front Office ` as `front_office`."""
    kept = (
        letter if letter == "%" or unicodedata.category(letter)[0] in "LNM" else " "
        for letter in unicodedata.normalize("NFKC", text).casefold()
    )
    return "_".join("".join(kept).split())


@lru_cache(maxsize=65_536)
def fold(text: str) -> str:
    """What is left of a word without its case, accents, spaces and punctuation."""
    bare = re.sub("[_\u0300-\u036f]", "", unicodedata.normalize("NFKD", slug(text)))
    return bare or text.strip()


def is_total(text: str) -> bool:
    return re.search(TOTAL, text) is not None


def toml_text(text: str) -> str:
    # TOML, unlike JSON, cannot hold a bare DEL, and the console would print other control codes as "?".
    return re.sub("[\x7f-\x9f]", lambda code: f"\\u{ord(code[0]):04x}", json.dumps(text, ensure_ascii=False))


def toml_list(texts: Iterable[str]) -> str:
    return f"[{', '.join(map(toml_text, texts))}]"


def toml_mapping(key: str, values: Mapping[str, str | Sequence[str]]) -> str:
    """`key = { a = "x", b = ["y", "z"] }`."""
    pairs = (
        f"{name} = {toml_text(text) if isinstance(text, str) else toml_list(text)}"
        for name, text in values.items()
    )
    return f"{key} = {{ {', '.join(pairs)} }}"


def toml_table(*keys: str) -> str:
    return "[" + ".".join(key if re.fullmatch(r"[\w-]+", key, re.A) else toml_text(key) for key in keys) + "]"


def column_letters(place: int) -> str:
    """A column as a spreadsheet names it."""
    return (column_letters(place // 26 - 1) if place >= 26 else "") + chr(ord("A") + place % 26)
