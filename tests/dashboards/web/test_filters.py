"""The filters, when the browser's address is a step behind the reader."""

from streamlit.testing.v1 import AppTest


def _page():
    import streamlit as st

    from dashboards.web.filters import begin_filters, choose

    begin_filters("Cover")
    st.text(
        choose("department", {"rooms": "Rooms", "desk": "Desk"}) + choose("plan", {"1": "One", "2": "Two"})
    )


def test_a_choice_stands_though_the_next_request_still_has_the_old_address():
    page = AppTest.from_function(_page, default_timeout=300)
    page.query_params["department"] = "rooms"
    page.run().selectbox(key="filter-department").set_value("desk").run()

    page.query_params = {"department": "rooms"}
    page.selectbox(key="filter-plan").set_value("2").run()
    assert page.text[0].value == "desk2"
    assert "desk" in page.query_params["department"]
