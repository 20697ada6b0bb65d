import pytest
from pydantic import ValidationError

from schemas.errors import SettingsError
from schemas.settings.rules import RulesSettings
from solvers.model import Rule
from solvers.problems.rule_layers import rules_from, unknown_shifts
from tests.solvers.rules.builders import SHIFTS, only


def values(*layers, **cells):
    return {rule.name: rule.value for rule in rules_from([RulesSettings(**layer) for layer in layers], cells)}


def test_the_defaults():
    assert values() == {
        "min_rest_hours": 11,
        "max_spread_hours": 13,
        "max_days_in_a_row": 6,
        "max_days_per_week": 5,
        "max_hours_per_week": 48,
        "fair_hours": True,
    }


def test_the_nearest_level_wins_and_a_blank_cell_says_nothing():
    layers = {"min_rest_hours": 12, "max_days_in_a_row": 5}, {"min_rest_hours": 13}
    found = values(*layers, max_days_in_a_row="4", min_rest_hours=" ")
    assert (found["min_rest_hours"], found["max_days_in_a_row"]) == (13, 4)


def test_false_switches_a_rule_off_but_zero_is_a_limit():
    found = values(
        {"min_rest_hours": False, "max_days_per_week": 0}, fair_hours="no", max_days_in_a_row="off"
    )
    assert found == {"max_spread_hours": 13, "max_days_per_week": 0, "max_hours_per_week": 48}


def test_a_default_ceiling_gives_way_but_one_that_was_set_does_not():
    assert values({"min_days_per_week": 6})["max_days_per_week"] == 6
    assert "max_days_per_week" not in values({"days_per_week": 6})
    assert values(contract_hours="54")["max_hours_per_week"] == 54
    assert values({"max_hours_per_week": 45}, contract_hours="54")["max_hours_per_week"] == 45


def test_max_hours_is_hard_even_where_the_rule_is_weighted():
    layer = RulesSettings(weights={"max_hours_per_week": 2, "min_rest_hours": 4})
    rules = rules_from([layer], {"max_hours": "60.0"})
    assert {Rule("max_hours_per_week", 60), Rule("min_rest_hours", 11, 4)} <= set(rules)


@pytest.mark.parametrize(
    ("name", "text", "value", "weight"),
    [
        ("min_rest_hours", "10,5", 10.5, None),
        ("max_days_in_a_row", "4.0 weight 10", 4, 10),
        ("barred_shifts", "night; late shift", ("night", "late shift"), None),
        ("forbidden_successions", "night > early; late>early", (("night", "early"), ("late", "early")), None),
        ("max_shifts_per_week", "night = 2; late=3, weight 1.5", (("night", 2), ("late", 3)), 1.5),
        ("days_off_together", "Yes", True, None),
    ],
)
def test_staff_cells(name, text, value, weight):
    assert Rule(name, value, weight) in rules_from([], {name: text})


def test_a_bad_cell_names_its_column_and_the_cause():
    with pytest.raises(SettingsError, match=r"max_days_per_week, value '9'.*from 0 to 7"):
        rules_from([], {"max_days_per_week": "9"})


@pytest.mark.parametrize(
    ("settings", "advice"),
    [
        ({"max_days_in_a_row": True}, "whole number"),
        ({"max_days_in_a_row": 2.5}, "whole number"),
        ({"min_rest_hours": -1}, "from 0 to 168"),
        ({"min_rest_hours": float("nan")}, "from 0 to 168"),
        ({"forward_rotation": 2}, "true or false"),
        ({"barred_shifts": True}, "list shifts by name"),
        ({"forbidden_successions": ["night", "early"]}, "pairs of shifts"),
        ({"max_shifts_in_plan": {"night": -1}}, "whole number"),
        ({"weights": {"min_rest": 1}}, "did you mean 'min_rest_hours'"),
        ({"weights": {"min_rest_hours": 0}}, "above 0"),
        ({"weights": {"one_shift_type": 1}}, "always hard"),
        ({"weights": {"fair_hours": "hard"}}, "cannot be hard"),
    ],
)
def test_bad_settings_are_refused(settings, advice):
    with pytest.raises(ValidationError, match=advice):
        RulesSettings(**settings)


def test_settings_survive_being_stored():
    settings = RulesSettings(
        min_rest_hours=False, forbidden_successions=[["a", "b"]], max_shifts_in_plan={"a": 0}
    )
    assert RulesSettings.model_validate_json(settings.model_dump_json()) == settings


def test_a_misspelt_shift_is_noticed():
    rules = only(
        barred_shifts=["nigth", "mornings"],
        forbidden_successions=[["late", "erly"]],
        max_shifts_in_plan={"early": 1},
    )
    assert unknown_shifts(rules, SHIFTS.values()) == [
        ("forbidden_successions", "erly"),
        ("barred_shifts", "nigth"),
    ]
