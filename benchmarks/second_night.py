"""A first and a mid-week second night of demo hotels, by this checkout and by an earlier release.

python benchmarks/second_night.py RELEASE FOLDER [--hotels 20] [--sides release checkout]

RELEASE is a folder with that release's files, such as `git archive 2174933` gives. It writes the hotels, so
both sides have the same files and laws. Each plans both nights on a copy of its own, with no Prefect. FOLDER
keeps each side's figures, and its portfolio after each night.
"""

import argparse
import os
import shutil
import sys
from datetime import date, timedelta
from functools import partial
from pathlib import Path

from measure import INNSHIFT, Measurement, kept, measure, verdict

FIRST_NIGHT = date(2026, 5, 12)  # a Tuesday
MOST_OF_A_SECOND_NIGHT = 0.4
WRITE = "import sys, pathlib, flows.demo; flows.demo.write_demo(pathlib.Path(sys.argv[1]), int(sys.argv[2]))"
COMPILE = "from solvers.engine.kernels import load_kernels; load_kernels(columns=True)"


def with_code(code: Path, *command: object) -> Measurement:
    return measure(command, environment={**os.environ, "PYTHONPATH": str(code.resolve())})


def two_nights(code: Path, hotels: Path, side: Path) -> list[Measurement]:
    with_code(code, sys.executable, "-P", "-c", COMPILE)
    folder, runs = shutil.copytree(hotels, side / "night-2"), []
    for night in range(2):
        as_of = FIRST_NIGHT + timedelta(night)
        runs.append(with_code(code, *INNSHIFT, "run", folder, "--as-of", as_of, "--direct"))
        if not night:
            shutil.copytree(folder, side / "night-1")
    return runs


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("release", type=Path)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--hotels", type=int, default=20)
    parser.add_argument("--sides", nargs="+", default=["release", "checkout"], help="those to measure anew")
    options = parser.parse_args()
    hotels, runs = options.folder / f"hotels-{options.hotels}", []
    if not (hotels / "innshift.toml").exists():
        with_code(options.release, sys.executable, "-P", "-c", WRITE, hotels, options.hotels)
    for name, code in (("release", options.release), ("checkout", Path(__file__).parents[1])):
        side = options.folder / f"{name}-{options.hotels}"
        if name in options.sides or not (side / "figures.pickle").exists():
            shutil.rmtree(side, ignore_errors=True)
        runs.append(kept(side / "figures.pickle", partial(two_nights, code, hotels, side)))
        print(f"{name}: first night {runs[-1][0]}; second night {runs[-1][1]}", flush=True)
    (old_first, old), (first, new) = runs
    shares = {
        "A first night's time": (first.seconds / old_first.seconds, 1),
        "A second night's time": (new.seconds / old.seconds, MOST_OF_A_SECOND_NIGHT),
        "A second night's memory": (new.peak_bytes / old.peak_bytes, 1),
    }
    for title, (share, most) in shares.items():
        print(f"{title} is {share:.2f} of the release's: {verdict(share <= most)}")
    sys.exit(any(share > most for share, most in shares.values()))


if __name__ == "__main__":
    main()
