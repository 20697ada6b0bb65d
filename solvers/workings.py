"""What an earlier night worked out, and tonight need not work out again."""

import json
from dataclasses import dataclass, field
from datetime import date
from functools import cache
from importlib.metadata import version
from typing import Any

import polars as pl

from schemas.digest import digest
from schemas.inputs import HotelInputs
from schemas.results.records import RECORD_TABLES
from schemas.settings.hotel import HotelSettings

_release = cache(version)


@dataclass
class Workings:
    """One hotel's rows of `recorded_workings`, and those that tonight adds.

    Each has a name, and stands until it is too old, or the settings or what it was `made_from` change.
    """

    as_of: date = date.min
    settings: str = ""
    earlier: dict[str, dict[str, Any]] = field(default_factory=dict)
    new: dict[str, dict[str, Any]] = field(default_factory=dict)

    @classmethod
    def of(cls, inputs: HotelInputs, hotel: HotelSettings, as_of: date) -> "Workings":
        rows = [] if inputs.workings is None else inputs.workings.to_dicts()
        settings = digest(_release("innshift"), hotel.model_dump(exclude={"as_of", "name", "files"}))
        return cls(as_of, settings, {row["name"]: row for row in rows})

    def standing(self, name: str, made_from: object, days: int) -> Any:
        """What was kept under the name on one of the last nights, or None once it is `days` old."""
        row = self.earlier.get(name)
        if row is None or not 0 < (self.as_of - row["made_on"]).days < days:
            return None
        return json.loads(row["content"]) if row["made_from"] == digest(self.settings, made_from) else None

    def keep(self, name: str, made_from: object, content: object) -> None:
        self.new[name] = {
            "name": name,
            "made_on": self.as_of,
            "made_from": digest(self.settings, made_from),
            "content": json.dumps(content, separators=(",", ":")),
        }

    def table(self) -> pl.DataFrame:
        return RECORD_TABLES["recorded_workings"].frame(self.new.values())
