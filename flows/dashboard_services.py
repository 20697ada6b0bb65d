"""The work that the dashboard asks for, and may not import. Each part is loaded when first asked for."""

import threading
from collections.abc import Collection, Mapping
from pathlib import Path

from dashboards.web.services import Services
from solvers.model import Place
from solvers.posting.board import Boards, RotaCell
from solvers.posting.changes import NewDays

_SOLVING = threading.Lock()  # each visitor has a thread, and HiGHS has one scheduler for the process


def _fill_gaps(boards: Boards, place: Place, edits: NewDays, open_days: Collection[RotaCell]) -> NewDays:
    from solvers.rostering.gaps import fill_gaps

    with _SOLVING:
        return fill_gaps(boards, place, edits, open_days)


def _approve(folder: Path, plans: Mapping[str, int], by: str) -> None:
    from flows.studies.year_plan import approve_as_stored

    approve_as_stored(folder, plans, by)


SERVICES = Services(_fill_gaps, _approve)
