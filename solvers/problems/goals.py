"""From the goals in the settings to the stages that the engine settles in turn."""

from collections.abc import Mapping

from schemas.settings.goals import GoalsSettings
from schemas.settings.rules import ALWAYS_HARD, FAIRNESS, RULE_NAMES
from solvers.model.goals import (
    CHANGES,
    COMFORT,
    COST,
    HEADCOUNT,
    HOURS,
    IMPOSITION,
    LATER_SHIFTS,
    LEAVE_WISHES,
    SHORTAGE,
    WISHES,
)
from solvers.problems.pairwise_weights import Comparisons

Stages = tuple[Mapping[str, float], ...]

# In the last stage a wish of weight 1 outweighs any shift's hours, and those hours outweigh any fairness
# that the shift could bring, so no needless shift is rostered. Where people are too few for a whole week,
# `LATER_SHIFTS` leaves the shortage on the days that are not yet published.
DEFAULT_STAGES: Stages = (
    {SHORTAGE: 1.0},
    {COST: 1.0},
    {HEADCOUNT: 1.0},
    {WISHES: 100.0, "rules": 100.0, HOURS: 1.0, LATER_SHIFTS: 0.1, "fairness": 0.01},
)

_PARTS = {
    COST: (COST, IMPOSITION, CHANGES),
    WISHES: (WISHES, LEAVE_WISHES),
    "rules": tuple(name for name in RULE_NAMES if name not in (*FAIRNESS, *ALWAYS_HARD)),
    "fairness": FAIRNESS,
}


def weights_of(goals: GoalsSettings) -> Mapping[str, float]:
    """The weighted goals, as given or from the comparisons. Raises SettingsError if those disagree."""
    if not goals.comparisons:
        return goals.weights
    comparisons = Comparisons.of(goals)
    comparisons.require_consistency()
    return comparisons.weights


def _named(goals: GoalsSettings) -> set[str]:
    return {*goals.order, *goals.weights, *goals.compared}


def parts_of(goal: str, goals: GoalsSettings) -> list[str]:
    """The engine's goals that a name stands for. One that the user names by itself leaves its group."""
    return [part for part in _PARTS.get(goal, (goal,)) if part == goal or part not in _named(goals)]


def stages_for(goals: GoalsSettings) -> Stages:
    """The user's goals in order, then the weighted ones, then the rest as by default."""
    chosen, named = [*({goal: 1.0} for goal in goals.order), weights_of(goals)], _named(goals)
    first, *rest = ({g: weight for g, weight in stage.items() if g not in named} for stage in DEFAULT_STAGES)
    if COMFORT not in named:
        # A cost that the user names means what it says, so comfort then only breaks ties.
        rest[-1 if COST in named else 0][COMFORT] = 1.0
    stages = (
        {part: weight for goal, weight in stage.items() for part in parts_of(goal, goals)}
        for stage in (first, *chosen, *rest)
    )
    return tuple(stage for stage in stages if stage)


def free_wishes(stages: Stages) -> list[str]:
    """The goals for wishes, and for rules that a user sets, which would yield to changes and comfort."""
    last = DEFAULT_STAGES[-1]
    ties = {part: last[goal] for goal in (WISHES, "rules", "fairness") for part in _PARTS[goal]}
    return [goal for goal, weight in ties.items() if stages[-1].get(goal) == weight and goal != "fair_hours"]
