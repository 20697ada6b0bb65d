"""Writes the rules page of the docs.

python -m solvers.rules.reference > docs/rules.md
"""

from importlib.resources import files

from schemas.settings.rules import ALWAYS_HARD, FAIRNESS, RULE_NAMES
from solvers.rules.catalogue import FAMILIES
from solvers.rules.definition import Definition


def _row(rule: Definition) -> str:
    breach = (
        "always hard" if rule.name in ALWAYS_HARD else rule.unit + "; never hard" * (rule.name in FAIRNESS)
    )
    return f"| `{rule.name}` | {rule.description} | {breach} |"


def rules_page() -> str:
    sections = [
        f"### {family.__doc__}\n\n| Rule | Meaning | A weight is for each |\n| --- | --- | --- |\n"
        + "\n".join(map(_row, family.RULES))
        for family in sorted(FAMILIES, key=lambda family: RULE_NAMES.index(family.RULES[0].name))
    ]
    page = files("solvers.rules").joinpath("reference.md").read_text(encoding="utf-8")
    return page.replace("<!-- rules -->", "\n\n".join(sections))


if __name__ == "__main__":
    print(rules_page(), end="")
