"""What the warehouse costs a night, and how large it grows, as runs pile up and retention sets in.

python benchmarks/publishing.py [--hotels 100] [--nights 35] [--keep 30]
"""

import argparse
import tempfile
import time
from dataclasses import replace
from datetime import timedelta
from itertools import cycle
from pathlib import Path

import psutil
from measure import verdict
from pages import DAYS, moved_on, planned_hotels

from flows.demo import AS_OF, write_demo
from schemas.settings.portfolio import Settings
from warehouse.portfolio import WAREHOUSE_FILE, load_settings
from warehouse.readers import read_hotel
from warehouse.store import HotelRun, open_draft

MOST_SLOWDOWN = 1.5
BATCH = 10  # about what a night stores at once when all bookings are new


def changed(inputs, night):
    """A real export differs every night, so it is stored afresh."""
    if inputs.reservations is None:
        return inputs
    return replace(inputs, reservations=inputs.reservations.slice(night))


def publish_night(folder, settings, night, results, inputs):
    as_of = AS_OF + timedelta(days=night)
    tonight = [
        (moved_on(result, night), changed(read, night)) for result, read in zip(results, inputs, strict=True)
    ]
    began = time.perf_counter()
    with open_draft(folder, settings) as draft:
        runs = [
            HotelRun(hotel_id, as_of, DAYS, inputs=read, result=result)
            for hotel_id, (result, read) in zip(settings.hotels, cycle(tonight))
        ]
        for start in range(0, len(runs), BATCH):
            draft.add(*runs[start : start + BATCH])
        draft.publish()
    return time.perf_counter() - began


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--hotels", type=int, default=100)
    parser.add_argument("--nights", type=int, default=35)
    parser.add_argument("--keep", type=int, default=30)
    options = parser.parse_args()
    hotels, results = zip(*planned_hotels(), strict=True)
    settings = Settings(
        hotels={f"hotel-{place:03}": hotels[place % len(hotels)] for place in range(options.hotels)},
        operations={"keep_detailed_runs": options.keep},
    )
    seconds = []
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        write_demo(folder)
        inputs = [read_hotel(folder, *hotel) for hotel in load_settings(folder).hotels.items()]
        for night in range(options.nights):
            seconds.append(publish_night(folder, settings, night, results, inputs))
            size, memory = (folder / WAREHOUSE_FILE).stat().st_size, psutil.Process().memory_info().rss
            print(
                f"night {night + 1}: {seconds[-1]:.1f} s, file {size / 1e6:.0f} MB, RSS {memory / 1e6:.0f} MB"
            )
    slowdown = seconds[-1] / seconds[min(1, len(seconds) - 1)]
    print(
        f"The last night took {slowdown:.2f} times as long as night 2: {verdict(slowdown <= MOST_SLOWDOWN)}"
    )


if __name__ == "__main__":
    main()
