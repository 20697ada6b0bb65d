"""Boosted trees as plain numbers, so that one night's fit can be stored and serve the next nights."""

from typing import Any

import numpy as np

from solvers.demand.forecast.series import Integers, Numbers

DAYS_BETWEEN_FITS = 7  # fitting takes most of the time, and learns little from one more day

Node = Any  # a leaf's value, or [column, threshold, whether the unknown goes left, left node, right node]


def fitted_trees(matrix: Numbers, target: Numbers) -> dict[str, Any]:
    """Squared loss on a target whose tails are pulled in: as robust as absolute loss, and much quicker."""
    from sklearn.ensemble import HistGradientBoostingRegressor  # only on a night that fits: it takes a second

    columns = np.flatnonzero(~np.isnan(matrix).all(axis=0))
    width = max(3 * float(np.median(np.abs(target))), 1.0)
    model = HistGradientBoostingRegressor(
        max_iter=50,
        learning_rate=0.15,
        max_leaf_nodes=12,
        min_samples_leaf=40,
        max_features=0.5,
        max_bins=32,
        early_stopping=False,
        random_state=0,
    )
    model.fit(matrix[:, columns], np.arcsinh(target / width))
    return {"width": width, "trees": trees_of(model, columns.tolist())}


def trees_of(model: Any, columns: list[int]) -> list[Node]:
    """scikit-learn offers only pickling, and a warehouse must not be able to run code."""

    def node(nodes: Any, number: int) -> Node:
        own = nodes[number]
        if own["is_leaf"]:
            return float(own["value"])
        split = columns[own["feature_idx"]], float(own["num_threshold"]), int(own["missing_go_to_left"])
        return [*split, node(nodes, own["left"]), node(nodes, own["right"])]

    return [model._baseline_prediction.item(), *(node(tree.nodes, 0) for [tree] in model._predictors)]


def sum_of_trees(trees: list[Node], matrix: Numbers | Integers) -> Numbers:
    def leaves(node: Node) -> Any:
        if not isinstance(node, list):
            return node
        column, threshold, unknown_goes_left, left, right = node
        goes_left = ~(columns[column] > threshold) if unknown_goes_left else columns[column] <= threshold
        return np.where(goes_left, leaves(left), leaves(right))

    columns = np.ascontiguousarray(matrix.T)
    return sum(map(leaves, trees), np.zeros(len(matrix)))


def forecast_by(fit: dict[str, Any], matrix: Numbers) -> Numbers:
    return np.asarray(fit["width"] * np.sinh(sum_of_trees(fit["trees"], matrix)))
