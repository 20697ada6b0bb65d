"""`innshift solve` on the Curtois instances, beside textbook models in CP-SAT and HiGHS.

python benchmarks/curtois.py DATA [--instances 1 5 8] [--time-limit S] [--recorded-peers]

DATA holds curtois/. The folder `tools` beside it holds the peers, and the referee that judges every roster.
"""

import argparse
import csv
import math
import statistics
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

from measure import innshift, measure, verdict

LONGEST_SHORT_DAYS = 84
SHORT_SECONDS, LONG_SECONDS = 60.0, 600.0
PEERS = ("cpsat", "highs")
HEADINGS = (
    "Instance",
    "People × days × shifts",
    "Best published",
    "innshift",
    "Gap",
    "Bound",
    "Seconds",
    "GB",
    "CP-SAT",
    "HiGHS",
)


@dataclass(frozen=True)
class Trial:
    is_long: bool
    best: int
    penalty: float  # infinite if the roster is unlawful
    is_honest: bool  # the bound is valid, the penalty is the referee's, and "optimal" is true
    on_time: bool
    peak_gb: float
    peers: list[float]

    @property
    def gap(self):
        return self.penalty / self.best - 1


def shown(penalty):
    return "none" if penalty == math.inf else f"{penalty:.0f}"


def peer_penalty(peer, known, instance, limit, options):
    if options.recorded_peers:
        figure = known[f"{peer}_60s"]
    else:
        figure = measure(
            [sys.executable, options.tools / "peer_nrp.py", peer, instance, limit]
        ).output.split()[-3]
    return float(figure) if figure.isdigit() else math.inf


def run(known, options, scratch):
    instance, roster = options.data / "curtois" / f"{known['instance']}.txt", scratch / "roster.csv"
    is_long, best = int(known["days"]) > LONGEST_SHORT_DAYS, int(known["best_known"])
    limit = options.time_limit or (LONG_SECONDS if is_long else SHORT_SECONDS)
    solved = innshift("solve", instance, "--time-limit", limit, "--out", roster)
    said = dict(line.split(": ", 1) for line in solved.output.splitlines())
    judged = measure([sys.executable, options.tools / "nrp.py", instance, roster], check=False)
    penalty = math.inf if judged.exit_code else int(judged.output.split()[0])
    is_honest = (
        int(said["penalty"]) == penalty
        and (said["bound"] == "none" or int(said["bound"]) <= min(best, penalty))
        and (said["status"] != "optimal" or penalty <= best)
    )
    peers = [] if is_long else [peer_penalty(peer, known, instance, limit, options) for peer in PEERS]
    trial = Trial(is_long, best, penalty, is_honest, solved.seconds <= 1.1 * limit + 2, solved.peak_gb, peers)
    cells = (
        known["instance"].removeprefix("Instance"),
        f"{known['staff']} × {known['days']} × {known['shift_types']}",
        f"{best}{'' if known['proven_optimal'] == 'True' else '*'}",
        shown(penalty),
        f"{trial.gap:.2%}",
        said["bound"],
        f"{solved.seconds:.0f}",
        f"{solved.peak_gb:.2f}",
        *(map(shown, peers) if peers else ("", "")),
    )
    print("|", " | ".join(cells), "|", flush=True)
    return trial


def targets(trials):
    short, long = ([trial for trial in trials if trial.is_long == kind] for kind in (False, True))
    yield "Every roster is lawful", all(trial.penalty < math.inf for trial in trials)
    yield "Every bound, penalty and claim of optimality is true", all(trial.is_honest for trial in trials)
    yield "Every command ends within 10% plus 2 s of its limit", all(trial.on_time for trial in trials)
    if short:
        mean = statistics.fmean(trial.gap for trial in short)
        yield f"Up to 12 weeks: mean gap {mean:.3%}, target 2%", mean <= 0.02
        yield (
            "Up to 12 weeks: never worse than a peer",
            all(each.penalty <= min(each.peers) for each in short),
        )
    if long:
        worst, peak = max(trial.gap for trial in long), max(trial.peak_gb for trial in long)
        yield f"Longer: worst gap {worst:.2%}, aim 10%", worst <= 0.1
        yield f"Longer: peak memory {peak:.2f} GB, target 4 GB", peak <= 4


def main():
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("data", type=Path)
    parser.add_argument("--tools", type=Path, help="the folder of nrp.py and peer_nrp.py")
    parser.add_argument("--instances", type=int, nargs="+", metavar="N", help="default: all in reference.csv")
    parser.add_argument("--time-limit", type=float, help="default: 60 s, or 600 s beyond 12 weeks")
    parser.add_argument(
        "--recorded-peers", action="store_true", help="take their 60 s figures from reference.csv"
    )
    options = parser.parse_args()
    options.tools = options.tools or options.data.resolve().parent / "tools"
    with (options.data / "curtois" / "reference.csv").open() as file:
        known = {int(row["instance"].removeprefix("Instance")): row for row in csv.DictReader(file)}
    if unknown := set(options.instances or ()) - set(known):
        parser.error(f"reference.csv has no instance {min(unknown)}")
    print("|", " | ".join(HEADINGS), "|")
    print("| --- " * len(HEADINGS) + "|")
    with tempfile.TemporaryDirectory() as scratch:
        trials = [run(known[number], options, Path(scratch)) for number in options.instances or known]
    results = list(targets(trials))
    print("\n* not proven optimal\n")
    for target, is_met in results:
        print(f"{target}: {verdict(is_met)}")
    return 0 if all(is_met for _, is_met in results) else 1


if __name__ == "__main__":
    sys.exit(main())
