"""Records what a release offers and what it stores, for the tests beside this file.

    PYTHONPATH=CHECKOUT python tests/released/record.py NAME

CHECKOUT holds the release's code. Before recording, write tests/released/NAME/every_setting.toml, and give
any new input column a value in samples.py and any new table some rows in portfolio.py. Afterwards only
every_setting.toml changes, by the upgrade steps of CHANGELOG.md.
"""

import inspect
import json
import re
import sys
import tarfile
import tempfile
import tomllib
from pathlib import Path

import duckdb
import typer
from portfolio import fill_warehouse, write_portfolio
from samples import CELLS

import flows
from dashboards.web.navigation import _PAGES
from flows.cli import app
from flows.deployment import nightly
from schemas.settings.hotel import HotelSettings
from schemas.settings.portfolio import PortfolioSettings
from schemas.settings.rules import RULE_NAMES
from schemas.settings.shape import ANY_NAME, key_paths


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
    """Every key. Raises if the example lacks one; a rule need stand in only one of its places."""
    keys = {path for root in (PortfolioSettings, HotelSettings) for path in key_paths(root)}
    example = tomllib.loads(every_setting.read_text())
    tables = [example, *example["hotels"].values()]
    needed = (path for path in keys if "rules" not in path[1:-1] and path[0] != "under_age")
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
    """Those in the manual's table of the kinds of file."""
    manual = (Path(flows.__file__).parents[1] / "docs" / "input-files.md").read_text("utf-8")
    table = manual.partition("| Kind | Required columns")[2].partition("\n\n")[0]
    rows = [re.findall(r"`(\w+)`", row) for row in table.splitlines()[2:]]
    columns = {kind: list(dict.fromkeys(names)) for kind, *names in rows}
    if not columns:
        raise SystemExit("docs/input-files.md has no table of the kinds of file")
    if missing := [
        (kind, name) for kind in columns for name in columns[kind] if name not in CELLS.get(kind, ())
    ]:
        raise SystemExit(f"samples.py lacks {missing}")
    return columns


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


def refuse_empty_tables(warehouse):
    """No test could show that the rows of an empty table survive."""
    with duckdb.connect(warehouse, read_only=True) as connection:
        tables = connection.sql(
            "SELECT table_name FROM duckdb_tables() WHERE schema_name = 'store'"
        ).fetchall()
        if empty := [
            name for (name,) in tables if not connection.sql(f"FROM store.{name} LIMIT 1").fetchall()
        ]:
            raise SystemExit(f"portfolio.py leaves {empty} empty")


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
        refuse_empty_tables(folder / "warehouse.duckdb")
        contract["views"] = views(folder / "warehouse.duckdb")
        with tarfile.open(target / "portfolio.tar.xz", "w:xz") as archive:
            for name in ("innshift.toml", "wage-rise.toml", "data", "warehouse.duckdb"):
                archive.add(folder / name, name, filter=without_owner)
    (target / "contract.json").write_text(json.dumps(contract, indent=1) + "\n")


if __name__ == "__main__":
    record(Path(__file__).with_name(sys.argv[1]))
