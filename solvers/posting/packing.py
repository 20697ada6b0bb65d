"""Boards as bytes, so that a posting can be judged after the run, with no file read and nothing solved."""

import io
import pickle
import zlib
from collections.abc import Sequence
from dataclasses import fields, is_dataclass
from functools import cache
from typing import Any
from zoneinfo import ZoneInfo

from solvers.posting.board import Board
from solvers.posting.release import release_stamp

_OWN = ("schemas.", "solvers.model.", "solvers.problems.", "solvers.posting.board")
_PLAIN = {
    *(("datetime", name) for name in ("date", "datetime", "time", "timedelta", "timezone")),
    *(("builtins", name) for name in ("range", "set", "frozenset")),
    ("zoneinfo", "ZoneInfo"),
    ("fractions", "Fraction"),
    ("decimal", "Decimal"),
}


@cache
def _field_names(kind: Any) -> list[str]:
    return [each.name for each in fields(kind)] if is_dataclass(kind) else []


class _Packer(pickle.Pickler):
    def reducer_override(self, value: Any) -> Any:
        if isinstance(value, ZoneInfo):
            return ZoneInfo, (value.key,)
        if names := _field_names(value.__class__):  # its fields alone, without what it has cached
            return value.__class__, tuple([getattr(value, name) for name in names])
        return NotImplemented


class _Unpacker(pickle.Unpickler):
    """Makes only innshift's own facts and plain values, so that a warehouse cannot run code."""

    def find_class(self, module: str, name: str) -> Any:
        if (module, name) in _PLAIN:
            return super().find_class(module, name)
        if module.startswith(_OWN) and "." not in name:
            found = super().find_class(module, name)
            if isinstance(found, type) and found.__module__ == module:
                return found
        raise pickle.UnpicklingError(f"{module}.{name} is no part of a board")


def packed(boards: Sequence[Board]) -> bytes:
    file = io.BytesIO()
    _Packer(file, protocol=5).dump(list(boards))
    return release_stamp() + zlib.compress(file.getvalue(), 1)


def unpacked(content: bytes) -> list[Board] | None:
    """None if another release of innshift packed them. The next run makes them anew."""
    if not content.startswith(stamp := release_stamp()):
        return None
    return list(_Unpacker(io.BytesIO(zlib.decompress(content.removeprefix(stamp)))).load())
