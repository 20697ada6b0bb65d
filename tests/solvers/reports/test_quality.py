from datetime import UTC, date, datetime, time, timedelta
from zoneinfo import ZoneInfo

from schemas.results.night import QUALITY_MEASURES
from solvers.reports.quality import quality_rows

ZONE = ZoneInfo("Europe/Berlin")
STARTS = {"E": 7, "e": 8, "D": 9, "L": 15, "N": 23}
FIRST = date(2027, 3, 25)  # the clocks go forward on the fourth day


def counts(**plans):
    """Each plan is its people's lines, with a letter a day."""
    rows = []
    for plan, lines in plans.items():
        for person, line in enumerate(lines):
            for number, letter in enumerate(line):
                if letter != ".":
                    day = FIRST + timedelta(days=number)
                    start = datetime.combine(day, time(STARTS[letter]), ZONE).astimezone(UTC)
                    times = {"date": day, "starts_at": start, "ends_at": start + timedelta(hours=8)}
                    rows.append({"plan": plan, "employee_id": person, **times})
    return {
        row["plan"]: {
            name: (row[f"{name}_count"], row[f"{name}_chances"], row[name]) for name in QUALITY_MEASURES
        }
        for row in quality_rows(rows, plans, ZONE)
    }


def test_starts_and_rests_are_counted_on_the_wall_clock():
    found = counts(right_sized=["EeeEL.L..E"])["right_sized"]
    assert found["start_moves"] == (1, 4, 0.25)  # only 07:00 to 15:00 is over an hour
    assert found["lone_days_off"] == (1, 2, 0.5)


def test_the_rest_after_nights_runs_from_the_end_of_the_last():
    # A night ends at 07:00 on the first day off, so two days off leave exactly 48 h.
    found = counts(right_sized=["....NN..E", "....NN.L"])["right_sized"]
    assert found["short_after_nights"] == (1, 2, 0.5)


def test_a_plan_is_compared_with_the_same_person_today_and_posts_with_nobody():
    found = counts(current=["EEE.."], optimized=["ED.L."], right_sized=["LLL.."])
    assert found["optimized"]["unfamiliar"][:2] == (1, 3)  # 09:00 is within two hours of 07:00
    assert found["optimized"]["changed"][:2] == (3, 4)
    assert found["current"]["changed"] == (0, 3, 0)
    assert found["right_sized"]["changed"] == found["right_sized"]["unfamiliar"] == (0, 0, None)
