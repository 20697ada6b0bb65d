from datetime import date, timedelta

from tests.solvers.pools.town import ROOMS, Town


def test_a_small_job_goes_to_those_who_hold_its_role_before_it_buys_a_post(tmp_path):
    # The rooms take two shifts a day, and public areas a third for under an hour. Four people have 20 of
    # those 21 shifts, and a fifth would be paid 40 h for the last.
    public = "housekeeping", "public_area_attendant"
    town = Town(tmp_path, "H", settings='law = "none"').employs("H", "D", job=public, other_roles=ROOMS[1])
    for person in "ABC":
        town.employs("H", person, job=ROOMS, other_roles=public[1])
    for day in range(-28, 21):
        when = date(2027, 1, 4) + timedelta(day)
        town.add("H", "occupancy", date=when, rooms_occupied=20, arrivals=10, departures=10)
    town.plan()

    assert town.total("headcount", "right_sized") == 4
    assert town.total("cost", "right_sized") == 4 * 800
    assert town.total("allowance_cost", "right_sized") == 0
    assert town.total("short_hours", "right_sized") <= town.total("short_hours") < 2
