"""From the settings and a staff row to one person's rules."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from schemas.errors import SettingsError
from schemas.settings.rules import FAIRNESS, RULE_NAMES, RulesSettings, read_rule_cell
from solvers.problem import Rule, Shift
from solvers.rules.definition import KIND_LABELS

DEFAULTS: Mapping[str, Any] = {
    "min_rest_hours": 11.0,
    "max_days_in_a_row": 6,
    "max_days_per_week": 5,
    "max_hours_per_week": 48.0,
    "fair_hours": True,
}

# A default ceiling gives way to what the user has asked for.
_RAISED_BY = {
    "max_days_in_a_row": ("min_days_in_a_row", "min_nights_in_a_row", "min_days_between_days_off"),
    "max_days_per_week": ("days_per_week", "min_days_per_week"),
    "max_hours_per_week": ("hours_per_week", "min_hours_per_week", "contract_hours"),
}
# A hard exact rule leaves the default ceiling nothing to say.
_REPLACED_BY = {"max_days_per_week": "days_per_week", "max_hours_per_week": "hours_per_week"}


def rules_from(layers: Sequence[RulesSettings], staff_cells: Mapping[str, str]) -> tuple[Rule, ...]:
    """The defaults, overlaid by each layer and then by the cells that are named after rules.

    The cell `max_hours` is a hard `max_hours_per_week`, and `contract_hours` can raise that rule's default.
    """
    cells = {name: text for name, text in staff_cells.items() if text and text.strip()}
    if "max_hours" in cells:
        cells.setdefault("max_hours_per_week", f"{cells['max_hours']} hard")
    values: dict[str, Any] = {"contract_hours": float(cells.get("contract_hours", 0))}
    weights: dict[str, Any] = dict.fromkeys(FAIRNESS, 1.0)
    for layer in (*layers, *(_read_cell(name, cells[name]) for name in RULE_NAMES if name in cells)):
        values |= {name: value for name, value in vars(layer).items() if value is not None}
        weights |= layer.weights
    for name, exact in _REPLACED_BY.items():
        if values.get(exact) and weights.get(exact, "hard") == "hard":
            values.setdefault(name, False)
    for name, default in DEFAULTS.items():
        values.setdefault(name, max([default, *(values.get(other, 0) for other in _RAISED_BY.get(name, ()))]))
    rules = []
    for name in RULE_NAMES:
        value, weight = values.get(name, False), weights.get(name, "hard")
        if value is not False and value not in ((), {}):
            frozen = tuple(value.items()) if isinstance(value, dict) else value
            rules.append(Rule(name, frozen, None if weight == "hard" else weight))
    return tuple(rules)


def _read_cell(name: str, text: str) -> RulesSettings:
    try:
        return read_rule_cell(name, text)
    except ValueError as error:
        raise SettingsError(f"Staff column {name}, value {text!r}: {error}.") from None


def unknown_shifts(rules: Iterable[Rule], shifts: Iterable[Shift]) -> list[tuple[str, str]]:
    """(rule, label) for each label in a rule that is neither a shift's name nor a kind of shift."""
    known = {*KIND_LABELS, *KIND_LABELS.values(), *(name for s in shifts for name in (s.name, s.base))}
    found = [
        (rule.name, label)
        for rule in rules
        if isinstance(rule.value, tuple)
        for item in rule.value
        for label in (item if isinstance(item, tuple) else (item,))
        if isinstance(label, str) and label not in known
    ]
    return list(dict.fromkeys(found))
