import tomllib

import numpy as np
import pytest
from typer.testing import CliRunner

from flows.cli import app
from schemas.horizon import Horizon
from solvers.actuals.fitting import Days
from solvers.studies.calibration import calibrate
from tests.flows.portfolios import query, run
from tests.solvers.actuals.synthetic import AS_OF, ATTENDANTS, attendant_hours, made_up_days, real_days
from tests.solvers.demand.builders import hotel, inputs_of, table


def fit(days, hours, role=ATTENDANTS, **settings):
    rows = [{"date": day["date"], **role, "hours": each} for day, each in zip(days, hours, strict=True)]
    own = hotel(rooms=226, **settings)
    (found,) = calibrate(
        inputs_of(occupancy=days, hours=rows), own, Horizon(AS_OF, 7, own.timezone), 52
    ).roles
    return found


@pytest.mark.parametrize("is_real", [False, True])
@pytest.mark.parametrize("seed", range(3))
def test_known_standards_are_found_in_noisy_hours(request, is_real, seed):
    days = real_days(request.getfixturevalue("shared_data")) if is_real else made_up_days()
    truth = np.array([attendant_hours(day, 43, 23) for day in days])
    found = fit(days, truth * np.random.default_rng(seed).normal(1, 0.1, len(days)))
    minutes = [each.value for each in found.settings.values()]
    assert minutes == pytest.approx([43, 23], rel=0.15)
    assert sum(attendant_hours(day, *minutes) for day in days) == pytest.approx(truth.sum(), rel=0.03)
    assert found.best_pace < found.usual_pace


@pytest.mark.parametrize("weekly_noise", [0, 0.08])
def test_intervals_hold_the_truth_as_often_as_they_claim(weekly_noise):
    days, random, trials = made_up_days(), np.random.default_rng(0), 300
    other, *with_a_minute = (
        np.array([attendant_hours(day, *each) for day in days]) for each in ((0, 0), (1, 0), (0, 1))
    )
    per_minute = np.column_stack(with_a_minute) - other[:, None]
    standard, truth = (other + per_minute @ minutes for minutes in ((31.5, 20.5), (43, 23)))
    week, weekday = np.divmod(np.arange(len(days)), 7)
    held = np.zeros(3)
    for _ in range(trials):
        noise = random.normal(1, 0.1, len(days)) + random.normal(0, weekly_noise, 26)[week]
        worked = Days(week, weekday, truth * noise, standard)
        found = [*worked.coefficients(per_minute, other), worked.pace()]
        true = (43, 23, truth.sum() / standard.sum())
        held += [each.low <= value <= each.high for each, value in zip(found, true, strict=True)]
    # Three standard errors of a share of 95% in 300 trials are 3.8 points.
    assert held / trials == pytest.approx([0.95] * 3, abs=0.038)


@pytest.mark.parametrize("noise", [0, 0.05])
def test_a_fixed_roster_cannot_tell(noise):
    days = made_up_days()
    usual = np.array([130 + 20 * (day["date"].weekday() > 4) for day in days])
    found = fit(days, usual * np.random.default_rng(0).normal(1, noise, len(days)))
    assert "fixed roster" in found.reason
    assert found.settings == {}


def test_too_few_weeks_cannot_tell():
    days = made_up_days(weeks=3)
    found = fit(days, [attendant_hours(day) for day in days])
    assert ("too few weeks" in found.reason, found.settings, found.usual_pace) == (True, {}, pytest.approx(1))


def test_engineering_is_fitted_as_a_whole():
    days = made_up_days()
    standards = {"engineering": {"cover": [], "upkeep_minutes": 0}}
    # With no cover and no upkeep, the work is the repairs alone: here 6 minutes a room.
    hours = [1.5 * 4 * day["rooms_occupied"] / 60 for day in days]
    found = fit(days, hours, {"department": "engineering", "role": "technician"}, standards=standards)
    assert found.settings["repair_minutes"].value == pytest.approx(6)


