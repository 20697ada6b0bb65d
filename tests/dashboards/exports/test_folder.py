import csv
import io
import shutil
from decimal import Decimal

import polars as pl
import pytest
from typer.testing import CliRunner

from dashboards.exports.tables import table_files
from dashboards.published import read_published
from flows.cli import app
from tests.dashboards.builders import MARKUP, Reading
from tests.warehouse.builders import good_run, publish, three_plans


def export(folder):
    return CliRunner().invoke(app, ["export", str(folder)])


@pytest.fixture(scope="module")
def exported(group, tmp_path_factory):
    folder = tmp_path_factory.mktemp("exported")
    shutil.copy(group / "warehouse.duckdb", folder)
    (folder / "exports/calendars/A").mkdir(parents=True)
    for name in ("leaver.ics", "notes.txt"):
        (folder / "exports/calendars/A" / name).touch()
    result = export(folder)
    assert result.exit_code == 0, result.output
    return folder / "exports", result.output


def test_every_file_lands_under_exports_and_failed_hotels_are_named(exported):
    exports, output = exported
    assert {path.name for path in exports.parent.iterdir()} == {"warehouse.duckdb", "exports"}
    assert {path.name for path in exports.iterdir()} == {
        "calendars",
        "rotas",
        "tables",
        "savings-report.html",
    }
    assert {path.name for path in (exports / "rotas").iterdir()} == {f"roster-{each}.xlsx" for each in "ABC"}
    assert len(list(exports.rglob("*.ics"))) == len(list(exports.glob("calendars/[AB]/*.ics"))) == 6
    assert "D: failed" in output


def test_a_leavers_calendar_goes_and_other_files_stay(exported):
    assert not (exported[0] / "calendars/A/leaver.ics").exists()
    assert (exported[0] / "calendars/A/notes.txt").exists()


def test_the_report_stands_alone_and_keeps_names_as_text(exported):
    report = Reading([(exported[0] / "savings-report.html").read_text(encoding="utf-8")])
    tags = [tag for tag, _ in report.tags]
    assert not {"script", "link", "img", "image", "b", "i"} & set(tags)
    assert tags.count("svg") == 4  # the ranking, two waterfalls and a year
    targets = {f"#{attributes['id']}" for _, attributes in report.tags if "id" in attributes}
    assert {attributes["href"] for _, attributes in report.tags if "href" in attributes} <= targets
    for said in (
        "would save $600",
        MARKUP,
        "2 hotels failed",
        "Synthetic data",
        "Assumptions",
        "minutes a check-in",
    ):
        assert said in report.text


def test_tables_keep_exact_money_and_true_instants(exported):
    tables = exported[0] / "tables"
    savings = pl.read_parquet(tables / "kpi_hotel.parquet").select("hotel_id", "saving_after_allowance")
    assert savings.rows() == [("A", Decimal(1100)), ("B", Decimal(-500)), ("C", None)]
    assert ",-500.00," in (tables / "kpi_hotel.csv").read_text()
    assert (
        ",007,receptionist,2027-11-06,night,2027-11-07T03:00:00+00:00," in (tables / "roster.csv").read_text()
    )


def test_csv_text_is_never_a_formula_and_parquet_is_untouched(tmp_path):
    roles = ["\t=1", " =1", "+1", "-1", "=1+1", "@A1", "a=b", "é"]
    publish(tmp_path, good_run("A", plan_totals=[row for role in roles for row in three_plans(role=role)]))
    with read_published(tmp_path) as published:
        files = table_files(published)
    rows = csv.DictReader(io.StringIO(files["kpi_role.csv"].decode("utf-8-sig")))
    assert [row["role"] for row in rows] == ["'" + role for role in roles[:6]] + roles[6:]
    assert pl.read_parquet(files["kpi_role.parquet"])["role"].to_list() == roles


def test_with_no_results_it_says_what_to_do_and_writes_nothing(tmp_path):
    result = export(tmp_path)
    assert (result.exit_code, list(tmp_path.iterdir())) == (2, [])
    assert "innshift run" in result.output


def test_a_place_that_cannot_be_written_is_named(group, tmp_path):
    shutil.copy(group / "warehouse.duckdb", tmp_path)
    (tmp_path / "exports").touch()
    result = export(tmp_path)
    assert result.exit_code == 2
    assert "Cannot write" in result.output
