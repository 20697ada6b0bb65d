"""The exports that are recognised. Each module here declares one `LAYOUT`, and is found by being here."""

import importlib
import pkgutil
from dataclasses import replace
from functools import cache

from schemas.inputs import FILE_COLUMNS
from schemas.settings.files import FileSettings
from schemas.settings.rules import RULE_NAMES
from warehouse.readers.layout import Layout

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
        "innshift",
        kind,
        required={column: column for column in _REQUIRED[kind]},
        optional={column: column for column in columns if column not in _REQUIRED[kind]},
    )


def mapped_layout(kind: str, settings: FileSettings) -> Layout:
    """innshift's own columns under the hotel's headers. A column that the settings name must be there."""
    own = own_layout(kind)
    if not settings.columns:
        return own
    taken = {*settings.columns, *settings.columns.values()}
    optional = {column: title for column, title in own.optional.items() if column not in taken}
    required = {**own.required, **settings.columns}
    return replace(own, name="mapped in the settings", required=required, optional=optional)


@cache
def export_layouts() -> tuple[Layout, ...]:
    modules = sorted(module.name for module in pkgutil.iter_modules(__path__))
    return tuple(importlib.import_module(f"{__name__}.{module}").LAYOUT for module in modules)
