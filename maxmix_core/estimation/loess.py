"""Local quadratic smoothing against distance: loess (Cleveland and Devlin 1988)."""

import numpy as np

from maxmix_core.support.arrays import Floats, Ints

_SPAN = 0.75  # the default of R's loess
_FEWEST_NEIGHBOURS = 12  # judged: four for each coefficient of a quadratic
_MOST_BINS = 4000  # bounds the time on a large network


def loess_curve(distance: Floats, values: Floats, at: Floats) -> Floats:
    weights, of_pair = binned_loess_weights(distance, at)
    return weights @ np.bincount(of_pair, values)


def binned_loess_weights(distance: Floats, at: Floats) -> tuple[Floats, Ints]:
    """The weight of one pair in each bin, and each pair's bin.

    Up to a few thousand pairs each has its own. More share bins too narrow to change the curve.
    """
    if len(distance) <= _MOST_BINS:
        return loess_weights(distance, at), np.arange(len(distance))
    root = np.sqrt(distance)
    slot = ((root - root.min()) / (np.ptp(root) or 1.0) * (_MOST_BINS - 1)).astype(np.int64)
    of_pair = (np.cumsum(np.bincount(slot) > 0) - 1)[slot]
    counts = np.bincount(of_pair)
    return loess_weights((np.bincount(of_pair, root) / counts) ** 2, at, counts), of_pair


def loess_weights(distance: Floats, at: Floats, counts: Ints | None = None) -> Floats:
    """The matrix that turns values at `distance` into their loess curve at `at`.

    It smooths in √distance, because dependence falls fastest at short range. With `counts`, each
    distance stands for that many pairs, and the matrix takes the sums of their values.
    """
    counts = np.ones(len(distance), np.int64) if counts is None else counts
    offset = np.sqrt(distance) - np.sqrt(at)[:, None]
    neighbours = min(max(round(_SPAN * counts.sum()), _FEWEST_NEIGHBOURS), counts.sum())
    reach = np.array([_reach(np.abs(row), counts, neighbours) for row in offset])[:, None]
    offset /= 1.001 * reach + 1e-300
    size = np.minimum(np.abs(offset), 1)
    weight = 1 - size * size * size
    weight *= weight * weight
    term, moments = weight * counts, np.empty((len(at), 5))
    for power in range(5):
        moments[:, power] = term.sum(axis=1)
        term *= offset
    # The slight ridge keeps the fit defined where neighbours share a distance, as on a grid.
    normal = moments[:, np.add.outer(range(3), range(3))] + np.diag([0, 1e-9, 1e-6])
    level, slope, bend = np.linalg.inv(normal)[:, 0].T[..., None]
    return weight * (level + offset * (slope + offset * bend))


def _reach(gap: Floats, counts: Ints, neighbours: int) -> float:
    order = np.argsort(gap)
    return gap[order[np.searchsorted(counts[order].cumsum(), neighbours)]]
