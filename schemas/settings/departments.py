"""Departments, their roles and their shifts."""

from collections import Counter
from typing import Self

from pydantic import Field, model_validator

from schemas.settings.base import Section
from schemas.settings.rules import RulesSettings
from schemas.settings.shifts import ShiftSettings

MAIN_ROLES = {"housekeeping": "room_attendant", "front_office": "receptionist", "engineering": "technician"}


class RoleSettings(Section):
    titles: tuple[str, ...] = ()
    """The hotel's own job titles for this role."""
    rules: RulesSettings = RulesSettings()
    """Rules for the role, over the department's."""


class DepartmentSettings(Section):
    titles: tuple[str, ...] = ()
    """The hotel's own names for this department."""
    roles: dict[str, RoleSettings] = Field(default_factory=dict)
    """Further roles, and the settings of any role."""
    shifts: tuple[ShiftSettings, ...] | None = Field(default=None, min_length=1)
    """Listed shifts replace the department's defaults."""
    rules: RulesSettings = RulesSettings()
    """Rules for the department, over the hotel's."""

    @model_validator(mode="after")
    def _shift_names_differ(self) -> Self:
        names = Counter(name for shift in self.shifts or () for name in shift.spans())
        if repeated := [name for name, count in names.items() if count > 1]:
            raise ValueError(f"two shifts are named {repeated[0]!r}; give each its own name")
        return self
