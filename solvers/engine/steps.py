"""The ways of finding a better roster or a better bound for one stage. `strategy` puts them in order.

Effort is counted in nodes and moves, never in seconds, so that a solve that ends by itself repeats.
"""

import math
import time
from collections.abc import Collection
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from solvers.engine import columns, tuning
from solvers.engine.mip.cores import outside_core, outside_days, outside_proof
from solvers.engine.mip.formulation import Formulation
from solvers.engine.mip.program import NONE, Ceiling, whole_values
from solvers.engine.one_person import mended
from solvers.engine.tuning import Annealing, Core
from solvers.engine.workspace import Held, Workspace
from solvers.model.goals import COMFORT, COST, HEADCOUNT, HOURS
from solvers.rules.forms import Integers, Numbers


class Aim(NamedTuple):
    """The stage to improve, which is the one after those that are `held`, and how far."""

    held: Held
    gap: float  # at which the stage is done
    enough: float  # the gap at which the slow steps are no longer worth taking
    effort: int = 1  # times the usual


def bound(work: Workspace, aim: Aim) -> None:
    """The linear relaxation's bound."""
    stage, problem = len(aim.held), work.model.problem
    # A relaxation of the cost that is already solved at zero here has nothing to add.
    is_zero = stage + 1 == problem.main_stage and work.is_relaxed([*aim.held, 0.0])
    if work.weighs(aim.held) and not is_zero and not (work.is_large and stage > problem.last_decisive_stage):
        work.relaxed(aim.held)


def bound_by_week(work: Workspace, aim: Aim) -> None:
    work.prove_least_shortage()
    bound(work, aim)


# Annealing


def anneal_relaxation(work: Workspace, aim: Aim) -> None:
    """Rounds the relaxation to lines, and anneals those. It may run past the time limit."""
    lines, breaks, floor = work.best.lines, work.best.breaks, 0.0
    if (relaxed := work.relaxed(aim.held)) and relaxed.solution.values is not None:
        lines, breaks = relaxed.formulation.rounded(relaxed.solution.values, work.effort.seed), {}
        floor = relaxed.solution.objective
    work.anneal(lines, breaks, [*aim.held, max(floor, 0.0)], tuning.POLISH, work.effort.last_moment)


def polish(work: Workspace, aim: Aim) -> None:
    _anneal_best(work, aim, tuning.POLISH)


def polish_if_far(work: Workspace, aim: Aim) -> None:
    if not work.is_within(aim.held, tuning.FINE_GAP):
        polish(work, aim)


def break_ties(work: Workspace, aim: Aim) -> None:
    _anneal_best(work, aim, tuning.TIE_BREAK)


def touch_up(work: Workspace, aim: Aim) -> None:
    _anneal_best(work, aim, tuning.TOUCH_UP)


def explore(work: Workspace, aim: Aim) -> None:
    if not work.is_within(aim.held, aim.enough):
        _anneal_best(work, aim, tuning.EXPLORE.times(aim.effort * (2 if work.is_large else 1)))


def anneal_at_length(work: Workspace, aim: Aim) -> None:
    """For staff who cannot cover what was hoped. HiGHS mends a roster found for cover alone slowly."""
    _anneal_best(work, aim, tuning.AT_LENGTH)


def share_fairly(work: Workspace, aim: Aim) -> None:
    if work.balances_bind(aim.held):
        _anneal_best(work, aim, tuning.FAIRNESS_POLISH)


def mend_team(work: Workspace, aim: Aim) -> None:
    """Fits last night's posts to tonight's demand."""
    if work.team is not None and not work.reaches(aim.held):
        work.anneal(work.best.lines, work.best.breaks, [*aim.held, math.inf], tuning.REPAIR)


