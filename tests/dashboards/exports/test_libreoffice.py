"""The exported workbooks and CSV, as a real spreadsheet shows them."""

import csv
import os
import shutil
import subprocess

import pytest
from typer.testing import CliRunner

from flows.cli import app
from tests.dashboards.builders import MARKUP

# Comma, double quote and UTF-8; then cells as they are shown, and every sheet to a file of its own.
AS_SHOWN = "csv:Text - txt - csv (StarCalc):44,34,76,1,,0,false,true,true,false,false,-1"
# The thirteenth value has formulas worked out, as they are when a person opens the file.
AS_OPENED = "CSV:44,34,76,1,,0,false,true,false,false,false,0,true"


@pytest.fixture(scope="module")
def shown(group, with_choices, tmp_path_factory):
    """Each sheet's rows, by the name of its file and its own."""
    if not (office := shutil.which("soffice")):
        refuse = pytest.fail if os.environ.get("INNSHIFT_REQUIRE_SERVERS") == "1" else pytest.skip
        refuse("LibreOffice is not on PATH (on Debian: apt-get install libreoffice-calc-nogui)")
    folder = tmp_path_factory.mktemp("office")
    for name, source in (("group", group), ("choices", with_choices)):
        (folder / name).mkdir()
        shutil.copy(source / "warehouse.duckdb", folder / name)
        assert CliRunner().invoke(app, ["export", str(folder / name)]).exit_code == 0
    (folder / "control.csv").write_text("=1+1\n")
    workbooks = [
        folder / "group/exports/rotas/roster-A.xlsx",
        folder / "choices/exports/changes/changes-A.xlsx",
    ]
    tables = [
        folder / "control.csv",
        *(folder / f"group/exports/tables/{each}.csv" for each in ("kpi_hotel", "roster")),
    ]
    command = [
        office,
        f"-env:UserInstallation={(folder / 'profile').as_uri()}",
        "--headless",
        "--convert-to",
        AS_SHOWN,
    ]
    for files in (workbooks, [f"--infilter={AS_OPENED}", *tables]):
        subprocess.run([*command, "--outdir", folder / "shown", *files], check=True, capture_output=True)
    return {path.stem: list(csv.reader(path.open(encoding="utf-8"))) for path in (folder / "shown").iterdir()}


def sheets(shown, file):
    return [rows for name, rows in sorted(shown.items()) if name.startswith(f"{file}-")]


def test_the_rota_shows_names_and_ids_as_they_are_written(shown):
    people = {row[0]: row[1] for rows in sheets(shown, "roster-A") for row in rows if len(row) > 1}
    assert (people["007"], people["../x"], people["E3"]) == ("=1+1", MARKUP, "Zoë, O'Neil; Jr")


def test_the_changes_show_their_gain(shown):
    cells = [cell for rows in sheets(shown, "changes-A") for row in rows for cell in row]
    assert any("312" in cell for cell in cells) and not any(cell.startswith(("#", "Err:")) for cell in cells)


def test_a_table_keeps_its_figures_and_its_mark_of_failure(shown, published):
    assert sheets(shown, "control") == [[["2"]]]  # so a formula would have been worked out
    [[header, *rows]] = sheets(shown, "kpi_hotel")
    read = {row[header.index("hotel_id")]: dict(zip(header, row, strict=True)) for row in rows}
    for hotel_id, cost in published.frame("SELECT hotel_id, new_cost FROM kpi_hotel").rows():
        assert float(read[hotel_id]["new_cost"]) == cost
    assert {key: row["last_run_failed"].lower() for key, row in read.items()} == {
        "A": "false",
        "B": "true",
        "C": "false",
    }
    [[_, *shifts]] = [shown["roster-roster"]]
    assert len(shifts) == published.frame("FROM roster").height
