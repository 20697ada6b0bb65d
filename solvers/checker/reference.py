"""Writes the rules page of the docs.

python -m solvers.checker.reference > docs/rules.md
"""

from importlib.resources import files

from schemas.settings.rules import ALWAYS_HARD, FAIRNESS, RULE_NAMES, RulesSettings
from solvers.checker.catalogue import FAMILIES
from solvers.checker.record import Check


def _row(rule: Check) -> str:
    breach = (
        "always hard" if rule.name in ALWAYS_HARD else rule.unit + "; never hard" * (rule.name in FAIRNESS)
    )
    meaning = (RulesSettings.model_fields[rule.name].description or "").replace("\n", " ")
    return f"| `{rule.name}` | {meaning} | {breach} |"


def rules_page() -> str:
    rows = ["| Rule | Meaning | A weight is for each |", "| --- | --- | --- |"]
    for family in sorted(FAMILIES, key=lambda family: RULE_NAMES.index(family.CHECKS[0].name)):
        rows += [f"| **{family.__doc__}** | | |", *map(_row, family.CHECKS)]
    page = files("solvers.checker").joinpath("reference.md").read_text(encoding="utf-8")
    return page.replace("<!-- rules -->", "\n".join(rows))


if __name__ == "__main__":
    print(rules_page(), end="")