def mend_lines(work: Workspace, aim: Aim) -> None:
    """Anneals the stage after this one, while cover is pressed to its hope, and pay to near its bound.

    It goes on only if that fails, or leaves more discomfort than the gap allows for.
    """
    least = work.incumbent.bound_at(aim.held)
    most, found = least * (1 + aim.gap), work.best
    for run in tuning.MENDING:
        floors = [*aim.held, min(max(found.values[len(aim.held)], least), (least + most) / 2)]
        found = work.annealed(found.lines, found.breaks, [*floors, 0.0], run, floors=floors)
        if found.reaches([*aim.held, most]):
            work.incumbent.best = found
            if work.effort.is_brief or work.value_of(COMFORT) <= most - least + 1e-6:
                return


def make_liveable(work: Workspace, aim: Aim) -> None:
    """Anneals for comfort and wishes. The rows that hold the earlier stages would make HiGHS crawl."""
    goals = work.model.problem.goals[len(aim.held)]
    runs = tuning.COMFORT_POLISH if COMFORT in goals else (tuning.POLISH,) * (HOURS in goals)
    # The most that can be hoped is that nothing but the pay is left.
    pay, start = goals.get(COST, 0.0) * work.value_of(COST), work.best
    for number, run in enumerate(runs[: 1 if work.effort.is_brief else None]):
        if work.reaches(aim.held, pay * (1 + tuning.FINE_GAP * min(number, 1))) or work.out_of_time():
            return
        work.anneal(work.best.lines, work.best.breaks, [*aim.held, pay], run)
        if number and not work.best.beats(start):  # as with lines that were polished last night
            return


def price_lines(work: Workspace, aim: Aim) -> None:
    """Column generation finds lines that are cheap and liveable at once, and annealing mends their cover."""
    model, held, effort = work.model, aim.held, work.effort.with_share(tuning.MAIN_STAGE_SHARE)
    weights = dict(model.problem.goals[len(held)])
    # Annealing would win held pay back at any cost in comfort, so pricing had better not spend it.
    if any(COST in earlier for earlier in model.problem.goals[: len(held)]):
        weights[COST] = weights.get(COST, 0.0) + tuning.HELD_PAY_WEIGHT
    lines = columns.priced_lines(model, weights, work.best.lines, effort)
    work.cut_short |= time.monotonic() >= effort.deadline
    if lines is not None:
        work.used["column generation"] = None
        found = work.incumbent.judge(mended(model, work.packed, lines))
        for run in tuning.AFTER_PRICING:
            # Pricing knows of no earlier stage but cover, so cover is won back first.
            targets = held if found.reaches(held[:1]) else [held[0], *(2 * each for each in held[1:])]
            found = work.annealed(found.lines, found.breaks, [*targets, 0.0], run)
            if work.incumbent.offer(found):
                return
    make_liveable(work, aim)


def polish_if_late(work: Workspace, aim: Aim) -> None:
    """A roster found for cover alone may move everybody at any cost, so this runs past the time limit."""
    if not work.is_within(aim.held, tuning.WEAK_GAP) and work.out_of_time():
        targets = [*aim.held, work.incumbent.bound_at(aim.held)]
        work.anneal(work.best.lines, work.best.breaks, targets, tuning.LATE_POLISH, work.effort.last_moment)


def _anneal_best(work: Workspace, aim: Aim, run: Annealing) -> None:
    # No single move changes the headcount.
    is_moved = set(work.model.problem.goals[len(aim.held)]) != {HEADCOUNT}
    if is_moved and work.weighs(aim.held) and (work.reaches(aim.held) or not work.best.lawful):
        is_tie = len(aim.held) > work.model.problem.last_decisive_stage
        target = work.incumbent.bound_at(aim.held) * (1 + aim.gap * is_tie)
        work.anneal(work.best.lines, work.best.breaks, [*aim.held, target], run)


# The exact model, in which each person stands alone


def whole_model(work: Workspace, aim: Aim) -> None:
    """A brief solve takes what the first nodes find. The rest would go on the proof."""
    if not work.gap:
        _solve_exactly(work, aim.held, tuning.TINY_NODES, 0.0)
    elif not work.is_within(aim.held, aim.enough):
        _solve_exactly(work, aim.held, tuning.QUICK_NODES, aim.gap)


