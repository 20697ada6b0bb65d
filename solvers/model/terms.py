"""What holds for a person on a date."""

from collections.abc import Hashable, Iterable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

from schemas.law.provisions import LegalRule
from schemas.settings.working_time import RequiredBreak
from solvers.model.pay import LateChange, Premium, Supplement, Tier
from solvers.model.place import Role


@dataclass(frozen=True, slots=True)
class Rule:
    """A rule of the settings, by name. With no weight it is hard."""

    name: str
    value: Hashable
    weight: float | None = None
    law: LegalRule | None = None  # what the hotel's law itself asks, which may differ from `value`
    is_default: bool = field(default=False, compare=False)  # innshift's own: no law or setting gives it

    def __hash__(self) -> int:
        return hash(self.name)


class BreakRules(NamedTuple):
    """The breaks that someone is due, and the shifts on which they take them on call."""

    required: tuple[RequiredBreak, ...] = ()
    on_call: tuple[str, ...] = ()

    @classmethod
    def among(cls, rules: Iterable[Rule]) -> "BreakRules":
        values: dict[str, Any] = {"required_breaks": (), "on_call_breaks": ()}
        for rule in rules:
            if rule.name in values:
                values[rule.name] += rule.value
        return cls(*values.values())


@dataclass(frozen=True, slots=True)
class Pay:
    """A person's pay, as the settings and the staff file give it. Minutes are for a whole week."""

    hourly_rate: float  # on-costs included
    contract_minutes: int = 0  # paid whether rostered or not
    overtime_after_minutes: int | None = None
    overtime_premium: float = 0.5
    leave_day_minutes: int = 0  # what a day of leave is paid, and counts towards the contract
    premiums: tuple[Premium, ...] = ()
    is_known: bool = True  # false for a stand-in rate, which steers the solve but gives no published cost
    is_salaried: bool = False  # a week that ends on these terms pays its contract and its `premiums` alone
    # The days, modulo 7, on which the contract is earned. They matter in a week of starting or leaving.
    working_days: frozenset[int] = frozenset(range(7))
    weekly_tiers: tuple[Tier, ...] = ()  # in place of `overtime_after_minutes`
    daily_overtime: tuple[Tier, ...] = ()
    seventh_day_overtime: tuple[Tier, ...] = ()
    leave_counts_for_overtime: bool = True
    overtime_on_premiums: bool = False  # overtime goes by the week's mean pay for an hour worked
    # Premiums for a special day that reach this share stay out of that mean, and count towards overtime.
    overtime_credit_from: float | None = None
    highest_premium_only: bool = False
    split_shift: Supplement | None = None
    long_spread: Supplement | None = None
    least_shift: Supplement | None = None
    late_change: LateChange | None = None

    @property
    def weekly_overtime(self) -> tuple[Tier, ...]:
        if self.weekly_tiers or self.overtime_after_minutes is None:
            return self.weekly_tiers
        return (Tier(self.overtime_after_minutes, self.overtime_premium),)


@dataclass(frozen=True)
class Terms:
    """A person's roles, rules and pay from the day `since`, until their next terms begin."""

    roles: tuple[Role, ...]  # their own role first
    rules: tuple[Rule, ...] = ()
    pay: Pay | None = None
    contract: str = ""
    employed: bool = True
    since: int = 0  # the first terms also hold on all earlier days

    def __hash__(self) -> int:
        return hash((self.roles, self.since, self.pay and self.pay.hourly_rate))  # the rules are slow to hash

    @cached_property
    def break_rules(self) -> BreakRules:
        return BreakRules.among(self.rules)
