"""What the warehouse answers to someone with fewer than all rights."""

import re
from decimal import Decimal
from pathlib import Path

import duckdb
import polars as pl
import pytest
from streamlit.testing.v1 import AppTest

from dashboards.access.gate import OPEN_SOCKETS
from dashboards.access.identity import Visitor
from dashboards.published import read_published
from dashboards.rota import read_rota
from dashboards.web import downloads
from schemas.errors import DataIssue
from schemas.settings.access import Grant
from tests.dashboards.builders import AS_OF, settings
from tests.flows.portfolios import query, run
from tests.solvers.pools.town import MON, TUE, WEEKDAYS, Town, idle_next_door
from warehouse.models import published_views
from warehouse.rights import NotAllowedError, Rights, views
from warehouse.rights.cutting import SHARED_FAULT
from warehouse.store import HotelRun, open_draft

BOTH = ("see_pay", "post")
MAIN = [view.name for view in published_views() if view.schema == "main"]
NORTH = Grant(hotels=("north",), may=BOTH)
HOUSEKEEPING = Grant(hotels=("north",), departments=("housekeeping",))


def seen(folder, *grants):
    return read_published(folder, Rights(grants))


def test_one_hotel_s_reader_gets_all_of_it_and_nothing_of_the_other(two_hotels):
    with seen(two_hotels, NORTH) as cut, read_published(two_hotels) as whole:
        for view in MAIN:
            frame = cut.frame(f"FROM {view}")
            assert "zanzi" not in str(frame.rows()).lower(), view
            if "hotel_id" in frame.columns:
                assert [len(frame)] == whole.column(f"SELECT count(*) FROM {view} WHERE hotel_id = 'north'")
        assert cut.column("SELECT DISTINCT hotel_id FROM history.kpi_hotel") == ["north"]
        # Two people are paid for 40 hours at 14.25, and the group's total is theirs alone.
        (own,) = whole.column("SELECT old_cost FROM kpi_hotel WHERE hotel_id = 'north'")
        assert cut.frame("SELECT hotels, old_headcount, old_cost FROM kpi_portfolio").rows() == [(1, 2, own)]
        assert cut.frame("FROM inputs.staff").is_empty()
        with pytest.raises(duckdb.CatalogException):
            cut.rows("FROM store.team")


def test_a_department_s_reader_gets_no_other_no_money_and_no_kind_of_absence(two_hotels):
    with seen(two_hotels, HOUSEKEEPING) as cut:
        for view in MAIN:
            frame = cut.frame(f"FROM {view}")
            text = str(frame.drop("settings", strict=False).rows()).lower()
            assert not [word for word in ("zanzi", "northf", "front_office", "sick") if word in text], view
            money = frame.select(pl.selectors.decimal()).drop("exchange_rate", strict=False)
            assert all(column.is_null().all() for column in money), view
        assert cut.column("SELECT kind FROM absences") == ["absent"]
        assert cut.column("SELECT old_headcount FROM kpi_hotel") == [1]
        assert "pay" not in cut.hotels["north"].settings


def test_a_right_holds_only_where_its_grant_does(two_hotels):
    grants = Grant(), HOUSEKEEPING.model_copy(update={"may": BOTH})
    with seen(two_hotels, *grants) as cut:
        rates = cut.frame("SELECT DISTINCT employee_id, hourly_rate FROM team WHERE hourly_rate NOTNULL")
        assert set(rates["hourly_rate"]) == {Decimal("14.25")} and "northF" not in rates["employee_id"]
        assert cut.column("SELECT kind FROM absences ORDER BY hotel_id") == ["sick", "absent"]
        # A total would give away the part that is hidden.
        for total in ("kpi_hotel", "kpi_portfolio"):
            assert set(cut.column(f"SELECT old_cost FROM {total}")) == {None}
        cut.rights.require("post", "north", "housekeeping")
        for place in (("north", "front_office"), ("zanzi", "housekeeping"), ("north",), ()):
            with pytest.raises(NotAllowedError):
                cut.rights.require("post", *place)
    with seen(two_hotels, Grant(hotels=("zanzi",)), NORTH) as cut:
        assert cut.column("SELECT hotel_id FROM kpi_hotel WHERE old_cost NOTNULL") == ["north"]


def test_what_is_not_listed_is_closed(two_hotels, monkeypatch):
    monkeypatch.setattr(views, "BY_DEPARTMENT", views.BY_DEPARTMENT - {"coverage"})
    monkeypatch.setattr(views, "OPEN", views.OPEN - {"contract_hours"})
    with seen(two_hotels, NORTH) as cut:
        assert cut.frame("FROM coverage").is_empty()
        assert set(cut.column("SELECT contract_hours FROM team")) == {None}


