"""Blocks and downloads on a Streamlit page."""

import copy
from collections.abc import Callable, Iterable

import streamlit as st
from markupsafe import Markup

from dashboards.access.links import digest, new_secret
from dashboards.blocks import Block, Chart, tag
from dashboards.web.downloads import Download, address_for
from dashboards.web.visitors import current_visitor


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
    """A download that is made only when asked for, and only for this visitor."""
    key = digest(f"{st.session_state.setdefault('download-key', new_secret())}/{label}/{file_name}")
    address = address_for(key, Download(current_visitor(), file_name, make))
    button = Markup('<a class="innshift-button" role="button" href="{}" download>↓ {}</a>')
    st.html(str(button.format(address, label)), width="content")
