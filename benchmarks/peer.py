"""A hotel problem as a person × day × shift model, solved by CP-SAT.

The rows are those of innshift's compact model, one block for each person, without its rounding rows.
"""

import math
import pickle
import subprocess
import tempfile
from pathlib import Path
from typing import Any
from unittest.mock import patch

import numpy as np

from solvers.engine.incumbent import Incumbent
from solvers.engine.mip.cover import add_cover
from solvers.engine.mip.formulation import Formulation
from solvers.engine.model import Model
from solvers.engine.scoring import pack
from solvers.model import Problem, Roster
from solvers.problems.weekly_cycle import turned, turned_roster

# With fewer, CP-SAT leaves out the searches that use its strongest relaxation. They share the cores.
WORKERS = 8


def cp_sat_rosters(
    problem: Problem, start: Roster, seconds: float, python: str
) -> list[tuple[float, Roster]]:
    """Each roster that CP-SAT finds, up to the main stage of the goals, and after how many seconds."""
    if (first := problem.calendar.weeks[0][0]) > 0:
        cycle = turned(problem, first)
        found = cp_sat_rosters(cycle, turned_roster(start, problem.calendar, first), seconds, python)
        return [(at, turned_roster(roster, cycle.calendar, problem.days - first)) for at, roster in found]
    model = Model(problem)
    with patch("solvers.engine.mip.formulation.add_cover", lambda *given, rounded: add_cover(*given)):
        formulation = Formulation(model, stage=problem.main_stage)
    for person in range(len(model.profiles)):
        formulation.add_summed((person,))
    formulation.close((), balances=True)
    judge = Incumbent(model, pack(model), model.lines_of(start))
    hint = formulation.start(judge.best.lines, judge.best.breaks) if start else {}
    given = _plain(formulation) | {"start": hint, "seconds": seconds, "workers": WORKERS}
    with tempfile.TemporaryDirectory() as folder:
        programme, output = Path(folder, "programme.pickle"), Path(folder, "solutions.pickle")
        programme.write_bytes(pickle.dumps(given))
        subprocess.run([python, "-P", Path(__file__).with_name("cp_sat.py"), programme, output], check=True)
        solutions = pickle.loads(output.read_bytes())
    rosters = []
    for at, listed in solutions:
        values = np.array(listed)
        judge.best = judge.judge(formulation.lines(values), formulation.breaks(values))
        rosters.append((at, judge.roster()))
    return rosters


def _plain(formulation: Formulation) -> dict[str, Any]:
    """The programme as lists, which another Python can read."""
    program, problem = formulation.program, formulation.model.problem
    arrays = program.arrays({})
    matrix = arrays.matrix.tolil()
    terms = (list(zip(*row, strict=True)) for row in zip(matrix.rows, matrix.data, strict=True))
    costs = (program.objective(goals)[0].tolist() for goals in problem.goals[: problem.main_stage + 1])
    return {
        "variables": list(
            zip(arrays.lower.tolist(), arrays.upper.tolist(), arrays.integer.tolist(), strict=True)
        ),
        "rows": [
            (float(least), float(most), row)
            for least, most, row in zip(arrays.least, arrays.most, terms, strict=True)
            if row and (math.isfinite(least) or math.isfinite(most))
        ],
        "stages": [[(index, cost) for index, cost in enumerate(each) if cost] for each in costs],
    }
