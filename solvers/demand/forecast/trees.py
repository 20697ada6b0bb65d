"""Boosted trees as plain numbers, so that one night's fit can be stored and serve the next nights."""

import math
from typing import Any

import numpy as np
from sklearn.ensemble import HistGradientBoostingRegressor

from solvers.demand.forecast.series import Numbers

Node = Any  # a leaf's value, or [column, threshold, whether the unknown goes left, left node, right node]


def fitted_trees(matrix: Numbers, target: Numbers) -> dict[str, Any]:
    """Squared loss on a target whose tails are pulled in: as robust as absolute loss, and much quicker."""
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


def trees_of(model: HistGradientBoostingRegressor, columns: list[int]) -> list[Node]:
    """scikit-learn offers only pickling, and a warehouse must not be able to run code."""

    def node(nodes: Any, number: int) -> Node:
        own = nodes[number]
        if own["is_leaf"]:
            return float(own["value"])
        split = columns[own["feature_idx"]], float(own["num_threshold"]), int(own["missing_go_to_left"])
        return [*split, node(nodes, own["left"]), node(nodes, own["right"])]

    return [model._baseline_prediction.item(), *(node(tree.nodes, 0) for [tree] in model._predictors)]


def sum_of_trees(trees: list[Node], matrix: Numbers) -> Numbers:
    def leaf(node: Node, row: list[float]) -> float:
        while isinstance(node, list):
            column, threshold, unknown_goes_left, left, right = node
            goes_left = unknown_goes_left if math.isnan(row[column]) else row[column] <= threshold
            node = left if goes_left else right
        return float(node)

    return np.array([sum(leaf(tree, row) for tree in trees) for row in matrix.tolist()])


def forecast_by(fit: dict[str, Any], matrix: Numbers) -> Numbers:
    return np.asarray(fit["width"] * np.sinh(sum_of_trees(fit["trees"], matrix)))
