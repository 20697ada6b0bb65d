"""What a user calls a hotel, a role or a person never says where it belongs."""

from dataclasses import replace

import polars as pl

from solvers.hotel import hotel_demand, plan_hotels
from solvers.model import Place, place_of
from solvers.rostering.plan import Solver
from tests.solvers.pools.town import FRI, MON, THU, TUE, WED, Town, idle_next_door

LIKE_A_PLACE = "H::housekeeping::room_attendant"


def test_names_that_read_alike_are_told_apart():
    one, other = Place("a::b", "c").full("d"), Place("a", "b::c").full("d")
    assert str(one) == str(other) and len({one, other, str(one)}) == 3
    assert (place_of(one), place_of(str(one))) == (("a::b", "c", False), None)


def test_an_id_and_a_role_that_read_like_another_place_stay_at_home(tmp_path):
    town = Town(tmp_path, "H").employs("H", LIKE_A_PLACE, hours=8).needs("H", [MON])
    hotels, horizon, _ = town.works("H", LIKE_A_PLACE, [MON]).read()
    facts = hotels["H"]
    tables = {
        name: getattr(facts.inputs, name).with_columns(role=pl.lit(LIKE_A_PLACE))
        for name in ("staff", "roster", "demand")
    }
    inputs = replace(facts.inputs, **tables)
    facts = replace(facts, inputs=inputs, demand=hotel_demand(inputs, facts.settings, horizon))
    town.results = plan_hotels({"H": facts}, horizon, None, {}, Solver(10))

    for plan in ("current", "optimized"):
        rows = town.rows("roster", "employee_id", "role", "department", "home_department", plan=plan)
        assert rows == [(LIKE_A_PLACE, LIKE_A_PLACE, "front_office", None)]
        assert (town.total("cost", plan), town.total("short_hours", plan)) == (8 * 20, 0)


def test_a_hotel_whose_id_holds_colons_lends_like_any_other(tmp_path):
    town = idle_next_door(tmp_path)
    hotels, horizon, pool = town.read()
    pool = pool.model_copy(update={"hotels": ("A::1", "B")})
    town.results = plan_hotels({"A::1": hotels["A"], "B": hotels["B"]}, horizon, pool, {}, Solver(10))

    at_home, lent = [(day, "A::1", None) for day in (MON, TUE, WED)], [(THU, "B", "A::1"), (FRI, "B", "A::1")]
    assert (
        town.rows("roster", "day", "hotel", "home_hotel_id", plan="optimized", employee_id="P")
        == at_home + lent
    )
