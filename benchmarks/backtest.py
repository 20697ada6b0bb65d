"""Fifty replayed weeks of the two real hotels, with synthetic staff, through `innshift backtest`.

python benchmarks/backtest.py DATA [--weeks N]
"""

import argparse
import tempfile
from datetime import date, timedelta
from pathlib import Path

from measure import innshift, verdict
from real_portfolio import write_real_portfolio

FIRST = date(2016, 9, 5)
MOST_SECONDS = 15 * 60
BY_DEPARTMENT = """
    SELECT hotel_id, department, planner, round(sum(paid_hours)) AS paid_hours, round(sum(cost)) AS cost,
           round(sum(short_hours)) AS short_hours
    FROM backtest GROUP BY ALL ORDER BY ALL
"""


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder that holds antonio/")
    parser.add_argument("--weeks", type=int, default=50)
    arguments = parser.parse_args()
    last = FIRST + timedelta(weeks=arguments.weeks, days=-1)
    with tempfile.TemporaryDirectory() as scratch:
        folder = write_real_portfolio(Path(scratch), arguments.data, with_staff=True)
        replay = innshift("backtest", folder, "--from", FIRST, "--to", last)
        print(replay.output)
        print(innshift("sql", folder, BY_DEPARTMENT).output)
    print("The bookings are real. The staff, their rates and both managers are synthetic.")
    target = f"; 15 minutes: {verdict(replay.seconds <= MOST_SECONDS)}" if arguments.weeks >= 50 else ""
    print(f"{arguments.weeks} weeks of both hotels: {replay}{target}")


if __name__ == "__main__":
    main()
