"""The learned forecast: the mean of a ridge regression and boosted trees, which err in different ways.

Both learn, from every past night and lead, how far the day ended from `Features.start`.
"""

from datetime import date
from typing import Any

import numpy as np
from numpy.typing import NDArray
from threadpoolctl import threadpool_limits

from schemas.settings.hotel import HotelSettings
from solvers.demand.forecast.books import Books
from solvers.demand.forecast.features import Features, build_features
from solvers.demand.forecast.series import ROOMS, SERIES, Estimate, Flags, Integers, Numbers, ahead
from solvers.demand.forecast.trees import DAYS_BETWEEN_FITS, fitted_trees, forecast_by
from solvers.workings import Workings

Matrix = NDArray[np.float32]

_WARM_UP_DAYS = 28  # before this the features have too little behind them
_MOST_ROWS = 10_000
_VACANCY_KNOTS = (0.05, 0.15, 0.35)  # the last rooms sell differently from the first
_RIDGE_PENALTY = 50.0
_FOLDS, _FOLD_DAYS = 3, 35
_INTERVAL_DAYS = 91


def learned_forecast(
    books: Books, actual: Numbers, leads: int, as_of: date, hotel: HotelSettings, workings: Workings
) -> tuple[Estimate, Numbers]:
    """Tonight's estimate, and its replay: series × origins × leads, with tonight last.

    A past night's figure comes from a regression that had those weeks left out. Unsampled ones are NaN.
    """
    # One thread keeps the result the same on every machine, and hotels already run side by side.
    with threadpool_limits(limits=1):
        features = build_features(books.in_order(), actual, leads, as_of, hotel, workings)
        misses = ahead(actual, leads) - features.start
        taught = _training_rows(actual, misses)
        rows = taught.copy()
        rows[-1] = True  # tonight's leads are the last rows of each matrix
        linear = _linear_matrix(features, rows, int(taught.sum()))
        origin = np.nonzero(taught)[0]
        fold, recent = origin // _FOLD_DAYS % _FOLDS, origin > origin[-1] - _INTERVAL_DAYS
        parts, replayed = [], np.full_like(misses, np.nan)
        trees = _trees(features, misses, taught, workings)
        for series in range(len(SERIES)):
            target = misses[series][taught]
            by_ridge, errors = _ridge(linear, target, fold)
            replayed[series][taught] = features.start[series][taught] + target - errors
            by_trees = forecast_by(trees[series], _tree_matrix(features, series, rows)[target.size :])
            middle = features.start[series, -1] + (by_ridge + by_trees) / 2
            below, above = _reach(errors, _spread_matrix(features, series, rows), recent)
            parts.append((np.maximum(middle, 0.0), below, above))
    middle, below, above = np.stack(parts, axis=1)
    replayed[:, -1] = middle
    return Estimate(middle, below, above, np.full(leads, "learned", dtype=object)), replayed


def _training_rows(actual: Numbers, misses: Numbers) -> Flags:
    known = ~np.isnan(actual[ROOMS])
    rows = ~np.isnan(misses[ROOMS]) & (known & (np.cumsum(known) > _WARM_UP_DAYS))[:, None]
    # Neighbouring leads repeat each other, so a sample of them loses little.
    kept = np.random.default_rng(0).random(rows.shape) < _MOST_ROWS / rows.sum()
    return np.asarray(rows & kept)


def _linear_matrix(features: Features, rows: Flags, taught: int) -> Matrix:
    """Every feature twice, so that its effect can differ between tomorrow and the farthest lead."""
    vacancies = features.vacancies[:, rows]
    columns = np.concatenate(
        [
            np.nan_to_num(features.by_series[:, :, rows]).reshape(-1, int(rows.sum())),
            *(np.minimum(vacancies, knot * features.peak) for knot in _VACANCY_KNOTS),
            features.season[:, rows],
            features.weekday[rows] == np.arange(7)[:, None],
        ],
        dtype=np.float32,
    ).T
    past = columns[:taught]
    # A straight line is not trusted beyond anything that it has seen.
    columns = np.clip(columns, past.min(axis=0), past.max(axis=0))
    columns = (columns - past.mean(axis=0)) / np.maximum(past.std(axis=0), 1e-2)
    far = np.sqrt(features.lead[rows] / features.lead.max()).astype(np.float32)[:, None]
    return np.concatenate([columns * far, columns * (1 - far), 10 * far, 10 * (1 - far)], axis=1)


