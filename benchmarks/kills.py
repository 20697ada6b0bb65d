"""Kills runs with SIGKILL at random moments, and checks after each that nothing is lost.

python benchmarks/kills.py FOLDER [--kills 200]

All runs share one warehouse, so each must also get over what the last one left. FOLDER keeps the tally:
start again to go on. Publishing is a small part of a run, so every third kill is aimed at it.
"""

import argparse
import json
import os
import random
import subprocess
import sys
import time
from collections import Counter
from contextlib import suppress
from pathlib import Path

import duckdb
import psutil
from measure import INNSHIFT, verdict

HOTELS = ("A", "B")
SETTINGS = """
as_of = 2027-01-03
days = 7
rooms = 20
timezone = "Europe/Lisbon"
law = "none"
departments.front_office.shifts = [{ name = "day", start = "08:00", end = "16:00" }]
operations = { workers = 1, keep_detailed_runs = 5 }
[hotels.A]
[hotels.B]
"""
WEEKDAYS = [f"2027-01-0{day}" for day in range(4, 9)]
CONTRACT_HOURS = 80  # two people on 40 h, so a night's cost tells its pay rate
NOTES = 10_000
PATIENCE_SECONDS = 300
# How the kills take turns. One run in 25 goes through Prefect, which takes several times as long.
AIMS = ("through Prefect", *("anywhere", "anywhere", "publishing") * 8)


def write_portfolio(folder: Path, rate: int) -> None:
    files = {
        "staff": ["employee_id,department,role,hourly_rate,contract_hours"]
        + [f"{person},front_office,receptionist,{rate},40" for person in ("E1", "E2")],
        "demand": ["date,start,end,department,role,required"]
        + [f"{day},08:00,16:00,front_office,receptionist,1" for day in WEEKDAYS],
        "roster": ["employee_id,date,start,end"]
        + [f"{person},{day},08:00,16:00" for day in WEEKDAYS for person in ("E1", "E2")],
    }
    for hotel in HOTELS:
        (folder / "data" / hotel).mkdir(parents=True, exist_ok=True)
        for name, lines in files.items():
            (folder / "data" / hotel / f"{name}.csv").write_text("\n".join(lines) + "\n")
    (folder / "innshift.toml").write_text(SETTINGS)


def start(folder: Path, rate: int, *, direct: bool = True) -> subprocess.Popen[bytes]:
    write_portfolio(folder, rate)
    variables = {name: value for name, value in os.environ.items() if not name.startswith("PREFECT_")}
    with (folder / "last-run.log").open("w") as log:
        return subprocess.Popen(
            [*INNSHIFT, "run", str(folder), *(["--direct"] if direct else [])],
            env={**variables, "PREFECT_HOME": str(folder / "prefect")},
            stdout=log,
            stderr=log,
            start_new_session=True,
        )


def wait_for_publishing(folder: Path, run: subprocess.Popen[bytes]) -> None:
    """Nothing so small is written to the draft between the copy and the checkpoint that publishes it."""
    draft, began, copied = folder / ".warehouse.draft" / "draft", time.time_ns(), None
    while run.poll() is None:
        with suppress(FileNotFoundError):
            changed = draft.stat().st_mtime_ns
            if copied is not None and changed != copied:
                return
            if began < changed < time.time_ns() - 200_000_000:
                copied = changed
        time.sleep(0.002)


def has_survivors(session: int) -> bool:
    for process in psutil.process_iter(["status"]):
        with suppress(OSError):
            if os.getsid(process.pid) == session and process.info["status"] != psutil.STATUS_ZOMBIE:
                return True
    return False


