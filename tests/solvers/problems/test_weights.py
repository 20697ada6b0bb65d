"""The expected figures are those of Soriano, Jalao and Martinez (2020), Tables 7 and 9 to 11."""

import pytest

from schemas.settings.goals import GoalsSettings
from solvers.problems.pairwise_weights import Comparisons

TABLE_7 = {
    "surplus": {"shortage": "1/9", "overtime": "1/4", "wishes": "1/8", "leave_wishes": "1/7"},
    "shortage": {"overtime": 5, "wishes": 2, "leave_wishes": 3},
    "overtime": {"wishes": "1/3", "leave_wishes": "1/2"},
    "wishes": {"leave_wishes": 2},
}


def compare(comparisons):
    return Comparisons.of(GoalsSettings(comparisons=comparisons))


def test_the_published_weights_consistency_and_score():
    comparisons = compare(TABLE_7)
    weights = list(comparisons.weights.values())
    assert weights == pytest.approx([0.0323, 0.4356, 0.0959, 0.2659, 0.1703], abs=5e-5)
    assert list(comparisons.ranks.values()) == [5, 1, 4, 2, 3]
    assert comparisons.consistency_index == pytest.approx(0.0247, abs=5e-5)
    assert comparisons.consistency_ratio == pytest.approx(0.02205, abs=5e-6)
    score = sum(weight * amount for weight, amount in zip(weights, (250, 0, 86, 22, 5), strict=True))
    assert score == pytest.approx(23.0294, abs=5e-5)


def test_the_published_ranks_are_as_steady_as_the_paper_found():
    study = compare(TABLE_7).sensitivity()
    table_11 = [1.0, 0.989, 0.999, 0.962, 0.973]
    # The paper's 1,000 draws have a standard error of 0.006 at 96%.
    assert list(study.rank_kept.values()) == pytest.approx(table_11, abs=0.006)
    assert study == compare(TABLE_7).sensitivity()
    assert all(sum(other.weights.values()) == pytest.approx(1) for other in study.rerankings)


def test_consistent_comparisons_give_back_their_ratios():
    comparisons = compare({"shortage": {"cost": 2, "wishes": 6}, "cost": {"wishes": 3}})
    assert comparisons.weights == pytest.approx({"shortage": 0.6, "cost": 0.3, "wishes": 0.1})
    assert comparisons.consistency_ratio == pytest.approx(0)
    assert comparisons.least_consistent is None


def test_the_one_comparison_that_is_out_of_line_is_named():
    # Weights of 8, 4, 2 and 1, but for hours against cost, which should be 1/4.
    doubt = compare(
        {
            "shortage": {"cost": 2, "wishes": 4, "hours": 8},
            "cost": {"wishes": 2},
            "wishes": {"hours": 2},
            "hours": {"cost": 3},
        }
    ).least_consistent
    assert (doubt.goal, doubt.other, doubt.said, doubt.implied) == ("hours", "cost", 3, pytest.approx(0.25))


def test_a_near_tie_is_unsteady():
    # A 2 becomes a 1, which is a tie, in a third of the draws.
    study = compare({"shortage": {"cost": 2}}).sensitivity()
    assert study.rank_kept == pytest.approx({"shortage": 1, "cost": 2 / 3}, abs=0.01)
    assert [other.weights for other in study.rerankings] == [{"shortage": 0.5, "cost": 0.5}]
