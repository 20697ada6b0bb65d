"""Departments that nothing defines, and roles in the settings that nobody has."""

from collections.abc import Mapping, Sequence, Set
from difflib import get_close_matches

import polars as pl

from schemas.errors import DataIssue
from schemas.settings.departments import STANDARD_ROLES
from schemas.settings.hotel import HotelSettings
from schemas.wording import listed
from warehouse.readers.names.titles import Titles
from warehouse.readers.words import fold, toml_list, toml_table

# No standard covers any of their work, so carrying their people unchanged guesses nothing.
_OTHER_DEPARTMENTS = {
    fold(name)
    for names in (
        ("f&b", "food & beverage", "food and beverage", "kitchen", "restaurant", "bar", "breakfast"),
        ("banquets", "banqueting", "catering", "room service", "stewarding", "events"),
        ("spa", "wellness", "leisure", "fitness", "golf", "retail", "security"),
        ("sales", "marketing", "sales & marketing", "sales and marketing", "revenue"),
        ("finance", "accounting", "accounts", "purchasing", "hr", "human resources", "it"),
        ("admin", "administration", "management"),
    )
    for name in names
}
# These only shape the advice: whether their people do the planned work is for the hotel to say.
_USUAL_TITLES = {
    "housekeeping": ("hk", "hsk", "hskp", "cleaning", "laundry", "linen", "public areas"),
    "front_office": ("fo", "reception", "front desk", "guest services", "night audit", "concierge"),
    "engineering": ("eng", "maintenance", "facilities", "technical services", "repairs"),
}


def unknown_departments(
    tables: Mapping[str, pl.DataFrame], titles: Titles, hotel_id: str, hotel: HotelSettings
) -> list[DataIssue]:
    issues = []
    known = set(titles.declared)
    if "demand" in tables:
        firsts = (
            tables["demand"].drop_nulls("department").unique("department", keep="first", maintain_order=True)
        )
        for name, file, row in firsts.select("department", "file", "row").rows():
            if name not in titles.declared and (meant := _likeliest(name, titles.declared, 0.8)):
                problem = f"This is planned as a department of its own, not as {meant}."
                issues.append(
                    DataIssue(
                        "warning",
                        problem,
                        "If that is wrong, correct it or map its title.",
                        file,
                        row,
                        "department",
                        name,
                    )
                )
            known.add(name)
    for kind in (kind for kind in ("staff", "work_orders", "hours", "budget") if kind in tables):
        names = tables[kind]["department"].drop_nulls().unique()
        # In a work order, `Kitchen` is likelier to be where the job is than who does it.
        carried = {name for name in names if kind != "work_orders" and fold(name) in _OTHER_DEPARTMENTS}
        unknown = tables[kind].filter(~pl.col("department").is_in(known | carried))
        for (name,), rows in list(unknown.group_by("department", maintain_order=True))[:50]:
            spellings = rows["department_title"].unique(maintain_order=True).to_list()
            advice = _advice(name, spellings, known, hotel_id, hotel)
            places = f"{'row' if rows.height == 1 else 'rows'} {listed(rows['row'], 8)}"
            problem = (
                f"Unknown department {listed(map(repr, spellings))} in {places}. "
                f"Known: {', '.join(sorted(known))}."
            )
            issues.append(
                DataIssue(
                    "error", problem, advice, rows["file"][0], rows["row"][0], "department", spellings[0]
                )
            )
    return issues


def misspelt_roles(tables: Mapping[str, pl.DataFrame], hotel: HotelSettings) -> list[DataIssue]:
    """Only a near miss is told, since the portfolio's settings may well name another hotel's role."""
    held = {
        *STANDARD_ROLES,
        *(
            role
            for table in tables.values()
            if "role" in table
            for role in table["role"].drop_nulls().unique()
        ),
    }
    named = [("pay.hourly_rates", role) for role in hotel.pay.hourly_rates]
    named += [
        (f"departments.{name}.roles", role) for name, each in hotel.departments.items() for role in each.roles
    ]
    spellings = {fold(role): role for role in sorted(held)}
    return [
        DataIssue(
            "warning",
            f"The setting {key} names the role {role!r}, which is nobody's role here.",
            f"Did you mean {spellings[close[0]]}?",
        )
        for key, role in named
        if role not in held and (close := get_close_matches(fold(role), spellings, 1, 0.85))
    ]


def _likeliest(name: str, known: Set[str], cutoff: float) -> str | None:
    meanings = {fold(title): each for each, titles in _USUAL_TITLES.items() for title in titles}
    meanings |= {fold(each): each for each in sorted(known)}
    close = get_close_matches(fold(name), meanings, 1, cutoff)
    return meanings[close[0]] if close else None


def _advice(name: str, spellings: Sequence[str], known: Set[str], hotel_id: str, hotel: HotelSettings) -> str:
    meant = _likeliest(name, known, 0.7)
    line = f"titles = {toml_list(spellings)}"
    block = f"{toml_table('departments', meant or name)}\n{line}"
    if meant in hotel.departments and (own := hotel.departments[meant].titles):
        # A hotel's own list replaces the portfolio's, so only its own table is sure to count.
        table = toml_table("hotels", hotel_id, "departments", meant)
        block = f"{table}\ntitles = {toml_list([*own, *spellings])}"
    mapping = (
        f"If it is {meant}, map it:\n{block}"
        if meant
        else f"If it is one of those, add {line} to that department's settings."
    )
    return (
        f"{mapping}\nIf it is another, declare it, and its people are carried unchanged:\n"
        f"{toml_table('departments', name)}\n{line}"
    )
