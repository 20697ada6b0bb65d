"""The forms of every rule by name, and all the forms of one person."""

import importlib
import pkgutil
from collections.abc import Callable, Iterable

from solvers.model import Person, Rule
from solvers.rules import families
from solvers.rules.comfort import comfort_forms
from solvers.rules.duties import duty_forms
from solvers.rules.families.rest import overlap_forms
from solvers.rules.forms import Form, Grid, bare_person
from solvers.rules.mobility import mobility_forms
from solvers.rules.pay import pay_forms
from solvers.rules.requests import expected_forms, request_forms

FORMS_BY_RULE: dict[str, Callable[[Grid, Person, Rule], Iterable[Form]]] = {
    name: forms
    for module in pkgutil.iter_modules(families.__path__)
    for name, forms in importlib.import_module(f"{families.__name__}.{module.name}").FORMS.items()
}


def forms_for(grid: Grid, person: Person) -> list[Form]:
    """All that binds or charges the person: their rules, requests, pay, expected days and comfort."""
    known, bare = grid.lasting_forms, bare_person(person)
    if (lasting := known.get(bare)) is None:
        lasting = known[bare] = _lasting_forms(grid, bare)
    return [*lasting, *(comfort_forms(grid, person) if grid.keys else ()), *expected_forms(grid, person)]


def _lasting_forms(grid: Grid, person: Person) -> list[Form]:
    forms = [*request_forms(grid, person), *pay_forms(grid, person)]
    if not grid.keys:
        return forms
    by_rule = (form for rule in person.rules for form in FORMS_BY_RULE[rule.name](grid, person, rule))
    return [
        *overlap_forms(grid, person),
        *by_rule,
        *duty_forms(grid, person),
        *mobility_forms(grid, person),
        *forms,
    ]
