"""The exports that are recognised. Each module here declares one `LAYOUT`, and is found by being here."""

import importlib
import pkgutil
from dataclasses import replace
from functools import cache

from schemas.inputs import FILE_COLUMNS
from schemas.settings.files import FileSettings
from schemas.settings.rules import RULE_NAMES
from warehouse.readers.layout import Layout
from warehouse.readers.words import fold

OWN = "innshift"
_REQUIRED = {
    "reservations": ("arrival", "departure"),
    "occupancy": ("date", "rooms_occupied", "arrivals", "departures"),
    "staff": ("employee_id", "department", "role", "hourly_rate", "contract_hours"),
    "roster": ("employee_id", "date", "start", "end"),
    "requests": ("employee_id", "date", "kind"),
    "demand": ("date", "start", "end", "department", "role", "required"),
    "work_orders": ("date", "minutes"),
}


def own_layout(kind: str) -> Layout:
    """innshift's own columns."""
    columns = (*FILE_COLUMNS[kind], *(RULE_NAMES if kind == "staff" else ()))
    return Layout(
        OWN,
        kind,
        required={column: column for column in _REQUIRED[kind]},
        optional={column: column for column in columns if column not in _REQUIRED[kind]},
    )


def with_mapping(layout: Layout, settings: FileSettings) -> Layout:
    """A layout with the hotel's headers in place of its own. A mapped column must be there."""
    if not settings.columns:
        return layout
    taken = set(map(fold, settings.columns.values()))
    return replace(
        layout,
        name="mapped in the settings" if layout.name == OWN else f"{layout.name}, with mapped columns",
        required={**layout.required, **settings.columns},
        optional={
            column: title
            for column, title in layout.optional.items()
            if column not in settings.columns and fold(title) not in taken
        },
        derived={column: made for column, made in layout.derived.items() if column not in settings.columns},
    )


@cache
def export_layouts() -> tuple[Layout, ...]:
    modules = sorted(module.name for module in pkgutil.iter_modules(__path__))
    return tuple(importlib.import_module(f"{__name__}.{module}").LAYOUT for module in modules)
