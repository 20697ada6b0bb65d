"""Reads a TOML file as editors save it."""

import re
import tomllib
from contextlib import suppress
from pathlib import Path
from typing import Any

from schemas.errors import SettingsError
from warehouse.decoding import encoding_of

_MOST_BYTES = 50_000_000
_FILES_TABLE = re.compile(r"\s*\[(hotels\..+\.)?files\.\w+(\.\w+)?\]")


def read_toml(path: Path) -> dict[str, Any]:
    try:
        with path.open("rb") as file:
            content = file.read(_MOST_BYTES + 1)
    except OSError as error:
        raise SettingsError(f"{path} cannot be read: {error.strerror}.") from error
    if len(content) > _MOST_BYTES:
        raise SettingsError(f"{path} is over {_MOST_BYTES // 10**6} MB, too large to be a settings file.")
    # No setting could correct a wrong guess here, so there is only one code page to choose.
    encoding = encoding_of(content, _MOST_BYTES, ["cp1252"])
    try:
        text = re.sub(r"\r\n?", "\n", content.decode(encoding).lstrip("\ufeff"))
    except UnicodeDecodeError as error:
        raise SettingsError(f"{path} is not text that can be read. Save it as UTF-8.") from error
    try:
        return tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        with suppress(tomllib.TOMLDecodeError, TypeError):
            return _with_pasted_blocks(text)
        raise SettingsError(_syntax_message(path, text, str(error))) from error


def _with_pasted_blocks(text: str) -> dict[str, Any]:
    """TOML refuses a table that is declared twice, but the blocks that `check` prints are pasted at the end.

    So a table under `files`, or one with nothing but `titles`, may come again and adds to the first.
    """
    kept, pasted = [], []
    for block in re.split(r"(?m)^(?=[ \t]*\[.+\][ \t]*(?:#.*)?$)", text):
        header, _, lines = block.partition("\n")
        is_titles = re.fullmatch(r"\s*titles\s*=.*", re.sub(r"(?m)^\s*#.*", "", lines).rstrip())
        if _FILES_TABLE.match(header) or (is_titles and re.match(r"\s*\[[^\[]", header)):
            pasted.append(block)
        else:
            kept.append(block)
    values = tomllib.loads("\n".join(kept))
    for block in pasted:
        _add(values, tomllib.loads(block))
    return values


def _add(values: dict[str, Any], more: dict[str, Any]) -> None:
    """Tables and lists gain what is new. Any other value is replaced."""
    for key, value in more.items():
        known = values.get(key)
        if isinstance(known, dict) and isinstance(value, dict):
            _add(known, value)
        elif isinstance(known, list) and isinstance(value, list):
            known += [each for each in value if each not in known]
        else:
            values[key] = value


def _syntax_message(path: Path, text: str, fault: str) -> str:
    message = f"{path} is not valid TOML: {fault}."
    if place := re.search(r"at line (\d+)", fault):
        line = text.split("\n")[int(place[1]) - 1].strip()
        # A webhook's address is often its password too.
        shown = re.sub(r"(?i)((?:key|password|secret|token)\w*\s*[=:]).*", r"\1 …", line)
        message += "\n    " + re.sub(r"://\S+", "://…", shown)[:200]
        if set(line) & set("“”\u2018’"):
            message += '\nUse straight quotes ("), not curly ones.'
        elif "=" in line and not set(line) & set("\"'"):
            message += '\nPut text and times of day in quotes, as in start = "07:00". Decimals take a point.'
    return message
