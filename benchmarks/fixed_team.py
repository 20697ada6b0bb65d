"""A year of the two real hotels with a fixed synthetic team: innshift against the flexing manager.

python benchmarks/fixed_team.py DATA [--weeks N] [--team flexible|contracted] [--hotels H1 H2] [--work DIR]

With --work, a hotel that is already replayed there is not replayed again.
"""

import argparse
import tempfile
from datetime import date, timedelta
from pathlib import Path

import polars as pl
from measure import innshift, verdict
from real_portfolio import ROOMS, write_real_portfolio

from flows.printing.fixed_team import saving_text, totals
from warehouse.reading import NoWarehouseError, open_published

FIRST = date(2016, 9, 5)
AIM = 0.03
CONTRACTED_SHARE, FURTHER_CASUALS = 1 / 3, 1 / 3  # of the room attendants, in the flexible team


def make_flexible(file):
    """The synthetic team is hired for June, and most weeks its contracts leave nothing to save."""
    staff = pl.read_csv(file, infer_schema=False)
    attendants = staff.filter(role="room_attendant")
    core = round(CONTRACTED_SHARE * attendants.height)
    further = attendants.head(round(FURTHER_CASUALS * attendants.height))
    casuals = pl.concat([attendants[core:], further.with_columns(pl.col("employee_id", "name") + "b")])
    casuals = casuals.with_columns(
        contract=pl.lit("casual"), contract_hours=pl.lit("0"), max_hours=pl.lit("40")
    )
    pl.concat([staff.filter(pl.col("role") != "room_attendant"), attendants[:core], casuals]).write_csv(file)


def stored(folder, hotel):
    try:
        with open_published(folder) as warehouse:
            return warehouse.sql("FROM backtest_fixed_team WHERE hotel_id = ?", params=[hotel]).pl()
    except NoWarehouseError:
        return pl.DataFrame()


def measure(folder, options):
    if not (folder / "innshift.toml").exists():
        write_real_portfolio(folder, options.data, with_staff=True)
        with (folder / "innshift.toml").open("a") as settings:
            settings.write("\n[comfort]\nweight = 0\n")  # for both planners, so that cost alone is compared
        for hotel in ROOMS if options.team == "flexible" else ():
            make_flexible(folder / "data" / hotel / "staff.csv")
    last = options.first + timedelta(weeks=options.weeks, days=-1)
    flags = ["--from", options.first, "--to", last, "--fixed-team", "--direct"]
    flags += ["--replan-every", options.replan_every, "--time-limit", options.time_limit]
    flags += [part for quantile in options.quantiles for part in ("--quantile", quantile)]
    for hotel in options.hotels:
        if stored(folder, hotel).is_empty():
            run = innshift("backtest", folder, "--hotel", hotel, *flags)
            print(f"{run.output}\n{hotel}: {run}")
        scores = stored(folder, hotel)
        for name, rows in (
            ("all departments", scores),
            ("housekeeping", scores.filter(department="housekeeping")),
        ):
            for row in totals(rows).filter(planner="weekly_flex").to_dicts():
                saving = saving_text(row) or "not reached"
                short, is_met = row["short_hours"] / row["demand_hours"], (row["saving"] or 0) >= AIM
                print(f"{hotel}, {name}, manager at {row['quantile']:g}, {short:.2%} short:", end=" ")
                print(f"saving {saving}; {AIM:.0%}: {verdict(is_met)}")
    print("The bookings are real. The staff, their rates and the manager are synthetic.")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder that holds antonio/")
    parser.add_argument("--first", type=date.fromisoformat, default=FIRST)
    parser.add_argument("--weeks", type=int, default=50)
    parser.add_argument("--team", choices=("flexible", "contracted"), default="flexible")
    parser.add_argument("--hotels", nargs="+", choices=ROOMS, default=list(ROOMS))
    parser.add_argument("--quantiles", nargs="+", type=float, default=[0.1, 0.5, 0.8, 0.95])
    parser.add_argument("--replan-every", type=int, default=3)
    parser.add_argument("--time-limit", type=float, default=2)
    parser.add_argument("--work", type=Path)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        measure(options.work or Path(scratch), options)


if __name__ == "__main__":
    main()
