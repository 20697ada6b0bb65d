"""Gives a department's shifts the breaks that its people's rules require."""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

from solvers.model import BreakRules, Person, PersonId, Shift
from solvers.problems.break_fitting import (
    Required,
    with_breaks_added,
    with_breaks_in_time,
    with_breaks_moved,
)


@dataclass(frozen=True)
class BreakPolicy:
    """The rules on breaks in one department. Those of its first role are the usual ones."""

    of_roles: Sequence[BreakRules] = ()
    people: Mapping[PersonId, Person] = field(default_factory=dict)
    relieves_every_break: bool = False

    @cached_property
    def rule_sets(self) -> tuple[BreakRules, ...]:
        own = (terms.break_rules for person in self.people.values() for terms in person.terms)
        return tuple(dict.fromkeys((*self.of_roles, *own))) or (BreakRules(),)

    @cached_property
    def asks_for_breaks(self) -> bool:
        return any(rules.required for rules in self.rule_sets)

    def rules_of(self, person: PersonId, day: int) -> BreakRules:
        return self.people[person].on(day).break_rules if person in self.people else self.rule_sets[0]

    def forms(self, shift: Shift, names: Collection[str]) -> list[Shift]:
        """The shift with the usual breaks, and a further form for any people, such as minors, due others.

        Those who are due the same minutes share a form, timed to suit them all. `names` are the shifts'.
        """
        if not self.asks_for_breaks:
            return [shift]
        groups: dict[int, list[BreakRules]] = defaultdict(list)
        for rules in self.rule_sets:
            groups[_minutes(with_breaks_added(shift, due_on(shift, rules, names)))].append(rules)
        forms: list[Shift] = []
        for minutes, group in groups.items():
            required = tuple(dict.fromkeys(due for rules in group for due in due_on(shift, rules, names)))
            form = self._marked(with_breaks_added(shift, required))
            if forms:
                form = replace(
                    form, name=f"{shift.name} ({minutes} min break)", base=shift.base or shift.name
                )
            forms.append(replace(form, not_for=frozenset(self.rule_sets).difference(group)))
        return forms

    def as_worked(self, shift: Shift, rules: BreakRules, *, has_windows: bool) -> Shift:
        """A shift of the hotel's own roster, which gives no break a time, so they are taken to be in time.

        One that `has_windows` in the settings keeps to them.
        """
        if not (self.asks_for_breaks and shift.breaks):
            return shift
        return self._marked(
            (with_breaks_in_time if has_windows else with_breaks_moved)(shift, rules.required)
        )

    def _marked(self, shift: Shift) -> Shift:
        if self.relieves_every_break:
            return shift
        breaks = (replace(each, may_go_unrelieved=not each.is_gap) for each in shift.breaks)
        return replace(shift, breaks=tuple(breaks))


def due_on(shift: Shift, rules: BreakRules, names: Collection[str]) -> Required:
    """The breaks that the rules ask of a shift: none if they are taken on call."""
    kinds = {shift.kind, f"{shift.kind}s"}.difference(names)
    return rules.required if {shift.name, shift.base, *kinds}.isdisjoint(rules.on_call) else ()


def _minutes(shift: Shift) -> int:
    return sum(each.minutes for each in shift.breaks if not each.is_gap)
