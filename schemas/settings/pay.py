"""What an hour costs."""

from itertools import pairwise
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from schemas.settings.base import Clock, Section, is_month_and_day
from schemas.settings.departments import RoleName
from schemas.settings.shifts import Weekday

_LARGEST_SHARE = 3
_ALL_DAY = ("00:00", "24:00")


def _not_a_percentage(share: float) -> float:
    if share > _LARGEST_SHARE:
        raise ValueError(f"this is a share, not a percentage. For {share:g}%, write {share / 100:g}")
    return share


PayShare = Annotated[float, AfterValidator(_not_a_percentage)]


class OvertimeTier(Section):
    after_hours: float = Field(ge=0, le=168)
    """The tier begins after this many paid hours, and lasts until the next begins."""
    premium: PayShare = Field(ge=0)
    """Extra pay, as a share of the rate, 3 at most."""


def _in_order(tiers: tuple[OvertimeTier, ...]) -> tuple[OvertimeTier, ...]:
    for number, (earlier, later) in enumerate(pairwise(tiers), 2):
        if later.after_hours == earlier.after_hours:
            raise ValueError(
                f"tiers {number - 1} and {number} overlap: both begin after {later.after_hours:g} hours"
            )
        if later.after_hours < earlier.after_hours:
            raise ValueError(
                f"tier {number} begins after {later.after_hours:g} hours, before tier {number - 1} "
                f"({earlier.after_hours:g}); list the tiers from the fewest hours to the most"
            )
        if later.premium < earlier.premium:
            raise ValueError(
                f"tier {number} pays less than tier {number - 1}. "
                "Give each tier its whole premium: tiers do not add up"
            )
    return tiers


def _within_a_day(tiers: tuple[OvertimeTier, ...]) -> tuple[OvertimeTier, ...]:
    if tiers and tiers[-1].after_hours >= 24:
        raise ValueError(f"no day has more than {tiers[-1].after_hours:g} hours; is this a weekly tier?")
    return tiers


Tiers = Annotated[tuple[OvertimeTier, ...], AfterValidator(_in_order)]
DayTiers = Annotated[Tiers, AfterValidator(_within_a_day)]


def _day_of_any_year(text: str) -> str:
    if not is_month_and_day(text):
        raise ValueError('write the month and then the day, as "05-01" for 1 May')
    return text


MonthDay = Annotated[str, AfterValidator(_day_of_any_year)]


class PremiumSettings(Section):
    share: PayShare = Field(default=0, ge=0)
    """Extra pay as a share of the rate, 3 at most."""
    per_hour: float = Field(default=0, ge=0, le=1e6)
    """In place of `share`: extra pay as a sum for each hour."""
    weekdays: tuple[Weekday, ...] = ()
    """The days on which it is paid. With neither these nor `dates`, it is paid every day."""
    dates: tuple[MonthDay, ...] = ()
    """Days of every year on which it is paid, as `["05-01", "12-25"]`."""
    between: tuple[Clock, Clock] = _ALL_DAY
    """The hours in which it is paid. Hours that pass midnight run on into the next day."""

    @property
    def is_all_day(self) -> bool:
        return self.between == _ALL_DAY

    @model_validator(mode="after")
    def _is_a_share_or_a_sum(self) -> Self:
        if bool(self.share) == bool(self.per_hour):
            raise ValueError("give either share or per_hour, above 0")
        return self


class SupplementSettings(Section):
    hours: float = Field(default=0, ge=0, le=24)
    """The hours of pay. With 0, none is due."""
    rate: Literal["own", "minimum_wage"] = "own"
    """The rate at which they are paid."""


class SplitShiftPay(SupplementSettings):
    top_up: bool = False
    """What the day's hours earn above that rate counts towards it."""


class LongSpreadPay(SupplementSettings):
    after_hours: float = Field(default=10, gt=0, le=24)
    """It is due when more than this lies between the day's first start and its last end."""


class LateChangePay(Section):
    notice_days: int = Field(default=0, ge=0, le=366)
    """A change to a posted shift is paid for on this many first days. With 0, none is."""
    hours: float = Field(default=1, ge=0, le=24)
    """Hours of pay for a shift that is added, moved or made longer."""
    lost_share: float = Field(default=0.5, ge=0, le=1)
    """The share of their pay that is still due for hours that are taken away."""


