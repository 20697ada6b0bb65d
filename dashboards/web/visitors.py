"""Who is looking at the page that is being drawn."""

import streamlit as st

from dashboards.access.gate import OPEN_SOCKETS, TICKET_HEADER
from dashboards.access.identity import Visitor
from warehouse.rights import NotAllowedError


def current_visitor() -> Visitor:
    """Asked anew at each call, so that a fragment or a callback never acts on rights that have gone."""
    who_is_there = OPEN_SOCKETS.get(st.context.headers.get(TICKET_HEADER, ""))
    if not (visitor := who_is_there and who_is_there()):
        raise NotAllowedError("Your sign-in has changed. Load the page again.")
    return visitor
