"""Breaks as the laws state them, and what they do to a rota."""

import random
from datetime import date
from itertools import product
from zoneinfo import ZoneInfo

import pytest
from typer.testing import CliRunner

from dashboards.published import Published
from dashboards.sections import cover
from flows.cli import app
from schemas.law.presets import preset_names
from schemas.law.provisions import legal_rules
from solvers.checker import check
from solvers.model import Break, Calendar, Duty, Person, Problem, Rule, Shift, Terms
from solvers.problems.break_fitting import with_breaks_added
from solvers.rules.families.breaks import has_required_breaks
from tests.law.plain_breaks import faults, faults_in_plan, written_out
from tests.solvers.desk import MON, NIGHT, ROUND_THE_CLOCK, TUE, WEEK, WEEKDAYS, Desk
from warehouse.reading import open_published

ZONE = ZoneInfo("Europe/Lisbon")
# The minutes due in 8 hours on site. New York's early shift has its noon meal within them.
MINUTES = {"DE": 30, "ES": 15, "EU": 15, "FR": 20, "PT": 60, "UK": 20, "US": 0, "US-CA": 30, "US-NY": 30}
WITH_BREAKS = [law for law in preset_names() if MINUTES[law]]


def breaks_of(desk, plan="optimized"):
    """As (person, start, minutes, whether paid)."""
    query = f"SELECT employee_id, starts_at, ends_at, is_paid FROM breaks WHERE plan = '{plan}' ORDER BY 2"
    return [
        (who, f"{start.astimezone(ZONE):%H:%M}", (end - start).seconds // 60, paid)
        for who, start, end, paid in desk.rows(query)
    ]


def unrelieved(desk, plan="optimized"):
    """The hours, and what relief would cost."""
    rows = desk.rows(f"SELECT unrelieved_hours, relief_cost FROM unrelieved_breaks WHERE plan = '{plan}'")
    return pytest.approx(sum(hours for hours, _ in rows), abs=1e-4), sum(cost for _, cost in rows)


def breaches(desk, rule="required_breaks"):
    return desk.rows(f"SELECT detail FROM violations WHERE plan = 'current' AND rule = '{rule}'")


def is_lawful(shift, required):
    person = Person("A", (Terms(("desk",), (Rule("required_breaks", required),)),))
    problem = Problem(Calendar((0, 1440)), (person,), (shift,), ())
    return check(problem, (Duty("A", "desk", shift),), old=True).lawful


def plain_faults(law, age, shift, starts):
    away = [(at, at + pause.minutes) for pause, at in zip(shift.breaks, starts, strict=True)]
    return faults(law, written_out([(shift.start, shift.end)], away), shift.start, age)


@pytest.mark.parametrize(("law", "age"), list(product(WITH_BREAKS, (30, 17))))
def test_the_forms_the_checker_and_the_plain_reading_agree(law, age):
    chance, required = random.Random(f"{law}{age}"), legal_rules(law, None, age)["required_breaks"].value
    verdicts = set()
    for _ in range(150):
        start = chance.randrange(5 * 60, 16 * 60, 30)
        at, breaks = start + chance.randrange(60, 400, 15), []
        for _ in range(chance.randrange(3)):
            breaks.append(
                Break(chance.choice([10, 15, 20, 30, 45] if law == "US-CA" else [10, 15, 20, 30, 60]), (at,))
            )
            at += breaks[-1].minutes + chance.randrange(60, 400, 15)
        shift = Shift("", 0, start, at, tuple(breaks))
        verdict = not plain_faults(law, age, shift, [pause.starts[0] for pause in breaks])
        assert (has_required_breaks(shift, required), is_lawful(shift, required)) == (verdict, verdict), shift
        verdicts.add(verdict)
    assert verdicts == {True, False}


@pytest.mark.parametrize(("law", "age"), list(product(WITH_BREAKS, (30, 17))))
def test_any_shift_gets_its_breaks_and_keeps_its_times_and_pay(law, age):
    required = legal_rules(law, None, age)["required_breaks"].value
    for start, hours, unpaid in product((360, 600, 1323), (4.75, 6.25, 8, 9.5, 12), (0, 30)):
        end = start + round(hours * 60)
        shift = Shift("", 0, start, end, (Break(unpaid, (start + 60,)),) * bool(unpaid))
        fitted = with_breaks_added(shift, required)
        assert (fitted.spans, fitted.paid_minutes) == (shift.spans, shift.paid_minutes)
        assert has_required_breaks(fitted, required)
        for starts in product(*((pause.starts[0], pause.starts[-1]) for pause in fitted.breaks)):
            assert plain_faults(law, age, fitted, starts) == [], fitted


def test_a_californian_meal_begins_within_five_hours(tmp_path):
    # The demand invites a meal at 13:00, six hours in.
    desk = Desk(tmp_path, {"day": ("07:00", "15:30", "breaks = [{ minutes = 30 }]")}, 'law = "US-CA"')
    desk.employs("A", hours=40).needs([MON], "07:00", "13:00").needs([MON], "13:30", "15:30").plan()
    [(_, start, minutes, paid)] = breaks_of(desk)
    assert ("10:00" <= start <= "12:00", minutes, paid) == (True, 30, False)
    assert (desk.totals("short_hours")[1], unrelieved(desk)[0]) == (0, 0.5)


def test_two_paid_rests_make_no_meal(tmp_path):
    rests = ", ".join(
        f"{{ minutes = 15, paid = true, between_hours = {at} }}" for at in ([1.5, 2.5], [5.5, 6.5])
    )
    desk = Desk(tmp_path, {"day": ("07:00", "15:00", f"breaks = [{rests}]")}, 'law = "US-CA"').employs("A")
    desk.works("A", [MON], "07:00", "15:00").needs([MON], "07:00", "15:00").plan()
    assert [minutes for _, _, minutes, _ in breaks_of(desk)] == [15, 30, 15]
    assert breaches(desk) == [
        ("8 hours with 0 minutes of break in pieces of 30 minutes or more; 30 minutes are due.",)
    ]
    assert "day lacks 30 minutes" in desk.warnings()


def test_a_portuguese_day_has_at_most_five_hours_unbroken(tmp_path):
    # The hour without demand begins after 5.75 hours. The latest lawful break uses a quarter of it.
    desk = Desk(tmp_path, {"day": ("09:00", "18:00", "breaks = [{ minutes = 60 }]")}, 'law = "PT"')
    desk.employs("A", hours=40).needs([MON], "09:00", "14:45").needs([MON], "15:45", "18:00").plan()
    assert breaks_of(desk) == [("A", "14:00", 60, False)]
    assert unrelieved(desk)[0] == 0.75


def test_a_portuguese_minor_works_at_most_four_and_a_half_hours_unbroken(tmp_path):
    desk = Desk(tmp_path, {}, 'law = "PT"').employs("A", 40).employs("Y", 10, birth_date="2010-01-15")
    desk.needs([MON, TUE], "07:00", "10:00").needs([MON, TUE], "11:00", "16:00").plan()
    assert "Y" in {who for who, _, _ in desk.roster()}
    assert faults_in_plan(desk.rows, "optimized", "PT", ZONE, {"Y": 17}) == []
    assert desk.totals("short_hours")[1] == 0


def test_a_minor_keeps_the_shift_and_has_the_longer_break(tmp_path):
    desk = Desk(tmp_path, settings='law = "DE"').employs("A").employs("Y", birth_date="2010-06-01")
    desk.works("AY", [MON]).needs([MON], people=2).plan()
    assert desk.roster() == {("A", MON, "day"), ("Y", MON, "day (60 min break)")}
    assert {(who, minutes) for who, _, minutes, _ in breaks_of(desk)} == {("A", 30), ("Y", 60)}
    assert desk.rows("SELECT * FROM proposed_changes") == []


def test_each_part_of_a_split_shift_has_its_break_in_time(tmp_path):
    desk = Desk(tmp_path, {}, 'law = "DE"').employs("A")
    for start, end in (("07:00", "09:00"), ("12:00", "19:00")):
        desk.works("A", [MON], start, end).needs([MON], start, end)
    assert breaches(desk.plan()) == [("7 hours without a break; the most is 6.",)]
    assert faults_in_plan(desk.rows, "optimized", "DE", ZONE) == []
    assert desk.rows("SELECT * FROM proposed_changes") == []


def test_a_break_in_the_roster_file_is_taken_to_be_in_time_and_in_lawful_pieces(tmp_path):
    desk = Desk(tmp_path, settings='law = "US-CA"').employs("A").needs([MON])
    desk.works("A", [MON], "07:00", "19:00", break_minutes=60).plan()
    assert breaches(desk) == []
    assert [minutes for _, _, minutes, _ in breaks_of(desk, "current")] == [30, 30]


def test_a_night_keeps_its_break_in_time_when_the_clocks_go_back(tmp_path):
    desk = Desk(tmp_path, NIGHT, 'law = "PT"', date(2027, 10, 25)).employs("A").needs([5], "23:00", "07:00")
    assert len(desk.plan().roster()) == 1
    assert faults_in_plan(desk.rows, "optimized", "PT", ZONE) == []


def lone_desk(tmp_path, law, shifts=None, settings=""):
    """Someone is always on duty, alone. Everyone has two or three days off together, and no break."""
    desk = Desk(tmp_path, shifts or {}, f'law = "{law}"\n{settings}').needs(range(8), "00:00", "24:00")
    lines = {"A": "EEEEE..", "B": "LLLLL..", "C": "NNNN...", "D": ".....EE", "E": ".....LL", "F": "....NNN"}
    times = {name[0].upper(): span for name, span in ROUND_THE_CLOCK.items()}
    for person, line in lines.items():
        desk.employs(person, hours=8 * (7 - line.count(".")))
        for day in range(-7, 7):
            if line[day % 7] != ".":
                desk.works(person, [day], *times[line[day % 7]])
    return desk


@pytest.mark.parametrize("law", WITH_BREAKS)
def test_a_desk_of_lone_workers_keeps_its_shifts(tmp_path, law):
    desk = lone_desk(tmp_path, law, ROUND_THE_CLOCK if law in ("UK", "DE") else None).plan()
    assert desk.roster() == desk.roster("current")
    assert len(breaches(desk)) == 21
    assert desk.totals("short_hours") == (0, 0, 0)
    assert desk.totals("cost")[0] == desk.totals("cost")[1]
    assert {minutes for _, _, minutes, _ in breaks_of(desk)} == {MINUTES[law]}
    # The last night's break falls after the planned days.
    assert unrelieved(desk)[0] == 20 * MINUTES[law] / 60
    for plan in ("optimized", "right_sized"):
        assert faults_in_plan(desk.rows, plan, law, ZONE) == []
    assert len(desk.roster("right_sized")) == 21


def test_the_next_night_keeps_the_shifts_and_their_breaks(tmp_path):
    desk = lone_desk(tmp_path, "ES").plan()
    query = "SELECT employee_id, starts_at FROM breaks WHERE plan = 'optimized' AND date > '2027-01-04'"
    before = set(desk.rows(query))
    assert before <= set(desk.plan(first=TUE).rows(query))
    assert desk.rows("SELECT * FROM roster_changes") == []


def test_relief_is_priced_at_the_cheapest_shift_that_could_give_it(tmp_path):
    shifts = {"day": ("08:00", "16:00"), "lunch": ("11:00", "14:00")}
    desk = Desk(tmp_path, shifts, 'law = "DE"\npay.on_costs = 0.25').employs("AB").needs([MON]).plan()
    assert len(desk.roster()) == 1
    assert unrelieved(desk) == (0.5, 3 * 20 * 1.25)
    assert desk.rows("SELECT sum(unrelieved_hours) FROM coverage WHERE plan = 'optimized'") == [(0.5,)]


def test_a_colleague_who_is_there_relieves_the_break(tmp_path):
    desk = Desk(tmp_path, {"day": ("08:00", "16:00"), "late": ("13:00", "18:00")}, 'law = "DE"')
    desk.employs("AB").needs([MON], "08:00", "18:00").plan()
    assert [start >= "13:00" for _, start, _, _ in breaks_of(desk)] == [True]
    assert unrelieved(desk) == (0, 0)


@pytest.mark.parametrize(("hours", "rate", "shifts"), [(3, 20, 2), (0, 20, 1), (0, 2, 2)])
def test_someone_comes_in_to_relieve_a_break_only_if_that_is_cheap(tmp_path, hours, rate, shifts):
    # Half an hour is worth 1.5 hours at the mean rate: 30, or 16.50. Relief costs 0, 60 or 6.
    offered = {"day": ("08:00", "16:00"), "lunch": ("11:00", "14:00")}
    desk = Desk(tmp_path, offered, 'law = "DE"\ncomfort.weight = 0').employs("A", hours=8)
    desk.employs("B", rate, hours, only_shifts="lunch").needs([MON]).plan()
    assert (len(desk.roster()), unrelieved(desk)[0]) == (shifts, 0.5 * (shifts == 1))


@pytest.mark.parametrize(("casual", "contracted"), ["BC", "CB"])
def test_unfilled_contract_hours_give_relief_before_a_casual_is_paid_for_it(tmp_path, casual, contracted):
    # The casual's 6 would be worth the relief too, but the contract's 3 hours are paid anyway.
    offered = {"day": ("08:00", "16:00"), "lunch": ("11:00", "14:00")}
    desk = Desk(tmp_path, offered, 'law = "DE"\ncomfort.weight = 0').employs("A", hours=8)
    for who, rate, hours in sorted([(casual, 2, 0), (contracted, 20, 3)]):
        desk.employs(who, rate, hours, only_shifts="lunch")
    desk.needs([MON]).plan()
    working = desk.rows("SELECT employee_id FROM roster WHERE plan = 'optimized' ORDER BY ALL")
    assert (working, unrelieved(desk)[0]) == ([("A",), (contracted,)], 0)


@pytest.mark.parametrize(
    ("setting", "people", "left"),
    [
        ("", 1, 1),
        ('rules.on_call_breaks = ["nights"]', 1, 0),
        ("departments.front_office.relieve_every_break = true", 2, 0),
    ],
)
def test_a_lone_night_is_unrelieved_on_call_or_relieved(tmp_path, setting, people, left):
    desk = Desk(tmp_path, {}, f'law = "PT"\n{setting}').employs("AB").needs([MON], "23:00", "07:00").plan()
    assert (len(desk.roster()), desk.totals("short_hours")[1], unrelieved(desk)[0]) == (people, 0, left)


def test_many_on_duty_are_given_relief(tmp_path):
    # Six breaks of half an hour are worth 9 hours, and a seventh shift costs 8.
    desk = Desk(tmp_path, settings='law = "DE"').employs("ABCDEFGH").needs([MON], people=6).plan()
    assert (len(desk.roster()), len(desk.roster("right_sized")), unrelieved(desk)) == (7, 7, (0, 0))


def test_a_lone_receptionist_breaks_when_fewest_guests_come(tmp_path):
    profile = [1] * 24
    profile[18] = 0
    profiles = f"check_in_profile = {profile}, check_out_profile = {profile}"
    settings = f'law = "DE"\nstandards.front_office = {{ {profiles} }}'
    desk = Desk(tmp_path, ROUND_THE_CLOCK, settings).employs("ABCDE", hours=40)
    desk.add("occupancy", range(-14, 15), rooms_occupied=10, arrivals=5, departures=5).plan()
    assert {start[:2] for _, start, _, _ in breaks_of(desk) if "15:00" < start < "23:00"} == {"18"}


@pytest.mark.parametrize(
    ("settings", "weeks", "is_kept"),
    [
        ('law = "UK"', 4, True),
        ('law = "UK"', 1, False),
        ('law = "UK"\nrules.max_days_per_week = 5', 4, False),
    ],
)
def test_a_steady_six_day_week_outranks_the_default_of_five(tmp_path, settings, weeks, is_kept):
    desk = Desk(tmp_path, {"short": ("08:00", "13:00")}, settings).employs("A", hours=30).employs("B", 30)
    for week in range(4):
        days = range(6) if week < weeks else WEEKDAYS
        desk.works("A", [day - 7 * week for day in days], end="13:00")
    desk.needs(WEEK[:6], end="13:00").plan()
    assert ({who for who, _, _ in desk.roster()} == {"A"}) == is_kept
    assert bool(breaches(desk, "max_days_per_week")) != is_kept


def test_the_summary_and_the_cover_page_list_unrelieved_breaks_apart(tmp_path):
    desk = Desk(tmp_path, settings='law = "US-CA"').employs("A").needs([MON]).run()
    assert "0.5 h in the optimized roster (relief would cost about 160 EUR)" in desk.output
    with open_published(tmp_path) as warehouse:
        published = Published(warehouse)
        [hotel] = published.hotels.values()
        selection = cover.Selection(published, hotel, "front_office", "optimized", None)
        page = " ".join(
            map(str, (*cover.summary(selection, selection.slots()), *cover.unrelieved_breaks(selection)))
        )
    for said in ("all the work is covered", "Nobody relieves 1 required break", "€160", "agreed in writing"):
        assert said in page


def test_posting_puts_the_breaks_in_force(tmp_path):
    desk = Desk(tmp_path, {}, 'law = "DE"').employs("A").needs([MON], "07:00", "15:00")
    assert len(breaches(desk.works("A", [MON], "07:00", "15:00").run())) == 1
    assert CliRunner().invoke(app, ["post", str(tmp_path)]).exit_code == 0
    assert breaches(desk.run()) == []
    assert [minutes for _, _, minutes, _ in breaks_of(desk, "current")] == [30]
