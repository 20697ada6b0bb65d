"""`optimized` starts from what people expect, and departs from it only for a gain."""

import pytest

from tests.solvers.desk import FRI, MON, ROUND_THE_CLOCK, SAT, SUN, THU, TUE, WED, WEEKDAYS, Desk
from tests.solvers.rostering.test_replanning import causes, posted_desk

LAST_WEEKDAYS = range(-7, -2)
MEAL = 'breaks = [{ name = "meal", minutes = 60, between_hours = [2, 6], every_minutes = 60 }]'


@pytest.mark.parametrize(("rate", "worker"), [(19, "A"), (5, "B")])
def test_on_the_first_night_a_change_must_earn_its_price(tmp_path, rate, worker):
    desk = Desk(tmp_path).employs("A", 20).employs("B", rate).works("A", LAST_WEEKDAYS).works("B", [-9])
    desk.needs(WEEKDAYS).plan()

    # Handing a shift over is two changes of an hour's pay: 39 against a gain of 8, or 25 against 120.
    assert desk.roster() == {(worker, day, "day") for day in WEEKDAYS}


def test_for_cost_alone_the_smallest_gain_is_taken(tmp_path):
    desk = Desk(tmp_path, settings="[comfort]\nweight = 0").employs("A", 20).employs("B", 19)
    desk.works("A", LAST_WEEKDAYS).works("B", [-9]).needs(WEEKDAYS).plan()

    assert desk.totals("cost")[1] == 40 * 19


def test_where_nothing_is_gained_even_an_awkward_roster_stays(tmp_path):
    desk = Desk(tmp_path, ROUND_THE_CLOCK).employs("AB", hours=40)
    for person, early, late in (("A", [MON, THU], [TUE, SAT]), ("B", [TUE, SAT], [MON + 2, THU])):
        desk.works(person, early, "07:00", "15:00").works(person, late, "15:00", "23:00")
        desk.needs(early, "07:00", "15:00").needs(late, "15:00", "23:00")
    desk.works("A", [SUN], "15:00", "23:00").plan()

    assert desk.roster() == desk.roster("current")


def test_the_hotels_own_odd_shift_can_be_kept(tmp_path):
    desk = Desk(tmp_path, {}).employs("A", hours=40).needs(WEEKDAYS, "10:00", "15:00")
    for day in WEEKDAYS:
        desk.works("A", [day], f"09:{5 * day + 1:02}", "17:00")

    assert desk.plan().rows("SELECT starts_at FROM roster WHERE plan = 'optimized'") == desk.rows(
        "SELECT starts_at FROM roster WHERE plan = 'current'"
    )


def test_an_edited_rota_outranks_last_nights_proposal(tmp_path):
    desk = posted_desk(tmp_path).works("A", [MON, WED, THU, FRI]).works("B", [TUE]).plan()

    assert desk.roster() == desk.roster("current")
    assert causes(desk) == {}


@pytest.mark.parametrize(("announced", "kept"), [("false", []), ("true", [MON, TUE, WED])])
def test_announced_rows_are_frozen(tmp_path, announced, kept):
    desk = (
        Desk(tmp_path, settings=f"[replanning]\nroster_is_announced = {announced}")
        .employs("A", 40)
        .employs("B", 10)
    )
    desk.works("A", WEEKDAYS).works("B", [-1]).needs(WEEKDAYS).plan()

    assert sorted(day for person, day, _ in desk.roster() if person == "A") == kept


def test_a_shift_whose_times_change_is_a_change(tmp_path):
    desk = posted_desk(tmp_path)
    desk.shifts, desk.files["staff"][1]["hourly_rate"] = {"day": ("05:00", "16:00")}, 60
    desk.needs([FRI], "05:00", "08:00").plan()

    # The posted times stay on offer, so only the day that needs the longer shift changes.
    assert desk.rows("SELECT old_shift, new_shift FROM roster_changes") == [
        ("day 08:00-16:00", "day 05:00-16:00")
    ]