def exact_if_small(work: Workspace, aim: Aim) -> None:
    most = 2 * tuning.TINY if work.gap else tuning.SMALL * aim.effort
    if work.model.cells <= most and not work.is_within(aim.held, aim.enough):
        _solve_exactly(work, aim.held, tuning.NODES * aim.effort, aim.gap)


def exact_ties(work: Workspace, aim: Aim) -> None:
    is_quick = work.model.has_posts or work.model.cells <= tuning.TINY_WITH_COMFORT
    if work.weighs(aim.held) and (is_quick or not work.effort.gap):
        _solve_exactly(work, aim.held, tuning.QUICK_NODES if work.effort.gap else tuning.TINY_NODES, 0.0)


def narrow_core(work: Workspace, aim: Aim) -> None:
    _solve_core(work, aim, tuning.NARROW_CORE)


def small_core(work: Workspace, aim: Aim) -> None:
    _solve_core(work, aim, tuning.SMALL_CORE)


def another_core(work: Workspace, aim: Aim) -> None:
    """A small core gains again when it is drawn anew. Near the bound, a small team's wide one is as quick."""
    is_near = work.is_within(aim.held, tuning.WIDE_GAP)
    if is_near and work.model.cells <= tuning.QUICK_PROOF and aim.enough <= tuning.FINE_GAP:
        _solve_core(work, aim, tuning.WIDE_CORE)
    elif not work.is_within(aim.held, aim.enough):
        _anneal_best(work, aim, tuning.TOUCH_UP if is_near or work.effort.kept else tuning.POLISH)
        _solve_core(work, aim, tuning.SMALL_CORE)


def wide_core(work: Workspace, aim: Aim) -> None:
    """For a roster that is not found yet, or far from its bound. A small team's is solved week by week."""
    model, held, far = work.model, aim.held, max(aim.enough, tuning.WIDE_GAP)
    if model.cells > tuning.QUICK_PROOF or not work.reaches(held):
        if not work.is_within(held, far):
            _solve_core(work, aim, tuning.WIDE_CORE)
        return
    for week in model.problem.calendar.weeks:
        if not work.is_within(held, far) and (relaxed := work.relaxed(held)):
            shut = outside_days(*relaxed, work.best.lines, week, work.best.values[len(held)])
            work.solve_core(relaxed, held, tuning.QUICK_NODES, tuning.SMALL_CORE.gap, shut)


def proving_core(work: Workspace, aim: Aim) -> None:
    """Lifts the bound, with every choice that a roster could make and still be better by the gap."""
    is_small, is_found = work.model.cells <= tuning.SMALL_WITH_COMFORT, work.reaches(aim.held)
    gap = aim.gap if is_small and aim.enough <= tuning.FINE_GAP else aim.enough
    # Whole shifts seldom leave as small a shortage as the relaxation does, and a proof of that is slow.
    is_hopeless = not is_found and any(aim.held) and not is_small
    if is_found and work.model.cells > tuning.QUICK_PROOF:
        is_hopeless = not work.is_within(aim.held, gap + tuning.PROVABLE_GAP)
    if is_hopeless or work.is_within(aim.held, gap) or not (relaxed := work.relaxed(aim.held)):
        return
    value = work.best.values[len(aim.held)] / (1 + gap) if is_found else math.inf
    shut = outside_proof(*relaxed, work.best.lines, value)
    work.solve_core(relaxed, aim.held, tuning.NODES, gap / (1 + gap), shut, proving=is_found)


def cores_if_near(work: Workspace, aim: Aim) -> None:
    """Far from its bound the relaxation is a poor guide, and HiGHS would search long for nothing."""

    def is_near() -> bool:
        return work.model.cells <= tuning.SMALL_WITH_COMFORT or work.is_within(aim.held, tuning.WEAK_GAP)

    if not is_near():
        _anneal_best(work, aim, tuning.SECOND_TRY)
    if len(aim.held) < work.model.problem.main_stage:  # cover alone leaves too many ties to choose a core by
        if is_near():
            _solve_exactly(work, aim.held, 1, aim.gap)
        return
    for step in (small_core, another_core, wide_core, proving_core):
        if is_near() and not work.is_within(aim.held, aim.gap):
            step(work, aim)


