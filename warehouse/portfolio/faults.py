"""Puts Pydantic's errors in the user's terms: the file, the key as it is written there, and what to do."""

import json
import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from difflib import get_close_matches
from types import NoneType
from typing import Any

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from schemas.settings.hotel import HotelSettings
from schemas.settings.portfolio import PortfolioSettings
from schemas.settings.shape import KeyPath, key_paths, section_keys, types_at

_ABSENT = object()
_EXPECTED = {
    "model_type": "it should be a table",
    "dict_type": "it should be a table",
    "tuple_type": "it should be a list, in square brackets",
    "frozen_set_type": "it should be a list, in square brackets",
    "string_type": "it should be text, in quotes",
    "int_parsing": "it should be a whole number",
    "int_from_float": "it should be a whole number",
    "float_parsing": "it should be a number",
    "bool_parsing": "it should be true or false",
    "date_from_datetime_parsing": "it should be a date such as 2025-06-30",
    "date_from_datetime_inexact": "it should be a date such as 2025-06-30",
}


@dataclass(frozen=True)
class SettingsLayer:
    """The table at `prefix` in a settings file."""

    file: str
    prefix: KeyPath
    values: Mapping[str, Any]

    def only(self, keys: Collection[str]) -> "SettingsLayer":
        return SettingsLayer(
            self.file, self.prefix, {key: self.values[key] for key in self.values if key in keys}
        )

    def place(self, path: KeyPath) -> str:
        return f"{self.file}: {dotted((*self.prefix, *path))}".removesuffix(": ")


def dotted(path: KeyPath) -> str:
    """A key as TOML writes it. A list's entries count from 1."""
    text = ""
    for part in path:
        if isinstance(part, int):
            text += f"[{part + 1}]"
        else:
            text += "." + (part if re.fullmatch(r"[\w<>-]+", part) else json.dumps(part, ensure_ascii=False))
    return text.removeprefix(".")


def did_you_mean(word: str, choices: Collection[str], cutoff: float = 0.6) -> str:
    spellings = {choice.lower(): choice for choice in choices}
    near = get_close_matches(word.lower(), spellings, n=1, cutoff=cutoff)
    return f"Did you mean {spellings[near[0]]}?" if near else ""


def describe(
    error: ValidationError,
    model: type[BaseModel],
    values: Mapping[str, Any],
    layers: Sequence[SettingsLayer],
    *,
    is_whole: bool = True,
) -> Iterator[str]:
    """One line for each key at fault. Unless the layers are whole, a later one may complete a table."""
    faults: dict[KeyPath, list[ErrorDetails]] = {}
    for fault in error.errors():
        faults.setdefault(_written_path(fault, values), []).append(fault)
    for path, found in faults.items():
        # Each branch of a union reports. The one that got inside the value is the one the user meant.
        if any(other[: len(path)] == path and other != path for other in faults):
            continue
        is_incomplete = _at(values, path) is _ABSENT or isinstance(_at(values, path), dict)
        if is_incomplete and not is_whole and found[0]["type"] != "extra_forbidden":
            continue
        layer = next((layer for layer in reversed(layers) if _at(layer.values, path) is not _ABSENT), None)
        if layer is None:
            layer = next(layer for layer in reversed(layers) if _holds_parent(layer, path, layers))
        yield _line(found, path, model, layer)


def flags_for_numbers(model: type[BaseModel], layers: Sequence[SettingsLayer]) -> Iterator[str]:
    """Pydantic would take `true` for 1."""
    for layer in layers:
        for path in _flag_paths(layer.values, ()):
            # A key that also takes a switch, as a rule does, judges its own values.
            if (kinds := set(types_at(model, path)) - {NoneType}) and kinds <= {int, float, Decimal}:
                yield f"{layer.place(path)} = {_shown(_at(layer.values, path))}: it should be a number."


def _flag_paths(value: object, path: KeyPath) -> Iterator[KeyPath]:
    if isinstance(value, bool):
        yield path
    elif isinstance(value, dict | list):
        for key, inner in value.items() if isinstance(value, dict) else enumerate(value):
            yield from _flag_paths(inner, (*path, key))


def _holds_parent(layer: SettingsLayer, path: KeyPath, layers: Sequence[SettingsLayer]) -> bool:
    if len(path) > 1:
        return _at(layer.values, path[:-1]) is not _ABSENT
    return layer is next((other for other in layers if other.prefix), layers[0])


def _at(value: Any, path: KeyPath) -> Any:
    for part in path:
        in_table = isinstance(value, dict) and part in value
        if not (in_table or (isinstance(value, list) and isinstance(part, int) and part < len(value))):
            return _ABSENT
        value = value[part]
    return value


def _written_path(fault: ErrorDetails, values: Mapping[str, Any]) -> KeyPath:
    """The fault's place without the names that Pydantic gives to a union's branches."""
    path: KeyPath = ()
    for part in fault["loc"]:
        if _at(values, (*path, part)) is not _ABSENT:
            path = (*path, part)
    if fault["type"] == "missing" and isinstance(_at(values, path), dict):
        return (*path, fault["loc"][-1])
    return path


def _line(faults: Sequence[ErrorDetails], path: KeyPath, model: type[BaseModel], layer: SettingsLayer) -> str:
    kinds = {fault["type"] for fault in faults}
    value = _at(layer.values, path)
    if value is _ABSENT:
        return f"{layer.place(path)}: this key is required."
    if kinds == {"extra_forbidden"}:
        return f"{layer.place(path)}: unknown key. {_key_advice(path, model, layer)}"
    own = [fault for fault in faults if fault["type"] == "value_error"]
    plain = [fault for fault in faults if fault["type"] != "model_type"]
    cause = ", or ".join(dict.fromkeys(_cause(fault) for fault in own or plain or faults))
    may_be_secret = "://" in str(value) or "sources" in path
    shown = "" if isinstance(value, dict | list) or may_be_secret else f" = {_shown(value)}"
    return f"{layer.place(path)}{shown}: {cause}{'' if cause.endswith(('.', '?')) else '.'}"


def _cause(fault: ErrorDetails) -> str:
    message = fault["msg"].removeprefix("Value error, ")
    return _EXPECTED.get(fault["type"]) or re.sub(r"^(Input|String|Tuple|Decimal input) ", "it ", message)


def _shown(value: object) -> str:
    return json.dumps(value, ensure_ascii=False)[:80] if isinstance(value, str | bool) else str(value)


def _key_advice(path: KeyPath, model: type[BaseModel], layer: SettingsLayer) -> str:
    key = str(path[-1])
    valid = section_keys(model, path[:-1])
    if len(path) == 1 and not layer.prefix:
        valid = [*valid, *PortfolioSettings.model_fields, "hotels"]
    if close := did_you_mean(key, valid, cutoff=0.85):
        return close
    homes = [*key_paths(PortfolioSettings), *((*layer.prefix, *home) for home in key_paths(HotelSettings))]
    if home := min((home for home in homes if home[-1] == key), key=len, default=None):
        if len(home) == 1:
            return "It belongs at the top level, above the first [table]."
        return f"It belongs under [{dotted(home[:-1])}]."
    return did_you_mean(key, valid) or f"The keys here are {', '.join(sorted(set(valid)))}."
