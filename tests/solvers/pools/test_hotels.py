"""Hotels that share people."""

from decimal import Decimal
from itertools import pairwise, product
from random import Random

import pytest

from schemas.errors import DataError
from tests.solvers.pools.town import (
    FRI,
    MON,
    SAT,
    SUN,
    THU,
    TRAVEL,
    TUE,
    WED,
    WEEKDAYS,
    Town,
    idle_next_door,
    listed_twice,
)


def test_the_host_bears_the_hours_the_travel_and_their_overtime(tmp_path):
    town = idle_next_door(tmp_path).plan()

    assert town.roster() == [("P", day, "A" if day < THU else "B") for day in WEEKDAYS]
    # 41 h with travel: 820, half of an hour's 20 for overtime, and two fares of 5.
    assert town.total("cost") == 840
    # Each visit is 8.5 h at 20, the fare, and 8.5/41 of the overtime premium.
    assert (
        town.rows("roster", "charge", "paid_hours", "travel_hours", plan="optimized", hotel="B")
        == [(Decimal("177.07"), 8, 0.5)] * 2
    )
    assert town.total("cost", hotel="B") == Decimal("354.14")
    assert town.total("pooling_saving") == 800 + 16 * 30 - 840
    assert town.rows("team", "hotel", "cost", plan="optimized", employee_id="P") == [("A", 840)]


def test_travel_that_is_not_work_is_paid_and_counts_towards_nothing(tmp_path):
    town = idle_next_door(tmp_path, f"{TRAVEL}\ntravel_is_work = false", max_hours=40).plan()
    assert (town.total("cost"), town.total("overtime_hours")) == (800 + 2 * (10 + 5), 0)


@pytest.mark.parametrize(("pool", "terms"), [("max_moves_per_week = 1", {}), (TRAVEL, {"max_hours": 40})])
def test_a_limit_leaves_one_move(tmp_path, pool, terms):
    town = idle_next_door(tmp_path, pool, **terms).plan()
    assert [person for person, _, hotel in town.roster() if hotel == "B"] == ["P", "Q"]


def test_nobody_moves_for_less_than_the_price_of_a_move(tmp_path):
    town = Town(tmp_path).employs("A", "P", hours=0, rate=20, other_hotels="B").needs("A", [MON])
    # A move would save 8, and is priced at half an hour of 20.
    town.employs("B", "Q", hours=0, rate=21).needs("B", [THU])
    assert town.plan().roster() == [("P", MON, "A"), ("Q", THU, "B")]


@pytest.mark.parametrize(("minutes", "short"), [(0, 0), (30, 8)])
def test_travel_comes_off_the_rest(tmp_path, minutes, short):
    town = Town(tmp_path, pool=f"travel_minutes = {minutes}", settings="rules.min_rest_hours = 8")
    town.employs("A", "P", other_hotels="B").needs("A", [MON], "late")
    town.employs("B", "Q", hours=0, max_days_per_week=0).needs("B", [TUE])
    assert town.plan().total("short_hours") == short


@pytest.mark.parametrize(("until", "short"), [("14:30", 0), ("14:45", 8)])
def test_nobody_travels_while_they_are_unavailable(tmp_path, until, short):
    # The late shift starts at 15:00, and half of the hour's travel comes before it.
    town = Town(tmp_path, pool="travel_minutes = 60").employs("A", "P", other_hotels="B").needs("A", [MON])
    town.employs("B", "Q", hours=0, max_days_per_week=0).needs("B", [TUE], "late")
    town.add("A", "requests", [TUE], employee_id="P", kind="unavailable", start="14:00", end=until)
    assert town.plan().total("short_hours") == short


def test_one_id_is_one_person(tmp_path):
    town = listed_twice(tmp_path).plan()
    assert [day for _, day, _ in town.roster()] == list(WEEKDAYS)
    assert (town.total("short_hours"), town.total("headcount"), town.total("cost")) == (40, 1, 800)
    assert town.total("cost", "right_sized") == 1600  # B's posts have the rate that its file gives
    assert town.rows("plan_totals", "short_hours", plan="current") == [(None,), (None,)]  # no roster says


