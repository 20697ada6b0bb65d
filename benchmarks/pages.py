"""How long each dashboard page takes to draw for many hotels, and the editor to judge an edit.

python benchmarks/pages.py [FOLDER] [--hotels 100] [--runs 30] [--repeats 3] [--scripts]

The synthetic demo and a hotel of 70 room attendants are planned once, and their rows are copied for every
hotel and night. A FOLDER is kept: only what a change of innshift has outdated is made again.
"""

import argparse
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from datetime import timedelta
from pathlib import Path

import duckdb
import psutil
from measure import verdict
from streamlit.testing.v1 import AppTest

from dashboards.access.gate import OPEN_SOCKETS
from dashboards.access.identity import Visitor
from dashboards.access.links import invite
from dashboards.posting.desk import open_desks
from dashboards.web.services import provide
from flows.dashboard_services import SERVICES
from flows.demo import AS_OF, write_demo
from flows.printing import console
from schemas.settings.access import Grant
from tests.dashboards.web import browser
from warehouse.portfolio import SETTINGS_FILE, WAREHOUSE_FILE
from warehouse.reading import open_published
from warehouse.rights import Rights
from warehouse.store.upgrade import has_todays_definitions, upgrade_file

PAGE_SECONDS, VERDICT_SECONDS = 2.0, 1.0
TEAM = 70
LAST_WORDS = {
    "Portfolio": "The three plans",
    "Today": "Morning sheet",
    "Yesterday": "What came of the proposed roster",
    "Hotel": "Productivity",
    "Cover": "Demand against people on duty",
    "Roster": "Who posted what",
    "Sharing": "Who would gain most",
    "Forecast": "How past",
    "Runs and data": "Recent runs",
}
# The second sees every hotel, so the cut takes its time and saves none.
READERS = {"Every right": Grant(may=("see_pay", "post")), "No pay": Grant(may=("post",))}
EACH_NIGHT = {"publications", "members", "runs", "exchange_rates"}


def write_large_hotel(folder):
    """It is the first by name, so the pages open on it."""
    days = [AS_OF + timedelta(day) for day in range(-28, 22)]
    files = {
        "occupancy": ["date,rooms_occupied,arrivals,departures", *(f"{day},700,260,260" for day in days)],
        "staff": ["employee_id,name,department,role,hourly_rate,contract_hours"]
        + [f"A{n},Attendant {n},housekeeping,room_attendant,{14 + n % 5},40" for n in range(TEAM)],
        "roster": ["employee_id,date,start,end,break_minutes"]
        + [
            f"A{n},{day},08:00,16:30,30"
            for n in range(TEAM)
            for day in days[:29]
            if (day.weekday() + n) % 7 < 5
        ],
    }
    (folder / "data/airport").mkdir(exist_ok=True)
    for name, lines in files.items():
        (folder / f"data/airport/{name}.csv").write_text("\n".join(lines))
    with (folder / SETTINGS_FILE).open("a") as settings:
        settings.write('\n[hotels.airport]\nrooms = 850\ntimezone = "Europe/Berlin"\nlaw = "DE"\n')


def plan(seed):
    """The editor needs boards of this very code, so only the large hotel is planned again after a change."""
    if not (seed / SETTINGS_FILE).exists():
        write_demo(seed)
    if not (seed / "data/airport").exists():
        write_large_hotel(seed)
    only = ["--hotel", "airport"] * (seed / WAREHOUSE_FILE).exists()
    command = [sys.executable, "-P", "-m", "flows", "run", seed, "--direct", "--time-limit", "2", *only]
    subprocess.run(command, check=True, stdout=subprocess.DEVNULL)


def copied(column, kind, is_nightly):
    """A column in the copy `copy` of a hotel, `back` nights before the last."""
    name = f'"{column}"'
    if column.endswith("hotel_id") or column in ("employee_id", "pool"):
        return f"{name} || suffix"
    if column.endswith("run_id"):
        return f"{name} + 1000 * night"
    if column == "result_id":
        return f"{name} + 1000 * (1000 * night + copy)"
    return (
        f"{name} - to_days(back)"
        if is_nightly and kind.startswith(("DATE", "TIMESTAMP")) and "[" not in kind
        else name
    )


