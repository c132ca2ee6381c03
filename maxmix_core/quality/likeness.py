"""How alike the gauges' records are, and how far apart the gauges stand."""

import numpy as np
import scipy

from maxmix_core.data.network import Network
from maxmix_core.support.arrays import Floats

FEWEST_SHARED = 100  # judged: so many values give a correlation to about 0.1

_MOST_ROWS = 4000  # bounds the time
_WINDOW = 5  # judged: days totalled, so that a gauge's timing hardly matters


def distance_matrix(network: Network) -> Floats:
    """Gauges × gauges; NaN on the diagonal, and for gauges without coordinates."""
    pairs, distances = network.pairs, np.full((len(network.ids),) * 2, np.nan)
    distances[pairs.first, pairs.second] = distances[pairs.second, pairs.first] = pairs.distance
    return distances


def rank_correlations(values: Floats, daily: bool) -> Floats:
    """Between the rows of `values`; NaN on the diagonal, and where two share too little."""
    if daily:
        whole = values.shape[1] // _WINDOW * _WINDOW
        values = values[:, :whole].reshape(len(values), -1, _WINDOW).sum(axis=2)
    values = values[:, :: values.shape[1] // _MOST_ROWS + 1]
    seen = (~np.isnan(values)).astype(float)
    ranks = np.zeros(values.shape)
    for row, series, known in zip(ranks, values, seen > 0, strict=True):
        row[known] = scipy.stats.rankdata(series[known]) / (known.sum() + 1) - 0.5
    shared, sums = seen @ seen.T, ranks @ seen.T
    with np.errstate(divide="ignore", invalid="ignore"):
        spread = ranks**2 @ seen.T - sums**2 / shared
        alike = (ranks @ ranks.T - sums * sums.T / shared) / np.sqrt(spread * spread.T)
    np.fill_diagonal(alike, np.nan)
    return np.where((shared >= FEWEST_SHARED) & np.isfinite(alike), alike, np.nan)
