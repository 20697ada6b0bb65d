"""An employee or a post, with what they ask for and what they expect."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Literal

from schemas.inputs import ABSENCES, TIME_OFF
from solvers.model.comfort import Comfort, Habits
from solvers.model.duty import Shift, ShiftKey
from solvers.model.goals import WISHES
from solvers.model.ledger import Ledger
from solvers.model.mobility import Mobility
from solvers.model.place import HERE, PersonId, Role, Venue
from solvers.model.terms import Rule, Terms

RequestKind = Literal[
    "leave", "sick", "unpaid_leave", "unavailable", "pin", "day_off", "shift", "avoid_shift"
]


@dataclass(frozen=True, slots=True)
class Request:
    """An absence, a pin or a wish, for one day.

    Absences and pins are hard. The other kinds add `weight` to `goal` when not met.

    An absence bars its whole day, unless it names a `shift`, a `span` or `most_minutes`.
    """

    day: int
    kind: RequestKind
    shift: str | None = None  # None for any shift
    weight: float = 1.0
    goal: str = WISHES
    source: str = ""  # file and row, for messages
    span: tuple[int, int] | None = None  # only this time is asked off
    most_minutes: int | None = None  # what may still be worked on the day
    # The working time that an absence takes the place of: 0 on a rest day. None is `Pay.leave_day_minutes`
    # for a whole day of time off, and otherwise nothing.
    minutes: int | None = None
    paid_share: float = 1.0  # of those minutes; the rest come off the contract

    @property
    def is_absence(self) -> bool:
        return self.kind in ABSENCES

    @property
    def is_whole_day(self) -> bool:
        return self.shift is None and self.span is None and self.most_minutes is None

    @property
    def is_day_of_leave(self) -> bool:
        """Whether it stands for a day's work in the limits on days."""
        takes_work = self.kind in TIME_OFF if self.minutes is None else self.minutes > 0
        return self.is_absence and self.is_whole_day and takes_work


@dataclass(frozen=True, slots=True)
class Expected:
    """A day of the reference roster: what the person expects to work. The prices of one day add up."""

    day: int
    shift: ShiftKey | None  # None for a day off
    price: float = 0.0  # of working anything else, added to the goal `CHANGES`
    is_frozen: bool = False  # nothing else may be worked
    is_first: bool = True  # false for a second choice, which only steadies the roster
    is_counted: bool = False  # it is in force, so working anything else adds to the person's `Burden`


@dataclass(frozen=True, slots=True)
class Burden:
    """The rising price of changing many of one person's days, added to the goal `CHANGES`."""

    allowances: tuple[int, ...]  # numbers of changes
    price: float  # of a change, for each allowance that it is beyond


@dataclass(frozen=True)
class Person:
    """An employee or a post. At most one shift starts on each of their days."""

    id: PersonId
    terms: tuple[Terms, ...]  # in the order of their dates
    requests: tuple[Request, ...] = ()
    ledger: Ledger = field(default_factory=Ledger)  # empty for a post, and in a cyclic problem
    expected: tuple[Expected, ...] = ()
    burden: Burden | None = None
    announced: tuple[tuple[int, Shift | None], ...] = ()  # by day, where a late change must be paid for
    comfort: Comfort | None = None
    habits: Habits = field(default_factory=Habits)
    optional: bool = False  # with no shift they are left out: no pay, no penalty, and no rule binds
    mobility: Mobility | None = None  # None where the problem has one place
    call_in_price: float = 0.0  # added to `IMPOSITION` for each shift of someone who may well have left

    def on(self, day: int) -> Terms:
        if len(self.terms) > 1:
            for terms in self.terms[:0:-1]:
                if terms.since <= day:
                    return terms
        return self.terms[0]

    def with_roles(self, roles: Callable[[Terms], Iterable[Role]]) -> "Person":
        """The person with, in each of their terms, the roles that `roles` gives for those."""
        return replace(self, terms=tuple(replace(each, roles=tuple(roles(each))) for each in self.terms))

    def is_bound_by(self, rule: Rule, day: int) -> bool:
        """Whether one of their `rules` is in force on the day."""
        return len(self.terms) == 1 or rule in self.on(day).rules

    @cached_property
    def home(self) -> Venue:
        """The venue of their own department's shifts."""
        return self.mobility.home if self.mobility else HERE

    @cached_property
    def role(self) -> Role:
        """Their own role on day 0."""
        return self.on(0).roles[0]

    @cached_property
    def roles(self) -> tuple[Role, ...]:
        """Every role that they hold on any day."""
        return tuple(dict.fromkeys(role for terms in self.terms for role in terms.roles))

    @cached_property
    def rules(self) -> tuple[Rule, ...]:
        """Every rule that is in force on any day."""
        return tuple(dict.fromkeys(rule for terms in self.terms for rule in terms.rules))
