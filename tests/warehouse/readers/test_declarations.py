"""An input column is declared once."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import schemas
from schemas.inputs import INPUT_KINDS
from tests.warehouse.readers.builders import portfolio

ROOT = Path(schemas.__file__).parents[1]
ADDED = """
    Column("meals", Cell.COUNT, "Meals a week.", headers=["Staff Meals"], checks=[
        Expectation(col("meals") <= 21, "{employee_id} cannot eat so many.", "Correct it.")]),
    Column("trained_on", Cell.DATE, "The day of the last training."),
    Column("grade", Cell.CODE, "The grade.", words={"junior": ["jr"], "senior": []}, is_required=True),
"""
READ = """
import json, pathlib, sys
from warehouse.portfolio import load_settings
from warehouse.readers import read_hotel
from warehouse.tables import stored_tables

folder = pathlib.Path(sys.argv[1])
read = {name: read_hotel(folder, name, hotel) for name, hotel in load_settings(folder).hotels.items()}
print(json.dumps({
    "rows": read["good"].staff.select("meals", "trained_on", "grade").rows(),
    "stored": str(stored_tables()["input_staff"]["meals"]),
    **{name: [[each.row, each.column, each.problem] for each in read[name].issues] for name in read},
}, default=str))
"""


def test_a_plain_column_needs_nothing_but_its_declaration(tmp_path):
    shutil.copytree(ROOT / "schemas", tmp_path / "schemas")
    source = tmp_path / "schemas" / "inputs" / "staff.py"
    source.write_text(source.read_text("utf-8").replace("SURNAME,\n", f"SURNAME,{ADDED}"), "utf-8")
    head, terms = "employee_id,department,role,hourly_rate,contract_hours", "engineering,technician,20,40"
    files = {
        "good/staff.csv": f"{head},Staff Meals,Geschult,grade\nA,{terms},5,31/01/2026,JR\n",
        "bad/staff.csv": f"{head},meals,grade\nA,{terms},22,senior\nB,{terms},-1,senior\nC,{terms},1,\n",
        "lacking/staff.csv": f"{head}\nA,{terms}\n",
    }
    settings = '[hotels.bad]\n[hotels.lacking]\n[hotels.good.files.staff]\ncolumns.trained_on = "Geschult"'
    folder = portfolio(tmp_path / "portfolio", settings, files)

    environment = os.environ | {"PYTHONPATH": os.pathsep.join(map(str, (tmp_path, ROOT)))}
    found = json.loads(subprocess.check_output([sys.executable, "-P", "-c", READ, folder], env=environment))

    assert (found["rows"], found["stored"], found["good"]) == ([[5, "2026-01-31", "junior"]], "Int32", [])
    assert found["bad"] == [
        [2, "meals", "A cannot eat so many."],
        [3, "meals", "The number is negative."],
        [4, "grade", "The cell is empty."],
    ]
    assert "Missing columns: grade." in found["lacking"][0][2]


def test_every_column_is_described_and_refers_only_to_others_of_its_kind():
    for kind in INPUT_KINDS.values():
        names = [column.name for column in kind.columns]
        assert len(set(names)) == len(names) and set(kind.key) <= set(names)
        for column in kind.columns:
            assert column.description.endswith(".") and "\n" not in column.description
            assert {column.stand_in, *column.beside} <= {None, *names}
