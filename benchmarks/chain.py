"""A mid-week second night of many demo hotels, through Prefect, under each of some deadlines.

python benchmarks/chain.py FOLDER [--hotels 1000] [--deadlines 30 10] [--first PORTFOLIO] [--new-exports]

A first night of that many would take hours. So a few distinct hotels have one, or PORTFOLIO holds it, and
their files and stored rows are copied under further ids. Under the first deadline every hotel is to be
planned. FOLDER keeps each step, and the figures of each deadline in a file that must be deleted to measure
it again.
"""

import argparse
import os
import re
import shutil
import sys
from datetime import timedelta
from functools import partial
from pathlib import Path

from measure import innshift, kept, verdict
from second_night import FIRST_NIGHT

from flows.demo import write_demo
from flows.printing.console import figure, print_table
from warehouse.connection import among, attach
from warehouse.portfolio import SETTINGS_FILE, WAREHOUSE_FILE
from warehouse.reading import open_published
from warehouse.store.upgrade import upgrade_file
from warehouse.tables import stored_columns

MOST_GB, MOST_OVERRUN = 2, 1.02
COPIES_AT_ONCE = 50
HOTEL_COLUMNS = ("hotel_id", "home_hotel_id")
TONIGHT = "SELECT hotel_id FROM hotels WHERE good_run_id = last_run_id AND as_of = $as_of"
COUNTS = f"""
    SELECT
        (SELECT count(*) FROM ({TONIGHT})),
        (SELECT count(*) FROM hotels WHERE last_error LIKE 'The deadline came%'),
        (SELECT count(*) FROM kpi_hotel),
        (SELECT count(DISTINCT hotel_id) FROM solves WHERE status = 'time limit' AND hotel_id IN ({TONIGHT}))
"""
GAPS = f"""
    SELECT plan, count(*) AS solves, count(gap) AS with_a_bound, round(sum(seconds)) AS seconds,
        round(100 * median(gap), 2) AS median_gap_percent, round(100 * quantile_cont(gap, 0.95), 2) AS p95,
        round(100 * max(gap), 2) AS largest
    FROM solves WHERE hotel_id IN ({TONIGHT}) GROUP BY plan ORDER BY ALL
"""


def made(folder, make):
    """The folder, which `make` fills unless an earlier run has finished it."""
    if not folder.exists():
        shutil.rmtree(draft := folder.with_suffix(".new"), ignore_errors=True)
        make(draft)
        draft.rename(folder)
    return folder


def first_night(distinct, folder):
    write_demo(folder, distinct)
    innshift("run", folder, "--as-of", FIRST_NIGHT, "--direct")


def link(source, target):
    try:
        os.link(source, target)
    except OSError:  # another disk
        shutil.copy(source, target)


def multiplied(first, hotels, folder):
    """The first night's portfolio with further copies of its hotels, and no cache."""
    head, *tables = re.split(r"(?m)^(?=\[hotels\.)", (first / SETTINGS_FILE).read_text("utf-8"))
    ids = [re.match(r"\[hotels\.(.+)\]", table)[1] for table in tables]
    assert hotels >= len(ids), f"{first} already has {len(ids)} hotels."
    rounds = [ids[: hotels - start] for start in range(0, hotels, len(ids))]
    for copy, originals in enumerate(rounds):
        for original, table in zip(originals, tables, strict=False):
            hotel_id = f"{original}-{copy}" if copy else original
            shutil.copytree(first / "data" / original, folder / "data" / hotel_id, copy_function=link)
            head += table.replace(original, hotel_id, 1) + "\n"
    (folder / SETTINGS_FILE).write_text(head, "utf-8")
    warehouse = shutil.copyfile(first / WAREHOUSE_FILE, folder / WAREHOUSE_FILE)
    upgrade_file(warehouse, warehouse)
    with attach(warehouse, read_only=False, memory_limit="2GB") as connection:
        copy_rows(connection, rounds)
        connection.execute("CHECKPOINT")


