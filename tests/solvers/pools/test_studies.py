"""Advice on who to train or share."""

from solvers.rostering.plan import Solver
from solvers.studies.sharing_advice import advise
from tests.solvers.pools.town import FRI, MON, ROOMS, THU, TUE, WED, WEEKDAYS, Town

COLUMNS = ("rank", "employee_id", "second_hotel_id", "second_role", "shifts", "saving", "covered_hours")


def advice_for(town, *limits):
    tables = advise(*town.read(), Solver(10), *limits).values()
    return sorted(row for table in tables for row in table.select(COLUMNS).rows())


def test_advice_takes_cover_first_and_counts_no_gain_twice(tmp_path):
    town = Town(tmp_path, pool="transfer_cost = 5")
    town.employs("A", "idle", hours=16).employs("A", "busy", max_days_per_week=3, hours=24)
    town.add("A", "requests", [MON, TUE, WED], employee_id="idle", kind="unavailable").needs(
        "A", [MON, TUE, WED]
    )
    town.employs("A", "cleaner", hours=0, rate=30, job=ROOMS, barred_shifts="late").needs(
        "A", [THU], job=ROOMS
    )
    town.employs("B", "full").needs("B", WEEKDAYS).needs("B", [FRI], "late")

    assert advice_for(town, 5) == [
        (1, "idle", "B", "receptionist", 1, -5, 8),  # B's sixth shift, for a fare
        (2, "idle", "A", "room_attendant", 1, 240, 0),  # in place of a casual's 8 h at 30
    ]
    assert [row[3] for row in advice_for(town, 5, ["receptionist"])] == ["receptionist"]
