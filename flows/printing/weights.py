"""What `innshift weights` prints."""

from collections.abc import Mapping, Sequence

from flows.printing import console
from solvers.problems.pairwise_weights import MOST_INCONSISTENT, Comparisons, Sensitivity

MOST_RANKINGS = 5


def _ranking(weights: Mapping[str, float]) -> str:
    tiers: dict[float, list[str]] = {}
    for goal, weight in weights.items():
        tiers.setdefault(round(weight, 9), []).append(goal)
    return " > ".join(" = ".join(tiers[weight]) for weight in sorted(tiers, reverse=True))


def print_weights(hotels: str, comparisons: Comparisons, study: Sensitivity) -> None:

    ranks, weights = comparisons.ranks, comparisons.weights
    rows = [
        (goal, f"{weights[goal]:.4f}", ranks[goal], f"{study.rank_kept[goal]:.1%}")
        for goal in sorted(ranks, key=ranks.__getitem__)
    ]
    console.print_table(("Goal", "Weight", "Rank", "Rank kept"), rows, f"Weights for {hotels}")
    console.say(
        f"\nConsistency ratio {comparisons.consistency_ratio:.5f} "
        f"(index {comparisons.consistency_index:.4f}); below {MOST_INCONSISTENT:.2f} is accepted."
    )
    if doubt := comparisons.least_consistent:
        console.say(f"Least consistent: {doubt}.")
    console.say(
        f"Rank kept is the share of {study.draws:,} draws, each moving every comparison by up to 1.\n"
    )
    if others := study.rerankings[:MOST_RANKINGS]:
        shown = [(n, f"{o.draws / study.draws:.2%}", _ranking(o.weights)) for n, o in enumerate(others, 1)]
        console.print_table(("Case", "Draws", "Ranking"), shown, "The commonest other rankings")
        console.say()


def print_solves(
    hotel_id: str, cases: Sequence[Mapping[str, float]], results: Sequence[tuple[Mapping[str, float], str]]
) -> None:
    """A row for each case's weights, from the goals' values and the status that its solve gave."""
    goals = sorted(cases[0], key=cases[0].__getitem__, reverse=True)
    rows = [
        (
            number or "yours",
            *(console.figure(values[goal], 1) for goal in goals),
            console.figure(sum(weights[goal] * values[goal] for goal in goals), 4),
            status,
        )
        for number, (weights, (values, status)) in enumerate(zip(cases, results, strict=True))
    ]
    title = f"{hotel_id}: the optimized roster in each case"
    console.print_table(("Case", *goals, "Score", "Status"), rows, title)
