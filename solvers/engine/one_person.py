"""One person with no demand to meet: a lawful line, or the rules that leave none."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from schemas.errors import ContradictionError
from solvers.engine.mip.compact import add_block, add_rules
from solvers.engine.mip.program import Program, whole_values
from solvers.engine.model import Lines, Model, Profile
from solvers.engine.scoring import Packed, person_scores
from solvers.model import Person, Problem
from solvers.rules.forms import OFF, Balance, Charge, Form, Integers, Quota


def lawful_line(model: Model, profile: Profile, near: Integers | None = None) -> Integers | None:
    """A line that keeps the hard rules and, with little search, most of `near`. None if there is none."""
    program = Program()
    shape = (model.days, model.names, len(model.roles))
    free_rows = program.new_rows(math.prod(shape)).reshape(shape)
    block = add_block(program, replace(profile, forms=_hard(profile.forms), optional=False), (0,), free_rows)
    add_rules(program, model, block)
    if near is not None:
        program.charge("nearness", block.cells[np.arange(model.days), near], -1.0)
    outcome = program.solve({"nearness": 1.0}, math.inf, gap=0.2)
    if outcome.values is None:
        return None
    choices = whole_values(outcome.values, block.cells).argmax(axis=1)
    return np.where(choices == model.names, OFF, choices)


def mended(model: Model, packed: Packed, lines: Lines) -> Lines:
    """The lines, with each unlawful one replaced. Raises ContradictionError for a person who has none."""
    lines, found = lines.copy(), {}
    for person in np.flatnonzero(person_scores(packed, lines)[:, packed.hard] > 0).tolist():
        profile, near = model.profiles[person], lines.shifts[person]
        key = (profile, near.tobytes())
        if key not in found:
            found[key] = lawful_line(model, profile, near)
        line = found[key]
        if line is None and not profile.optional:
            raise contradiction(model, person)
        lines.shifts[person] = OFF if line is None else line
        lines.roles[person] = profile.roles_for(lines.shifts[person])
    return lines


def lawful_alone(problem: Problem, person: Person) -> bool:
    """Whether any roster keeps this person's hard rules."""
    model = Model(replace(problem, people=(replace(person, comfort=None),)))
    return person.optional or lawful_line(model, model.profiles[0]) is not None


def contradiction(model: Model, person: int) -> ContradictionError:
    """Names a set of this person's rules that cannot all hold, and from which none can be spared."""
    profile = model.profiles[person]
    forms = _hard(profile.forms)
    rules = list(dict.fromkeys(form.rule for form in forms))
    for rule in tuple(rules):
        others = [form for form in forms if form.rule != rule and form.rule in rules]
        if lawful_line(model, profile.with_forms(others, model.grid.exists)) is None:
            rules.remove(rule)
    who = model.problem.people[person].id
    if len(rules) == 1:
        return ContradictionError(
            f"No roster of the department's shifts lets {who} keep {rules[0]}. Relax it, or add a shift."
        )
    return ContradictionError(
        f"These hard rules contradict each other for {who}: {'; '.join(rules)}. Relax or remove one of them."
    )


def _hard(forms: Sequence[Form]) -> tuple[Form, ...]:
    return tuple(
        form
        for form in forms
        if not isinstance(form, Charge | Quota | Balance) and getattr(form, "price", None) is None
    )
