"""The frame around the pages: the menu, the styles, and the watch for a new run."""

from collections.abc import Callable
from contextlib import suppress
from importlib.resources import files
from pathlib import Path

import streamlit as st
from markupsafe import Markup

from dashboards import blocks
from dashboards.access.gate import SIGN_OUT
from dashboards.access.grants import described
from dashboards.access.identity import Visitor
from dashboards.published import read_published
from dashboards.web import pages
from dashboards.web.filters import UnknownHotelError, begin_filters
from dashboards.web.visitors import current_visitor
from dashboards.web.widgets import show
from schemas.errors import InnshiftError
from warehouse.portfolio import WAREHOUSE_FILE
from warehouse.reading import NoWarehouseError
from warehouse.rights import NotAllowedError

_WATCH_SECONDS = 3
_PAGES: dict[str, tuple[str, Callable[[pages.Visit], None]]] = {
    "portfolio": ("Portfolio", pages.portfolio_page),
    "today": ("Today", pages.today_page),
    "yesterday": ("Yesterday", pages.yesterday_page),
    "hotel": ("Hotel", pages.hotel_page),
    "cover": ("Cover", pages.cover_page),
    "roster": ("Roster", pages.roster_page),
    "sharing": ("Sharing", pages.sharing_page),
    "forecast": ("Forecast", pages.forecast_page),
    "runs": ("Runs and data", pages.runs_page),
}
_MARK = '<path fill="#0b62a0" d="M2 5h13v4H2zM6 11h13v4H6zM10 17h13v4H10z"/>'
_ICON = f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 25 26">{_MARK}</svg>'
_WORDMARK = (
    f'<svg xmlns="http://www.w3.org/2000/svg" width="108" height="26">{_MARK}<text x="29" y="19" '
    'fill="#1c2733" style="font: bold 18px Helvetica, Arial, sans-serif">innshift</text></svg>'
)
_FRAME = """
[data-testid="stMainBlockContainer"] { max-width: 80rem; padding-left: 2.5rem; padding-right: 2.5rem; }
@media (max-width: 40rem) {
  [data-testid="stMainBlockContainer"] { padding-inline: 1rem; }
  [data-testid="stHorizontalBlock"] { gap: 0.5rem; }
  [data-testid="stHorizontalBlock"] > [class*="st-key-filter-"] { flex: 1 1 40%; width: auto; min-width: 0; }
  [data-testid="stExpandSidebarButton"] { width: auto; }
  [data-testid="stExpandSidebarButton"]::after { content: "Menu"; }
}
[data-testid="stHeader"] { border-bottom: 1px solid #dde3e9; }
a.innshift-button { display: inline-block; padding: 0.4rem 0.75rem; border: 1px solid #c9d1d9;
  border-radius: 0.5rem; color: inherit; text-decoration: none; white-space: nowrap; }
a.innshift-button:hover { background: #f0f3f6; }
.innshift .visitor button { border: 0; padding: 0; background: none; color: #0b62a0; cursor: pointer; }
"""
_SCRIPT = files(__package__).joinpath("frame.js").read_text("utf-8")


def show_dashboard(folder: Path) -> None:
    st.set_page_config(layout="wide", page_icon=_ICON)
    st.logo(_WORDMARK)

    def page(path: str, title: str, draw: Callable[[pages.Visit], None]) -> st.Page:
        return st.Page(lambda: _visit(folder, draw), title=title, url_path=path, default=path == "portfolio")

    chosen = st.navigation([page(path, *entry) for path, entry in _PAGES.items()], position="top")
    st.html(f"<style>{blocks.stylesheet()}{_FRAME}</style>")
    try:
        visitor, seen = current_visitor(), _version(folder)
    except NotAllowedError as error:
        show(blocks.notice(str(error)))
        return
    begin_filters(chosen.title)
    chosen.run()
    show(_signed_in_as(visitor))
    st.html(f"<script>{_SCRIPT}</script>", unsafe_allow_javascript=True)
    _watch(folder, seen, visitor)


def _signed_in_as(visitor: Visitor) -> Markup:
    rights = " Also ".join(f"{described(grant)}." for grant in visitor.rights.grants)
    if not visitor.rights.may_throughout("see_pay"):
        rights += " Pay that you may not see shows as a dash, or as unknown."
    return Markup(
        '<form class="visitor" method="post" action="{}">'
        '<p class="aside">{}: {} <button>Sign out</button></p></form>'
    ).format(SIGN_OUT, visitor.name, rights)


def _visit(folder: Path, draw: Callable[[pages.Visit], None]) -> None:
    try:
        with read_published(folder, current_visitor().rights) as published:
            draw(pages.Visit(folder, published))
    except UnknownHotelError as error:
        missing = f"There are no results for the hotel “{error}”." if str(error) else "You have no hotel yet."
        show(blocks.title("No such hotel"), blocks.notice(missing, "Choose one above.", tone="warning"))
    except NotAllowedError as error:
        show(blocks.notice(str(error), tone="warning"))
    except NoWarehouseError:
        advice = blocks.tag(
            "span", "Run ", blocks.command("innshift run DIR"), " on this portfolio's folder."
        )
        show(
            blocks.title("No results yet"),
            blocks.notice("Nothing has been planned.", advice, "This page will then fill by itself."),
        )
    except InnshiftError as error:
        show(blocks.notice("The results cannot be read.", str(error), tone="bad"))


def _version(folder: Path) -> tuple[int, int] | None:
    try:
        status = (folder / WAREHOUSE_FILE).stat()
    except OSError:
        return None
    return status.st_ino, status.st_mtime_ns


@st.fragment(run_every=_WATCH_SECONDS)
def _watch(folder: Path, seen: tuple[int, int] | None, visitor: Visitor) -> None:
    with suppress(NotAllowedError):
        if (_version(folder), current_visitor()) == (seen, visitor):
            return
    st.rerun()