def multiply(seed, folder, hotels, runs):
    draft = shutil.copy(seed / WAREHOUSE_FILE, folder / "draft.duckdb")
    upgrade_file(draft, draft)
    with duckdb.connect(draft) as store:
        [(models,)] = store.sql("SELECT count(DISTINCT hotel_id) FROM store.members").fetchall()
        store.execute("DELETE FROM store.boards WHERE hotel_id <> 'airport'")
        query = """
            SELECT table_name, list((column_name, data_type) ORDER BY column_index) FROM duckdb_columns()
            WHERE schema_name = 'store' GROUP BY ALL
        """
        for table, columns in store.sql(query).fetchall():
            names = {name for name, _ in columns}
            is_nightly = (
                table in EACH_NIGHT or "result_id" in names or ("as_of" in names and "run_id" not in names)
            )
            is_nightly &= table != "boards"
            is_by_hotel = names & {"hotel_id", "result_id"} and table != "boards"
            if not names & {"hotel_id", "result_id", "run_id"}:
                continue
            values = ", ".join(copied(name, kind, is_nightly) for name, kind in columns)
            store.execute(f"CREATE OR REPLACE TEMP TABLE seed AS FROM store.{table}; TRUNCATE store.{table}")
            store.execute(f"""
                INSERT INTO store.{table} SELECT {values} FROM (
                    SELECT night, copy, ({runs} - 1 - night)::INTEGER AS back,
                        if(copy = 0, '', '-' || copy) AS suffix
                    FROM range({0 if is_nightly else runs - 1}, {runs}) AS nights(night),
                        range({hotels // models if is_by_hotel else 1}) AS copies(copy)
                ), seed ORDER BY night, copy
            """)
    shutil.copy(seed / SETTINGS_FILE, folder)
    draft.replace(folder / WAREHOUSE_FILE)


def is_ready(folder):
    if not (folder / WAREHOUSE_FILE).exists():
        return False
    with duckdb.connect(folder / WAREHOUSE_FILE, read_only=True) as stored:
        is_todays = has_todays_definitions(stored)
    if not is_todays:
        upgrade_file(folder / WAREHOUSE_FILE, folder / WAREHOUSE_FILE)
    return bool(open_desks(folder, ["airport"]))


def cpu_seconds():
    """Of the server and the browser together. Unlike the wall time, it holds on a busy machine."""
    used = {}
    for process in psutil.Process().children(recursive=True):
        with suppress(psutil.Error):
            used[process.pid] = sum(process.cpu_times()[:2])
    return used


def timed(page, action, wait):
    """Wall time and CPU time."""
    before, began = cpu_seconds(), time.perf_counter()
    action()
    wait()
    seconds = time.perf_counter() - began
    cpu = sum(used - before.get(pid, 0) for pid, used in cpu_seconds().items())
    if faults := page.get_by_test_id("stException").all_inner_texts():
        raise SystemExit(faults[0])
    return seconds, cpu


def time_verdicts(page, address, repeats):
    """From Save to the page with the checker's answer. Each edit breaks the rest before the next day."""
    page.goto(f"{address}roster?week={AS_OF + timedelta(5)}")
    browser.wait_until_drawn(page, LAST_WORDS["Roster"])
    for line in range(2 * repeats):
        cell = page.locator(f'.week [data-line="{line}"]').first
        cell.click()
        hours = "16:00-23:00" if "16:00-23:00" not in cell.inner_text() else "15:00-22:00"
        page.get_by_label("Hours").fill(hours)
        save = page.get_by_role("button", name="Save").element_handle()
        is_shown = f"document.querySelector('.week [data-line=\"{line}\"]').textContent.startsWith('{hours}')"
        yield timed(
            page,
            lambda save=save: save.dispatch_event("click"),
            lambda is_shown=is_shown: page.wait_for_function(is_shown, polling=25),
        )


