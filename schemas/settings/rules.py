"""Rostering rules. An unset rule comes from the level above, and `false` switches one off."""

import difflib
import re
from typing import Annotated, Literal

from pydantic import Field, PlainSerializer, PlainValidator, ValidationError, field_validator

from schemas.settings import rule_values as read
from schemas.settings import working_time
from schemas.settings.barred_dates import BarredDates, barred_dates
from schemas.settings.base import Section
from schemas.settings.working_time import MeanHours, RequiredBreak, WeeklyRest

Off = Literal[False]
_AS_IT_IS = PlainSerializer(lambda value: value)
Switch = Annotated[bool | None, PlainValidator(read.switch)]
Count = Annotated[int | Off | None, PlainValidator(read.number(whole=True))]
WeekDays = Annotated[int | Off | None, PlainValidator(read.number(whole=True, most=7))]
Amount = Annotated[float | Off | None, PlainValidator(read.number())]
WeekHours = Annotated[float | Off | None, PlainValidator(read.number(most=168))]
DayHours = Annotated[float | Off | None, PlainValidator(read.number(most=24))]
TimeOfDay = Annotated[str | Off | None, PlainValidator(read.clock)]
Shifts = Annotated[tuple[str, ...] | Off | None, PlainValidator(read.shifts), _AS_IT_IS]
Pairs = Annotated[tuple[tuple[str, str], ...] | Off | None, PlainValidator(read.pairs), _AS_IT_IS]
Caps = Annotated[dict[str, int] | Off | None, PlainValidator(read.caps)]
_AS_WRITTEN = PlainSerializer(working_time.as_written)
Rest = Annotated[WeeklyRest | Off | None, PlainValidator(working_time.weekly_rest), _AS_WRITTEN]
Mean = Annotated[
    MeanHours | Off | None, PlainValidator(working_time.mean_hours(of_night_workers=False)), _AS_WRITTEN
]
NightMean = Annotated[
    MeanHours | Off | None, PlainValidator(working_time.mean_hours(of_night_workers=True)), _AS_WRITTEN
]
Breaks = Annotated[
    tuple[RequiredBreak, ...] | Off | None, PlainValidator(working_time.required_breaks), _AS_WRITTEN
]
Dates = Annotated[BarredDates | Off | None, PlainValidator(barred_dates), _AS_WRITTEN]
YearSundays = Annotated[int | Off | None, PlainValidator(read.number(whole=True, most=52))]
MonthSundays = Annotated[int | Off | None, PlainValidator(read.number(whole=True, most=4))]
Weight = Annotated[float | Literal["hard"], PlainValidator(read.weight)]

# For `latest_end`: a shift that starts before DAY_BEGINS is the night of the day before, and a limit up to
# LATEST_MORNING_END means the next morning.
DAY_BEGINS, LATEST_MORNING_END = "03:00", "08:00"
ALWAYS_HARD = (
    "one_shift_type",
    "max_people_per_day",
    "max_exertion_gap",
    "on_call_breaks",
    "max_overtime_hours_per_year",
)
FAIRNESS = ("fair_hours", "fair_nights", "fair_weekends", "fair_exertion")  # always weighted


