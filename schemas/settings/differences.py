"""How one set of settings differs from another, in the keys of the settings file."""

import json
from collections.abc import Iterator, Mapping
from typing import Any

_OF_THE_RUN = ("as_of", "days")


def changed_keys(real: Mapping[str, Any], other: Mapping[str, Any], prefix: str = "") -> Iterator[str]:
    """Lines such as `pay.wage_factor: 1 → 1.05`, from two dumps of settings as JSON."""
    for key in {**real, **other}:
        old, new = real.get(key), other.get(key)
        if old == new or prefix + key in _OF_THE_RUN:
            continue
        if all(isinstance(side, dict | None) for side in (old, new)):
            yield from changed_keys(old or {}, new or {}, f"{prefix}{key}.")
        elif any(isinstance(side, list | dict) for side in (old, new)):
            yield f"{prefix}{key}: changed"
        else:
            yield f"{prefix}{key}: {_written(old)} → {_written(new)}"


def _written(value: object) -> str:
    if value is None:
        return "unset"
    return value if isinstance(value, str) else json.dumps(value).removesuffix(".0")
