"""Filters that live in the page's address, and follow the reader from page to page."""

from collections.abc import Mapping

import streamlit as st
from streamlit.runtime.scriptrunner import get_script_run_ctx

from dashboards.wording import words

ALL = "*"  # the option that filters nothing out


class UnknownHotelError(Exception):
    """The address names a hotel that the reader does not have. Nothing is shown in its place."""


def begin_filters(page: str) -> None:
    """Reads the address on arriving, when earlier choices carry over too, and after Back or Forward.

    At other times the address, like a callback, would bring old choices back: each of the page's timers
    sends the address and the boxes as the browser has them, which may be a step behind.
    """
    state, run = st.session_state, get_script_run_ctx()
    chosen, drawn = state.setdefault("chosen", {}), state.setdefault("drawn", {})
    if state.get("page") != page:
        carried = {name: value for name, value in chosen.items() if drawn.get(name) == value}
        state["chosen"] = carried | st.query_params.to_dict()
    elif run and run.is_history_navigation:
        state["chosen"] = st.query_params.to_dict()
    else:
        boxes = {name: state.get(f"filter-{name}") for name in drawn}
        chosen |= {name: value for name, value in boxes.items() if value not in (None, drawn[name])}
    state["page"] = page


def choose(name: str, options: Mapping[str, str], *, default: str | None = None, width: int = 230) -> str:
    """`options` gives the label of each value."""
    state, key = st.session_state, f"filter-{name}"
    wanted = state["chosen"].get(name)
    value = next((each for each in (wanted, default, *options) if each is not None and each in options), None)
    if wanted == ALL:
        state["chosen"].pop(name)
        st.query_params.pop(name, None)
    elif wanted is not None and wanted == value != st.query_params.get(name):
        st.query_params[name] = wanted
    elif name == "hotel" and wanted not in (None, value):
        value = None
    state["drawn"][name] = value
    state[key] = value
    st.selectbox(
        words(name),
        list(options),
        format_func=options.__getitem__,
        index=None if value is None else 0,
        key=key,
        width=width,
    )
    if value is None:
        raise UnknownHotelError(wanted or "")
    return value
