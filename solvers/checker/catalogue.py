"""The check of every rule by name."""

import importlib
import pkgutil
from collections.abc import Sequence
from dataclasses import replace

from solvers.checker import checks
from solvers.checker.record import Breach, Check, WorkRecord
from solvers.model import Rule

FAMILIES = tuple(
    importlib.import_module(f"{checks.__name__}.{module.name}")
    for module in pkgutil.iter_modules(checks.__path__)
)
CHECKS_BY_RULE: dict[str, Check] = {check.name: check for family in FAMILIES for check in family.CHECKS}


def breaches_of(record: WorkRecord, rule: Rule) -> Sequence[Breach]:
    if (breaches := record.of_line.get(rule)) is None:
        check = CHECKS_BY_RULE[rule.name]
        found = check.find(record, rule)
        breaches = [b for b in found if check.scope == "plan" or record.person.is_bound_by(rule, b.day or 0)]
        if not check.looks_at_colleagues:
            record.of_line[rule] = breaches
    return breaches


def articles_by_day(record: WorkRecord, rule: Rule, breaches: Sequence[Breach]) -> dict[int | None, str]:
    """The rule's article, for the days that break the law's own figure and not only a stricter one."""
    if rule.law is None or not breaches:
        return {}
    if rule.law.value != rule.value:
        legal, person = replace(rule, value=rule.law.value), record.person
        terms = (replace(t, rules=tuple(legal if r == rule else r for r in t.rules)) for t in person.terms)
        breaches = breaches_of(
            WorkRecord(record.team, replace(person, terms=tuple(terms)), record.shifts), legal
        )
    return {breach.day: rule.law.article for breach in breaches if not breach.is_early_warning}
