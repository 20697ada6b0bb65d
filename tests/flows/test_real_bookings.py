import pytest

from benchmarks.real_portfolio import AS_OF, ROOMS, stored_history, true_history, write_real_portfolio
from tests.flows.portfolios import query, run

DEPARTMENTS = [(hotel, name) for hotel in ROOMS for name in ("engineering", "front_office", "housekeeping")]


@pytest.mark.parametrize("with_staff", [True, False], ids=["synthetic staff", "no staff"])
def test_h1_and_h2(tmp_path, shared_data, with_staff):
    write_real_portfolio(tmp_path, shared_data, with_staff=with_staff)
    if not with_staff:
        # A new team has no cover of today's to match, so it closes every gap only if none is too dear.
        with (tmp_path / "innshift.toml").open("a") as settings:
            settings.write("\n[sizing]\nmost_per_covered_hour = 100\n")
    result = run(tmp_path, "--as-of", AS_OF)
    assert result.exit_code == 0, result.output
    assert stored_history(tmp_path) == true_history(shared_data)
    for plan in ("current", "optimized", "right_sized"):
        rostered = query(tmp_path, f"SELECT DISTINCT hotel_id, department FROM roster WHERE plan = '{plan}'")
        assert sorted(rostered) == (DEPARTMENTS if with_staff or plan == "right_sized" else [])
    assert query(
        tmp_path,
        "SELECT hotel_id, department, new_headcount > 0, new_short_hours, old_cost IS NOT NULL "
        "FROM kpi_department ORDER BY 1, 2",
    ) == [(*department, True, 0, with_staff) for department in DEPARTMENTS]
    assert query(tmp_path, "FROM violations WHERE plan <> 'current' AND is_hard") == []
    # Trade figures put a room's clean at 20 to 43 minutes, before public areas, linen and supervision.
    hours = query(
        tmp_path, "SELECT new_hours_per_occupied_room FROM kpi_department WHERE department = 'housekeeping'"
    )
    assert all(20 / 60 < hours_a_room < 1 for (hours_a_room,) in hours)
