"""No one person bears a proposal, and no one day a shortage."""

from collections import Counter

from tests.solvers.desk import DAY, FRI, MON, NIGHT, SAT, SUN, THU, TUE, WED, WEEK, WEEKDAYS, Desk

LAST_WEEK = range(-7, -2)
EARLY_OR_DAY = {"early": ("07:00", "15:00"), **DAY}


def changes(desk):
    return Counter(person for (person,) in desk.rows("SELECT employee_id FROM proposed_changes"))


def test_changes_that_close_a_gap_are_shared(tmp_path):
    # On alternate days one of the two must start at 07:00. Either could do all three, and two are free of
    # the further price.
    desk = Desk(tmp_path, EARLY_OR_DAY).employs("AB", hours=40).works("AB", LAST_WEEK).needs(WEEKDAYS)
    desk.needs([MON, WED, FRI], "07:00", "08:00").plan()
    assert sorted(changes(desk).values()) == [1, 2] and desk.totals("short_hours")[:2] == (3, 0)


def test_a_small_gain_takes_only_some_of_a_line_and_no_more_on_later_nights(tmp_path):
    # The mean rate is 16.50, and each shift that B takes saves 56. It costs 33 for the two usual days, 49.50
    # once two of A's five have gone, and 66 once three have. Posted, the next would cost 66 before any rise.
    comfort = "comfort = { unfamiliar_weekday = 0, swinging_hour = 0, lone_day_off = 0 }"
    settings = f"replanning.frozen_days = 0\n{comfort}"
    desk = Desk(tmp_path, settings=settings).employs("A", 20).employs("B", 13)
    desk.works("A", LAST_WEEK).works("B", [SAT - 14]).needs(WEEKDAYS).plan()
    first = desk.roster()
    assert Counter(person for person, *_ in first) == {"A": 2, "B": 3}
    assert desk.plan().roster() == first


def test_shifts_that_nobody_needs_all_go(tmp_path):
    desk = Desk(tmp_path).employs("A", hours=40).employs("B").works("AB", LAST_WEEK).needs(WEEKDAYS).plan()
    assert changes(desk) == {"B": 5}


def test_a_shortage_is_not_heaped_on_one_day(tmp_path):
    # Ten shifts for fourteen: four days lack one of their two people, and none lacks both.
    desk = Desk(tmp_path).employs("AB", hours=40).works("AB", LAST_WEEK).needs(WEEK, people=2).plan()
    on_duty = Counter(day for _, day, _ in desk.roster())
    assert sorted(on_duty[day] for day in WEEK) == [1, 1, 1, 1, 2, 2, 2]
    assert changes(desk) == {"A": 2, "B": 2}
    assert desk.plan().totals("short_hours")[1] == 32 and not desk.rows("SELECT * FROM roster_changes")


def test_a_posted_shift_is_asked_to_move_to_a_day_with_nobody(tmp_path):
    desk = Desk(tmp_path).employs("AB", hours=40).works("AB", WEEKDAYS).works("A", [7])
    desk.needs([*WEEKDAYS, SAT], people=2).plan()
    assert any(
        cause.startswith("spreads a shortage") for (cause,) in desk.rows("SELECT cause FROM roster_changes")
    )
    assert Counter(day for _, day, _ in desk.roster())[SAT] == 1


def test_a_wish_gives_no_colleague_a_lone_night(tmp_path):
    desk = Desk(tmp_path, DAY | NIGHT).employs("AB", hours=40).needs(WEEKDAYS, "23:00", "07:00")
    desk.works("A", LAST_WEEK, "23:00", "07:00").works("B", range(-7, -4)).needs([MON, TUE, WED])
    desk.asks("A", "day_off", [FRI]).plan()
    nights = Counter(person for person, _, shift in desk.roster() if shift == "night")
    assert nights["B"] != 1


def test_advice_names_the_day_and_the_times(tmp_path):
    desk = Desk(tmp_path, EARLY_OR_DAY).employs("AB").works("A", LAST_WEEK).works("B", [SUN - 14])
    desk.needs([*WEEKDAYS, SAT]).needs([THU], people=2).plan()
    advice = desk.rows("SELECT DISTINCT reason FROM shortages WHERE plan = 'current'")
    assert {reason.partition(": ")[0] for (reason,) in advice} == {
        "Put B on the day shift on Thu 7 Jan, 08:00-16:00",
        "Put B on the day shift on Sat 9 Jan, 08:00-16:00",
    }