def _ridge(matrix: Matrix, target: Numbers, fold: Integers) -> tuple[Numbers, Numbers]:
    """Tonight's predictions, and the error on each past row of a fit that left its weeks out.

    Weighting rows by the inverse of their error makes least squares approach least absolute error.
    """
    past, tonight = matrix[: target.size], matrix[target.size :]
    both = np.concatenate([past, target[:, None]], axis=1, dtype=np.float32)

    def moments(rows: Flags | slice, weights: Numbers) -> Numbers:
        """The normal equations of some rows. They add up, so each fold's are worked out only once."""
        scaled = both[rows] * np.sqrt(weights[rows] / weights.mean(), dtype=np.float32)[:, None]
        return np.asarray(scaled.T @ scaled, dtype=float)

    def fit(summed: Numbers) -> Matrix:
        penalised = summed[:-1, :-1] + _RIDGE_PENALTY * np.eye(past.shape[1])
        return np.linalg.solve(penalised, summed[:-1, -1]).astype(np.float32)

    weights, errors = 1 / np.maximum(np.abs(target), 4.0), np.zeros_like(target)
    by_fold = {each: moments(fold == each, weights) for each in np.unique(fold)}
    whole = np.sum(list(by_fold.values()), axis=0)
    for left_out, own in by_fold.items():
        errors[fold == left_out] = (target - past @ fit(whole - own))[fold == left_out]
    weights = 1 / np.maximum(np.abs(target - past @ fit(whole)), 1.0)
    return np.asarray(tonight @ fit(moments(slice(None), weights)), dtype=float), errors


def _tree_matrix(features: Features, series: int, rows: Flags) -> Numbers:
    vacancies = features.vacancies[:, rows]
    calendar = [features.lead[rows], features.weekday[rows], features.day_of_year[rows]]
    columns = [features.by_series[:, series, rows], vacancies, np.diff(vacancies[1:4], axis=0)]
    return np.concatenate([*columns, features.season[:, rows], calendar]).T


def _trees(features: Features, misses: Numbers, taught: Flags, workings: Workings) -> list[dict[str, Any]]:
    """The trees of each series. They are fitted again at once if the history grows or shrinks by a tenth."""
    sizes, leads = [features.peak, int(taught.any(axis=1).sum())], misses.shape[-1]
    fit = workings.standing("forecast", leads, DAYS_BETWEEN_FITS)
    if fit is None or not np.allclose(fit["sizes"], sizes, rtol=0.1):
        trees = [fitted_trees(_tree_matrix(features, n, taught), own[taught]) for n, own in enumerate(misses)]
        workings.keep("forecast", leads, fit := {"sizes": sizes, "trees": trees})
    return list(fit["trees"])


def _spread_matrix(features: Features, series: int, rows: Flags) -> Numbers:
    """What the size of an error goes with: the lead, the room left to sell, and the books."""
    lead = np.log(features.lead[rows])
    unsold = np.log1p(np.maximum(features.vacancies[1:3, rows], 0.0))
    return np.column_stack(
        [lead, lead == 0, *unsold, np.log1p(np.maximum(features.start[series][rows], 0.0))]
    )


def _reach(errors: Numbers, matrix: Numbers, recent: Flags) -> tuple[Numbers, Numbers]:
    """How far below and above tonight's forecast the middle 80% of recent errors lie, in like conditions."""
    matrix, logs = matrix - matrix[: errors.size].mean(axis=0), np.log(np.abs(errors) + 0.25)
    past = matrix[: errors.size]
    slopes = np.linalg.solve(past.T @ past + np.eye(past.shape[1]), past.T @ logs)  # a ridge regression
    size = np.exp(matrix @ slopes + logs.mean())
    low, high = np.quantile((errors / size[: errors.size])[recent], [0.1, 0.9])
    return max(-low, 0.0) * size[errors.size :], max(high, 0.0) * size[errors.size :]
