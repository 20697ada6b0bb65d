"""Blocks and downloads on a Streamlit page."""

import copy
from collections.abc import Callable, Iterable

import streamlit as st

from dashboards.blocks import Block, Chart, tag


def show(*parts: Block | Iterable[Block]) -> None:
    """Puts the blocks on the page.

    All text goes through `st.html`, escaped: Streamlit's other elements would read a name as Markdown.
    """
    for part in parts:
        if isinstance(part, Chart):
            spec = copy.copy(part.spec)
            st.vega_lite_chart(spec=spec, theme=None, width="stretch", alt=part.description)
        elif isinstance(part, str):
            st.html(str(tag("div", part, style="innshift")))
        else:
            for block in part:
                show(block)


def offer(label: str, file_name: str, make: Callable[[], bytes]) -> None:
    """A download that is made only when asked for."""
    st.download_button(label, make, file_name=file_name, on_click="ignore", icon=":material/download:")
