"""Prints the settings reference from the fields' docstrings.

python -m schemas.settings.reference > docs/settings.md
"""

import sys
from collections.abc import Iterator
from itertools import groupby
from typing import Literal, get_args, get_origin

from pydantic import BaseModel
from pydantic.fields import FieldInfo

from schemas.law.wording import toml_value
from schemas.settings.hotel import HotelSettings
from schemas.settings.portfolio import PortfolioSettings
from schemas.settings.rules import RulesSettings
from schemas.settings.shape import ANY_NAME, branches, element_types, is_mapping, is_section

_INTRODUCTION = """\
# Settings

<!-- Generated: python -m schemas.settings.reference > docs/settings.md -->

To add a hotel, give its rooms and its time zone in the portfolio's `innshift.toml`. All else has a default.

```toml
currency = "EUR"

[rules]                   # a default for every hotel
min_rest_hours = 11

[hotels.H2]               # its files are in data/H2/
rooms = 226
timezone = "Europe/Lisbon"

[hotels.H2.rules]         # this hotel only
min_rest_hours = 12
```

- Any hotel key or table may stand at the top level, as the default for all hotels. Under `[hotels.<id>]`,
  tables merge with those defaults key by key, and lists replace them.
- An unknown key is refused, with the nearest valid one. All problems are reported at once.
- A hotel's id names its folder, so it cannot hold `/ \\ : * ? " < > |` or differ from another only by case.
- The file may be UTF-8, UTF-16, UTF-32 or Windows-1252, with or without a byte-order mark.

## Scenarios

To try a change, write it in a second file, and give that to `run` or `size` as `--scenario FILE`.

```toml
forecast.occupancy_scale = 0.8    # 20% less business
pay.wage_factor = 1.05            # a rise of 5%

[hotels.H2.standards.housekeeping]
check_out_minutes = 28
```

The result is stored in [schema `scenarios`](views.md#schemas) under the file's name, and printed beside the
real plan if that covers the same days. The real plan is untouched, and a scenario can never be posted.
A top-level key reaches every hotel, even one that sets that key itself. A scenario cannot add a hotel,
or change the portfolio's currency or exchange rates.
"""
_BOUNDS = {"gt": "above", "ge": "from", "lt": "below", "le": "up to"}
_HEAD = "| Key | Default | Meaning |\n| --- | --- | --- |"


def reference() -> str:
    blocks, told = [_INTRODUCTION.rstrip()], set[type[BaseModel]]()
    for title, root in (("Portfolio keys", PortfolioSettings), ("Hotel keys", HotelSettings)):
        blocks += [f"## {title}", "\n".join([_HEAD, *_rows(root)])]
        for (section, (first, *others)), *inner in _families(root):
            blocks.append(f"### {first}")
            if section in told:
                blocks[-1] += f" of one hotel\n\nThe keys of the portfolio's {first}."
            elif section is RulesSettings:
                blocks.append(f"The keys are [the rules](rules.md#the-rules). Also {', '.join(others)}.")
            else:
                blocks.append("\n".join([_HEAD, *_rows(section), *_inner_rows(dict(inner))]))
            told.add(section)
    return "\n\n".join(blocks) + "\n"


def _families(root: type[BaseModel]) -> list[list[tuple[type[BaseModel], list[str]]]]:
    """Each top-level section and then those within it, with the headers under which they stand."""
    headers: dict[type[BaseModel], list[str]] = {}
    for section, header in _sections(root, ""):
        headers.setdefault(section, []).append(f"`{header}`")
    families = groupby(headers.items(), key=lambda entry: entry[1][0].strip("`[]").partition(".")[0])
    return [list(family) for _, family in families]


def _inner_rows(headers: dict[type[BaseModel], list[str]]) -> Iterator[str]:
    """The keys of each inner section, under a bold row. A section that others extend comes before them."""
    for section in dict.fromkeys(each for one in headers for each in (one.__base__, one) if each in headers):
        first, *others = headers[section]
        note, rows = f"Also {', '.join(others)}." if others else "", _rows(section)
        if (base := section.__base__) in headers:
            note = f"The keys of {headers[base][0]}, and:"
            rows = [row for row in rows if row not in _rows(base)]
        yield from (f"| **{first}** | | {note} |", *rows)


def _sections(section: type[BaseModel], prefix: str) -> Iterator[tuple[type[BaseModel], str]]:
    """Each section below this one, with its TOML header."""
    for key, field in section.model_fields.items():
        for kind in branches(field.annotation):
            for inner in filter(is_section, (kind, *element_types(kind))):
                path = f"{prefix}{key}.{ANY_NAME}" if is_mapping(kind) else f"{prefix}{key}"
                is_list = inner is not kind and not is_mapping(kind)
                yield inner, f"[[{path}]]" if is_list else f"[{path}]"
                yield from _sections(inner, f"{path}.")


def _rows(section: type[BaseModel]) -> list[str]:
    return [
        f"| `{key}` | {_default(field)} | {_meaning(key, field)} |"
        for key, field in section.model_fields.items()
        if field.description or not _holds_sections(field)
    ]


def _holds_sections(field: FieldInfo) -> bool:
    return any(
        is_section(inner) for kind in branches(field.annotation) for inner in (kind, *element_types(kind))
    )


def _default(field: FieldInfo) -> str:
    if field.is_required():
        return "required"
    value = field.get_default(call_default_factory=True, validated_data={})
    return "" if value in (None, (), {}) or isinstance(value, BaseModel) else f"`{toml_value(value)}`"


def _meaning(key: str, field: FieldInfo) -> str:
    if not field.description:
        raise ValueError(f"The setting {key} has no docstring.")
    text = " ".join(field.description.split()).replace("|", "\\|")
    kinds = branches(field.annotation)
    choices = [
        f"`{toml_value(choice)}`"
        for kind in kinds
        if get_origin(kind) is Literal
        for choice in get_args(kind)
    ]
    if len(choices) > 1:
        text += f" One of {', '.join(choices)}."
    limits = [
        f"{word} {bound:,.10g}"
        for name, word in _BOUNDS.items()
        for rule in field.metadata
        if (bound := getattr(rule, name, None)) is not None
    ]
    return f"{text} {', '.join(limits).capitalize()}." if limits else text


if __name__ == "__main__":
    sys.stdout.buffer.write(reference().encode())
