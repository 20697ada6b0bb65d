"""What the command hands the dashboard, which itself solves nothing and stores no plan."""

from dataclasses import dataclass

from dashboards.panels.approval import Approve
from dashboards.posting.week import FillGaps


@dataclass(frozen=True)
class Services:
    fill_gaps: FillGaps
    approve: Approve


# Streamlit runs the pages as a script, which can be given only text.
_given: list[Services] = []


def provide(given: Services) -> None:
    _given[:] = [given]


def services() -> Services:
    return _given[0]
