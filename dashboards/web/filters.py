"""Filters that live in the page's address, and follow the reader from page to page."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager

import streamlit as st

from dashboards.wording import words

ALL = "*"  # the option that filters nothing out


class UnknownHotelError(Exception):
    """The address names a hotel that the reader does not have. Nothing is shown in its place."""


@contextmanager
def filters_for(page: str) -> Iterator[None]:
    """On arriving from another page, earlier choices carry over. After that the address alone decides,
    so that the browser's Back button undoes a choice."""
    state = st.session_state
    is_arriving = state.get("page") != page
    state["carried"] = dict(state.setdefault("chosen", {})) if is_arriving else {}
    state["taken_up"] = {}
    yield
    state["page"] = page
    if state["taken_up"]:
        st.query_params.update(state["taken_up"])


def choose(name: str, options: Mapping[str, str], *, default: str | None = None, width: int = 230) -> str:
    """`options` gives the label of each value."""
    state, key = st.session_state, f"filter-{name}"
    wanted = st.query_params.get(name, state["carried"].get(name))
    value = next((each for each in (wanted, default, *options) if each is not None and each in options), None)
    if name == "hotel" and name in st.query_params and wanted != value:
        value = None
    if wanted is None:
        state["chosen"].pop(name, None)
    elif wanted == value:
        state["chosen"][name] = value
        if name not in st.query_params:
            state["taken_up"][name] = value

    def put_in_address() -> None:
        if state[key] == ALL:
            st.query_params.pop(name, None)
        else:
            st.query_params[name] = state[key]

    state[key] = value
    st.selectbox(
        words(name),
        list(options),
        format_func=options.__getitem__,
        index=None if value is None else 0,
        key=key,
        on_change=put_in_address,
        width=width,
    )
    if value is None:
        raise UnknownHotelError(wanted or "")
    return value
