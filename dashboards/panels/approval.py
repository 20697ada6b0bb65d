"""Approval of the year's plan, by someone with every right."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path

from markupsafe import Markup

from dashboards import blocks
from dashboards.access.identity import Visitor
from dashboards.panels.controls import Action, button, row
from dashboards.panels.office import refusal
from dashboards.wording import count
from schemas.errors import InnshiftError

# The portfolio's folder, the run that stored each hotel's plan, and who approves.
Approve = Callable[[Path, Mapping[str, int], str], None]


@dataclass
class Approval:
    folder: Path
    plans: Mapping[str, int]  # those on the page that are not approved yet
    approve: Approve
    visitor: Visitor
    _step: str = "cancel"
    _said: Markup = field(default_factory=Markup)

    def __post_init__(self) -> None:
        self.visitor.rights.require("see_pay")
        self.visitor.rights.require("post")

    def answer(self, action: Action | None) -> Markup:
        if action:
            self._step, self._said = action["act"], Markup()
            try:
                if self._step == "approve":
                    self.approve(self.folder, self.plans, self.visitor.name)
            except InnshiftError as error:
                self._step, self._said = "cancel", refusal(error)
        whose = f"the plan of {count(len(self.plans), 'hotel')}"
        if self._step == "approve":
            return blocks.notice("Approved.")
        if self._step == "cancel":
            return self._said + row(button(f"Approve {whose}", "ask", "main"))
        return blocks.notice(
            f"Approve {whose}, as it is shown?",
            "No night then makes another for a year, and staff, hours and cost are tracked against it.",
        ) + row(button("Approve", "approve", "main"), button("Cancel", "cancel"))