def test_every_view_and_column_has_been_given_a_place(two_hotels):
    """Else it is closed, and a page that needs it is empty for most people. See warehouse/rights/views.py."""
    listed = set().union(*(each for each in vars(views).values() if isinstance(each, frozenset)))
    closed = {"fingerprint", "input_hashes", "made_from", "real_made_from", "other_roles"}
    closed |= {"what", "breaches", "postings.reason"}  # a posting can be of a whole pool
    columns = (
        "SELECT table_name, column_name FROM duckdb_columns() WHERE NOT internal AND schema_name = 'main'"
    )
    found = query(two_hotels, columns)
    assert {view for view, _ in found} - listed == set()
    assert [
        f"{view}.{name}" for view, name in found if not {name, f"{view}.{name}"} & (listed | closed)
    ] == []


def test_a_fault_that_failed_other_hotels_too_is_shown_only_to_those_who_see_them_all(tmp_path):
    shared, own = (DataIssue("error", f"{name} has no contract.") for name in ("Zed of B", "Cy of C"))
    with open_draft(tmp_path, settings(*"ABC")) as draft:
        for hotel, issue in (("A", shared), ("B", shared), ("C", own)):
            draft.add(HotelRun(hotel, AS_OF, 3, error=str(issue), issues=(issue,)))
        draft.publish()
    texts = ("last_error FROM hotels", "error FROM runs", "problem FROM data_issues")
    for hotels, expected in (("AC", [SHARED_FAULT, own.problem]), ("AB", [shared.problem] * 2)):
        with seen(tmp_path, Grant(hotels=tuple(hotels), may=BOTH)) as cut:
            assert [cut.column(f"SELECT {each} ORDER BY hotel_id") for each in texts] == [expected] * 3


def test_no_text_tells_one_kind_of_absence_from_another(tmp_path):
    """Four hotels differ only in why P is away from a shift, which leaves it short."""
    kinds = {"A": "leave", "B": "sick", "C": "unpaid_leave", "D": "unavailable"}
    town = Town(tmp_path, "ABCD", pool=None)
    for hotel, kind in kinds.items():
        town.employs(hotel, "P").needs(hotel, WEEKDAYS).works(hotel, "P", WEEKDAYS)
        town.add(hotel, "requests", [MON, TUE], employee_id="P", kind=kind)
    assert run(town.write().folder).exit_code == 0
    with seen(tmp_path, Grant(may=("see_pay",))) as cut, read_published(tmp_path) as whole:
        assert len(set(whole.column("SELECT reason FROM shortages"))) > 2
        for name in views.SENTENCES_ON_PEOPLE | views.ABSENCE_CODES:
            view, column = name.split(".")
            query = f"SELECT list_sort(list_distinct(list({column}))) FROM {view} GROUP BY hotel_id"
            assert len(set(map(tuple, cut.column(query)))) <= 1, name


def test_no_sentence_but_an_offer_s_quotes_money():
    """Those that are open are shown as they are. A new one with an amount belongs in views.PRICED."""
    solvers = Path(views.__file__).parents[2] / "solvers"
    quoting = [
        each for each in solvers.rglob("*.py") if re.search(r"\{[\w.]*currency\}", each.read_text("utf-8"))
    ]
    assert [each.name for each in quoting] == ["steps.py"]


def test_a_host_learns_a_visitor_s_name_and_the_lender_where_they_go(tmp_path):
    assert run(idle_next_door(tmp_path, name="Pia").write().folder).exit_code == 0
    with seen(tmp_path, Grant(hotels=("B",), may=BOTH)) as host:
        (visitor,) = read_rota(host, host.hotels["B"]).visitors["front_office"]
        assert (visitor.name, len(visitor.duties)) == ("Pia", 2)
        assert set(host.frame("SELECT hourly_rate, shifts FROM team WHERE hotel_id = 'A'").rows()) == {
            (None, None)
        }
        assert host.column("SELECT DISTINCT hotel_id FROM rota") == ["B"]
    with seen(tmp_path, Grant(hotels=("A",), may=BOTH)) as lender:
        assert lender.column("SELECT employee_id FROM rota WHERE hotel_id = 'B'") == ["P", "P"]


def _every_page(folder):
    import streamlit as st

    from dashboards.web import navigation
    from dashboards.web.filters import begin_filters

    title, draw = list(navigation._PAGES.values())[st.session_state["number"]]
    st.session_state["is_last"] = st.session_state["number"] == len(navigation._PAGES) - 1
    begin_filters(title)
    navigation._visit(folder, draw)


def test_every_page_and_download_works_with_the_fewest_rights(two_hotels, monkeypatch):
    monkeypatch.setitem(OPEN_SOCKETS, "", lambda: Visitor("Hanna", Rights((HOUSEKEEPING,))))
    monkeypatch.setattr(downloads, "_offered", type(downloads._offered)())
    shown = ""
    for number in range(99):
        page = AppTest.from_function(_every_page, args=(two_hotels,), default_timeout=300)
        page.session_state["number"] = number
        assert [each.stack_trace for each in page.run().exception] == []
        shown += "".join(each.proto.body for each in page.get("html"))
        if page.session_state["is_last"]:
            break
    assert "Hilde of north" in shown and ">Away<" in shown
    assert not [word for word in ("Filde", "€", ">Sick<", "anzi") if word in shown]
    assert len([each.make() for each in downloads._offered.values()]) >= 4