def published_rates(folder: Path) -> list[int]:
    """Each stored night's pay rate, oldest first, once every night is found to be whole."""
    with duckdb.connect(folder / "warehouse.duckdb", read_only=True) as warehouse:
        nights = warehouse.sql("SELECT run_id, list(old_cost) FROM history.kpi_hotel GROUP BY 1 ORDER BY 1")
        costs = dict(nights.fetchall())
        shifts = "SELECT run_id, count(*) FROM history.roster WHERE plan = 'current' GROUP BY 1"
        rostered = dict(warehouse.sql(shifts).fetchall())
        paid = warehouse.sql("SELECT sum(cost) FROM team WHERE plan = 'current'").fetchall()
        notes = warehouse.sql("SELECT count(*) FROM notes WHERE note = md5(n::VARCHAR)").fetchall()
    assert list(costs) == list(range(1, len(costs) + 1)), "a night is missing"
    assert all(each == [each[0]] * len(HOTELS) for each in costs.values()), "a night is mixed"
    assert rostered == dict.fromkeys(list(costs)[-5:], 2 * len(WEEKDAYS) * len(HOTELS)), "shifts are missing"
    assert paid == [(sum(costs[len(costs)]),)], "the team is of another night"
    assert notes == [(NOTES,)], "the analyst's table is damaged"
    return [int(each[0] / CONTRACT_HOURS) for each in costs.values()]


def whole_run(folder: Path, rate: int, *, direct: bool = True) -> tuple[float, float]:
    """The seconds that an undisturbed run takes, and those from its checkpoint to its rename."""
    began, run = time.monotonic(), start(folder, rate, direct=direct)
    wait_for_publishing(folder, run)
    publishing = time.monotonic()
    while run.poll() is None and (folder / ".warehouse.draft").exists():
        time.sleep(0.002)
    publishing = time.monotonic() - publishing
    assert run.wait(PATIENCE_SECONDS) == 0, (folder / "last-run.log").read_text()
    return time.monotonic() - began, publishing


def prepare(folder: Path) -> dict[str, float]:
    """A warehouse with an analyst's table, and the span of time in which each kind of kill falls."""
    whole_run(folder, 10, direct=False)
    with duckdb.connect(folder / "warehouse.duckdb") as warehouse:
        rows = f"SELECT range AS n, md5(range::VARCHAR) AS note FROM range({NOTES})"
        warehouse.execute(f"CREATE OR REPLACE TABLE notes AS {rows}")
    seconds, publishing = whole_run(folder, 11)
    through_prefect = whole_run(folder, 12, direct=False)[0]
    return {"anywhere": seconds, "publishing": 1.5 * publishing, "through Prefect": through_prefect}


def kill_one(folder: Path, rate: int, aim: str, seconds: float) -> str:
    before = published_rates(folder)
    run = start(folder, rate, direct=aim != "through Prefect")
    if aim == "publishing":
        wait_for_publishing(folder, run)
    with suppress(subprocess.TimeoutExpired):
        run.wait(seconds)
    run.kill()
    assert run.wait() in (0, -9), (folder / "last-run.log").read_text()
    give_up = time.monotonic() + PATIENCE_SECONDS
    while has_survivors(run.pid):
        assert time.monotonic() < give_up, "a process outlived its run"
        time.sleep(0.02)
    after = published_rates(folder)
    assert after == [*before, rate] or (after == before and run.returncode), "the history has changed"
    return "ended first" if not run.returncode else "old night" if after == before else "new night"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--kills", type=int, default=200)
    options = parser.parse_args()
    folder = options.folder.resolve()
    tally = folder / "tally.json"
    state = json.loads(tally.read_text()) if tally.exists() else {"spans": prepare(folder), "runs": []}
    runs = state["runs"]
    while (killed := sum(outcome != "ended first" for _, outcome in runs)) < options.kills:
        aim = AIMS[len(runs) % len(AIMS)]
        seconds = random.Random(len(runs)).uniform(0, state["spans"][aim])
        runs.append([aim, kill_one(folder, 20 + len(runs), aim, seconds)])
        tally.with_suffix(".new").write_text(json.dumps(state))
        tally.with_suffix(".new").replace(tally)
        print(f"run {len(runs)}, {aim}, after {seconds:.3f} s: {runs[-1][1]}", file=sys.stderr)

    before = published_rates(folder)
    whole_run(folder, 13, direct=False)
    is_clean = published_rates(folder) == [*before, 13] and not any(
        [*folder.glob(".warehouse.draft*"), *folder.glob("warehouse.duckdb.*")]
    )
    is_clean &= "without Prefect" not in (folder / "last-run.log").read_text()
    for (aim, outcome), count in sorted(Counter(map(tuple, runs)).items()):
        print(f"{aim}, {outcome}: {count}")
    print(f"{killed} runs killed, nothing lost, and the next run left nothing behind: {verdict(is_clean)}")
    sys.exit(not is_clean)


if __name__ == "__main__":
    main()