def copy_rows(connection, rounds):
    [(results,)] = connection.execute("SELECT max(result_id) FROM store.runs").fetchall()
    connection.execute("CREATE TEMP TABLE owners AS SELECT DISTINCT hotel_id, result_id FROM store.runs")
    for table, columns in stored_columns(connection).items():
        hotel_columns = [name for name in HOTEL_COLUMNS if name in columns]
        if not (hotel_columns or "result_id" in columns):
            continue
        copies = []
        for copy, originals in enumerate(rounds[1:], 1):
            own = f"hotel_id {among(originals)}"
            if "hotel_id" not in columns:
                own = f"result_id IN (SELECT result_id FROM owners WHERE {own})"
            renamed = [f"{name} || '-{copy}' AS {name}" for name in hotel_columns]
            renamed += [f"result_id + {copy * results} AS result_id"] * ("result_id" in columns)
            copies.append(f"SELECT * REPLACE ({', '.join(renamed)}) FROM originals WHERE {own}")
        connection.execute(f"CREATE OR REPLACE TEMP TABLE originals AS FROM store.{table}")
        for start in range(0, len(copies), COPIES_AT_ONCE):
            rows = " UNION ALL ".join(copies[start : start + COPIES_AT_ONCE])
            connection.execute(f"INSERT INTO store.{table} {rows}")


def second_night(chain, folder, minutes, new_exports):
    """On links to the chain's files, which a run never changes in place."""
    shutil.rmtree(folder, ignore_errors=True)
    shutil.copytree(chain, folder, copy_function=link)
    if new_exports:
        (warehouse := folder / WAREHOUSE_FILE).unlink()
        with attach(shutil.copyfile(chain / WAREHOUSE_FILE, warehouse), read_only=False) as connection:
            connection.execute("UPDATE store.loads SET digest = 'of other rows'; CHECKPOINT")
    as_of = FIRST_NIGHT + timedelta(days=1)
    run = innshift("run", folder, "--as-of", as_of, "--deadline", minutes, check=False)
    print(f"--deadline {minutes:g}: {run}, exit code {run.exit_code}", flush=True)
    folder.with_suffix(".txt").write_text(run.output, "utf-8")
    with open_published(folder) as warehouse:
        [counts] = warehouse.execute(COUNTS, {"as_of": as_of}).fetchall()
        gaps = str(warehouse.sql(GAPS, params={"as_of": as_of}))
    return run, counts, gaps, (folder / WAREHOUSE_FILE).stat().st_size


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--hotels", type=int, default=1000)
    parser.add_argument("--deadlines", type=float, nargs="+", default=[30, 10], help="minutes")
    parser.add_argument(
        "--first", type=Path, help=f"demo hotels that this code has planned as of {FIRST_NIGHT}"
    )
    parser.add_argument("--distinct", type=int, default=20)
    parser.add_argument(
        "--new-exports", action="store_true", help="the gate compares every table, and it is stored anew"
    )
    options = parser.parse_args()
    hotels, distinct = options.hotels, min(options.distinct, options.hotels)
    first = options.first or made(options.folder / f"first-{distinct}", partial(first_night, distinct))
    chain = made(options.folder / f"chain-{hotels}", partial(multiplied, first, hotels))
    rows, checks = [], {}
    for minutes in options.deadlines:
        folder = options.folder / f"night-{hotels}-in-{60 * minutes:.0f}s{'-new' * options.new_exports}"
        run, counts, gaps, size = kept(
            folder.with_suffix(".pickle"), partial(second_night, chain, folder, minutes, options.new_exports)
        )
        planned, unreached, with_a_plan, _ = counts
        print(f"--deadline {minutes:g}", gaps, sep="\n")
        times = figure(run.seconds), figure(run.cpu_seconds)
        rows.append([f"{minutes:g}", *times, figure(run.peak_gb, 2), *counts, figure(size / 1e6)])
        own = {
            "ends within 2% of it": run.seconds <= MOST_OVERRUN * 60 * minutes,
            f"takes at most {MOST_GB} GB": run.peak_gb <= MOST_GB,
            "leaves every hotel a plan, and fails none": planned + unreached == with_a_plan == hotels,
            "has a true exit code": run.exit_code == (planned < hotels),
        }
        if minutes == options.deadlines[0]:
            own["plans every hotel"] = planned == hotels
        checks |= {f"--deadline {minutes:g} {check}": is_met for check, is_met in own.items()}
    headers = ["Deadline", "Seconds", "CPU s", "Peak GB", "Planned", "Not reached", "With a plan", "Hurried"]
    print_table([*headers, "File MB"], rows)
    for check, is_met in checks.items():
        print(f"{check}: {verdict(is_met)}")
    sys.exit(not all(checks.values()))


if __name__ == "__main__":
    main()
