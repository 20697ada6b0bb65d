"""Departments, their roles and their shifts."""

from collections import Counter
from difflib import get_close_matches
from typing import Annotated, Self

from pydantic import AfterValidator, Field, model_validator

from schemas.settings.base import Section
from schemas.settings.own_standards import OwnStandard
from schemas.settings.rules import RulesSettings
from schemas.settings.shifts import ShiftSettings

MAIN_ROLES = {"housekeeping": "room_attendant", "front_office": "receptionist", "engineering": "technician"}
RATIO_ROLES = ("supervisor", "public_area_attendant", "linen_attendant")
STANDARD_ROLES = (*MAIN_ROLES.values(), *RATIO_ROLES)


def _letters(name: str) -> str:
    return "".join(filter(str.isalnum, name.casefold()))


def _department_name(name: str) -> str:
    """Checks the spelling of a department's name.

    A near miss would be a new department with no standard, and its settings would reach nobody.
    """
    if name in MAIN_ROLES:
        return name
    planned = {_letters(each): each for each in MAIN_ROLES}
    close = get_close_matches(_letters(name), planned, 1, 0.88)
    is_annex = close and _letters(name) != close[0] and name.startswith(f"{planned[close[0]]}_")
    if close and not is_annex:
        raise ValueError(f"unknown department. Did you mean {planned[close[0]]}?")
    return name


def _role_name(name: str) -> str:
    """Checks the spelling of a role's name.

    Files are read without case or spaces, so another spelling would take the role's people from it.
    """
    for role in STANDARD_ROLES:
        if name != role and _letters(name) == _letters(role):
            raise ValueError(f"write this role as {role}")
    return name


DepartmentName = Annotated[str, AfterValidator(_department_name)]
RoleName = Annotated[str, AfterValidator(_role_name)]


class RoleSettings(Section):
    titles: tuple[str, ...] = ()
    """The hotel's own job titles for this role."""
    rules: RulesSettings = RulesSettings()
    """Rules for the role, over the department's."""


class DepartmentSettings(Section):
    titles: tuple[str, ...] = ()
    """The hotel's own names for this department."""
    roles: dict[RoleName, RoleSettings] = Field(default_factory=dict)
    """Further roles, and the settings of any role."""
    shifts: tuple[ShiftSettings, ...] | None = Field(default=None, min_length=1)
    """Listed shifts replace the department's defaults."""
    rules: RulesSettings = RulesSettings()
    """Rules for the department, over the hotel's."""
    relieve_every_break: bool = False
    """A lone worker's post may never be left, so a [break that nobody relieves](rules.md#breaks) is a
    shortage, and is covered at any cost."""
    standards: tuple[OwnStandard, ...] = ()

    @model_validator(mode="after")
    def _shift_names_differ(self) -> Self:
        names = Counter(name for shift in self.shifts or () for name in shift.spans())
        if repeated := [name for name, count in names.items() if count > 1]:
            raise ValueError(f"two shifts are named {repeated[0]!r}; give each its own name")
        return self
