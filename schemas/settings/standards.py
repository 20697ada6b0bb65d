"""Labour standards: the work that rooms and guests bring."""

from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, Field, ModelWrapValidatorHandler, model_validator

from schemas.settings.base import Clock, Section

Minutes = Annotated[float, Field(ge=0, le=1440)]


def _has_weight(profile: tuple[float, ...]) -> tuple[float, ...]:
    if len(profile) != 24 or min(profile) < 0 or sum(profile) <= 0:
        raise ValueError("give 24 weights, one for each hour from midnight, none negative and not all zero")
    return profile


HourProfile = Annotated[tuple[float, ...], AfterValidator(_has_weight)]

# Whole per cents, rounded from a chart of one hotel's desk entries in Qiu (2018).
_CHECK_INS = (7, 3, 2, 1, 0, 0, 1, 1, 2, 2, 2, 3, 3, 6, 9, 8, 7, 7, 6, 5, 4, 5, 9, 7)
_CHECK_OUTS = (1, 1, 1, 1, 1, 1, 2, 3, 5, 10, 8, 12, 8, 13, 10, 6, 6, 4, 1, 1, 1, 1, 2, 1)


class ServiceHours(Section):
    service_start: Clock
    service_end: Clock

    @model_validator(mode="after")
    def _starts_before_it_ends(self) -> Self:
        if self.service_start >= self.service_end:
            raise ValueError("service_start must be before service_end")
        return self


class HousekeepingStandards(ServiceHours):
    service_start: Clock = "08:00"
    """When routine work may begin. Unset, a day shift that the hotel often works can make it earlier."""
    service_end: Clock = "16:30"
    """When it must be finished. Unset, such a shift can make it later."""
    check_out_minutes: Minutes = 31.5
    """Minutes in the room to clean it after a departure."""
    stay_over_minutes: Minutes = 20.5
    """Minutes in the room to service a stay-over."""
    declined_share: float = Field(default=0.07, ge=0, le=1)
    """The share of stay-overs that decline service."""
    between_rooms: float = Field(default=0.25, ge=0, le=5)
    """Time for trolleys, walking and briefings, as a share of the time in rooms."""
    check_out_time: Clock = "11:00"
    """The last departing room is free by this time."""
    check_in_time: Clock = "15:00"
    """Check-out rooms must be clean by this time."""
    attendants_per_supervisor: float = Field(default=12, ge=0)
    """Hours of room cleaning for each hour of supervision. 0 for no supervision."""
    public_area_minutes: Minutes = 2
    """Minutes a day in public areas, for each room that the hotel has."""
    linen_minutes: Minutes = 2
    """Minutes of linen handling for each room cleaned."""

    @model_validator(mode="after")
    def _leaves_time_to_clean(self) -> Self:
        if max(self.check_out_time, self.service_start) >= self.check_in_time:
            raise ValueError("check_out_time and service_start must be before check_in_time")
        return self


class FrontOfficeStandards(Section):
    check_in_minutes: Minutes = 5
    """Minutes at the desk for an arriving room."""
    check_out_minutes: Minutes = 3
    """Minutes at the desk for a departing room."""
    wait_minutes: Minutes = 5
    """The longest wait that counts as served in time."""
    served_in_time: float = Field(default=0.8, ge=0, le=0.999)
    """The share of guests who must be served in time."""
    other_duties_minutes: Minutes = 5
    """Minutes of calls, requests and paperwork for each occupied room, from 07:00 to 23:00."""
    min_on_duty: int = Field(default=1, ge=0, le=100)
    """People at the desk at all times, however quiet."""
    check_in_profile: HourProfile = _CHECK_INS
    """The weight of each hour from midnight in a day's check-ins."""
    check_out_profile: HourProfile = _CHECK_OUTS
    """The weight of each hour from midnight in a day's check-outs."""


class CoverHours(Section):
    start: Clock
    """When the cover begins each day."""
    end: Clock
    """When it ends. At or before `start` is on the next day."""
    people: int = Field(default=1, ge=1, le=100)
    """Technicians on duty."""


class EngineeringStandards(ServiceHours):
    service_start: Clock = "07:00"
    """When planned upkeep may begin."""
    service_end: Clock = "17:00"
    """When it must be finished."""
    cover: tuple[CoverHours, ...] | None = None
    """When technicians must be on duty. Unset, it goes by the hotel's size."""
    upkeep_minutes: Minutes = 4.5
    """Minutes a day of planned upkeep, for each room that the hotel has."""
    repair_minutes: Minutes = 4
    """Minutes a day of reactive work, for each occupied room."""


HotelClass = Literal["limited_service", "full_service", "luxury", "resort"]

# docs/forecast.md gives the sources. The engineering minutes are the plain defaults, which make 2.5 engineers
# for 100 rooms, scaled to the class's figure.
_FULL_SERVICE_CLEANING = {"check_out_minutes": 43.0, "stay_over_minutes": 23.0}
CLASS_STANDARDS: dict[str, dict[str, dict[str, float]]] = {
    "limited_service": {"engineering": {"upkeep_minutes": 2.9, "repair_minutes": 2.6}},
    "full_service": {
        "housekeeping": _FULL_SERVICE_CLEANING,
        "engineering": {"upkeep_minutes": 5.9, "repair_minutes": 5.2},
    },
    "luxury": {
        "housekeeping": {"check_out_minutes": 48, "stay_over_minutes": 26},
        "engineering": {"upkeep_minutes": 7.2, "repair_minutes": 6.4},
    },
    "resort": {
        "housekeeping": _FULL_SERVICE_CLEANING,
        "engineering": {"upkeep_minutes": 9.6, "repair_minutes": 8.6},
    },
}


class StandardsSettings(Section):
    hotel_class: HotelClass | None = None
    """Gives the defaults for cleaning and engineering. Your own keys override them."""
    own_pace: bool = True
    """Where a role's worked hours follow its work and you have set none of its minutes, plan at the
    [best pace that it has shown](actuals.md#the-hotels-own-pace)."""
    housekeeping: HousekeepingStandards = HousekeepingStandards()
    front_office: FrontOfficeStandards = FrontOfficeStandards()
    engineering: EngineeringStandards = EngineeringStandards()

    @model_validator(mode="wrap")
    @classmethod
    def _starts_from_the_class(cls, given: Any, validate: ModelWrapValidatorHandler[Self]) -> Self:
        if not isinstance(given, dict) or not isinstance(given.get("hotel_class"), str):
            return validate(given)
        defaults = {
            department: {key: value for key, value in values.items() if key not in given.get(department, {})}
            for department, values in CLASS_STANDARDS.get(given["hotel_class"], {}).items()
            if isinstance(given.get(department, {}), dict)
        }
        standards = validate(given | {name: own | given.get(name, {}) for name, own in defaults.items()})
        for department, values in defaults.items():  # a class's default is no standard that the user has set
            getattr(standards, department).model_fields_set.difference_update(values)
        return standards