def _solve_core(work: Workspace, aim: Aim, core: Core) -> None:
    if relaxed := work.relaxed(aim.held):
        shut = outside_core(*relaxed, work.best.lines, core.share, work.chance)
        work.solve_core(relaxed, aim.held, 1 if work.effort.is_brief else tuning.QUICK_NODES, core.gap, shut)


def _solve_exactly(
    work: Workspace,
    held: Held,
    nodes: int,
    gap: float,
    counts: Integers | None = None,
    people: Collection[int] | None = None,
) -> None:
    """The whole problem, or that with given counts and people."""
    formulation, is_whole = work.exact_model(held, counts, people), counts is None
    work.offer(formulation, work.solve(formulation, held, nodes, gap, is_bound=is_whole, warm=is_whole))


# Counts, in which alike people are summed


def whole_counts(work: Workspace, aim: Aim) -> None:
    """Finds whole counts and posts, with people relaxed, and then lines that have those counts."""
    is_due = work.model.has_posts or (
        work.model.cells > tuning.TINY and not work.is_within(aim.held, aim.enough)
    )
    if is_due and not work.is_large:
        _solve_counts(work, aim, tuning.QUICK_NODES if work.effort.is_brief else tuning.NODES * aim.effort)


def counts_again(work: Workspace, aim: Aim) -> None:
    """With a good roster to begin from, and more nodes, HiGHS often proves the posts or finds better."""
    if work.size <= tuning.SMALL and not work.is_within(aim.held, aim.enough):
        _solve_counts(work, aim, 4 * tuning.NODES)


def fewer_hours(work: Workspace, aim: Aim) -> None:
    """Dropping the last needless shift can take a longer chain of moves than annealing finds."""
    is_due = HOURS in work.model.problem.goals[len(aim.held)] and work.size <= tuning.SMALL
    if is_due and not work.is_within(aim.held, tuning.NEEDLESS_HOURS if aim.gap else 0.0):
        _solve_counts(work, aim, 1)


def fewer_posts(work: Workspace, aim: Aim) -> None:
    is_due = HEADCOUNT in work.model.problem.goals[len(aim.held)] and work.model.cells > tuning.TINY
    if is_due and work.weighs(aim.held):
        _solve_counts(work, aim, 1, work.model.counts(work.best.lines) if work.size > tuning.TINY else None)


def root_bound(work: Workspace, aim: Aim) -> None:
    """The places' own teams are often as good as any, which the root's cuts show sooner than a search."""
    if work.reaches(aim.held):
        work.solve(work.summed_model(aim.held), aim.held, 1, aim.gap, is_bound=True, proving=True)


def whole_posts(work: Workspace, aim: Aim) -> None:
    """Chooses whole posts with their shifts in parts, and then whole counts for at least those posts.

    With posts that move between places, whole counts alone take minutes and find less.
    """
    if not (relaxed := work.relaxed(aim.held)):
        return
    held, formulation = aim.held, work.summed_model(aim.held)
    program, used = formulation.program, np.array([block.used for block in formulation.blocks])
    weights, least_gain = work.model.problem.goals[len(held)], 1 + tuning.NEW_TEAM_GAIN
    team = program.solve(
        weights, work.deadline, gap=aim.gap, nodes=tuning.QUICK_NODES, quick=True, whole=used
    )
    work.incumbent.prove(held, team.bound)
    if work.out_of_time() or relaxed.solution.values is None or team.values is None:
        return
    program.add(program.new_rows(len(used), lower=whole_values(team.values, used)), used)
    both = replace(relaxed.solution, values=relaxed.solution.values + team.values)
    for share in (tuning.WIDE_CORE.share, 1.0)[: 1 + (program.size <= tuning.WHOLE_TEAM_VARIABLES)]:
        if work.reaches(held, team.objective * least_gain):
            return
        shut = outside_core(formulation, both, work.best.lines, share, work.chance)
        found = work.solve(formulation, held, tuning.QUICK_NODES, aim.gap / 2, warm=False, shut=shut)
        if found.values is not None and not work.reaches(held, found.objective * least_gain):
            _deal(work, aim, work.summed_model(held), found.values, found.objective)


