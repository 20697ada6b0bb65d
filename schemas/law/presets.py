"""Reads the presets in `texts/`, and lays a hotel's own keys over one.

A preset has an `[about]` table. Each of its other tables is named after an article, and holds the settings
that the article requires.
"""

import tomllib
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cache
from importlib.resources import files
from typing import Any

from pydantic import BaseModel

NO_LAW = "none"
AGE_TABLES = ("under_age", "on_school_days")
_TEXTS = files("schemas.law") / "texts"
_OTHER_NAMES = {"GB": "UK"}

Key = tuple[str, ...]


@dataclass(frozen=True)
class Provision:
    """One setting of a preset, such as `("rules", "min_rest_hours")`, as its file writes it."""

    key: Key
    value: Any
    article: str


@dataclass(frozen=True)
class Preset:
    name: str
    title: str
    text: str  # which text was read, and its date
    not_covered: tuple[str, ...]
    provisions: tuple[Provision, ...]  # those of the preset that it extends come first
    country: str | None = None
    region: str | None = None
    extends: str | None = None
    on_call: str | None = None  # when the law lets a break be taken on call, if it ever does
    applies_in: tuple[str, ...] = ()  # the countries whose hotels have it unless they name another
    time_zones: tuple[str, ...] = ()  # those in which its `region` lies

    def settings(self) -> dict[str, Any]:
        tables: dict[str, Any] = {}
        for provision in self.provisions:
            table = tables
            for name in provision.key[:-1]:
                table = table.setdefault(name, {})
            table[provision.key[-1]] = provision.value
        return tables


@cache
def preset_names() -> tuple[str, ...]:
    names = (file.name.removesuffix(".toml") for file in _TEXTS.iterdir() if file.name.endswith(".toml"))
    return tuple(sorted(names))


def preset_name(text: str) -> str:
    name = text.strip().upper().replace("_", "-")
    if (name := _OTHER_NAMES.get(name, name)) not in preset_names():
        raise ValueError(f"there is no such preset. The presets are {', '.join(preset_names())}")
    return name


@cache
def preset(name: str) -> Preset:
    articles = tomllib.loads((_TEXTS / f"{name}.toml").read_text("utf-8"))
    about: dict[str, Any] = {
        key: tuple(v) if isinstance(v, list) else v for key, v in articles.pop("about").items()
    }
    inherited = preset(about["extends"]).provisions if "extends" in about else ()
    own = [Provision(*entry, article) for article, table in articles.items() for entry in _entries(table, ())]
    kept = [provision for provision in inherited if all(provision.key != each.key for each in own)]
    return Preset(name=name, provisions=(*kept, *own), **about)


def _entries(table: Mapping[str, Any], path: Key) -> Iterator[tuple[Key, Any]]:
    """Each setting below `path`. A table that is one rule's value, or one kind of pay, is one setting."""
    holds_settings = path[-1:] in (("rules",), ("pay",)) or (len(path) == 2 and path[0] in AGE_TABLES)
    for name, value in table.items():
        if holds_settings:
            yield (*path, name), value
        else:
            yield from _entries(value, (*path, name))


def merged(under: Mapping[str, Any], over: Mapping[str, Any]) -> dict[str, Any]:
    """Tables merge key by key. Anything else, a list too, replaces what is under it."""
    result = dict(under)
    for key, value in over.items():
        both_tables = isinstance(value, dict) and isinstance(result.get(key), dict)
        # A weekly rest is in hours or in days, so one of these cannot be laid over the other.
        is_other_unit = (
            both_tables and key == "min_weekly_rest_hours" and ("days" in value) != ("days" in result[key])
        )
        result[key] = merged(result[key], value) if both_tables and not is_other_unit else value
    return result


def over_preset(hotel: dict[str, Any]) -> dict[str, Any]:
    """A hotel's keys, over those of the law that they name. An unknown law is its field's to refuse."""
    law = hotel.get("law")
    if not isinstance(law, str):
        return hotel
    if law.strip().lower() == NO_LAW:
        return {**hotel, "law": None}
    try:
        under = preset(preset_name(law)).settings()
    except ValueError:
        return hotel
    own = _as_tables(hotel)
    if isinstance(own.get("rules"), dict):
        # The hotel's rule would otherwise lose to the preset's exception for one department.
        for department in under.get("departments", {}).values():
            department["rules"] = {k: v for k, v in department["rules"].items() if k not in own["rules"]}
    if isinstance(own.get("pay"), dict):
        own["pay"] = _with_own_first_tier(own["pay"], under.get("pay", {}).get("weekly_overtime"))
    return merged(under, own)


def _as_tables(value: Any) -> Any:
    if isinstance(value, BaseModel):
        value = value.model_dump(exclude_unset=True)
    return {str(key): _as_tables(each) for key, each in value.items()} if isinstance(value, dict) else value


def _with_own_first_tier(pay: dict[str, Any], tiers: list[dict[str, float]] | None) -> dict[str, Any]:
    """`overtime_after_hours` and `overtime_premium` override the first of a preset's weekly tiers."""
    if not tiers or "weekly_overtime" in pay:
        return pay
    after, premium = pay.get("overtime_after_hours"), pay.get("overtime_premium")
    first = {
        "after_hours": after if isinstance(after, int | float) else tiers[0]["after_hours"],
        "premium": premium if isinstance(premium, int | float) else tiers[0]["premium"],
    }
    if not (0 <= first["after_hours"] <= 168 and 0 <= first["premium"] <= 3):
        return {**pay, "weekly_overtime": []}  # the key at fault is refused under its own name
    higher = [
        t for t in tiers[1:] if t["after_hours"] > first["after_hours"] and t["premium"] > first["premium"]
    ]
    rest = {
        key: value
        for key, value in pay.items()
        if key != "overtime_after_hours" or value != first["after_hours"]
    }
    return {**rest, "weekly_overtime": [first, *higher]}
