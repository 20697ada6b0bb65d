"""Takes one independent part of a problem through the stages of its goals, by the steps of its strategy."""

import itertools
import math

from schemas.errors import ContradictionError, InnshiftError
from solvers.engine import columns, tuning
from solvers.engine.model import Model
from solvers.engine.steps import Aim, anneal_relaxation, polish_if_late
from solvers.engine.strategy import UNTIL_PROVEN, Steps, begins_with_columns, hurried, strategy_for
from solvers.engine.tuning import Effort
from solvers.engine.workspace import Held, Workspace
from solvers.model import Roster
from solvers.rules.forms import Balance, Quota


def search(model: Model, start: Roster, effort: Effort) -> Workspace:
    """The workspace, holding the best roster found. Raises if that is unlawful."""
    work, problem, strategy = _begin(model, start, effort), model.problem, strategy_for(model, effort)
    strategy = hurried(strategy) if effort.is_brief else strategy
    main, decisive, given = problem.main_stage, problem.last_decisive_stage, work.best
    is_opened = bool(strategy.first) and not work.used and _open(work, strategy.first)
    for stage in range(effort.kept, len(problem.goals)):
        work.deadline = _end_of(work, stage)
        aim = _aim(work, work.best.values[:stage])
        if stage > decisive:
            # Where each change has a price, a start that was good enough has no ties to break.
            is_settled = work.best is given and model.is_mostly_expected and strategy.first and work.gap
            _take(work, () if is_settled else strategy.ties, aim)
            continue
        _take(work, () if is_opened and stage <= main else strategy.in_turn, aim)
        for number in () if effort.gap else itertools.count(1):
            if _take(work, UNTIL_PROVEN, aim._replace(effort=1 << min(number, 6))):
                break
        if stage == main and stage > effort.kept:
            polish_if_late(work, aim)
    if not work.best.lawful:
        raise _no_roster(work)
    return work


def _begin(model: Model, start: Roster, effort: Effort) -> Workspace:
    lines, found = model.lines_of(start), None
    if begins_with_columns(model, effort):
        patience = tuning.PATIENCE if effort.gap or model.cells < tuning.SMALL / 2 else math.inf
        share = 1 if len(model.problem.goals) == 1 else tuning.MAIN_STAGE_SHARE
        found = columns.improve(model, lines, effort.with_share(share), patience)
    work = Workspace(model, found.lines if found else lines, effort)
    if found:
        work.used["column generation"], work.cut_short = None, found.cut_short
        work.incumbent.prove((), found.bound)
    return work


def _open(work: Workspace, steps: Steps) -> bool:
    """Goes straight for the main stage. True if the earlier ones reach what the relaxation does."""
    work.deadline = _end_of(work, 0)
    aim = _aim(work, work.hopes(work.model.problem.main_stage))
    # Even lines that are near the bound may have needless shifts.
    if work.effort.is_a_pass(work.model) and not work.effort.is_brief:
        steps[0](work, aim)
    else:
        _take(work, steps, aim)
    if not work.reaches(aim.held) and work.out_of_time():
        anneal_relaxation(work, aim)  # without a first roster, all the demand would be short
    return work.reaches(aim.held)


def _take(work: Workspace, steps: Steps, aim: Aim) -> bool:
    """Takes the steps until the aim is met, or cannot be in time. True if so."""

    def is_over() -> bool:
        return work.is_within(aim.held, aim.gap) or work.is_impossible or work.out_of_time()

    for step in steps:
        with_windows = None
        while with_windows != work.with_windows:  # again, if its programme lacked rows that bind
            if is_over():
                return True
            with_windows = work.with_windows
            step(work, aim)
    return not work.effort.gap and is_over()


def _aim(work: Workspace, held: Held) -> Aim:
    """A stage that outranks the cost gives no part of itself away."""
    problem, stage = work.model.problem, len(held)
    gap = work.gap if stage == problem.main_stage or stage >= problem.last_decisive_stage else 0.0
    return Aim(tuple(held), gap, max(gap, work.effort.enough) if gap else 0.0)


def _end_of(work: Workspace, stage: int) -> float:
    """A search for a proof leaves time for the later stages. Any other ends by itself, and needs no share."""
    problem = work.model.problem
    if work.effort.gap or stage + 1 == len(problem.goals):
        return work.effort.deadline
    is_early = stage < problem.last_decisive_stage
    return work.effort.with_share(tuning.EARLY_STAGE_SHARE if is_early else tuning.MAIN_STAGE_SHARE).deadline


def _no_roster(work: Workspace) -> InnshiftError:
    rules = {
        form.rule
        for profile in work.model.profiles
        for form in profile.forms
        if isinstance(form, Quota) or (isinstance(form, Balance) and form.cap is not None)
    }
    named = ", ".join(sorted(rules))
    if work.is_impossible:
        return ContradictionError(f"The team cannot keep {named} and everyone's own hard rules. Relax one.")
    return InnshiftError(f"No roster that keeps {named} was found in time. Relax it, or allow more time.")