def _solve_counts(work: Workspace, aim: Aim, nodes: int, given: Integers | None = None) -> None:
    """With `given` counts, only the posts are chosen. Last night's stay, unless others are clearly better."""
    held, formulation, kept = aim.held, work.summed_model(aim.held, given), None
    if work.team is not None:
        same_team = work.summed_model(held, given)
        same_team.limit_team(work.team)
        kept = work.solve(same_team, held, nodes, aim.gap / 2)
    start = None if kept is None else kept.values
    chosen = work.solve(formulation, held, nodes, aim.gap / 2, is_bound=given is None, start=start)
    if chosen.values is None or work.reaches(held, chosen.objective) or work.is_within(held, aim.gap):
        return
    if kept is not None and kept.objective <= chosen.objective * (1 + tuning.NEW_TEAM_GAIN):
        formulation, chosen = same_team, kept
    else:
        work.team = None
    if chosen.values is not None and not work.reaches(held, chosen.objective):
        _deal(work, aim, formulation, chosen.values, chosen.objective)


def _deal(work: Workspace, aim: Aim, formulation: Formulation, values: Numbers, value: float) -> None:
    """Deals whole counts out as lawful lines."""
    work.used["counts"] = None
    model, (held, gap, *_), stage = work.model, aim, len(aim.held)
    goals, is_decisive = model.problem.goals, stage <= model.problem.last_decisive_stage
    if model.has_posts and any(HEADCOUNT in later for later in goals[stage + 1 :]):
        values = _with_fewest_posts(work, aim, formulation, values, value)
    lines = formulation.lines(values, work.best.lines if work.effort.keeps_team else None)
    breaks, good_enough = formulation.breaks(values), value * (1 + gap / 2)
    # No single move changes the headcount, so it is the stage before it that annealing must win back.
    targets = [*held, value if is_decisive else good_enough]
    targets = targets[: stage if stage and set(goals[stage]) == {HEADCOUNT} else None]
    for run in tuning.DEALING[: None if is_decisive or not gap else 1]:
        work.anneal(lines, breaks, targets, run, work.effort.last_moment)
        if work.reaches(held, good_enough) or work.out_of_time():
            return
    counts, people = whole_values(values, formulation.cover.counts), formulation.used(values)
    is_small = len(people) * np.count_nonzero(counts) <= tuning.SMALL or model.shares_posts
    if is_small and (not gap or (is_decisive and not work.reaches(held, value * (1 + tuning.MISDEALT)))):
        _solve_exactly(work, held, 1 if gap else tuning.QUICK_NODES, gap, counts, people)


def _with_fewest_posts(
    work: Workspace, aim: Aim, formulation: Formulation, values: Numbers, value: float
) -> Numbers:
    """Posts and shifts that cost nothing to keep would otherwise be there in any number."""
    program, counts = formulation.program, formulation.cover.counts[formulation.cover.counts != NONE]
    found = whole_values(values, counts)
    program.add(program.new_rows(len(found), upper=found), counts)
    program.add_ceiling(Ceiling(work.model.problem.goals[len(aim.held)], value))
    fewest = program.solve(
        {HEADCOUNT: 1.0, HOURS: tuning.HOUR_IN_POSTS},
        work.effort.last_moment,
        nodes=1,
        start=dict(enumerate(values.tolist())),
        gap=aim.gap,
        quick=True,
        shut=counts[found == 0] if work.model.shares_posts else None,
    )
    return values if fewest.values is None else fewest.values
