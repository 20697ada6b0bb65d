"""`innshift solve`: one benchmark instance, through the engine of the nightly run."""

import csv
import math
import time
from pathlib import Path
from typing import Annotated

import typer

from flows.printing import console
from schemas.errors import InnshiftError

CHECKING_SECONDS_A_PERSON_DAY = 4e-5  # kept back from the limit


def command(
    file: Annotated[
        Path, typer.Argument(help="An instance in the Curtois and Qu text format.", metavar="FILE")
    ],
    time_limit: Annotated[float, typer.Option(help="Seconds to search for.", metavar="S")] = 60.0,
    out: Annotated[
        Path | None,
        typer.Option(help="Write the roster here: a row per employee, a column per day.", metavar="CSV"),
    ] = None,
    seed: Annotated[int, typer.Option(help="Seed of the search.", min=0)] = 0,
) -> None:
    """Solve one instance of the Curtois shift-scheduling benchmark."""
    began = time.monotonic()
    if not 0 < time_limit < math.inf:
        raise typer.BadParameter("must be a number of seconds above zero.", param_hint="--time-limit")
    if out is not None and (out.is_dir() or not out.parent.is_dir()):
        raise InnshiftError(f"{out}: --out needs a file name in a folder that exists.")
    if out is not None and out.exists() and out.samefile(file):
        raise InnshiftError(f"{out}: --out would overwrite the instance.")

    from flows.workers import cores
    from solvers import notices
    from solvers.checker import check
    from solvers.engine import solve
    from solvers.engine.kernels import load_kernels
    from solvers.studies.curtois import InstanceError, parse_instance, roster_rows

    try:
        problem = parse_instance(file.read_text(encoding="utf-8", errors="replace"))
    except InstanceError as fault:
        raise InnshiftError(f"{file}, {fault}") from None
    notices.listeners.append(console.note)
    began += load_kernels(columns=True)
    checking = CHECKING_SECONDS_A_PERSON_DAY * len(problem.people) * problem.days
    left = time_limit - checking - (time.monotonic() - began)
    result = solve(problem, max(left, 0.01), seed=seed, threads=cores())
    report = check(problem, result.roster)
    penalty = report.score(problem.goals[0])
    if not report.lawful or abs(penalty - result.objective) > 1e-6 * (1 + penalty):
        raise RuntimeError(f"The checker does not confirm the engine's roster: {report.hard_violations[:3]}")
    if out is not None:
        with out.open("w", newline="", encoding="utf-8") as target:
            csv.writer(target, lineterminator="\n").writerows(roster_rows(problem, result.roster))
    # Penalties are whole numbers, so a bound can be rounded up.
    bound = "none" if result.bound is None else max(0, math.ceil(result.bound - 1e-6))
    console.say(f"status: {result.status}")
    console.say(f"penalty: {penalty:.0f}")
    console.say(f"bound: {bound}")
    console.say(f"seconds: {time.monotonic() - began:.1f}")
    if out is not None:
        console.say(f"roster: {out}")