def time_reader(page, address, repeats):
    def draw(title, action):
        return timed(page, action, lambda: browser.wait_until_drawn(page, LAST_WORDS[title]))

    timings = {title: ([], []) for title in browser.PAGES}
    for _ in range(repeats):
        for title, path in browser.PAGES.items():
            timings[title][1].append(draw(title, lambda path=path: page.goto(address + path)))
        for title in browser.PAGES:
            timings[title][0].append(draw(title, lambda title=title: browser.open_from_menu(page, title)))
    return timings, list(time_verdicts(page, address, repeats))


def medians(timings):
    return [statistics.median(each) for each in zip(*timings, strict=True)]


def time_in_browser(folder, repeats):
    with browser.dashboard(folder) as (address, _), browser.chromium() as chromium:
        for reader, grant in READERS.items():
            page = chromium.new_page(viewport={"width": 1400, "height": 1000})
            page.goto(f"{address}?token={invite(folder, reader, grant)}")
            browser.wait_until_drawn(page, LAST_WORDS["Portfolio"])
            timings, verdicts = time_reader(page, address, repeats)
            page.close()
            rows = [
                [title, *(f"{each:.2f}" for way in ways for each in medians(way))]
                for title, ways in timings.items()
            ]
            console.print_table([reader, "From the menu", "CPU", "By its address", "CPU"], rows)
            slowest, (wall, cpu) = (
                max(medians(way)[0] for ways in timings.values() for way in ways),
                medians(verdicts),
            )
            print(
                f"Slowest page {slowest:.2f} s, target {PAGE_SECONDS:g} s: {verdict(slowest <= PAGE_SECONDS)}"
            )
            print(
                f"The editor's verdict on {TEAM} people {wall:.2f} s (CPU {cpu:.2f} s), "
                f"target {VERDICT_SECONDS:g} s: {verdict(wall <= VERDICT_SECONDS)}"
            )


def _script(folder, path):
    from dashboards.web import filters, navigation

    filters.begin_filters(path)
    navigation._visit(folder, navigation._PAGES[path][1])


def time_scripts(folder, repeats):
    """The server's part alone."""
    provide(SERVICES)
    rows = {title: [title] for title in browser.PAGES}
    for reader, grant in READERS.items():
        OPEN_SOCKETS[""] = lambda visitor=Visitor(reader, Rights((grant,))): visitor  # noqa: B008
        for title, path in browser.PAGES.items():
            page, seconds = (
                AppTest.from_function(_script, args=(folder, path or "portfolio"), default_timeout=99),
                [],
            )
            for _ in range(repeats):
                began = time.process_time()
                if faults := page.run().exception:
                    raise SystemExit(faults[0].message)
                seconds.append(time.process_time() - began)
            rows[title].append(f"{min(seconds):.2f}")
    console.print_table(["Least CPU seconds", *READERS], list(rows.values()))


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", type=Path, nargs="?")
    parser.add_argument("--hotels", type=int, default=100, help="A multiple of five.")
    parser.add_argument("--runs", type=int, default=30)
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--scripts", action="store_true", help="Time the pages' scripts, with no browser.")
    options = parser.parse_args()
    if not (options.scripts or browser.find_chromium()):
        raise SystemExit(browser.NO_BROWSER)
    with tempfile.TemporaryDirectory() as scratch:
        folder = (options.folder or Path(scratch)).resolve()
        if not is_ready(folder):
            plan(folder / "seed")
            multiply(folder / "seed", folder, options.hotels, options.runs)
        with open_published(folder) as warehouse:
            count = "SELECT count(DISTINCT hotel_id), count(DISTINCT as_of) FROM history.runs"
            hotels, nights = warehouse.execute(count).fetchone()
        print(f"{hotels} hotels, {nights} nights, {(folder / WAREHOUSE_FILE).stat().st_size / 1e6:.0f} MB")
        (time_scripts if options.scripts else time_in_browser)(folder, options.repeats)


if __name__ == "__main__":
    main()