def test_one_id_for_two_names_stops_the_second_hotel_only(tmp_path):
    town = listed_twice(tmp_path, "Rui Sá").plan()
    assert isinstance(town.outcomes["B"], DataError)
    assert "A gives this id to someone else" in str(town.outcomes["B"])
    assert town.roster() == [("G", day, "A") for day in WEEKDAYS]


def test_a_double_booking_and_a_short_rest_in_todays_rosters_are_found(tmp_path):
    town = listed_twice(tmp_path).works("A", "G", [MON]).works("B", "G", [MON])
    town.works("A", "G", [WED], "late").works("B", "G", [THU]).plan()

    found = town.rows("violations", "rule", "day", plan="current", is_hard=True)
    assert {("no_overlap", MON), ("min_rest_hours", THU)} <= set(found)
    assert town.rows("violations", "rule", plan="optimized", is_hard=True) == []


def test_leave_that_only_the_second_hotel_knows_of_binds(tmp_path):
    town = listed_twice(tmp_path).add("B", "requests", [TUE], employee_id="G", kind="leave").plan()
    assert TUE not in [day for _, day, _ in town.roster()]


def test_a_pin_keeps_someone_at_home(tmp_path):
    town = idle_next_door(tmp_path).add("A", "requests", [THU], employee_id="P", kind="pin", shift="early")
    assert ("P", THU, "A") in town.plan().roster()


def test_posted_moves_stand_on_later_nights_and_count_in_the_week(tmp_path):
    town = idle_next_door(tmp_path).needs("A", [SUN], people=0).plan().needs("B", [SAT])
    for night in (WED, FRI):
        town.plan(first=night)
        assert ("P", FRI, "B") in town.roster()
        assert ("P", SAT, "B") not in town.roster()  # it would be their sixth day
        assert town.rows("roster_changes", "day", employee_id="P") == []


def test_shifts_posted_at_a_failed_host_still_bind(tmp_path):
    town = idle_next_door(tmp_path).plan().needs("A", [FRI, SAT])
    town.settings = "replanning.frozen_days = 0"
    town.plan(without="B")

    assert [(day, hotel) for person, day, hotel in town.roster() if day >= THU and hotel == "B"] == [
        (THU, "B"),
        (FRI, "B"),
    ]
    assert [day for _, day, _ in town.roster()] == sorted({day for _, day, _ in town.roster()})
    assert (town.total("short_hours", hotel="A"), town.total("cost")) == (16, 840)


def test_visits_posted_from_a_failed_lender_still_give_cover(tmp_path):
    town = idle_next_door(tmp_path).plan()
    before = town.roster()
    for _ in range(2):
        town.plan(without="A")
        assert (town.roster(), town.total("short_hours"), town.total("cost")) == (before, 0, 840)
    assert town.plan().roster() == before


def test_someone_on_both_lists_is_not_taken_over_while_their_hotel_has_failed(tmp_path):
    town = listed_twice(tmp_path).plan().plan(without="A")
    assert [day for _, day, _ in town.roster()] == list(WEEKDAYS)


def test_one_shared_post_serves_two_hotels(tmp_path):
    town = Town(tmp_path, pool="transfer_cost = 5")
    town.employs("A", "P").needs("A", [MON, TUE, WED]).employs("B", "Q").needs("B", [THU, FRI]).plan()

    def total(column):
        return town.total(column, "right_sized")

    assert (total("headcount"), total("cost"), total("pooling_saving")) == (1, 810, 790)
    assert total("allowance_headcount") == 0  # 13% of a post is hours, and no head
    assert {person for person, _, _ in town.roster("right_sized")} == {"receptionist-1@A"}
    parts = town.rows("saving_parts", "part", "amount")
    assert sum(amount for _, amount in parts) == sum(a for part, a in parts if part == "pooling") == 790
    town.pool = "shared_posts = 0"
    assert (town.plan().total("headcount", "right_sized"), total("allowance_headcount")) == (2, 0)


