"""The nightly run on the real bookings of H1 and H2: with synthetic staff and with none, both ways.

python benchmarks/real_bookings.py DATA
"""

import argparse
import sys
import tempfile
from pathlib import Path

from measure import innshift, verdict
from real_portfolio import AS_OF, stored_history, true_history, write_real_portfolio

from flows.printing.console import figure, print_table
from warehouse.reading import open_published

WAYS = {"direct": (["--direct"], 45), "Prefect": ([], 90)}  # flags, and the target in seconds
TARGET_GB = 1.5


def judge(folder: Path, data: Path) -> bool:
    with open_published(folder) as warehouse:
        [(departments, short_hours)] = warehouse.execute(
            "SELECT count(*), sum(new_short_hours) FROM kpi_department "
            "SEMI JOIN (FROM roster WHERE plan = 'right_sized') USING (hotel_id, department)"
        ).fetchall()
        housekeeping = warehouse.execute(
            "SELECT hotel_id, demand_hours / occupied_rooms, old_hours_per_occupied_room, "
            "new_hours_per_occupied_room FROM kpi_department WHERE department = 'housekeeping' ORDER BY 1"
        ).fetchall()
    rows = [[hotel, *(figure(hours, 2) for hours in figures)] for hotel, *figures in housekeeping]
    print_table(["Hotel", "Needed", "Old", "New"], rows, "Housekeeping hours per occupied room")
    checks = {
        "Stored history equals the true daily counts": stored_history(folder) == true_history(data),
        "Six departments have rosters and KPIs": departments == 6,
        "right_sized has no shortage": short_hours == 0,
    }
    for check, is_met in checks.items():
        print(f"{check}: {verdict(is_met)}")
    return all(checks.values())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder that holds antonio/")
    parser.add_argument("--only", choices=WAYS)
    options = parser.parse_args()
    rows, is_all_met = [], True
    for staff in ("synthetic", "none"):
        for way in [options.only] if options.only else WAYS:
            flags, target = WAYS[way]
            with tempfile.TemporaryDirectory() as scratch:
                folder = write_real_portfolio(Path(scratch), options.data, with_staff=staff != "none")
                run = innshift("run", folder, "--as-of", AS_OF, *flags)
                print(f"\nStaff: {staff}; {way}\n{run.output}")
                is_met = judge(folder, options.data) and run.seconds <= target and run.peak_gb <= TARGET_GB
            is_all_met &= is_met
            figures = [figure(run.seconds, 1), figure(run.cpu_seconds, 1), figure(run.peak_gb, 2)]
            rows.append([staff, way, *figures, f"{target} s, {TARGET_GB} GB: {verdict(is_met)}"])
    print()
    print_table(["Staff", "Run", "Seconds", "CPU seconds", "Peak GB", "Target"], rows)
    sys.exit(not is_all_met)


if __name__ == "__main__":
    main()
