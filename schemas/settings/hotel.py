"""One hotel's settings: the portfolio's, overlaid with those under `[hotels.<id>]`."""

import json
from collections.abc import Iterable
from datetime import date
from typing import Annotated, Any, Literal, Self

from pydantic import (
    AfterValidator,
    Field,
    ModelWrapValidatorHandler,
    PrivateAttr,
    ValidationError,
    model_validator,
)

from schemas.law.presets import over_preset, preset_name
from schemas.settings.base import Currency, Section, TimeZone
from schemas.settings.comfort import ComfortSettings
from schemas.settings.default_law import default_law
from schemas.settings.departments import DepartmentName, DepartmentSettings
from schemas.settings.differences import changed_keys
from schemas.settings.files import FilesSettings
from schemas.settings.forecast import ForecastSettings
from schemas.settings.goals import GoalsSettings
from schemas.settings.holidays import HolidaysSettings, check_region, country_of
from schemas.settings.pay import PaySettings
from schemas.settings.pools import Agencies
from schemas.settings.replanning import ReplanningSettings
from schemas.settings.rules import RulesSettings
from schemas.settings.shifts import Weekday
from schemas.settings.sizing import SizingSettings
from schemas.settings.sources import HotelSources
from schemas.settings.standards import StandardsSettings


def _law_of_place(values: dict[str, Any]) -> str | None:
    try:
        holidays = HolidaysSettings.model_validate(values.get("holidays", {}))
    except ValidationError:  # it is refused under its own key
        return None
    return default_law(str(values.get("timezone")).strip(), holidays)


class HotelSettings(Section):
    rooms: int = Field(gt=0, le=100_000)
    """Rooms that can be sold."""
    timezone: TimeZone
    """An IANA name such as `Europe/Lisbon`."""
    name: str | None = None
    """Shown beside the hotel's id."""
    titles: tuple[str, ...] = ()
    """What a file's hotel column calls this hotel, if that is neither its id nor its name."""
    former_ids: tuple[str, ...] | None = None
    """The ids that the hotel had before it was renamed, whose postings are its own. Unset, it is any hotel
    with the same staff that left the settings as this one came, with a warning."""
    currency: Currency = "EUR"
    """The currency of the hotel's pay rates."""
    law: Annotated[str, AfterValidator(preset_name)] | None = None
    """A [preset](laws.md) of rules and pay, such as `"DE"`. Your own keys override it. Unset, it is the
    preset of the hotel's country and region. With `"none"`, no preset applies."""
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
    # Left out of every dump, such as the warehouse's, since an address may hold a secret.
    sources: HotelSources = Field(default=(), exclude=True, repr=False)
    files: FilesSettings = FilesSettings()
    forecast: ForecastSettings = ForecastSettings()
    standards: StandardsSettings = StandardsSettings()
    rules: RulesSettings = RulesSettings()
    under_age: dict[Annotated[int, Field(ge=1, le=120)], RulesSettings] = Field(default_factory=dict)
    """Rules for people below an age, by the staff file's `birth_date`, as `[under_age.18]`. Where another
    rule is stricter, that one holds."""
    on_school_days: dict[Annotated[int, Field(ge=1, le=120)], RulesSettings] = Field(default_factory=dict)
    """Further such rules for Monday to Friday, outside public holidays and `holidays.school`, as
    `[on_school_days.16]`. A weekly limit binds each week that has a school day."""
    holidays: HolidaysSettings = HolidaysSettings()
    goals: GoalsSettings = GoalsSettings()
    pay: PaySettings = PaySettings()
    sizing: SizingSettings = SizingSettings()
    comfort: ComfortSettings = ComfortSettings()
    replanning: ReplanningSettings = ReplanningSettings()
    agencies: Agencies = ()
    departments: dict[DepartmentName, DepartmentSettings] = Field(default_factory=dict)

    _real_standards: StandardsSettings | None = PrivateAttr(default=None)
    _scenario_changes: tuple[str, ...] = PrivateAttr(default=())

    def as_scenario_of(self, real: "HotelSettings", pool_changes: Iterable[str]) -> Self:
        """These settings, remembering the standards under which the hotel's past was worked."""
        scenario = self.model_copy()
        scenario._real_standards = real.standards
        scenario._scenario_changes = (
            *changed_keys(real.model_dump(mode="json"), self.model_dump(mode="json")),
            *pool_changes,
        )
        return scenario

    @property
    def scenario_changes(self) -> tuple[str, ...]:
        """What a scenario has changed in these settings."""
        return self._scenario_changes

    def as_stored(self) -> str:
        """JSON. A run's dates have columns of their own, so one text serves night after night."""
        text = self.model_dump_json(exclude={"as_of", "days"}, by_alias=True)
        if not self._scenario_changes:
            return text
        return json.dumps({**json.loads(text), "scenario_changes": self._scenario_changes})

    def with_real_standards(self) -> Self:
        return self.model_copy(update={"standards": self._real_standards or self.standards})

    @model_validator(mode="wrap")
    @classmethod
    def _start_from_the_law(cls, values: Any, validate: ModelWrapValidatorHandler[Self]) -> Self:
        if not isinstance(values, dict):
            return validate(values)
        hotel = validate(over_preset(values if "law" in values else {**values, "law": _law_of_place(values)}))
        if "law" not in values:
            hotel.model_fields_set.discard("law")
        return hotel

    @property
    def names_its_law(self) -> bool:
        return "law" in self.model_fields_set

    @model_validator(mode="after")
    def _region_is_in_the_country(self) -> Self:
        check_region(self.holidays.region, self.holiday_country)
        return self

    @property
    def holiday_country(self) -> str | None:
        return self.holidays.country or country_of(self.timezone, self.law)

    @model_validator(mode="after")
    def _read_the_drivers(self) -> Self:
        standards = (each for department in self.departments.values() for each in department.standards)
        if columns := [each.column for each in standards if each.column]:
            occupancy = self.files.occupancy.with_drivers(columns)
            # The model is frozen.
            vars(self)["files"] = self.files.model_copy(update={"occupancy": occupancy})
        return self
