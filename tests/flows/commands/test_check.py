from datetime import date, timedelta

from typer.testing import CliRunner

from flows.cli import app
from tests.flows.portfolios import spoil, write_portfolio


def check(folder, *flags):
    return CliRunner().invoke(app, ["check", str(folder), *flags], catch_exceptions=False)


def test_it_says_what_each_file_was_taken_for_and_writes_nothing(tmp_path):
    before = set(write_portfolio(tmp_path).rglob("*"))
    result = check(tmp_path)
    assert result.exit_code == 0
    assert "roster.csv roster innshift 10 2027-01-04 2027-01-08" in " ".join(result.output.split())
    assert set(tmp_path.rglob("*")) == before


def test_one_bad_hotel_gives_exit_1_and_the_others_are_still_checked(tmp_path):
    spoil(write_portfolio(tmp_path, hotels=("A", "B")), "A")
    result = check(tmp_path)
    assert result.exit_code == 1
    assert "requests.csv, row 2, column employee_id, value 'E999'" in result.output
    assert "Checked 2 hotels: errors in A" in result.output
    assert check(tmp_path, "--hotel", "B").exit_code == 0


def test_bad_settings_give_exit_2(tmp_path):
    write_portfolio(tmp_path, operations="[files.staff]\ncolumns = { wage = 'Lohn' }")
    result = check(tmp_path)
    assert result.exit_code == 2 and "hourly_rate" in result.output


def test_a_misnamed_folder_is_an_error_and_is_pointed_out(tmp_path):
    (write_portfolio(tmp_path) / "data" / "A").rename(tmp_path / "data" / "[b]old")
    result = check(tmp_path)
    assert result.exit_code == 1 and "data/[b]old is not read" in result.output


def test_missing_days_and_a_stale_export_are_named(tmp_path):
    (tmp_path / "data" / "A").mkdir(parents=True)
    (tmp_path / "innshift.toml").write_text(
        '\ufeff[hotels.A]\nrooms = 20\ntimezone = "UTC"\n', encoding="utf-8"
    )
    days = [date(2020, 1, 1) + timedelta(days=day) for day in range(31) if day != 9]
    rows = "".join(f"{day},10,3,3\n" for day in days)
    (tmp_path / "data" / "A" / "occupancy.csv").write_text(f"date,rooms_occupied,arrivals,departures\n{rows}")
    recent = check(tmp_path, "--as-of", "2020-02-05")
    assert recent.exit_code == 0 and "2020-01-10" in recent.output and "stale" in recent.output
    assert check(tmp_path, "--as-of", "2020-06-01").exit_code == 1
    today = check(tmp_path)
    assert today.exit_code == 0 and "A run today would stop" in today.output
