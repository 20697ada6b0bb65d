"""Puts a panel on a Streamlit page, and keeps its state for the visit."""

from collections.abc import Hashable
from dataclasses import dataclass
from importlib.resources import files

import streamlit as st

from dashboards.access.identity import Visitor
from dashboards.panels.controls import Action, Panel
from dashboards.panels.office import refusal
from dashboards.web.visitors import current_visitor
from schemas.errors import InnshiftError

_WATCH_SECONDS = 4  # for other people's edits and postings
_mount = st.components.v2.component(
    "innshift_panel",
    html='<div class="innshift panel"></div>',
    css=files(__package__).joinpath("panel.css").read_text("utf-8"),
    js=files(__package__).joinpath("panel.js").read_text("utf-8"),
    isolate_styles=False,
)


@dataclass
class _Slot:
    visitor: Visitor
    subject: Hashable
    panel: Panel
    action: Action | None = None
    answers: int = 0


def show_panel(name: str, subject: Hashable, panel: Panel) -> None:
    """While the `subject` is the same, the panel that is already there carries on, with this one's facts."""
    slot, visitor = st.session_state.get(key := f"slot-{name}"), current_visitor()
    if slot is None or (slot.visitor, slot.subject) != (visitor, subject):
        slot = st.session_state[key] = _Slot(visitor, subject, panel, answers=slot.answers if slot else 0)
    vars(slot.panel).update({name: fact for name, fact in vars(panel).items() if not name.startswith("_")})
    _draw(name, slot)


@st.fragment(run_every=_WATCH_SECONDS)
def _draw(name: str, slot: _Slot) -> None:
    def keep_action() -> None:
        slot.action = st.session_state[name].get("act") or slot.action

    action, slot.action = slot.action, None
    slot.answers += action is not None
    try:
        if current_visitor() != slot.visitor:  # the page has connected again, with other rights
            st.rerun()
        html = slot.panel.answer(action)
    except InnshiftError as error:
        html = refusal(error)
    _mount(key=name, data={"html": str(html), "answers": slot.answers}, on_act_change=keep_action)
