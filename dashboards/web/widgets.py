"""Blocks, filters and downloads on a Streamlit page."""

import copy
from collections.abc import Callable, Iterable, Mapping

import streamlit as st

from dashboards.blocks import Block, Chart, notice, tag
from dashboards.wording import words

ALL = "*"  # the option that filters nothing out


def show(*parts: Block | Iterable[Block]) -> None:
    """All text goes through `st.html`, escaped: Streamlit's other elements would read a name as Markdown."""
    for part in parts:
        if isinstance(part, Chart):
            spec = copy.copy(part.spec)
            st.vega_lite_chart(spec=spec, theme=None, width="stretch", alt=part.description)
        elif isinstance(part, str):
            st.html(str(tag("div", part, style="innshift")))
        else:
            for block in part:
                show(block)


def choose(name: str, options: Mapping[str, str], *, default: str | None = None, width: int = 230) -> str:
    """A filter that lives in the URL as `name`, and follows the reader from page to page."""
    key, memory = f"filter-{name}", st.session_state.setdefault("chosen", {})
    linked = st.query_params.get(name)
    candidates = (linked, memory.get(name), default, *options)
    value = next(each for each in candidates if each is not None and each in options)
    if linked is not None and linked not in options and name == "hotel":
        show(notice(f"There are no results for the hotel “{linked}”. This is another hotel.", tone="warning"))
    if linked == value:
        memory[name] = value
    else:
        _link(name, value)

    def remember() -> None:
        memory[name] = st.session_state[key]
        _link(name, memory[name])

    st.session_state[key] = value
    st.selectbox(
        words(name), list(options), format_func=options.__getitem__, key=key, on_change=remember, width=width
    )
    return value


def _link(name: str, value: str) -> None:
    if value != ALL:
        st.query_params[name] = value
    elif name in st.query_params:
        del st.query_params[name]


def offer(label: str, file_name: str, make: Callable[[], bytes]) -> None:
    """A download that is made only when asked for."""
    st.download_button(label, make, file_name=file_name, on_click="ignore", icon=":material/download:")
