import pytest
from pydantic import ValidationError

from schemas.errors import SettingsError
from schemas.settings.goals import GoalsSettings
from solvers.problems.goals import stages_for


def leading_goals(**settings):
    return [next(iter(stage)) for stage in stages_for(GoalsSettings(**settings))]


def test_the_default_order():
    assert leading_goals() == ["shortage", "cost", "headcount", "wishes"]
    _, cost, _, last = stages_for(GoalsSettings())
    assert cost == {"cost": 1, "changes": 1, "comfort": 1, "imposition": 1}
    assert last["wishes"] == last["max_days_in_a_row"] > 24 * last["hours"] > 24 * last["fair_hours"]


def test_named_goals_move_up_behind_shortage():
    assert leading_goals(order=["headcount"]) == ["shortage", "headcount", "cost", "wishes"]
    assert leading_goals(order=["cost", "shortage"]) == ["cost", "shortage", "headcount", "wishes"]


def test_weighted_goals_share_a_stage():
    first, *rest = stages_for(GoalsSettings(weights={"shortage": 50, "cost": 2}))
    assert first == {"shortage": 50, "cost": 2, "changes": 2, "imposition": 2}
    assert not any(goal in stage for goal in first for stage in rest)


def test_a_goal_named_by_itself_leaves_its_group():
    stages = stages_for(GoalsSettings(order=["fair_nights"], weights={"fairness": 2, "leave_wishes": 3}))
    assert stages[1:3] == (
        {"fair_nights": 1},
        {"fair_hours": 2, "fair_weekends": 2, "fair_exertion": 2, "leave_wishes": 3},
    )
    assert "leave_wishes" not in stages[-1]


def test_comparisons_become_weights():
    stages = stages_for(GoalsSettings(comparisons={"cost": {"shortage": "1/3"}}))
    assert stages[0] == pytest.approx({"cost": 0.25, "changes": 0.25, "imposition": 0.25, "shortage": 0.75})


def test_comparisons_that_go_round_in_a_circle_are_refused():
    circle = {"shortage": {"cost": 5}, "cost": {"wishes": 5}, "wishes": {"shortage": 5}}
    with pytest.raises(SettingsError, match=r"consistency ratio.*least consistent"):
        stages_for(GoalsSettings(comparisons=circle))


@pytest.mark.parametrize(
    ("settings", "advice"),
    [
        ({"order": ["costs"]}, "did you mean 'cost'"),
        ({"order": ["cost"], "weights": {"cost": 1}}, "named twice"),
        ({"weights": {"hours": 1}, "comparisons": {"cost": {"wishes": 2}}}, "not both"),
        ({"comparisons": {"cost": {"wishes": 2, "hours": 2}}}, "wishes and hours are not compared"),
        ({"comparisons": {"cost": {"wishes": 2}, "wishes": {"cost": 2}}}, "compared twice"),
        ({"comparisons": {"cost": {"cost": 2, "wishes": 2}}}, "with itself"),
        ({"comparisons": {"cost": {"wishes": 10}}}, "from 1 to 9"),
        ({"comparisons": {"cost": {"wishes": "1/0"}}}, "from 1 to 9"),
    ],
)
def test_bad_goals_are_refused(settings, advice):
    with pytest.raises(ValidationError, match=advice):
        GoalsSettings(**settings)
