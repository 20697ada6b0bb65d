from typer.testing import CliRunner

from flows.cli import app
from tests.flows.portfolios import write_portfolio

CIRCLE = "shortage = { cost = 5 }\ncost = { wishes = 5 }\nwishes = { shortage = 5 }\n"


def weights(folder, settings, *flags, hotels=("A",)):
    write_portfolio(folder, hotels)
    with (folder / "innshift.toml").open("a") as file:
        file.write(settings)
    return CliRunner().invoke(app, ["weights", str(folder), *flags])


def test_with_no_comparisons_it_says_how_to_write_them(tmp_path):
    result = weights(tmp_path, "")
    assert result.exit_code == 2
    assert "[goals.comparisons]" in result.output


def test_one_hotel_that_is_refused_does_not_hide_the_other(tmp_path):
    settings = (
        f"[hotels.A.goals.comparisons]\n{CIRCLE}[hotels.B.goals.comparisons]\nshortage = {{ cost = 3 }}\n"
    )
    result = weights(tmp_path, settings, hotels="AB")
    assert result.exit_code == 1
    assert "least consistent" in result.stderr
    assert "0.7500" in result.stdout


def test_solving_again_shows_what_another_ranking_changes(tmp_path):
    # Both receptionists want Monday off, by 12 each. Its 8 h weigh 16 at 2 to 1, but only 8 in a tie.
    (tmp_path / "data" / "A").mkdir(parents=True)
    wishes = "employee_id,date,kind,weight\nE1,2027-01-04,day_off,12\nE2,2027-01-04,day_off,12\n"
    (tmp_path / "data" / "A" / "requests.csv").write_text(wishes)
    unfrozen = "[replanning]\nroster_is_announced = false\n"  # or their rows for Monday would stand
    result = weights(tmp_path, f"{unfrozen}[goals.comparisons]\nshortage = {{ wishes = 2 }}\n", "--solve")
    rows = [line.split()[:4] for line in result.stdout.splitlines()[-2:]]
    assert rows == [["yours", "0.0", "12.0", "4.0000"], ["1", "8.0", "0.0", "4.0000"]]
    assert not (tmp_path / "warehouse.duckdb").exists()
