"""One hotel's settings: the portfolio's, overlaid with those under `[hotels.<id>]`."""

from datetime import date
from typing import Literal

from pydantic import Field

from schemas.settings.base import Currency, Section, TimeZone
from schemas.settings.departments import DepartmentName, DepartmentSettings
from schemas.settings.files import FilesSettings
from schemas.settings.forecast import ForecastSettings
from schemas.settings.goals import GoalsSettings
from schemas.settings.pay import PaySettings
from schemas.settings.replanning import ReplanningSettings
from schemas.settings.rules import RulesSettings
from schemas.settings.shifts import Weekday
from schemas.settings.sizing import SizingSettings
from schemas.settings.standards import StandardsSettings


class HotelSettings(Section):
    rooms: int = Field(gt=0, le=100_000)
    """Rooms that can be sold."""
    timezone: TimeZone
    """An IANA name such as `Europe/Lisbon`."""
    name: str | None = None
    """Shown beside the hotel's id."""
    currency: Currency = "EUR"
    """The currency of the hotel's pay rates."""
    synthetic: bool = False
    """Label the hotel's figures as coming from made-up data."""
    as_of: date | None = None
    """The last day that is known. Unset, it is the hotel's last finished day."""
    days: int = Field(default=14, ge=1, le=366)
    """Days to plan."""
    week_starts_on: Weekday = "monday"
    """The first day of the week, for contract hours and weekly limits."""
    slot_minutes: Literal[15, 30, 60] = 60
    """The length of a row of demand."""
    repeating: bool = False
    """The planned days wrap round: the first follows the last."""
    files: FilesSettings = FilesSettings()
    forecast: ForecastSettings = ForecastSettings()
    standards: StandardsSettings = StandardsSettings()
    rules: RulesSettings = RulesSettings()
    goals: GoalsSettings = GoalsSettings()
    pay: PaySettings = PaySettings()
    sizing: SizingSettings = SizingSettings()
    replanning: ReplanningSettings = ReplanningSettings()
    departments: dict[DepartmentName, DepartmentSettings] = Field(default_factory=dict)
