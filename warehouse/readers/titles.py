"""The hotel's own names for departments, roles and shifts."""

import unicodedata
from collections.abc import Iterable

import polars as pl

from schemas.settings.departments import MAIN_ROLES
from schemas.settings.hotel import HotelSettings
from warehouse.readers.rows import spread
from warehouse.readers.words import fold, slug


class Titles:
    """A title that the settings do not map becomes a name of its own, the same in every file."""

    def __init__(self, hotel: HotelSettings) -> None:
        self.declared = {*MAIN_ROLES, *hotel.departments}
        self._departments = {fold(name): name for name in (*MAIN_ROLES, *hotel.departments)}
        self._roles = {(name, fold(role)): role for name, role in MAIN_ROLES.items()}
        self._shifts: dict[tuple[str | None, str], str] = {}
        for name, department in hotel.departments.items():
            self._departments |= {fold(title): name for title in department.titles}
            for role, settings in department.roles.items():
                self._roles |= {(name, fold(title)): role for title in (role, *settings.titles)}
            for shift in department.shifts or ():
                self._shifts |= {(name, fold(title)): title for title in (shift.name, *shift.spans())}

    def department(self, title: str) -> str:
        return self._departments.setdefault(fold(title), slug(title) or title)

    def role(self, department: str, title: str) -> str:
        return self._roles.setdefault((department, fold(title)), slug(title) or title)

    def known_role(self, department: str, title: str) -> str | None:
        return self._roles.get((department, fold(title)))

    def shift(self, department: str | None, title: str) -> str:
        # The default shifts have lower-case names.
        return self._shifts.get((department, fold(title)), unicodedata.normalize("NFKC", title).lower())

    def departments(self, titles: pl.Series) -> pl.Series:
        distinct: Iterable[str] = titles.drop_nulls().unique(maintain_order=True)
        return spread(titles, {title: self.department(title) for title in distinct}, pl.String)

    def roles(self, departments: pl.Series, titles: pl.Series) -> pl.Series:
        pairs = zip(departments, titles, strict=True)
        return pl.Series([title and self.role(name or "", title) for name, title in pairs], dtype=pl.String)

    def shifts(self, departments: pl.Series, titles: pl.Series) -> pl.Series:
        pairs = zip(departments, titles, strict=True)
        return pl.Series([title and self.shift(name, title) for name, title in pairs], dtype=pl.String)
