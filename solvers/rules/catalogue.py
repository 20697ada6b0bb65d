"""Every rule by name, and all the forms of one person."""

import importlib
import pkgutil

from solvers.problem import Person
from solvers.rules import families
from solvers.rules.definition import Definition
from solvers.rules.families.rest import overlap_forms
from solvers.rules.forms import Form, Grid
from solvers.rules.pay import pay_forms
from solvers.rules.requests import request_forms
from solvers.rules.roles import contract_share_forms, role_forms

FAMILIES = tuple(
    importlib.import_module(f"{families.__name__}.{module.name}")
    for module in pkgutil.iter_modules(families.__path__)
)
DEFINITIONS: dict[str, Definition] = {rule.name: rule for family in FAMILIES for rule in family.RULES}


def forms_for(grid: Grid, person: Person) -> list[Form]:
    """All that binds or charges the person: their rules, roles, requests and pay."""
    if not grid.names:
        return [*request_forms(grid, person), *pay_forms(grid, person)]
    return [
        *overlap_forms(grid, person),
        *(form for rule in person.rules for form in DEFINITIONS[rule.name].forms(grid, person, rule)),
        *role_forms(grid, person),
        *request_forms(grid, person),
        *pay_forms(grid, person),
        *contract_share_forms(grid, person),
    ]
