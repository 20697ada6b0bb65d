"""The hotel's own names for departments, roles and shifts."""

import unicodedata
from collections.abc import Iterable

import polars as pl

from schemas.settings.departments import MAIN_ROLES
from schemas.settings.hotel import HotelSettings
from warehouse.readers.tables.rows import spread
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
            self._roles |= {(name, fold(each.role)): each.role for each in department.standards}
            for role, settings in department.roles.items():
                self._roles |= {(name, fold(title)): role for title in (role, *settings.titles)}
            for shift in department.shifts or ():
                self._shifts |= {(name, fold(title)): title for title in (shift.name, *shift.spans())}

    def known(self) -> list[list[str]]:
        """Every name so far, those learned from files too. A file taken from the cache teaches them again."""
        return [[*pair] for pair in self._departments.items()] + [
            [*key, role] for key, role in self._roles.items()
        ]

    def learn(self, known: Iterable[list[str]]) -> None:
        for *key, name in known:
            if len(key) == 1:
                self._departments.setdefault(key[0], name)
            else:
                self._roles.setdefault((key[0], key[1]), name)

    def department(self, title: str) -> str:
        return self._departments.setdefault(fold(title), slug(title) or title)

    def role(self, department: str, title: str) -> str:
        return self._roles.setdefault((department, fold(title)), slug(title) or title)

    def other_role(self, department: str, title: str) -> str:
        """A role of the department, or another's as `housekeeping.room_attendant`."""
        owner, role = self._owner(department, title)
        return self.role(owner, role) if owner == department else f"{owner}.{self.role(owner, role)}"

    def known_role(self, department: str, title: str) -> str | None:
        owner, own_title = self._owner(department, title)
        role = self._roles.get((owner, fold(own_title)))
        return role if owner == department or role is None else f"{owner}.{role}"

    def _owner(self, department: str, title: str) -> tuple[str, str]:
        """The full stop of `Asst. Manager` follows no department."""
        prefix, _, role = title.partition(".")
        owner = self._departments.get(fold(prefix)) if role.strip() else None
        return (owner, role) if owner else (department, title)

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
