"""Weights from a manager's pairwise comparisons, by the analytic hierarchy process (Saaty 1980)."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from schemas.errors import SettingsError
from schemas.settings.goals import GoalsSettings

Numbers = NDArray[np.float64]

# The mean consistency index of random comparisons, by the number of goals.
RANDOM_INDEX = {3: 0.58, 4: 0.90, 5: 1.12, 6: 1.24, 7: 1.32, 8: 1.41, 9: 1.45, 10: 1.49}
MOST_INCONSISTENT = 0.10


def _weights(matrices: Numbers) -> Numbers:
    """The goals' weights, from a matrix of comparisons.

    Each column is scaled to add up to one, and a goal's weight is the mean of its row.
    """
    return np.asarray((matrices / matrices.sum(axis=-2, keepdims=True)).mean(axis=-1))


def _ranks(weights: Numbers) -> NDArray[np.int64]:
    """1 for the heaviest. Goals that tie share the better rank."""
    return np.asarray(1 + (weights[..., None, :] > weights[..., :, None] + 1e-12).sum(axis=-1))


@dataclass(frozen=True, slots=True)
class Doubt:
    """A comparison that disagrees with the others.

    `goal` was said to matter `said` times as much as `other`; the other comparisons imply `implied`.
    """

    goal: str
    other: str
    said: float
    implied: float

    def __str__(self) -> str:
        return (
            f"{self.goal} against {self.other}, given as {self.said:.3g}, "
            f"where the other comparisons imply {self.implied:.2g}"
        )


@dataclass(frozen=True, slots=True)
class Reranking:
    """An order of the goals other than the manager's, with the weights of the first draw that gave it."""

    draws: int
    weights: Mapping[str, float]


@dataclass(frozen=True, slots=True)
class Sensitivity:
    draws: int
    rank_kept: Mapping[str, float]  # the share of the draws
    rerankings: tuple[Reranking, ...]  # the commonest first


@dataclass(frozen=True, eq=False)
class Comparisons:
    """A manager's pairwise comparisons of the goals.

    `matrix[i, j]` is how many times as much goal i matters as goal j.
    """

    goals: tuple[str, ...]
    matrix: Numbers

    @classmethod
    def of(cls, settings: GoalsSettings) -> "Comparisons":
        goals = settings.compared
        matrix = np.ones((len(goals), len(goals)))
        for goal, row in settings.comparisons.items():
            for other, times in row.items():
                matrix[goals.index(goal), goals.index(other)] = times
                matrix[goals.index(other), goals.index(goal)] = 1 / times
        return cls(goals, matrix)

    def _by_goal(self, values: Numbers) -> dict[str, float]:
        return dict(zip(self.goals, values.tolist(), strict=True))

    @cached_property
    def weights(self) -> dict[str, float]:
        return self._by_goal(_weights(self.matrix))

    @property
    def ranks(self) -> dict[str, int]:
        return dict(zip(self.goals, _ranks(_weights(self.matrix)).tolist(), strict=True))

    @property
    def consistency_index(self) -> float:
        """(λ − n) / (n − 1), where λ is the mean of (matrix × weights) / weights."""
        weights, size = _weights(self.matrix), len(self.goals)
        return max(float((self.matrix @ weights / weights).mean() - size) / (size - 1), 0.0)

    @property
    def consistency_ratio(self) -> float:
        return self.consistency_index / RANDOM_INDEX[len(self.goals)] if len(self.goals) > 2 else 0.0

    @property
    def least_consistent(self) -> Doubt | None:
        """The comparison furthest from the geometric mean of those made by way of a third goal."""
        size, logs = len(self.goals), np.log(self.matrix)
        if size < 3:
            return None
        totals = logs.sum(axis=1)
        implied = (totals[:, None] - totals[None, :] - 2 * logs) / (size - 2)
        distance = np.where(logs >= 0, np.abs(logs - implied), 0)
        row, column = np.unravel_index(distance.argmax(), distance.shape)
        if distance[row, column] < 1e-9:
            return None
        said, others_say = float(self.matrix[row, column]), float(np.exp(implied[row, column]))
        return Doubt(self.goals[row], self.goals[column], said, others_say)

    def require_consistency(self) -> None:
        if self.consistency_ratio >= MOST_INCONSISTENT:
            raise SettingsError(
                f"The comparisons of the goals disagree with each other: their consistency ratio is "
                f"{self.consistency_ratio:.3f}, and must be below {MOST_INCONSISTENT:.2f}. "
                f"The least consistent is {self.least_consistent}."
            )

    def sensitivity(self, draws: int = 100_000, seed: int = 0) -> Sensitivity:
        """Moves each comparison a step down, not at all or a step up the scale … 1/3, 1/2, 1, 2, 3 …."""
        rows, columns = np.triu_indices(len(self.goals), 1)
        said = self.matrix[rows, columns]
        steps = np.where(said >= 1, said - 1, 1 - 1 / said)
        steps = steps + np.random.default_rng(seed).integers(-1, 2, (draws, len(said)))
        moved = (1 + np.abs(steps)) ** np.where(steps < 0, -1, 1)
        matrices = np.ones((draws, *self.matrix.shape))
        matrices[:, rows, columns], matrices[:, columns, rows] = moved, 1 / moved
        weights = _weights(matrices)
        kept = _ranks(weights) == _ranks(_weights(self.matrix))
        changed = weights[~kept.all(axis=1)]
        _, firsts, counts = np.unique(_ranks(changed), axis=0, return_index=True, return_counts=True)
        found = [Reranking(int(n), self._by_goal(changed[at])) for at, n in zip(firsts, counts, strict=True)]
        found.sort(key=lambda reranking: -reranking.draws)
        return Sensitivity(draws, self._by_goal(kept.mean(axis=0)), tuple(found))