def write_hotel(folder, name, pace, days):
    data = folder / "data" / name
    data.mkdir(parents=True)
    table("occupancy", days).select("date", "rooms_occupied", "arrivals", "departures").write_csv(
        data / "occupancy.csv"
    )
    rows = (
        f"{day['date']},housekeeping,room_attendant,{pace * attendant_hours(day, rooms=60):.2f}\n"
        for day in days
    )
    (data / "hours.csv").write_text("date,department,role,hours\n" + "".join(rows))
    with (folder / "innshift.toml").open("a") as file:
        file.write(f'[hotels.{name}]\nrooms = 60\ntimezone = "UTC"\nas_of = {AS_OF}\n')
    return data


def test_the_command_ranks_the_hotels_and_its_settings_bring_the_pace_to_one(tmp_path):
    for name, pace in (("slow", 1.4), ("quick", 0.9)):
        write_hotel(tmp_path, name, pace, made_up_days(weeks=8, rooms=60))

    def printed():
        result = CliRunner().invoke(app, ["calibrate", str(tmp_path), "--direct"], catch_exceptions=False)
        assert result.exit_code == 0, result.output
        return result.stdout

    before, text = (tmp_path / "innshift.toml").read_text(), printed()
    ranking = " ".join(text[text.index("like for like") :].split())
    assert "1 quick none 0.90 2 slow none 1.40" in ranking
    assert (tmp_path / "innshift.toml").read_text() == before
    assert not (tmp_path / "warehouse.duckdb").exists()

    pasted = text[text.index("[hotels.") :]
    assert set(tomllib.loads(pasted)["hotels"]) == {"slow", "quick"}
    (tmp_path / "innshift.toml").write_text(before + pasted)
    text = printed()
    assert [line.split()[4] for line in text.splitlines() if line.startswith("room attendant")] == [
        "1.00"
    ] * 2
    assert "1 quick none 0.90 2 slow none 1.40" in " ".join(text.split())


def test_a_hotel_that_flexes_at_a_slower_pace_is_planned_at_it_unless_it_sets_a_standard(tmp_path):
    days = made_up_days(weeks=9, rooms=60)
    data = write_hotel(tmp_path, "slow", 1.4, days)
    (data / "hours.csv").unlink()
    # Each day's hours are shared equally by casual staff, in the planned last week as in those before.
    shifts = []
    for place, day in enumerate(days):
        minutes = round(60 * 1.4 * attendant_hours(day, rooms=60))
        people = -(-minutes // 480)
        end = 8 * 60 + minutes // people
        shifts += [
            f"E{(7 * place + each) % 14},{day['date']},08:00,{end // 60}:{end % 60:02}\n"
            for each in range(people)
        ]
    (data / "roster.csv").write_text("employee_id,date,start,end\n" + "".join(shifts))
    staff = "".join(f"E{each},housekeeping,room_attendant,15,0\n" for each in range(14))
    (data / "staff.csv").write_text(f"employee_id,department,role,hourly_rate,contract_hours\n{staff}")
    flags = ("--as-of", days[-8]["date"], "--days", 7, "--time-limit", 1)
    standard = sum(attendant_hours(day, rooms=60) for day in days[-7:])
    assert "own best pace" in " ".join(run(tmp_path, *flags).output.split())
    planned = "SELECT demand_hours FROM kpi_department WHERE department = 'housekeeping'"
    assert query(tmp_path, planned) == [(pytest.approx(1.4 * standard, rel=0.02),)]
    # The record keeps to the settings' yardstick.
    recorded = "SELECT sum(standard_hours) FROM store.recorded_plans"
    assert query(tmp_path, recorded) == [(pytest.approx(standard, rel=0.01),)]

    with (tmp_path / "innshift.toml").open("a") as settings:
        settings.write("standards.housekeeping.check_out_minutes = 31.5\n")
    result = run(tmp_path, *flags)
    assert query(tmp_path, planned) == [(pytest.approx(standard, rel=0.01),)]
    columns = "saving, unproven_saving, saving_after_allowance, unproven_saving_after_allowance"
    [(saving, unproven, after, unproven_after)] = query(tmp_path, f"SELECT {columns} FROM kpi_hotel")
    assert 0 < 0.8 * float(saving) <= unproven <= saving
    assert 0 < 0.8 * float(after) <= unproven_after <= after
    assert "is unproven" in " ".join(result.output.split())
