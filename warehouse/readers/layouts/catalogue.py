"""Every layout that a file may have: innshift's own, a mapping from the settings, or another system's."""

import importlib
import pkgutil
from dataclasses import replace
from functools import cache

from schemas.inputs import FILE_COLUMNS, INPUT_KINDS
from schemas.inputs.declaration import HOTEL
from schemas.settings.files import FileSettings
from schemas.settings.own_standards import driver_column
from schemas.settings.rules import RULE_NAMES
from warehouse.readers.layouts import systems
from warehouse.readers.layouts.declaration import Layout
from warehouse.readers.words import fold

OWN = "innshift"
HOTEL_HEADERS = HOTEL.headers


def own_layout(kind: str) -> Layout:
    """innshift's own columns."""
    columns = (*FILE_COLUMNS[kind], *(RULE_NAMES if kind == "staff" else ()))
    declared = INPUT_KINDS[kind].file_columns
    required = {column.name: column.name for column in declared if column.is_required}
    return Layout(
        OWN,
        kind,
        required=required,
        optional={column: column for column in columns if column not in required},
        aliases={column.name: column.headers for column in declared if column.headers},
        ignores=INPUT_KINDS[kind].ignores,
    )


def layouts_for(kind: str, settings: FileSettings) -> list[Layout]:
    """Every layout of a kind with the hotel's mapping, then every one as it is. Each may name the hotel."""
    plain = [
        replace(
            each,
            optional={
                **each.optional,
                **{driver_column(name): name for name in settings.drivers},
                "hotel": "hotel",
            },
            aliases={**each.aliases, "hotel": HOTEL_HEADERS},
        )
        for each in (own_layout(kind), *export_layouts())
        if each.kind == kind
    ]
    return [with_mapping(layout, settings) for layout in plain] + plain


def with_mapping(layout: Layout, settings: FileSettings) -> Layout:
    """A layout with the hotel's headers in place of its own. A mapped column must be there, unless a
    blank is among its headers."""
    mapped = {column: titles for column, own in settings.headers.items() if (titles := [*filter(None, own)])}
    if not mapped:
        return layout
    taken = {fold(title) for titles in mapped.values() for title in titles}
    firsts = {column: titles[0] for column, titles in mapped.items()}
    needed = [column for column in mapped if column in layout.required or "" not in settings.headers[column]]
    return replace(
        layout,
        name="mapped in the settings" if layout.name == OWN else f"{layout.name}, with mapped columns",
        required={**layout.required, **{column: firsts[column] for column in needed}},
        optional={
            column: title
            for column, title in {**layout.optional, **firsts}.items()
            if column not in needed and (column in mapped or fold(title) not in taken)
        },
        aliases={
            **{column: titles[1:] for column, titles in mapped.items()},
            **{
                column: [title for title in titles if fold(title) not in taken]
                for column, titles in layout.aliases.items()
                if column not in mapped
            },
        },
        derived={column: made for column, made in layout.derived.items() if column not in mapped},
    )


@cache
def export_layouts() -> tuple[Layout, ...]:
    modules = sorted(module.name for module in pkgutil.iter_modules(systems.__path__))
    return tuple(importlib.import_module(f"{systems.__name__}.{module}").LAYOUT for module in modules)
