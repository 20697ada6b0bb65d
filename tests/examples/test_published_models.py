"""The five published models, each through `innshift run`. The figures are the papers', or are derived here.

A roster is published only once the checker has passed it. The rules are asserted again from the views.
"""

import shutil
from collections import Counter
from datetime import timedelta
from itertools import pairwise
from pathlib import Path
from statistics import pstdev

from typer.testing import CliRunner

from flows.cli import app
from tests.flows.portfolios import query, run

EXAMPLES = Path(__file__).resolve().parents[2] / "examples"


def published(tmp_path, name, *flags, scenario=None):
    """Runs a copy of the example, with the scenario's settings if one is named."""
    folder = tmp_path / name
    shutil.copytree(EXAMPLES / name, folder, ignore=shutil.ignore_patterns("*warehouse*"), dirs_exist_ok=True)
    result = run(folder, *flags, *(("--scenario", folder / scenario) if scenario else ()))
    assert result.exit_code == 0, result.output
    schema = "scenarios" if scenario else "main"
    return lambda sql: query(folder, sql.replace("FROM ", f"FROM {schema}."))


def lines(ask, plan):
    rows = ask(
        "SELECT employee_id, list((shift, starts_at::TIMESTAMP, ends_at::TIMESTAMP) ORDER BY starts_at) "
        f"FROM roster WHERE plan = '{plan}' GROUP BY ALL"
    )
    return dict(rows)


def least_rest_hours(line):
    next_week = ("", line[0][1] + timedelta(days=7))
    return min((after[1] - before[2]) / timedelta(hours=1) for before, after in pairwise([*line, next_week]))


def busiest_day(ask, plan):
    return max(
        count for _, count in ask(f"SELECT date, count(*) FROM roster WHERE plan = '{plan}' GROUP BY ALL")
    )


def test_blue_nile(tmp_path):
    ask = published(tmp_path, "blue-nile-engineering")
    assert ask("SELECT old_headcount, new_headcount FROM kpi_hotel") == [(5, 4)]
    assert ask("SELECT * FROM violations") == ask("SELECT * FROM shortages") == []  # current is Table 1
    table_2 = {"morning": 10, "afternoon": 12, "night": 8}
    assert dict(ask("SELECT shift, count(*) FROM roster WHERE plan = 'current' GROUP BY ALL")) == table_2
    for plan, people in (("current", 5), ("optimized", 5), ("right_sized", 4)):
        assert len(lines(ask, plan)) == people
        for line in lines(ask, plan).values():
            mix = Counter(shift for shift, _, _ in line)
            assert mix.total() == 6
            assert mix["night"] <= min(mix["morning"], mix["afternoon"])
            assert least_rest_hours(line) >= 16


def test_blue_nile_with_two_of_each_shift(tmp_path):
    ask = published(tmp_path, "blue-nile-engineering", scenario="equal-mix.toml")
    mixes = [Counter(shift for shift, _, _ in line) for line in lines(ask, "optimized").values()]
    assert mixes == [{"morning": 2, "afternoon": 2, "night": 2}] * 5
    assert ask("SELECT optimized_short_hours FROM kpi_hotel") == [(0,)]


# Tables 1 and 2: days a week, and people on the morning, evening and night shifts.
POSITIONS = {
    "supervisor": (6, 1, 1, 1),
    "leader": (5, 1, 1, 1),
    "public_area_attendant": (6, 2, 2, 2),
    "room_attendant": (2, 2, 2, 0),
    "linen_attendant": (3, 1, 1, 0),
}


def test_quarantine(tmp_path):
    ask = published(tmp_path, "quarantine-housekeeping")
    shifts = dict(ask("SELECT plan, count(*) FROM roster GROUP BY ALL"))
    assert (shifts["current"], shifts["optimized"]) == (216, 140)
    assert busiest_day(ask, "optimized") == 20
    assert ask("SELECT * FROM violations WHERE plan <> 'current'") == []

    rows = ask("SELECT employee_id, role, shift, date FROM roster WHERE plan = 'optimized'")
    assert all(days == POSITIONS[role][0] for (_, role), days in Counter(row[:2] for row in rows).items())
    on_duty = Counter(row[1:] for row in rows)
    for role, (_, *needed) in POSITIONS.items():
        for shift, people in zip(("morning", "evening", "night"), needed, strict=True):
            assert all(on_duty[role, shift, day] >= people for *_, day in rows)
    staff = (EXAMPLES / "quarantine-housekeeping/data/quarantine/staff.csv").read_text().splitlines()
    no_nights = {line.split(",")[0] for line in staff if line.endswith(",nights")}
    assert len(no_nights) == 21
    assert no_nights.isdisjoint(person for person, _, shift, _ in rows if shift == "night")
    assert min(map(least_rest_hours, lines(ask, "optimized").values())) >= 16


