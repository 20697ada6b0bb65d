"""What a preset requires of one person, with the article of each rule."""

from dataclasses import dataclass
from functools import cache
from typing import Any

from schemas.law.presets import AGE_TABLES, Provision, preset
from schemas.law.strictness import stricter_rule
from schemas.settings.rules import RulesSettings

_TABLES = ("pay", "rules", "departments", *AGE_TABLES)


@dataclass(frozen=True, slots=True)
class LegalRule:
    value: Any
    article: str


@cache
def legal_rules(
    law: str, department: str | None, age: int | None = None, is_school_day: bool = False
) -> dict[str, LegalRule]:
    """By the rule's name, whatever the hotel's own settings say. With no `age`, the person is an adult."""
    rules: dict[str, LegalRule] = {}
    for provision in sorted(preset(law).provisions, key=_from_general_to_particular):
        *place, name = provision.key
        if place[0] == "pay":
            continue
        value = getattr(RulesSettings.model_validate({name: provision.value}), name)
        if place in (["rules"], ["departments", department, "rules"]):
            rules[name] = LegalRule(value, provision.article)
        elif place[0] in AGE_TABLES[: 1 + is_school_day] and age is not None and age < int(place[1]):
            kept = stricter_rule(name, rules[name].value, value) if name in rules else value
            if name not in rules or kept != rules[name].value:
                rules[name] = LegalRule(kept, provision.article)
    return rules


def _from_general_to_particular(provision: Provision) -> tuple[int, int]:
    table, name = provision.key[:2]
    return _TABLES.index(table), -int(name) if table in AGE_TABLES else 0
