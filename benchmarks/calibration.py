"""How well `innshift calibrate` finds known standards in synthetic hours on H2's real occupancy.

python benchmarks/calibration.py DATA [--trials N]

The hours are made here by the manual's arithmetic, with none of innshift's code.
"""

import argparse
from datetime import date
from pathlib import Path

import numpy as np
import polars as pl
from measure import verdict

from schemas.horizon import Horizon
from schemas.inputs import INPUT_COLUMNS, HotelInputs
from schemas.settings.hotel import HotelSettings
from solvers.studies.calibration import calibrate

WEEKS, NOISE, ROOMS = 26, 0.1, 226
FIRST_END, LAST_END = date(2016, 3, 1), date(2017, 8, 31)  # of the 26 weeks, which each trial draws anew


def hours_at(days, check_out, stay_over):
    serviced = 0.93 * (days["rooms_occupied"] - days["arrivals"])
    cleaning = 1.25 * (days["departures"] * check_out + serviced * stay_over)
    return ((cleaning * (1 + 1 / 12) + 2 * ROOMS + 2 * (days["departures"] + serviced)) / 60).to_numpy()


def as_input(kind, rows):
    return pl.concat([pl.DataFrame(schema=INPUT_COLUMNS[kind]), rows], how="diagonal_relaxed")


def trial(occupancy, random):
    """The errors of the two minutes and the total, and whether each interval held; or None."""
    as_of = date.fromordinal(random.integers(FIRST_END.toordinal(), LAST_END.toordinal() + 1))
    days = occupancy.filter(pl.col("date") <= as_of).tail(7 * WEEKS)
    minutes = random.uniform(28, 48), random.uniform(16, 28)
    truth = hours_at(days, *minutes)
    hours = days.select(
        "date",
        department=pl.lit("housekeeping"),
        role=pl.lit("room_attendant"),
        hours=truth * random.normal(1, NOISE, days.height),
    )
    inputs = HotelInputs(occupancy=as_input("occupancy", days), hours=as_input("hours", hours))
    hotel = HotelSettings(rooms=ROOMS, timezone="Europe/Lisbon", law=None)
    (fit,) = calibrate(inputs, hotel, Horizon(as_of, 7, hotel.timezone), WEEKS).roles
    if not fit.settings:
        return None
    found = [*fit.settings.values(), fit.pace]
    true = [*minutes, truth.sum() / hours_at(days, 31.5, 20.5).sum()]
    total = hours_at(days, found[0].value, found[1].value).sum() / truth.sum()
    errors = [found[0].value / minutes[0] - 1, found[1].value / minutes[1] - 1, total - 1]
    return errors, [each.low <= value <= each.high for each, value in zip(found, true, strict=True)]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder that holds antonio/")
    parser.add_argument("--trials", type=int, default=400)
    options = parser.parse_args()
    occupancy = pl.read_csv(options.data / "antonio" / "H2.daily.csv", try_parse_dates=True)
    random = np.random.default_rng(0)
    outcomes = [outcome for _ in range(options.trials) if (outcome := trial(occupancy, random))]
    errors, held = np.abs(np.array(outcomes)).swapaxes(0, 1)
    print(f"{len(outcomes)} of {options.trials} trials gave settings")
    for place, (name, most) in enumerate((("Check-out", 0.15), ("Stay-over", 0.15), ("Total", 0.03))):
        own = errors[:, place]
        print(
            f"{name}: mean error {own.mean():.1%}, largest {own.max():.1%}, at most {most:.0%}: "
            f"{verdict(own.max() <= most)}; the 95% interval held {held[:, place].mean():.1%}"
        )


if __name__ == "__main__":
    main()
