"""How long each dashboard page takes to draw, on a warehouse of many hotels and runs.

python benchmarks/pages.py [FOLDER] [--hotels 100] [--runs 30]

The synthetic demo hotels are planned once, each alone. Their results are then stored for every hotel
and night, with the dates moved on. A FOLDER is kept, and used again if it already has a warehouse.
"""

import argparse
import statistics
import tempfile
import time
from contextlib import suppress
from dataclasses import replace
from datetime import timedelta
from pathlib import Path

import polars as pl
import psutil
from measure import verdict

from flows.demo import AS_OF, write_demo
from flows.printing import console
from schemas.horizon import Horizon
from schemas.settings.portfolio import Settings
from solvers.hotel import plan_hotel
from tests.dashboards.web import browser
from warehouse.portfolio import WAREHOUSE_FILE, load_settings
from warehouse.readers import read_hotel
from warehouse.reading import open_published
from warehouse.store import HotelRun, open_draft

TARGET_SECONDS = 2.0
DAYS = 14
LAST_WORDS = {
    "Portfolio": "Where the saving is",
    "Today": "Morning sheet",
    "Yesterday": "Variances, the largest first",
    "Hotel": "Productivity",
    "Cover": "Demand against people on duty",
    "Roster": "Who posted what",
    "Sharing": "hotel of their pool",
    "Forecast": "How past weeks",
    "Runs and data": "Recent runs",
}


def planned_hotels():
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch) / "demo"
        write_demo(folder)
        for hotel_id, hotel in load_settings(folder).hotels.items():
            inputs, horizon = read_hotel(folder, hotel_id, hotel), Horizon(AS_OF, DAYS, hotel.timezone)
            yield hotel, plan_hotel(inputs, hotel, horizon, time_limit=2)


def moved_on(result, days):
    later = pl.col(pl.Date, pl.Datetime("us", "UTC")) + timedelta(days=days)
    records = result.records
    if days:  # the first night has stored the past
        dated = {name: table for name, table in records.items() if "date" in table.columns}
        records = {
            name: table.filter(pl.col("date") >= AS_OF).with_columns(later) for name, table in dated.items()
        }
    tables = {name: table.with_columns(later) for name, table in result.tables.items()}
    return replace(result, tables=tables, records=records)


def build(folder, hotels, runs):
    models = list(planned_hotels())
    ids = [f"hotel-{number:03}" for number in range(1, hotels + 1)]
    settings = Settings(hotels={each: models[place % len(models)][0] for place, each in enumerate(ids)})
    folder.mkdir(parents=True, exist_ok=True)
    with console.progress("Storing nights", runs) as bar:
        for night in range(runs):
            results = [moved_on(result, night) for _, result in models]
            with open_draft(folder, settings) as draft:
                for place, hotel_id in enumerate(ids):
                    result = results[place % len(results)]
                    draft.add(HotelRun(hotel_id, AS_OF + timedelta(days=night), DAYS, result=result))
                draft.publish()
            bar.advance()


def cpu_seconds():
    """Of the server and the browser together. Unlike the wall time, it holds on a busy machine."""
    used = {}
    for process in psutil.Process().children(recursive=True):
        with suppress(psutil.Error):
            used[process.pid] = sum(process.cpu_times()[:2])
    return used


def seconds_to_draw(page, title, action, *target):
    """Wall time and CPU time."""
    before, began = cpu_seconds(), time.perf_counter()
    action(*target)
    browser.wait_until_drawn(page, LAST_WORDS[title])
    seconds = time.perf_counter() - began
    cpu = sum(used - before.get(pid, 0) for pid, used in cpu_seconds().items())
    if faults := page.get_by_test_id("stException").all_inner_texts():
        raise SystemExit(f"{title} failed: {faults[0]}")
    return seconds, cpu


def summary(timings):
    wall, cpu = zip(*timings, strict=True)
    return statistics.median(wall), max(wall), statistics.median(cpu)


def time_pages(folder, repeats):
    by_menu, by_address = ({title: [] for title in browser.PAGES} for _ in range(2))
    with browser.dashboard(folder) as (address, _), browser.chromium() as chromium:
        page = chromium.new_page(viewport={"width": 1400, "height": 1000})
        first, _ = seconds_to_draw(page, "Portfolio", page.goto, address.link)
        for _ in range(repeats):
            for title, path in browser.PAGES.items():
                by_address[title].append(seconds_to_draw(page, title, page.goto, address + path))
            for title in browser.PAGES:
                by_menu[title].append(seconds_to_draw(page, title, browser.open_from_menu, page, title))
    return first, by_menu, by_address


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", type=Path, nargs="?")
    parser.add_argument("--hotels", type=int, default=100)
    parser.add_argument("--runs", type=int, default=30)
    parser.add_argument("--repeats", type=int, default=5)
    options = parser.parse_args()
    if not browser.find_chromium():
        raise SystemExit(browser.NO_BROWSER)
    with tempfile.TemporaryDirectory() as scratch:
        folder = (options.folder or Path(scratch)).resolve()
        if not (folder / WAREHOUSE_FILE).exists():
            build(folder, options.hotels, options.runs)
        with open_published(folder) as warehouse:
            count = "SELECT count(DISTINCT hotel_id), count(DISTINCT run_id) FROM history.runs"
            hotels, runs = warehouse.execute(count).fetchone()
        print(f"{hotels} hotels, {runs} runs, {(folder / WAREHOUSE_FILE).stat().st_size / 1e6:.0f} MB")
        first, by_menu, by_address = time_pages(folder, options.repeats)
    rows = [
        [title, *(f"{each:.2f}" for times in (by_menu, by_address) for each in summary(times[title]))]
        for title in browser.PAGES
    ]
    console.print_table(["Seconds", "From the menu", "worst", "CPU", "By its address", "worst", "CPU"], rows)
    print(f"First visit to a new server, with an empty browser cache: {first:.2f} s")
    slowest = max(summary(each)[0] for times in (by_menu, by_address) for each in times.values())
    print(
        f"Slowest median {slowest:.2f} s, target {TARGET_SECONDS:g} s: {verdict(slowest <= TARGET_SECONDS)}"
    )


if __name__ == "__main__":
    main()
