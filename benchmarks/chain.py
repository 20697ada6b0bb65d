"""A night of 10 and of 100 synthetic hotels, through Prefect with default settings.

python benchmarks/chain.py [--hotels 10 100] [--deadline MINUTES] [--keep FOLDER]

A FOLDER keeps the hotels, which are then not written again.
"""

import argparse
import sys
import tempfile
from pathlib import Path

from measure import innshift, verdict

from flows.demo import write_demo
from flows.printing.console import figure, print_table
from warehouse.portfolio import SETTINGS_FILE, WAREHOUSE_FILE
from warehouse.reading import open_published

# A solve with no bound counts against the share.
SOLVES = """
    SELECT
        count(*),
        avg(coalesce(objective - bound <= 0.01 * abs(objective) + 1e-6, false)::INTEGER),
        sum(seconds),
        max(seconds)
    FROM solves
"""
GAPS = """
    SELECT plan, status, count(*) AS solves, count(gap) AS with_a_bound,
        round(100 * median(gap), 2) AS median_gap_percent, round(100 * quantile_cont(gap, 0.95), 2) AS p95,
        round(100 * max(gap), 2) AS largest
    FROM solves GROUP BY ROLLUP (plan, status) ORDER BY ALL
"""


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--hotels", type=int, nargs="+", default=[10, 100])
    parser.add_argument("--keep", type=Path, help="a folder in which to leave the portfolios")
    parser.add_argument("--deadline", type=float, default=180, help="minutes")
    options = parser.parse_args()
    rows, runs, close = [], {}, {}
    for hotels in options.hotels:
        with tempfile.TemporaryDirectory() as scratch:
            folder = (options.keep or Path(scratch)) / f"chain-{hotels}"
            if not (folder / SETTINGS_FILE).exists():
                write_demo(folder, hotels)
            (folder / WAREHOUSE_FILE).unlink(missing_ok=True)
            run = runs[hotels] = innshift("run", folder, "--deadline", options.deadline)
            with open_published(folder) as warehouse:
                [(solves, close[hotels], solving, longest)] = warehouse.execute(SOLVES).fetchall()
                [(published,)] = warehouse.execute("SELECT count(*) FROM kpi_hotel").fetchall()
                print(f"{published} of {hotels} hotels are published.", warehouse.sql(GAPS), sep="\n")
            megabytes = (folder / WAREHOUSE_FILE).stat().st_size / 1e6
        times = [figure(seconds) for seconds in (run.seconds, run.cpu_seconds, solving, longest)]
        rows.append(
            [hotels, *times, figure(run.peak_gb, 2), solves, f"{close[hotels]:.1%}", figure(megabytes)]
        )
    headers = [
        "Hotels",
        "Seconds",
        "CPU s",
        "Solving s",
        "Longest s",
        "Peak GB",
        "Solves",
        "Within 1%",
        "File MB",
    ]
    print_table(headers, rows)
    checks = {}
    for hotels, run in runs.items():
        checks[f"{hotels} hotels in 2 GB"] = run.peak_gb <= 2
        checks[f"{hotels} hotels within the deadline"] = run.seconds <= 60 * options.deadline
    if 100 in runs:
        checks["100 hotels in 10 minutes"] = runs[100].seconds <= 600
        checks["95% of solves within 1% of their bound"] = close[100] >= 0.95
    if {10, 100} <= runs.keys():
        ratio = runs[100].seconds / runs[10].seconds
        checks[f"At most 11 times as long as 10 hotels ({ratio:.1f})"] = ratio <= 11
    for check, is_met in checks.items():
        print(f"{check}: {verdict(is_met)}")
    sys.exit(not all(checks.values()))


if __name__ == "__main__":
    main()