class PaySettings(Section):
    full_time_hours: float = Field(default=40, gt=0, le=168)
    """A full-time week: one FTE."""
    default_contract_hours: float | None = Field(default=None, ge=0, le=168)
    """The weekly hours of someone with no `contract_hours`, unless they are full time, casual or salaried.
    Unset, they are paid for the hours that they work; or, in a hotel with no roster, for a full-time week."""
    overtime_after_hours: float | None = Field(default=None, ge=0, le=168)
    """Weekly hours beyond this, and beyond the person's contract, are overtime. Unset, a full-time week."""
    overtime_premium: PayShare = Field(default=0.5, ge=0)
    """Extra pay for overtime, as a share of the rate, 3 at most."""
    salaried_overtime: bool = False
    """Whether someone with an `annual_salary` is paid for hours beyond their contract, and earns premiums."""
    salaried_overtime_below: float = Field(default=0, ge=0, le=1e9)
    """An `annual_salary` below this earns them in any case."""
    sick_pay_share: float = Field(default=1, ge=0, le=1)
    """The share of a day of sickness that the hotel pays."""
    round_punches_minutes: Literal[5, 6, 10, 15, 30] | None = None
    """Pay the roster files' shifts from and to the nearest such step. The raw times still bind rest."""
    weekly_overtime: Tiers = ()
    """In place of `overtime_after_hours`: tiers by the week's hours, whatever the contract. Hours that are
    already overtime on their day do not count."""
    daily_overtime: DayTiers = ()
    """Tiers by the hours of one day. With these, hours joined to a shift are paid like any others."""
    seventh_day_overtime: DayTiers = ()
    """Tiers by the hours of the week's last day, when all seven are worked."""
    leave_counts_for_overtime: bool = True
    """Whether paid leave counts towards the week's hours."""
    overtime_on_premiums: bool = False
    """The overtime premium is a share of the week's mean pay for an hour worked, premiums included."""
    overtime_credit_from: PayShare = Field(default=0, ge=0)
    """Premiums for a whole weekend day or holiday that reach this share of the rate stay out of that mean,
    and count towards the overtime that is due. With 0, none does."""
    on_costs: PayShare = Field(default=0, ge=0)
    """The employer's taxes and contributions, as a share of all pay, 3 at most."""
    night_premium: PayShare = Field(default=0, ge=0)
    """Extra pay for paid time within `night_hours`, as a share of the rate, 3 at most."""
    night_hours: tuple[Clock, Clock] = ("22:00", "06:00")
    """When the night premium is paid. A law preset sets its own night."""
    weekend_premium: PayShare = Field(default=0, ge=0)
    """Extra pay for paid time on `weekend_days`, as a share of the rate, 3 at most."""
    weekend_days: tuple[Weekday, ...] = ("saturday", "sunday")
    """When the weekend premium is paid, midnight to midnight."""
    holiday_premium: PayShare = Field(default=0, ge=0)
    """Extra pay for paid time on a public holiday, as a share of the rate, 3 at most."""
    least_holiday_premium: dict[MonthDay, Annotated[PayShare, Field(ge=0)]] = Field(default_factory=dict)
    """Holidays of every year whose premium is made up to a share, and is due on a salary too, as
    `{ "05-01" = 1.0 }`."""
    premiums: tuple[PremiumSettings, ...] = ()
    """Further premiums, by weekday, date and hour."""
    combine_premiums: Literal["added", "highest"] = "added"
    """What is paid for a minute that earns several premiums. Overtime is paid on top in either case."""
    minimum_wage: float | None = Field(default=None, gt=0, le=1e6)
    """The hotel's minimum wage for an hour, for pay that is due at that rate. Unset, each person's own."""
    split_shift_pay: SplitShiftPay = SplitShiftPay()
    """Pay for a day in two parts with more than an hour between them."""
    long_spread_pay: LongSpreadPay = LongSpreadPay()
    """Pay for a day that ends long after it starts."""
    least_shift_pay: SupplementSettings = SupplementSettings()
    """A shorter shift is paid up to these `hours`."""
    late_change_pay: LateChangePay = LateChangePay()
    """Pay for changing a posted shift at short notice."""
    hourly_rates: dict[RoleName, Annotated[float, Field(gt=0)]] = Field(default_factory=dict)
    """By role: the rate of a post, in place of the role's mean today, and of an employee who has none."""
    wage_factor: float = Field(default=1, gt=0, le=100)
    """Multiplies every rate. In a scenario, 1.05 is a rise of 5%."""

    def holiday_top_up(self, day: str) -> float:
        """The further premium that brings a day such as `05-01` up to its `least_holiday_premium`."""
        least = self.least_holiday_premium.get(day, 0)
        if self.combine_premiums == "highest":
            return least
        own = (each.share for each in self.premiums if day in each.dates and each.is_all_day)
        return max(least - self.holiday_premium - sum(own), 0)

    @model_validator(mode="after")
    def _has_one_weekly_threshold(self) -> Self:
        if self.weekly_overtime and self.overtime_after_hours is not None:
            raise ValueError("give weekly_overtime or overtime_after_hours, not both")
        return self
