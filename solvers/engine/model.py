"""A `Problem` as the engine sees it: arrays and forms."""

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TypeVar

import numpy as np

from solvers.model import Calendar, Person, Problem, Roster, Shift, ShiftNeed, Terms
from solvers.model.goals import HEADCOUNT, HOURS, LATER_SHIFTS, SHIFTS, SHORTAGE, SURPLUS
from solvers.rules.catalogue import forms_for
from solvers.rules.duties import open_duties
from solvers.rules.forms import (
    OFF,
    Balance,
    Charge,
    Flags,
    Form,
    Grid,
    Integers,
    Numbers,
    Quota,
    Restrict,
    goal_of,
)

AnyForm = TypeVar("AnyForm", bound=Form)


@dataclass(frozen=True, eq=False)
class Profile:
    """All that binds or charges a person. Alike people share one."""

    forms: tuple[Form, ...]
    allowed: Flags  # days × names: the cell exists, nothing bars it, and the person has a role for it
    must_work: Flags  # days
    may_fill: Flags  # days × names × roles: the duties that the person's terms leave open
    own_role: int
    optional: bool

    def of(self, kind: type[AnyForm]) -> Iterator[AnyForm]:
        return (form for form in self.forms if isinstance(form, kind))

    def with_forms(self, forms: Sequence[Form], exists: Flags) -> "Profile":
        allowed, must_work = exists & self.may_fill.any(axis=2), np.zeros(len(exists), dtype=np.bool_)
        for form in forms:
            if isinstance(form, Restrict):
                allowed = allowed & ~form.barred
                must_work[list(form.must_work)] = True
        return replace(self, forms=tuple(forms), allowed=allowed, must_work=must_work)

    def roles_for(self, line: Integers) -> Integers:
        """A role for each shift of a line: the person's own wherever it may work that shift."""
        usual = np.where(self.may_fill[:, :, self.own_role], self.own_role, self.may_fill.argmax(axis=2))
        return np.pad(usual, ((0, 0), (0, 1)))[np.arange(len(line)), line]


@dataclass(frozen=True, eq=False)
class Lines:
    """A roster as two arrays of people × days: the index of the shift's name or OFF, and of the role."""

    shifts: Integers
    roles: Integers

    def copy(self) -> "Lines":
        return Lines(self.shifts.copy(), self.roles.copy())