def test_break_times_stay_as_posted_unless_they_must_move(tmp_path):
    def meals():
        rows = desk.rows("SELECT date, starts_at FROM breaks WHERE plan = 'optimized'")
        return {(when - desk.monday).days: start for when, start in rows}

    desk = Desk(tmp_path, {"day": ("08:00", "16:00", MEAL)}).employs("A")
    desk.needs([MON, TUE], "08:00", "13:00").run()
    assert meals() == {day: desk.at(day, 13) for day in (MON, TUE)}

    # Now any time would do on Monday, and only 10:00 on Tuesday.
    desk.files["demand"] = []
    desk.needs([MON], "08:00", "09:00").needs([TUE], "11:00", "16:00").run()
    assert meals() == {MON: desk.at(MON, 13), TUE: desk.at(TUE, 10)}


@pytest.mark.parametrize(("rate", "is_met"), [(20, True), (21, False)])
def test_a_late_wish_is_met_if_it_costs_no_pay(tmp_path, rate, is_met):
    desk = Desk(tmp_path).employs("A", 20).employs("B", rate).works("A", LAST_WEEKDAYS).works("B", [-9])
    desk.needs(WEEKDAYS).plan().asks("A", "day_off", [THU]).plan()

    assert causes(desk) == dict.fromkeys([("A", THU), ("B", THU)] * is_met, "better on wishes")


def test_a_plan_that_had_no_time_for_a_wish_says_so(tmp_path):
    desk = Desk(tmp_path).employs("AB").works("A", LAST_WEEKDAYS).works("B", [-9])
    desk.needs(WEEKDAYS).asks("A", "day_off", [THU]).plan(deadline=0.0)

    assert ("A", THU, "day") in desk.roster()
    assert desk.value("SELECT status FROM solves WHERE plan = 'optimized'") == "time limit"


def drop_rota(desk, **lines):
    """A rota of the first week, with dates across."""
    rows = [["Employee ID", *(str(desk.date(day)) for day in range(7))]]
    rows += [[person, *cells] for person, cells in lines.items()]
    (desk.folder / "data/H/rota_edited.csv").write_text("\n".join(map(",".join, rows)))
    return desk


def test_a_line_that_is_struck_out_outranks_last_nights_proposal(tmp_path):
    desk = posted_desk(tmp_path)
    drop_rota(desk, A=["OFF"] * 7, B=["08:00-16:00"] * 5 + ["OFF"] * 2).plan()

    # Handing a shift back to A would save 8, for two changes of an hour's pay.
    assert desk.roster() == {("B", day, "day") for day in WEEKDAYS}
    assert causes(desk) == {}


@pytest.mark.parametrize(("friday", "shifts"), [("OFF", 4), ("", 5)])
def test_a_day_written_off_is_not_filled_from_the_usual_week(tmp_path, friday, shifts):
    desk = Desk(tmp_path).employs("A", 20).works("A", range(-14, -9)).works("A", LAST_WEEKDAYS)
    desk.needs(WEEKDAYS).write()
    drop_rota(desk, A=["08:00-16:00"] * 4 + [friday] * 3).plan()

    assert desk.totals("cost")[0] == shifts * 8 * 20
    assert ("repeats its last full week" in desk.warnings()) == (friday == "")


def test_hours_on_a_day_off_stand_in_for_the_colleague_who_did_not_come(tmp_path):
    # A works earlies. On Sunday A has hours, and B, who works its late shift, has none.
    desk = Desk(tmp_path, {"early": ("07:00", "15:00"), "late": ("15:00", "23:00")}).employs("AB")
    desk.works("A", range(-14, -9), "07:00", "15:00").works("B", [-9, -8], "15:00", "23:00")
    desk.add("hours", [-7, -6, -1], employee_id="A", hours=8).add("hours", [-2], employee_id="B", hours=8)
    desk.needs(WEEKDAYS, "07:00", "15:00").plan()

    assert {(person, day) for person, day, _ in desk.roster() if day < 2} == {("B", 0), ("A", 1)}
