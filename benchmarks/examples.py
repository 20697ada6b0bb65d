"""Time each published example through `innshift run --direct`, against a target of 10 s.

python benchmarks/examples.py [NAME...]
"""

import shutil
import sys
import tempfile
from pathlib import Path

from measure import innshift, verdict

from warehouse.reading import open_published

EXAMPLES = Path(__file__).resolve().parents[1] / "examples"
TARGET_SECONDS = 10


def time_example(name: str) -> tuple[float, str]:
    """The whole command's seconds, and a row of the table. Each run starts with no posted roster."""
    with tempfile.TemporaryDirectory() as scratch:
        folder = shutil.copytree(
            EXAMPLES / name, Path(scratch) / name, ignore=shutil.ignore_patterns("*warehouse*")
        )
        run = innshift("run", folder, "--direct")
        with open_published(folder) as warehouse:
            solves = warehouse.execute("SELECT seconds, status FROM solves").fetchall()
    solving, statuses = (
        sum(seconds for seconds, _ in solves),
        ", ".join(sorted({status for _, status in solves})),
    )
    met = verdict(run.seconds <= TARGET_SECONDS)
    return (
        run.seconds,
        f"| `{name}` | {len(solves)} | {solving:.1f} s | {run.seconds:.1f} s | {statuses} | {met} |",
    )


def main() -> int:
    names = sys.argv[1:] or sorted(path.parent.name for path in EXAMPLES.glob("*/innshift.toml"))
    time_example(names[0])  # the first run after installing compiles the engine
    print("| Example | Solves | Solving | Whole command | Status | Within 10 s |\n" + "| --- " * 6 + "|")
    slowest = 0.0
    for name in names:
        seconds, row = time_example(name)
        slowest = max(slowest, seconds)
        print(row, flush=True)
    return int(slowest > TARGET_SECONDS)


if __name__ == "__main__":
    sys.exit(main())