def test_standby_includes_the_pool_with_its_travel(tmp_path):
    town = Town(tmp_path, pool=TRAVEL).employs("A", "P", hours=0, other_hotels="B").employs("A", "R", hours=0)
    town.needs("A", [FRI]).employs("B", "Q").needs("B", [MON]).plan()
    assert town.rows("standby", "hotel", "employee_id", "home_hotel_id", "extra_cost") == [
        ("B", "P", "A", 175)
    ]


def test_a_hotel_outside_the_pool_is_a_warning(tmp_path):
    town = Town(tmp_path, "A").employs("A", "P", other_hotels="B").needs("A", [MON])
    town.settings = "[hotels.B]"
    assert "B is in no pool with this hotel, so P cannot work there" in town.plan(without="B").warnings()


def _best_by_enumeration(people, needs, most_moves):
    """(short hours, pay) over every lawful roster of three days. A duty is a hotel and a shift."""
    duties, lines = [None, *product("AB", ("early", "late"))], []
    for home, hours, rate, is_willing in people:
        own = []
        for line in product(duties, repeat=3):
            moves = sum(duty[0] != home for duty in line if duty)
            is_rested = not any(a and b and (a[1], b[1]) == ("late", "early") for a, b in pairwise(line))
            if is_rested and moves <= most_moves * is_willing:
                worked = 8 * sum(map(bool, line)) + moves / 2
                own.append(
                    (
                        {(day, *duty) for day, duty in enumerate(line) if duty},
                        max(worked, hours) * rate + 5 * moves,
                    )
                )
        lines.append(own)
    return min(
        (8 * len(needs.difference(*(cover for cover, _ in roster))), sum(pay for _, pay in roster))
        for roster in product(*lines)
    )


@pytest.mark.parametrize("seed", range(6))
def test_a_tiny_pool_matches_brute_force_and_is_no_worse_than_its_hotels_alone(tmp_path, seed):
    dice = Random(seed)
    people = [
        (home, dice.choice([0, 16, 24]), dice.choice([15, 20, 30]), number != 1)
        for number, home in enumerate("AAB")
    ]
    needs = {(dice.randrange(3), hotel, dice.choice(["early", "late"])) for hotel in "ABBBABAB"}
    town = Town(
        tmp_path, pool=f"{TRAVEL}\nmax_moves_per_week = 2\nshared_posts = 0", settings="comfort.weight = 0"
    )
    for number, (home, hours, rate, is_willing) in enumerate(people):
        town.employs(home, f"E{number}", hours, rate, other_hotels="A;B" * is_willing)
    for day, hotel, shift in sorted(needs):
        town.needs(hotel, [day], shift)
    town.plan()

    pooled, alone = (_best_by_enumeration(people, needs, moves) for moves in (2, 0))
    assert (town.total("short_hours"), town.total("cost")) == pooled <= alone
    assert town.total("pooling_short_hours") == alone[0] - pooled[0]
    assert town.total("pooling_saving") == alone[1] - pooled[1]


def test_other_hotels_go_by_id_or_name_and_an_unknown_one_is_a_warning(tmp_path):
    town = Town(tmp_path, "A", settings='[hotels.B]\nname = "Sea View"')
    town.employs("A", "P", other_hotels="sea view; a; Hilltop").needs("A", [MON])
    inputs = town.read(without="B")[0]["A"].inputs

    assert inputs.staff["other_hotels"].to_list() == [["B"]]
    assert [(issue.row, issue.column, issue.value) for issue in inputs.issues] == [
        (2, "other_hotels", "Hilltop")
    ]


def test_someone_with_no_rate_is_no_bargain_for_another_hotel(tmp_path):
    town = idle_next_door(tmp_path, rate="").plan()
    assert [town.total("cost", plan, hotel="B") for plan in ("optimized", "right_sized")] == [480, 480]


