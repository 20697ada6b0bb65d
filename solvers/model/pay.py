"""The parts of a person's pay beyond the plain rate. Every sum of money has the on-costs in it."""

from dataclasses import dataclass

from schemas.horizon import MINUTES_PER_DAY
from schemas.public_holidays import Holidays

# Two parts of a day with no more than this between them are one shift with a meal.
LONGEST_MEAL_MINUTES = 60


@dataclass(frozen=True, slots=True)
class Tier:
    """Minutes beyond `after` earn `premium`, a share of the rate, until a later tier takes over."""

    after: int
    premium: float


@dataclass(frozen=True, slots=True)
class Premium:
    """Extra pay for paid time in a window that opens on each of `weekdays`, `dates` and `holidays`."""

    share: float  # of the rate
    opens: int = 0  # wall-clock minutes after midnight
    closes: int = MINUTES_PER_DAY  # may lie in the next day
    weekdays: frozenset[int] = frozenset(range(7))
    dates: frozenset[tuple[int, int]] = frozenset()  # month and day
    holidays: Holidays | None = None
    per_hour: float = 0.0
    is_for_special_day: bool = False  # a weekend or a holiday, so that it may count towards overtime


@dataclass(frozen=True, slots=True)
class Supplement:
    """A sum for a day's work, counted in minutes of pay at `hourly_rate`, or else at the person's own."""

    minutes: int
    hourly_rate: float | None = None
    after_minutes: int = 0  # the spread beyond which pay for a long spread is due
    top_up: bool = False  # what the day earns above `hourly_rate` counts towards pay for a split shift


@dataclass(frozen=True, slots=True)
class LateChange:
    """Pay for departing from an announced day."""

    minutes: int  # of pay, where work is added or moved
    lost_share: float  # of the pay for minutes taken away
