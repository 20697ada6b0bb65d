"""`innshift weights`."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Annotated

import typer

from flows.options import AsOf, Folder, Hotels, TimeLimit
from schemas.errors import SettingsError

if TYPE_CHECKING:
    from flows.nightly.request import HotelJob

_HOW_TO_COMPARE = """Say how many times as much each goal matters as the others, from 1 to 9:

[goals.comparisons]
shortage = { cost = 3, wishes = 5 }
cost = { wishes = 2 }"""


def command(
    folder: Folder,
    hotel: Hotels = None,
    solve: Annotated[
        bool, typer.Option("--solve", help="Solve again under each other ranking. Nothing is published.")
    ] = False,
    as_of: AsOf = None,
    time_limit: TimeLimit = None,
) -> None:
    """Turn the pairwise comparisons of the goals into weights, and show how far they can be trusted."""
    from flows.nightly.request import RunRequest, hotel_jobs
    from flows.printing import console
    from flows.printing.weights import MOST_RANKINGS, print_weights
    from flows.studies.running import exit_code
    from solvers.problems.pairwise_weights import Comparisons
    from warehouse.portfolio import SETTINGS_FILE, load_settings

    request = RunRequest(folder, as_of and as_of.date(), None, hotel or (), time_limit)
    alike: dict[str, list[HotelJob]] = {}
    for job in hotel_jobs(request, load_settings(folder)):
        if job.hotel.goals.comparisons:
            alike.setdefault(repr(job.hotel.goals.comparisons), []).append(job)
    if not alike:
        raise SettingsError(f"{SETTINGS_FILE} compares no goals. {_HOW_TO_COMPARE}")
    refused = 0
    for jobs in alike.values():
        names, comparisons = ", ".join(job.hotel_id for job in jobs), Comparisons.of(jobs[0].hotel.goals)
        try:
            comparisons.require_consistency()
        except SettingsError as fault:
            console.error(f"{names}: {fault}")
            refused += 1
            continue
        study = comparisons.sensitivity()
        print_weights(names, comparisons, study)
        for job in jobs if solve else ():
            _solve_cases(job, [comparisons.weights, *(o.weights for o in study.rerankings[:MOST_RANKINGS])])
    raise typer.Exit(exit_code(len(alike) - refused, len(alike)))


def _solve_cases(job: "HotelJob", cases: Sequence[Mapping[str, float]]) -> None:
    from flows.printing.weights import print_solves
    from flows.studies.running import run_with_progress

    results = run_with_progress(
        f"Solving {job.hotel_id} under each ranking", _solve, [(job, weights) for weights in cases]
    )
    print_solves(job.hotel_id, cases, results)


def _solve(job: "HotelJob", weights: Mapping[str, float]) -> tuple[dict[str, float], str]:
    """Each goal's value, over all the departments, when the hotel is planned with these weights."""
    from schemas.settings.goals import GoalsSettings
    from solvers.hotel import hotel_demand
    from solvers.problems.department import Department
    from solvers.problems.goals import parts_of
    from solvers.rostering.current import current_plan
    from solvers.rostering.plan import Solver
    from solvers.rostering.proposal import optimize
    from warehouse.readers import read_hotel

    goals = GoalsSettings(order=job.hotel.goals.order, weights=dict(weights))
    hotel = job.hotel.model_copy(update={"goals": goals})
    inputs = read_hotel(job.folder, job.hotel_id, hotel)
    workloads = hotel_demand(inputs, hotel, job.horizon).workloads
    if inputs.staff is None:
        raise SettingsError(f"{job.hotel_id} has no staff file, so there is no roster to solve again.")
    values, statuses = dict.fromkeys(weights, 0.0), set()
    for name, workload in workloads.items():
        department = Department.build(inputs, hotel, job.horizon, name, workload)
        plan, _ = optimize(department, Solver(job.time_limit), current_plan(department))
        for goal in weights:
            values[goal] += plan.report.score(dict.fromkeys(parts_of(goal, goals), 1))
        statuses.add(plan.result.status if plan.result else "optimal")
    return values, ", ".join(sorted(statuses))