def test_nobody_travels_only_to_spare_a_colleague_a_lone_day_off(tmp_path):
    town = Town(tmp_path, pool=TRAVEL).employs("A", "P", hours=0, other_hotels="B").needs("A", [FRI])
    town.employs("B", "Q", hours=0).needs("B", [MON, WED]).plan()

    assert town.roster() == [("P", FRI, "A"), ("Q", MON, "B"), ("Q", WED, "B")]


def test_two_part_weeks_become_one_shared_post(tmp_path):
    town = Town(tmp_path)
    for hotel, days in (("A", [MON, TUE]), ("B", [WED, THU, FRI])):
        for number in range(7):
            town.employs(hotel, f"{hotel}{number}")
        town.needs(hotel, WEEKDAYS, people=3).needs(hotel, WEEKDAYS, "late", people=3).needs(hotel, days)

    # Each hotel has work for six whole posts, and the two remainders for one more.
    assert town.plan().total("cost", "right_sized") == 13 * 800
    assert town.total("pooling_saving", "right_sized") == 800


def days_of(town, person, plan="optimized"):
    return [(day, hotel) for who, day, hotel in town.roster(plan) if who == person and day <= SUN]


def test_a_posted_visit_does_not_count_on_a_day_that_was_worked_at_home(tmp_path):
    town = Town(tmp_path, pool=TRAVEL, settings="replanning.frozen_days = 0")
    town.employs("A", "P", other_hotels="B").needs("A", [WED])
    town.employs("B", "Q", hours=0, rate=40).needs("B", [MON, TUE]).needs("B", [SUN], people=0).plan()
    assert days_of(town, "P")[:2] == [(MON, "B"), (TUE, "B")]

    town.works("A", "P", [MON, TUE]).needs("A", [THU, FRI]).plan(first=WED)
    assert days_of(town, "P") == [(WED, "A"), (THU, "A"), (FRI, "A")]
    assert town.total("overtime_hours", hotel="A") == 0  # five days of 8 h


@pytest.mark.parametrize("known_as", ["P", "Pia Lund"])
def test_what_a_visitor_worked_by_the_hosts_roster_counts_in_their_week(tmp_path, known_as):
    town = Town(tmp_path).employs("A", "P", other_hotels="B", name="Pia Lund").employs("B", "Q")
    town.needs("A", range(WED, SUN + 1)).needs("B", [WED]).works("B", known_as, [MON, TUE], "late")
    town.works("A", "P", range(-7, -2)).plan(first=WED)

    # Three of five days are left, and Wednesday's early shift would follow 8 h of rest.
    days = [day for day, _ in days_of(town, "P")]
    assert (len(days), WED in days) == (3, False)


def test_the_second_hotels_rows_give_no_colleague_at_home_a_day_off(tmp_path):
    town = Town(tmp_path).employs("A", "G").employs("B", "G", hours=0).employs("A", "R")
    town.works("A", "G", [-7, -6, -5]).works("A", "R", range(-7, -2)).works("B", "G", [WED, THU, FRI])
    town.needs("A", WEEKDAYS).needs("B", [WED, THU, FRI]).plan()

    # A's file has ended, so its last week goes on, apart from the days that B's file gives.
    assert days_of(town, "R", "current") == [(day, "A") for day in WEEKDAYS]
    assert days_of(town, "G", "current") == [(MON, "A"), (TUE, "A"), (WED, "B"), (THU, "B"), (FRI, "B")]


@pytest.mark.parametrize("host", ["B", "b", "Birch House"])
def test_a_roster_may_call_the_host_by_any_of_its_names(tmp_path, host):
    town = idle_next_door(tmp_path).works("A", "P", [MON, TUE, WED])
    town.works("A", "P", [THU, FRI], role=f"@{host}").names["B"] = "Birch House"

    assert days_of(town.plan(), "P", "current")[3:] == [(THU, "B"), (FRI, "B")]


def test_a_host_with_no_staff_file_is_named_as_the_reason_that_nobody_moves(tmp_path):
    town = Town(tmp_path).employs("A", "P", other_hotels="B").needs("A", [MON]).needs("B", [THU]).plan()
    assert "B has no staff file, and so no roster in which P could work" in town.warnings()
