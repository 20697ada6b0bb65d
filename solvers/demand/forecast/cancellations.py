"""Each booking's chance of cancelling or not showing, learned from the bookings that came before it."""

import numpy as np
import polars as pl
from scipy.special import expit

from solvers.demand.forecast.books import Books
from solvers.demand.forecast.series import YEAR, Integers, Numbers
from solvers.demand.forecast.trees import DAYS_BETWEEN_FITS, Node, sum_of_trees, trees_of
from solvers.workings import Workings

# Bookings in the same bands are alike, so the model sees a few thousand kinds and not every booking.
_LEAD_BANDS = (2, 3, 5, 8, 11, 15, 22)
_NOTICE_BANDS = (3, 8, 15, 31, 91, 181)
_BLOCK_BANDS = (4, 10, 25)
_NIGHTS_BANDS = (2, 4, 7)
_MOST_TRAIT_VALUES = 20
_FEWEST_OUTCOMES = 30


def expected_losses(books: Books, origins: int, leads: int, workings: Workings) -> Numbers:
    """Series × origins × leads: how much of `books.by_origin` is expected never to come."""
    nearest = np.maximum(books.arrival - np.minimum(books.gone, 1) + 1, 1)
    farthest = np.minimum(books.arrival - np.maximum(books.made, 1 - origins), leads)
    seen = np.flatnonzero(nearest <= farthest)
    if not seen.size:
        return np.zeros((3, origins, leads))

    # A sighting is one booking on the books on one night, `lead` days before it arrives.
    nights = (farthest - nearest + 1)[seen]
    booking = np.repeat(seen, nights)
    lead = np.arange(booking.size) - np.repeat(np.cumsum(nights) - nights, nights) + nearest[booking]
    lost = _chances(books, booking, lead, workings) * books.rooms[booking]

    origin = books.arrival[booking] - lead + origins - 1
    leaves = np.minimum(lead + (books.departure - books.arrival)[booking], leads + 1)
    width = leads + 2
    arrivals, departures = (
        np.bincount(origin * width + day, lost, origins * width).reshape(origins, width)[:, 1:-1]
        for day in (lead, leaves)
    )
    return np.stack([np.cumsum(arrivals - departures, axis=1), arrivals, departures]).astype(float)


def _chances(books: Books, booking: Integers, lead: Integers, workings: Workings) -> Numbers:
    """The chance that each sighting comes to nothing. Only bookings that were due by now teach it."""
    commonest = [_commonest(trait) for trait in books.traits.iter_columns()]
    kinds, kind = _kinds(books, commonest)
    band_of_lead = np.digitize(np.arange(lead.max() + 1), _LEAD_BANDS)
    band, bands = band_of_lead[lead], int(band_of_lead.max()) + 1
    cell = kind[booking] * bands + band
    cells = np.column_stack([np.repeat(kinds, bands, axis=0), np.tile(np.arange(bands), len(kinds))])

    # Last year counts half, and a group's rooms are far from independent witnesses.
    evidence = (books.arrival <= 0) * 0.5 ** (np.abs(books.arrival) / YEAR)
    evidence /= np.sqrt(np.maximum(books.block / _BLOCK_BANDS[0], 1))
    weights = evidence[booking] / np.bincount(band_of_lead[1:])[band]
    outcomes = np.bincount(cell * 2 + ~books.live[booking], weights, 2 * len(cells))
    came, lost = outcomes.reshape(-1, 2).sum(axis=0)
    if min(came, lost) < _FEWEST_OUTCOMES:
        return np.full(booking.size, lost / (came + lost) if lost else 0.0)

    fit = workings.standing("cancellations", (bands, commonest), DAYS_BETWEEN_FITS)
    if fit is None or not np.allclose(fit["sizes"], [came, lost], rtol=0.1):
        fit = {"sizes": [came, lost], "trees": _fitted_trees(cells, outcomes.astype(float))}
        workings.keep("cancellations", (bands, commonest), fit)
    return np.asarray(expit(sum_of_trees(fit["trees"], cells))[cell])


def _fitted_trees(cells: Integers, outcomes: Numbers) -> list[Node]:
    """`outcomes` are, for each cell in turn, the weight of the bookings that came and of those lost."""
    from sklearn.ensemble import HistGradientBoostingClassifier

    met = np.flatnonzero(outcomes)
    model = HistGradientBoostingClassifier(
        max_iter=30,
        learning_rate=0.2,
        max_leaf_nodes=12,
        min_samples_leaf=1 if met.size < 400 else 20,
        l2_regularization=10,
        early_stopping=False,
        random_state=0,
    )
    model.fit(cells[met // 2], met % 2, sample_weight=outcomes[met])
    return trees_of(model, list(range(cells.shape[1])))


def _kinds(books: Books, commonest: list[list[str | None]]) -> tuple[Integers, Integers]:
    """The distinct rows of banded facts, and each booking's row."""
    facts = np.column_stack(
        [
            *(
                trait.replace_strict(
                    values, range(len(values)), default=_MOST_TRAIT_VALUES, return_dtype=pl.Int64
                )
                for trait, values in zip(books.traits, commonest, strict=True)
            ),
            np.digitize(books.arrival - books.made, _NOTICE_BANDS),
            np.digitize(books.block, _BLOCK_BANDS),
            np.digitize(books.departure - books.arrival, _NIGHTS_BANDS),
        ]
    )
    key = np.ravel_multi_index(tuple(facts.T), facts.max(axis=0) + 1)
    _, examples, kind = np.unique(key, return_index=True, return_inverse=True)
    return facts[examples], kind


def _commonest(trait: pl.Series) -> list[str | None]:
    """The values that are told apart, the commonest first. The rare ones count as one."""
    counts = trait.value_counts().sort("count", trait.name, descending=[True, False])
    return counts[trait.name].head(_MOST_TRAIT_VALUES).to_list()
