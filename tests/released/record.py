"""Records what a release offers and what it stores, for the tests beside this file.

    PYTHONPATH=CHECKOUT python tests/released/record.py NAME

CHECKOUT holds the release's code. Before recording, write tests/released/NAME/every_setting.toml, and give
any new input column a value in samples.py. A recording is never changed afterwards.
"""

import inspect
import json
import subprocess
import sys
import tarfile
import tempfile
import tomllib
from datetime import date, timedelta
from pathlib import Path

import duckdb
import typer
from samples import CELLS

from dashboards.web.navigation import _PAGES
from flows.cli import app
from flows.deployment import nightly
from schemas.inputs import FILE_COLUMNS
from schemas.settings.hotel import HotelSettings
from schemas.settings.portfolio import PortfolioSettings
from schemas.settings.rules import RULE_NAMES
from schemas.settings.shape import ANY_NAME, key_paths

FIRST_NIGHT, SECOND_NIGHT = date(2027, 1, 5), date(2027, 1, 6)  # a Tuesday and a Wednesday
# Who is pinned to the desk's one shift from 6 January on. No solve would choose this order of itself.
PINNED = "CCABBCABACBAAC"

SETTINGS = """\
rooms = 10
timezone = "Europe/Lisbon"
synthetic = true
days = 7
operations.workers = 1

[[departments.front_office.shifts]]
name = "day"
start = "08:00"
end = "16:00"
breaks = [{ minutes = 15, paid = true, between = ["12:00", "12:15"] }]

[[departments.engineering.shifts]]
name = "early"
start = "07:00"
end = "15:00"

[hotels.desk]    # planned from a demand file
[hotels.inn]     # planned from its occupancy
"""


def commands():
    root = typer.main.get_command(app)
    return {
        name: {
            "arguments": [each.name for each in command.params if each.param_type_name == "argument"],
            "flags": sorted(flag for each in command.params for flag in each.opts if flag.startswith("-")),
            "required": sorted(each.opts[0] for each in command.params if each.required),
        }
        for name, command in {"": root, **root.commands}.items()
    }


def settings_keys(every_setting):
    """Every key. Raises if the example lacks one; a rule need stand in only one of its three places."""
    keys = {path for root in (PortfolioSettings, HotelSettings) for path in key_paths(root)}
    example = tomllib.loads(every_setting.read_text())
    tables = [example, *example["hotels"].values()]
    needed = (path for path in keys if "rules" not in path[1:-1])
    if missing := [path for path in needed if not any(has_key(table, path) for table in tables)]:
        raise SystemExit(f"{every_setting} lacks {missing}")
    return sorted(".".join(path) for path in keys)


def has_key(value, path):
    if not path:
        return True
    if isinstance(value, list):
        return any(has_key(entry, path) for entry in value)
    return isinstance(value, dict) and any(
        has_key(inner, path[1:]) for key, inner in value.items() if path[0] in (key, ANY_NAME)
    )


def input_columns():
    if missing := [
        (kind, name) for kind in FILE_COLUMNS for name in FILE_COLUMNS[kind] if name not in CELLS[kind]
    ]:
        raise SystemExit(f"samples.py lacks {missing}")
    return FILE_COLUMNS


def views(warehouse):
    found = {}
    with duckdb.connect(warehouse, read_only=True) as connection:
        query = """
            SELECT schema_name || '.' || table_name, column_name, data_type FROM duckdb_columns()
            WHERE schema_name IN ('main', 'history', 'scenarios') AND NOT internal ORDER BY 1, column_index
        """
        for view, column, data_type in connection.sql(query).fetchall():
            found.setdefault(view, {})[column] = data_type
    return found


def write_portfolio(folder):
    def days(first, count):
        return [FIRST_NIGHT + timedelta(days=first + day) for day in range(count)]

    staff = "employee_id,department,role,hourly_rate,contract_hours"
    files = {
        "desk/staff": [staff, *(f"{person},front_office,receptionist,20,40" for person in "ABC")],
        "desk/demand": ["date,start,end,department,role,required"]
        + [f"{day},08:00,16:00,front_office,receptionist,1" for day in days(1, 28)],
        "desk/requests": ["employee_id,date,kind,shift"]
        + [f"{person},{day},pin,day" for person, day in zip(PINNED, days(1, len(PINNED)), strict=True)],
        "inn/staff": [staff, "T1,engineering,technician,20,40", "T2,engineering,technician,22,40"],
        "inn/occupancy": ["date,rooms_occupied,arrivals,departures"]
        + [f"{day},6,2,2" for day in days(-400, 430)],
        "inn/roster": ["employee_id,date,start,end"]
        + [f"T1,{day},07:00,15:00" for day in days(-15, 28) if day.weekday() < 6]
        + [f"T2,{day},07:00,15:00" for day in days(-15, 28) if day.weekday() > 1],
    }
    for name, lines in files.items():
        path = folder / "data" / f"{name}.csv"
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text("\n".join(lines) + "\n")
    (folder / "innshift.toml").write_text(SETTINGS)
    (folder / "wage-rise.toml").write_text("pay.wage_factor = 1.1\n")


def fill_warehouse(folder):
    def innshift(command, *flags):
        subprocess.run(
            [sys.executable, "-m", "flows", command, ".", *map(str, flags)], cwd=folder, check=True
        )

    innshift("run", "--direct", "--as-of", FIRST_NIGHT)
    # Only the warehouse now knows the pinned order. The leave changes the inn's posted roster.
    (folder / "data/desk/requests.csv").unlink()
    (folder / "data/inn/requests.csv").write_text(
        "employee_id,date,kind\nT1,2027-01-07,leave\nT2,2027-01-07,leave\n"
    )
    innshift("run", "--direct", "--as-of", SECOND_NIGHT)
    innshift("run", "--direct", "--as-of", SECOND_NIGHT, "--scenario", "wage-rise.toml")
    innshift("size", "--hotel", "inn", "--as-of", SECOND_NIGHT, "--time-limit", 1)
    innshift("backtest", "--hotel", "inn", "--from", "2026-12-07", "--to", "2026-12-13")


def without_owner(member):
    return member.replace(uid=0, gid=0, uname="", gname="", deep=False)


def record(target):
    contract = {
        "commands": commands(),
        "flow": {
            "name": nightly.name,
            "entry_point": f"{nightly.fn.__module__}:{nightly.fn.__name__}",
            "parameters": list(inspect.signature(nightly.fn).parameters),
        },
        "pages": list(_PAGES),
        "settings": settings_keys(target / "every_setting.toml"),
        "input_columns": input_columns(),
        "rule_columns": RULE_NAMES,
    }
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        write_portfolio(folder)
        fill_warehouse(folder)
        contract["views"] = views(folder / "warehouse.duckdb")
        with tarfile.open(target / "portfolio.tar.xz", "w:xz") as archive:
            for name in ("innshift.toml", "wage-rise.toml", "data", "warehouse.duckdb"):
                archive.add(folder / name, name, filter=without_owner)
    (target / "contract.json").write_text(json.dumps(contract, indent=1) + "\n")


if __name__ == "__main__":
    record(Path(__file__).with_name(sys.argv[1]))
