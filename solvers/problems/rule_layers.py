"""From the settings and a staff row to one person's rules."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any, get_args

from schemas.errors import SettingsError
from schemas.settings.rules import FAIRNESS, RULE_NAMES, RulesSettings, read_rule_cell
from solvers.model import Rule, Shift, ShiftKind

DEFAULTS: Mapping[str, Any] = {
    "min_rest_hours": 11.0,
    "max_spread_hours": 13.0,
    "max_days_in_a_row": 6,
    "max_days_per_week": 5,
    "max_hours_per_week": 48.0,
    "fair_hours": True,
}

# A default ceiling gives way to what the user has asked for.
_RAISED_BY = {
    "max_spread_hours": ("listed_spread",),
    "max_days_in_a_row": ("min_days_in_a_row", "min_nights_in_a_row", "min_days_between_days_off"),
    "max_days_per_week": ("days_per_week", "min_days_per_week"),
    "max_hours_per_week": ("hours_per_week", "min_hours_per_week", "contract_hours"),
}
# A hard exact rule leaves the default ceiling nothing to say.
_REPLACED_BY = {"max_days_per_week": "days_per_week", "max_hours_per_week": "hours_per_week"}


def rules_from(layers: Sequence[RulesSettings], staff_cells: Mapping[str, str]) -> tuple[Rule, ...]:
    """The defaults, overlaid by each layer and then by the cells that are named after rules.

    The cell `max_hours` is a hard `max_hours_per_week`, and `contract_hours` can raise that rule's default.
    So can `listed_spread`, the hours of the longest listed split shift, that of `max_spread_hours`.
    """
    cells = {name: text for name, text in staff_cells.items() if text and text.strip()}
    if "max_hours" in cells:
        cells.setdefault("max_hours_per_week", f"{cells['max_hours']} hard")
    values: dict[str, Any] = {name: float(cells.get(name, 0)) for name in ("contract_hours", "listed_spread")}
    weights: dict[str, Any] = dict.fromkeys(FAIRNESS, 1.0)
    for layer in (*layers, *(_read_cell(name, cells[name]) for name in RULE_NAMES if name in cells)):
        values |= {name: value for name, value in vars(layer).items() if value is not None}
        weights |= layer.weights
    for name, exact in _REPLACED_BY.items():
        if values.get(exact) and weights.get(exact, "hard") == "hard":
            values.setdefault(name, False)
    unset = DEFAULTS.keys() - values.keys()
    for name, default in DEFAULTS.items():
        values.setdefault(name, max([default, *(values.get(other, 0) for other in _RAISED_BY.get(name, ()))]))
    rules = (rule_from(name, values.get(name), weights.get(name, "hard")) for name in RULE_NAMES)
    return tuple(replace(rule, is_default=True) if rule.name in unset else rule for rule in rules if rule)


def rule_from(name: str, value: Any, weight: Any) -> Rule | None:
    """A setting as a rule. None for one that is unset or off."""
    if value is None or value is False or value in ((), {}):
        return None
    return Rule(
        name, tuple(value.items()) if isinstance(value, dict) else value, None if weight == "hard" else weight
    )


def _read_cell(name: str, text: str) -> RulesSettings:
    try:
        return read_rule_cell(name, text)
    except ValueError as error:
        raise SettingsError(f"Staff column {name}, value {text!r}: {error}.") from None


def unknown_shifts(rules: Iterable[Rule], shifts: Iterable[Shift]) -> list[tuple[str, str]]:
    """(rule, label) for each label in a rule that is neither a shift's name nor a kind of shift."""
    known = {f"{kind}{plural}" for kind in get_args(ShiftKind) for plural in ("", "s")}
    known.update(name for shift in shifts for name in (shift.name, shift.base))
    found = [
        (rule.name, label)
        for rule in rules
        if isinstance(rule.value, tuple)
        for item in rule.value
        for label in (item if isinstance(item, tuple) else (item,))
        if isinstance(label, str) and label not in known
    ]
    return list(dict.fromkeys(found))
