"""Departments, their roles and their shifts."""

from pydantic import Field

from schemas.settings.base import Clock, Section
from schemas.settings.rules import RulesSettings

MAIN_ROLES = {"housekeeping": "room_attendant", "front_office": "receptionist", "engineering": "technician"}


class ShiftSettings(Section):
    name: str
    start: Clock
    end: Clock


class RoleSettings(Section):
    titles: tuple[str, ...] = ()
    """The hotel's own job titles for this role."""
    rules: RulesSettings = RulesSettings()


class DepartmentSettings(Section):
    titles: tuple[str, ...] = ()
    """The hotel's own names for this department."""
    roles: dict[str, RoleSettings] = Field(default_factory=dict)
    shifts: tuple[ShiftSettings, ...] | None = None
    """Listed shifts replace the department's defaults."""
    rules: RulesSettings = RulesSettings()
