"""Which steps solve which kind of problem. A search takes them in order, until it is near its bound."""

from collections.abc import Callable
from typing import NamedTuple

from solvers.engine import columns
from solvers.engine.model import Model
from solvers.engine.steps import (
    Aim,
    anneal_at_length,
    anneal_relaxation,
    another_core,
    bound,
    bound_by_week,
    break_ties,
    cores_if_near,
    counts_again,
    exact_if_small,
    exact_ties,
    explore,
    fewer_hours,
    fewer_posts,
    make_liveable,
    mend_lines,
    mend_team,
    narrow_core,
    polish,
    polish_if_far,
    price_lines,
    proving_core,
    root_bound,
    share_fairly,
    small_core,
    touch_up,
    whole_counts,
    whole_model,
    whole_posts,
    wide_core,
)
from solvers.engine.tuning import MANY_LINES, TINY, Effort
from solvers.engine.workspace import Workspace

Steps = tuple[Callable[[Workspace, Aim], None], ...]


class Strategy(NamedTuple):
    first: Steps  # for cost, in the hope that cover can be as good as in the linear relaxation
    in_turn: Steps  # if it cannot: for cover, and then for cost
    ties: Steps  # for each stage after the cost


TINY_PROBLEM = Strategy(
    first=(mend_team, whole_counts, anneal_relaxation, whole_model),
    in_turn=(bound, whole_model),
    ties=(fewer_posts, polish, share_fairly, exact_ties),
)
STAFF_WITH_A_ROSTER = Strategy(
    first=(narrow_core, polish_if_far, small_core, another_core, wide_core, proving_core),
    in_turn=(bound_by_week, anneal_at_length, cores_if_near, polish),
    ties=(break_ties,),
)
TEAM_WITH_NO_ROSTER = Strategy(
    first=(anneal_relaxation, whole_counts, explore, exact_if_small),
    in_turn=(bound, polish, whole_counts, explore, exact_if_small),
    ties=(bound, polish, fewer_hours, share_fairly),
)
POSTS = Strategy(
    first=(mend_team, whole_counts, anneal_relaxation, explore, counts_again),
    in_turn=(bound, polish, whole_counts, explore, counts_again),
    ties=(fewer_posts, touch_up, share_fairly),
)
SHARED_POSTS = Strategy(
    first=(mend_team, root_bound, whole_posts, polish, counts_again),
    in_turn=(bound, polish, whole_counts, explore),
    ties=(touch_up, share_fairly),
)
# Quick passes over a roster that is nearly what is wanted.
LAST_NIGHTS_LINES = Strategy(first=(mend_lines,), in_turn=(), ties=())
COMFORT_OF_NEW_LINES = Strategy(first=(), in_turn=(make_liveable,), ties=(make_liveable,))
WISHES_OF_STAFF = Strategy(
    first=(),
    in_turn=(bound, narrow_core, small_core, another_core),
    ties=(break_ties,),
)
COMFORT_OF_PEOPLE_WHO_DIFFER = Strategy(first=(), in_turn=(polish, price_lines), ties=(make_liveable,))
# With no gap to stop at, these are repeated with growing effort until a proof or the time limit.
UNTIL_PROVEN: Steps = (explore, whole_counts, exact_if_small)


def strategy_for(model: Model, effort: Effort) -> Strategy:
    if effort.kept and model.is_mostly_expected:
        return WISHES_OF_STAFF
    if effort.kept:
        is_priced = _people_differ(model) and model.cells > MANY_LINES and not effort.is_brief
        return COMFORT_OF_PEOPLE_WHO_DIFFER if is_priced else COMFORT_OF_NEW_LINES
    if effort.keeps_team and not model.has_posts:
        return LAST_NIGHTS_LINES
    if effort.is_exact_for(model):
        return TINY_PROBLEM
    if model.is_mostly_expected:
        return STAFF_WITH_A_ROSTER
    if not model.has_posts:
        return TEAM_WITH_NO_ROSTER
    return SHARED_POSTS if model.shares_posts and effort.gap else POSTS


def hurried(strategy: Strategy) -> Strategy:
    """The first steps, and annealing in place of the rest. Tiny problems and passes keep their own."""
    if strategy is TINY_PROBLEM or not (strategy.first and strategy.in_turn):
        return strategy
    return Strategy(strategy.first[:2], (bound, explore, polish), ())


def begins_with_columns(model: Model, effort: Effort) -> bool:
    """For people who differ, with cover by shift and one stage that decides.

    It comes before any step, as it needs no lawful start, which on a long horizon is the slowest to find.
    """
    problem = model.problem
    is_by_shift = not (problem.needs or problem.work or problem.last_decisive_stage or effort.kept)
    return is_by_shift and model.cells > TINY and _people_differ(model)


def uses_columns(model: Model, effort: Effort) -> bool:
    return begins_with_columns(model, effort) or strategy_for(model, effort) is COMFORT_OF_PEOPLE_WHO_DIFFER


def _people_differ(model: Model) -> bool:
    differ = 3 * len(model.groups) > len(model.profiles) and not model.is_mostly_expected
    return differ and columns.supports(model, model.problem.goals[model.problem.main_stage])