def test_quarantine_with_the_days_as_ceilings(tmp_path):
    ask = published(tmp_path, "quarantine-housekeeping", scenario="ceilings.toml")
    assert ask("SELECT count(*) FROM roster WHERE plan = 'optimized'") == [(18 * 7,)]
    # 21/6, 21/5, 42/6, 28/2 and 14/3, each rounded up, are 4 + 5 + 7 + 14 + 5 posts.
    assert ask("SELECT new_headcount, optimized_short_hours, new_short_hours FROM kpi_hotel") == [(35, 0, 0)]


def test_ankara(tmp_path):
    ask = published(tmp_path, "ankara-front-office")
    assert ask("SELECT sum(required) / 4 / 7 FROM demand") == [(169,)]
    assert busiest_day(ask, "right_sized") <= 16
    # 16 shifts a day, at six a week each, need 18.7 people.
    assert ask("SELECT old_headcount, new_headcount, new_short_hours FROM kpi_hotel") == [(21, 19, 0)]
    assert ask("SELECT * FROM violations WHERE plan = 'right_sized'") == []
    lunches = ask(
        "SELECT min(strftime(starts_at AT TIME ZONE 'Europe/Istanbul', '%H:%M')), "
        "max(strftime(ends_at AT TIME ZONE 'Europe/Istanbul', '%H:%M')) "
        "FROM breaks WHERE plan = 'right_sized' AND name = 'lunch'"
    )
    assert "13:00" <= lunches[0][0] < lunches[0][1] <= "14:30"


def test_integrated(tmp_path):
    ask = published(tmp_path, "integrated-scheduling")
    week = lines(ask, "optimized")
    assert len(week) == 44
    types = Counter(kind for line in week.values() for kind in {shift.split("+")[0] for shift, _, _ in line})
    assert types == {"morning": 20, "mid": 4, "evening": 12, "night": 8}
    requests = (EXAMPLES / "integrated-scheduling/data/integrated/requests.csv").read_text().splitlines()
    asked_for_leave = {line.split(",")[0] for line in requests if line.endswith("leave_wish")}
    assert len(asked_for_leave) == 18
    assert all(len(line) in ((4, 5) if person in asked_for_leave else (5,)) for person, line in week.items())
    assert ask("SELECT count(*) FROM breaks WHERE plan = 'optimized'") == [(sum(map(len, week.values())),)]
    assert ask("SELECT * FROM violations WHERE is_hard") == []
    assert ask("SELECT optimized_short_hours FROM kpi_hotel") == [(0,)]  # as in Table 10


def test_integrated_has_the_published_weights():
    printed = CliRunner().invoke(app, ["weights", str(EXAMPLES / "integrated-scheduling")]).stdout
    weights = {words[0]: words[1] for words in map(str.split, printed.splitlines()) if len(words) == 4}
    table_9 = {
        "surplus": "0.0323",
        "shortage": "0.4356",
        "overtime": "0.0959",
        "wishes": "0.2659",
        "leave_wishes": "0.1703",
    }
    assert table_9.items() <= weights.items()
    assert "Consistency ratio 0.02205" in printed


def test_yogyakarta(tmp_path):
    ask = published(tmp_path, "yogyakarta-housekeeping")
    assert ask("SELECT * FROM violations WHERE is_hard") == ask("SELECT * FROM shortages") == []
    broken = dict(
        ask(
            "SELECT hotel_id, sum(amount) FROM violations "
            "WHERE plan = 'optimized' AND rule <> 'fair_exertion' GROUP BY ALL"
        )
    )
    # Five are needed daily, and on three days 3, 2 and 3 people wish to be off. Six can spare one, seven two.
    assert broken == {"team-6": 2 + 1 + 2, "team-7": 1 + 0 + 1}

    def unevenness(ask):
        """How far the people of the largest team differ in exertion, and in their number of mornings."""
        where = "WHERE plan = 'optimized' AND hotel_id = 'team-8'"
        mornings = ask(f"SELECT count(*) FILTER (shift = 'morning') FROM roster {where} GROUP BY employee_id")
        return [
            pstdev(value for (value,) in rows)
            for rows in (ask(f"SELECT exertion FROM team {where}"), mornings)
        ]

    unbalanced = published(
        tmp_path, "yogyakarta-housekeeping", "--hotel", "team-8", scenario="unbalanced.toml"
    )
    assert all(even < uneven for even, uneven in zip(unevenness(ask), unevenness(unbalanced), strict=True))
