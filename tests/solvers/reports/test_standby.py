from datetime import date
from decimal import Decimal

from schemas.horizon import Horizon
from solvers.model import Pay, Request
from solvers.posting.board import Board
from solvers.posting.differences import days_of
from solvers.posting.standby import StandIns
from solvers.problems.neighbours import Neighbours
from tests.solvers.desk import MON, WEEK, Desk
from tests.solvers.rules.builders import only, person, problem, roster

RULES = only(min_rest_hours=11, max_days_per_week=6)
MONDAY_EARLY = "E......"


def offers(others, lines, holder=None, days=7):
    """Who could take the early shift that the holder has on Monday."""
    people = [holder or person("holder", RULES, pay=Pay(20)), *others]
    duties = roster(people, [MONDAY_EARLY, *lines])
    board = Board(
        Horizon(date(2027, 1, 3), days, "UTC"), problem(people), None, Neighbours(), {}, days_of(duties)
    )
    return StandIns({board.place: board}).for_shift(board.place, duties[0].role, duties[0].shift, people[:1])


def test_the_cheapest_comes_first_by_what_the_week_costs_more():
    full_time = Pay(20, contract_minutes=40 * 60, overtime_after_minutes=40 * 60)
    people = [
        person("on overtime", RULES, pay=full_time),
        person("casual", RULES, pay=Pay(25)),
        person("owes hours", RULES, pay=full_time),
        person("no rate", RULES, pay=Pay(1, is_known=False)),
    ]
    found = offers(people, [".EEEEE.", ".......", ".EEEE..", "......."])
    assert [(each.duty.person, each.extra_cost, each.overtime_hours) for each in found] == [
        ("owes hours", Decimal(0), 0),  # the contract pays for 40 h already
        ("casual", Decimal(8 * 25), 0),
        ("on overtime", Decimal(8 * 30), 8),
        ("no rate", None, 0),
    ]


def test_nobody_is_offered_whom_a_rule_or_an_absence_bars():
    barred = {
        person("worked late last night", RULES, history="L"): ".......",
        person("has six days", RULES): ".EEEEEE",
        person("at work", RULES): "L......",
        person("on leave", RULES, requests=(Request(0, "leave"),)): ".......",
        person("unavailable for it", RULES, requests=(Request(0, "unavailable", "early"),)): ".......",
        person("porter", RULES, roles=("porter",)): ".......",
        person("desk from Tuesday", roles=("porter",), then=[{"since": 1, "roles": ("desk",)}]): ".......",
    }
    assert offers(list(barred), barred.values()) == []


def test_a_wish_only_ranks_someone_lower():
    people = [
        person("wished", pay=Pay(20), requests=(Request(0, "day_off"),)),
        person("free", pay=Pay(20)),
    ]
    assert [(each.duty.person, each.drawbacks) for each in offers(people, ["." * 7] * 2)] == [
        ("free", ()),
        ("wished", ("Works early despite a wish for the day off.",)),
    ]


def test_the_absent_holder_leaves_a_place_under_the_limit_on_people():
    limit = only(max_people_per_day=1)
    assert offers([person("B", limit)], ["......."], person("A", limit))
    assert not offers([person("B", limit), person("C", limit)], [".......", "L......"], person("A"))


def test_days_that_nobody_has_been_given_take_up_no_limit():
    assert offers([person("B", RULES)], [".EEEEEE"], days=4)


def test_the_view_holds_the_first_three_days(tmp_path):
    desk = Desk(tmp_path).employs("A", rate=10).employs("B", rate=30).needs(range(4))
    desk.works("A", range(4)).asks("B", "leave", [MON]).plan(len(WEEK))
    rows = desk.rows("SELECT date, starts_at, employee_id, rank, extra_cost FROM standby")
    assert rows == [(desk.date(day), desk.at(day, 8), "B", 1, 240) for day in (1, 2)]