class RulesSettings(Section):
    min_rest_hours: WeekHours = None
    """Hours from the end of a shift to the start of the next. 11 unless set."""
    earliest_start: TimeOfDay = None
    """No shift starts earlier in the day than this."""
    latest_end: TimeOfDay = None
    """No shift ends later than this, overtime included. A time up to 08:00 is that of the next morning."""
    max_hours_per_day: DayHours = None
    """Most paid hours of work in one day's shift, overtime included."""
    max_spread_hours: DayHours = None
    """Most hours from the start to the end of a split shift, or of one with over an hour of unpaid breaks.
    Unless set, 13 or that of the longest listed."""
    barred_dates: Dates = None
    """Days of every year that no shift may touch, as `["05-01", "12-24 from 14:00", "easter"]`."""
    min_weekly_rest_hours: Rest = None
    """Unbroken hours of rest in each week. With `{ hours = 35, weeks = 2 }`, one rest of twice the hours,
    or of `joined_hours`, does for its week and the next. `plus_hours` adds a daily rest to it.
    `{ days = 2 }` is whole calendar days in a row."""
    required_breaks: Breaks = None
    """The day's breaks in all, by the hours worked, as `[{ after_hours = 6, minutes = 30 }]`. With
    `from_hours` in place of `after_hours`, a day of exactly those hours needs the break too. Further keys say
    [in what pieces, and when](rules.md#breaks)."""
    on_call_breaks: Shifts = None
    """Shifts on which the required break is paid and taken on call, as `["nights"]`. On any other, the
    person leaves their post."""
    forbidden_successions: Pairs = None
    """Pairs of shifts that may not be worked on one day and the next, as `[["night", "morning"]]`."""
    forward_rotation: Switch = None
    """From one day to the next, shifts stay or move later: morning, afternoon, night."""
    max_days_in_a_row: Count = None
    """Most days worked in a row. 6 unless set."""
    min_days_in_a_row: Count = None
    """Least days worked in a row."""
    max_nights_in_a_row: Count = None
    """Most night shifts in a row."""
    min_nights_in_a_row: Count = None
    """Least night shifts in a row."""
    max_days_off_in_a_row: Count = None
    """Most days off in a row. A day of leave or unavailability starts the count afresh."""
    min_days_off_in_a_row: Count = None
    """Least days off in a row."""
    days_off_together: Switch = None
    """No day off stands alone between two working days."""
    min_days_between_days_off: Count = None
    """Spreads days off apart: with 2, at most one day in any three is off. Absences are left out."""
    max_weekends_in_plan: Count = None
    """Most weekends in the planned days with a shift that starts on Saturday or Sunday."""
    alternate_weekends: Switch = None
    """No two weekends in a row are worked."""
    max_days_per_week: WeekDays = None
    """Most days of work or leave in a week. 5 unless set, or unless another rule asks for more."""
    min_days_per_week: WeekDays = None
    """Least days of work or leave in a week."""
    days_per_week: WeekDays = None
    """Exactly this many days of work or leave in a week. A post works them all or is left out."""
    max_hours_per_week: WeekHours = None
    """Most paid hours in a week, leave included. Unless set, 48 or the contract's hours if they are more."""
    min_hours_per_week: WeekHours = None
    """Least paid hours in a week, leave included."""
    hours_per_week: WeekHours = None
    """Exactly this many paid hours in a week, leave included."""
    max_mean_hours_per_week: Mean = None
    """Most hours a week on average over any weeks in a row, as `{ hours = 48, weeks = 17 }`."""
    max_night_worker_hours: NightMean = None
    """The same, for weeks with `nights_per_week` night shifts on average (1 unless set), as
    `{ hours = 48, weeks = 4, nights_per_week = 1 }`. It may say [what a night is](rules.md#night-workers),
    and bar overtime."""
    max_overtime_hours_per_year: Amount = None
    """Most hours of overtime in a calendar year."""
    min_free_sundays_per_year: YearSundays = None
    """Least Sundays with no work in a calendar year. They are spread over the year."""
    min_free_sundays_per_month: MonthSundays = None
    """Least Sundays with no work in a calendar month."""
    max_days_in_plan: Count = None
    """Most days of work or leave in the planned days."""
    min_days_in_plan: Count = None
    """Least days of work or leave in the planned days."""
    days_in_plan: Count = None
    """Exactly this many days of work or leave in the planned days."""
    max_hours_in_plan: Amount = None
    """Most paid hours in the planned days, leave included."""
    min_hours_in_plan: Amount = None
    """Least paid hours in the planned days, leave included."""
    hours_in_plan: Amount = None
    """Exactly this many paid hours in the planned days, leave included."""
    max_shifts_per_week: Caps = None
    """Most times that each named shift is worked in a week, as `{ nights = 2 }`."""
    max_shifts_in_plan: Caps = None
    """Most times that each named shift is worked in the planned days, as `{ nights = 4 }`."""
    barred_shifts: Shifts = None
    """Shifts that may not be worked, as `["nights"]`."""
    only_shifts: Shifts = None
    """The only shifts that may be worked."""
    one_shift_type: Switch = None
    """All of a person's shifts are the same one, with or without overtime. The plan chooses which."""
    nights_at_most_mornings: Switch = None
    """No more nights than mornings in the planned days."""
    nights_at_most_afternoons: Switch = None
    """No more nights than afternoons in the planned days."""
    max_people_per_day: Count = None
    """Most people who start a shift on any day, among those of a department who have this same limit."""
    fair_hours: Switch = None
    """Share a role's hours in proportion to contract hours, less leave. On unless set."""
    fair_nights: Switch = None
    """Share a role's nights evenly among those who may work them."""
    fair_weekends: Switch = None
    """Share a role's weekends evenly."""
    fair_exertion: Switch = None
    """Keep each person's summed exertion (Borg RPE a shift) near the mean of their role."""
    max_exertion_gap: Amount = None
    """Most that a person's summed exertion may differ from the mean of their role."""
    weights: dict[str, Weight] = Field(default_factory=dict)
    """A rule named here may be broken, at this weight for each breach. `"hard"` undoes a weight above."""

    @field_validator("weights")
    @classmethod
    def _name_rules(cls, weights: dict[str, Weight]) -> dict[str, Weight]:
        for name, weight in weights.items():
            if name not in RULE_NAMES:
                nearest = difflib.get_close_matches(name, RULE_NAMES, n=1, cutoff=0)[0]
                raise ValueError(f"there is no rule {name!r}; did you mean {nearest!r}?")
            if name in ALWAYS_HARD and weight != "hard":
                raise ValueError(f"{name} is always hard, and takes no weight")
            if name in FAIRNESS and weight == "hard":
                raise ValueError(f"{name} cannot be hard; give it a number")
        return weights


RULE_NAMES = tuple(name for name in RulesSettings.model_fields if name != "weights")


def read_rule_cell(name: str, text: str) -> RulesSettings:
    """A staff cell such as `6`, `off`, `nights; late` or `6 weight 10`. Raises ValueError with the cause."""
    fields: dict[str, object] = {name: text}
    if tail := re.fullmatch(r"(.*?)[\s,;]+(?:weight[\s=:]+(\S+)|hard)", text.strip(), re.IGNORECASE):
        fields = {name: tail[1], "weights": {name: tail[2] or "hard"}}
    try:
        return RulesSettings.model_validate(fields)
    except ValidationError as error:
        raise ValueError(error.errors()[0]["msg"].removeprefix("Value error, ")) from None