class Model:
    """A problem laid out for the methods: a grid of shifts, and a profile for each kind of person."""

    def __init__(self, problem: Problem, whole: "Model | None" = None) -> None:
        """`whole` is the model of a problem of which this is a part. Its forms are used again."""
        self.problem = problem
        self.grid: Grid = whole.grid if whole else Grid(problem)
        self._forms: dict[Person, list[Form]] = whole._forms if whole else {}
        self.days, self.names = self.grid.shape
        needed = [each.role for kind in (problem.needs, problem.work, problem.shift_needs) for each in kind]
        held = [role for person in problem.people for role in person.roles]
        self.roles = tuple(dict.fromkeys([*held, *needed]))
        alike: dict[Person, list[int]] = {}
        for index, person in enumerate(problem.people):
            alike.setdefault(replace(person, id=""), []).append(index)
        self.groups = tuple(tuple(members) for members in alike.values())
        profiles = {}
        for members in self.groups:
            profiles.update(dict.fromkeys(members, self._profile(problem.people[members[0]])))
        self.profiles: tuple[Profile, ...] = tuple(profiles[index] for index in range(len(profiles)))

    def _profile(self, person: Person) -> Profile:
        if person not in self._forms:
            self._forms[person] = forms_for(self.grid, person)
        forms = [*self._forms[person], *self._counts_of_work]
        if person.optional:
            forms.append(Charge(HEADCOUNT, HEADCOUNT, np.broadcast_to(0.0, self.grid.shape), 1.0))
        exists, may_fill = self.grid.exists, open_duties(self.grid, person, self.roles)
        blank = Profile((), exists, exists, may_fill, self.roles.index(person.role), person.optional)
        return blank.with_forms(forms, exists)

    @cached_property
    def _counts_of_work(self) -> list[Charge]:
        later = self.grid.exists * np.isin(range(self.days), list(self.problem.calendar.unplanned))[:, None]
        charges = {HOURS: self.grid.paid_minutes / 60, SHIFTS: self.grid.exists, LATER_SHIFTS: later}
        return [Charge(goal, goal, np.asarray(each, float)) for goal, each in charges.items() if np.any(each)]

    @cached_property
    def goals(self) -> tuple[str, ...]:
        """The goals that some stage weighs and some form charges. Values travel as arrays in this order."""
        forms = (form for members in self.groups for form in self.profiles[members[0]].forms)
        charged = {goal_of(form) for form in forms}
        weighed = (goal for stage in self.problem.goals for goal in stage if goal in charged)
        return tuple(dict.fromkeys([SHORTAGE, SURPLUS, *weighed]))

    @cached_property
    def cells(self) -> int:
        """How many (person, day, shift) could be worked."""
        return sum(int(profile.allowed.sum()) for profile in self.profiles)

    @cached_property
    def has_posts(self) -> bool:
        return any(profile.optional for profile in self.profiles)

    @cached_property
    def shares_posts(self) -> bool:
        return self.has_posts and any(person.mobility for person in self.problem.people)

    @cached_property
    def is_mostly_expected(self) -> bool:
        """Whether most days have a price on changing them, which makes the relaxation nearly whole."""
        people = [person for person in self.problem.people if not person.optional]
        expected = sum(len({each.day for each in person.expected if each.price}) for person in people)
        return 2 * expected > len(people) * self.days

    @cached_property
    def peer_groups(self) -> tuple[Hashable, ...]:
        forms = (form for members in self.groups for form in self.profiles[members[0]].forms)
        return tuple(dict.fromkeys(form.peers for form in forms if isinstance(form, Quota | Balance)))

    @cached_property
    def stage_weights(self) -> Numbers:
        """stages × goals."""
        return np.array(
            [[stage.get(goal, 0.0) for goal in self.goals] for stage in self.problem.goals], float
        )

    @cached_property
    def capacity(self) -> Integers:
        """days × names × roles: how many people could work each cell."""
        capacity = np.zeros((self.days, self.names, len(self.roles)), dtype=np.int64)
        for members in self.groups:
            profile = self.profiles[members[0]]
            capacity += len(members) * (profile.allowed[:, :, None] & profile.may_fill)
        return capacity

    def empty_lines(self) -> Lines:
        shape = (len(self.profiles), self.days)
        return Lines(np.full(shape, OFF), np.zeros(shape, dtype=np.int64))

    def lines_of(self, roster: Roster) -> Lines:
        """The part of a roster that this problem can express. It may break rules."""
        lines = self.empty_lines()
        people = {person.id: index for index, person in enumerate(self.problem.people)}
        for duty in roster:
            day, name = duty.shift.day, self.grid.index.get(duty.shift.key, OFF)
            if duty.person in people and duty.role in self.roles and (day, name) in self.grid.shifts:
                person, role = people[duty.person], self.roles.index(duty.role)
                if (
                    self.profiles[person].allowed[day, name]
                    and self.profiles[person].may_fill[day, name, role]
                ):
                    lines.shifts[person, day], lines.roles[person, day] = name, role
        return lines

    def in_play(self, lines: Lines, spares: int = 1) -> list[int]:
        """Everyone who is not left out, and some `spares` of each kind of optional person."""
        working = (lines.shifts != OFF).any(axis=1)
        people: list[int] = []
        for members in self.groups:
            idle = [each for each in members if self.profiles[each].optional and not working[each]]
            people += set(members).difference(idle[spares:])
        return sorted(people)

    def counts(self, lines: Lines, people: Sequence[int] | None = None) -> Integers:
        """days × names × roles: how many of these people work each cell."""
        chosen = slice(None) if people is None else list(people)
        shifts, roles = lines.shifts[chosen], lines.roles[chosen]
        counts = np.zeros((self.days, self.names, len(self.roles)), dtype=np.int64)
        worked = shifts != OFF
        np.add.at(counts, (np.nonzero(worked)[1], shifts[worked], roles[worked]), 1)
        return counts


def smallest_model() -> Model:
    """One person and one shift: enough to make Numba compile or load a kernel."""
    people, shifts, need = (Person("", (Terms(("",)),)),), (Shift("", 0, 0, 60),), ShiftNeed("", 0, "", 1, 1)
    return Model(Problem(Calendar((0, 1440)), people, shifts, ({SHORTAGE: 1.0},), shift_needs=(need,)))
