"""Move each gauge's spread and skew towards its neighbours', as far as the gap is noise.

It is the index-flood method with a region of influence for each gauge (Hosking and Wallis 1997),
and with empirical Bayes weights that allow for shared storms (Madsen and Rosbjerg 1997).
"""

from dataclasses import dataclass

import numpy as np
import scipy

from maxmix_core.data.durations import part_time
from maxmix_core.data.network import Network
from maxmix_core.prediction.depths.lmoments import critical_discordancy, discordancy
from maxmix_core.prediction.depths.samples import Samples
from maxmix_core.support.arrays import Bools, Floats, Ints

FEWEST_GAUGES = 5

_NEIGHBOURS = 20  # from 20 to 30 predict unseen years equally well; 10 is worse
_CANDIDATES = 2  # times as many, by distance alone
_UNLIKE_LEVEL = 0.5  # judged: a log ratio of levels that counts as much as the reach of a region
_USUAL_DIFFERENCES = (0.15, 0.08)  # judged: prior scales of real gaps in log spread, and in shape
_LINKED = 0.7  # judged: their correlation, since a heavier tail also spreads the storms
_LOPSIDED = 2.5  # times the neighbours' mean gap; set on simulated trends
_BEYOND_NOISE = 3.0  # judged: standard deviations, for a discordant gauge
_SHARED_DOUBT = 0.03  # judged, in shape: that no gauge's tail quite follows the law


@dataclass(frozen=True, eq=False)
class Pooled:
    """`estimates` and `errors` are as in `Samples`.

    Attributes
    ----------
    differences
        Gauges × 3 × 3: the covariance of the error that comes of gauges really differing.
    own_share
        The weight of the gauge's own storms in its skew.
    """

    estimates: Floats
    errors: Floats
    differences: Floats
    own_share: Floats
    neighbours: Ints
    discordancy: Floats
    discordant: Bools


def alone(samples: Samples) -> Pooled:
    count = len(samples.columns)
    return Pooled(
        samples.estimates,
        samples.errors,
        np.zeros((count, 3, 3)),
        np.ones(count),
        np.empty((count, 0), dtype=int),
        np.full(count, np.nan),
        np.zeros(count, dtype=bool),
    )


def pool(network: Network, samples: Samples) -> Pooled:
    level = samples.estimates[0]
    # Where values can be negative, a ratio to the level means nothing, and spreads pool as such.
    is_amount = not (network.values < 0).any()
    log_level = np.log(level) if is_amount else np.zeros(len(level))
    level_errors = samples.errors[0] / level[:, None] if is_amount else 0.0
    values = np.array([samples.estimates[1] - log_level, samples.estimates[2]])
    errors = np.array([samples.errors[1] - level_errors, samples.errors[2]])

    neighbours = _regions(network, samples.columns, log_level)
    regions = np.column_stack([np.arange(len(level)), neighbours])
    distances = np.array([discordancy(samples.ratios[region])[0] for region in regions])
    weights = samples.counts[neighbours].astype(float)
    usual = np.multiply(_USUAL_DIFFERENCES, [1, samples.law.skew_per_shape])
    apart = part_time(network)[samples.columns]  # its storms are of another season
    suspect = distances >= critical_discordancy(regions.shape[1])
    first = _gaps(values, errors, usual, neighbours, weights, ~(suspect | apart))
    beyond = [gap.size**2 > _BEYOND_NOISE**2 * (gap.noise + gap.real) for gap in first]
    discordant = suspect & ~apart & np.any(beyond, axis=0)
    gaps = _gaps(values, errors, usual, neighbours, weights, ~(discordant | apart))

    estimates, pooled_errors = samples.estimates.copy(), samples.errors.copy()
    differences = np.zeros((len(level), 3, 3))
    for row, gap in enumerate(gaps, start=1):
        real = np.where(discordant, np.maximum(gap.size**2 - gap.noise, gap.real), gap.real)
        # The share of the gap whose removal leaves the least error.
        linked = (errors[row - 1] * gap.errors).sum(axis=1)
        removed = np.clip(linked / (real + gap.noise), 0, 1) * ~apart
        estimates[row] -= removed * gap.size
        pooled_errors[row] -= removed[:, None] * gap.errors
        differences[:, row, row] = removed**2 * (real + gap.lopsided**2)
    differences[:, 1, 2] = _LINKED * np.sqrt(differences[:, 1, 1] * differences[:, 2, 2])
    differences[:, 2, 1] = differences[:, 1, 2]
    differences[:, 2, 2] += (_SHARED_DOUBT * samples.law.skew_per_shape) ** 2
    return Pooled(
        estimates, pooled_errors, differences, 1 - removed, neighbours, distances, discordant
    )


@dataclass(frozen=True, eq=False)
class _Gap:
    """Of each gauge from its neighbours' mean. `noise` and `real` are the parts of its variance.

    At the edge of a trend all the neighbours lie to one side, and so do their own gaps. `lopsided`
    is the error that this suggests.
    """

    size: Floats
    errors: Floats
    noise: Floats
    real: float
    lopsided: Floats


def _gaps(
    values: Floats,
    errors: Floats,
    priors: Floats,
    neighbours: Ints,
    weights: Floats,
    trusted: Bools,
) -> list[_Gap]:
    count, each = neighbours.shape
    weights = weights * np.where(trusted[neighbours], 1, 1e-6)
    shares = (weights / weights.sum(axis=1, keepdims=True)).ravel()
    mean = scipy.sparse.csr_array(
        (shares, neighbours.ravel(), each * np.arange(count + 1)), shape=(count, count)
    )
    gaps = []
    for value, error, usual in zip(values, errors, priors, strict=True):
        size, moved = value - mean @ value, error - mean @ error
        noise = (moved**2).sum(axis=1)
        real = _real_variance(size[trusted], noise[trusted], usual)
        gaps.append(_Gap(size, moved, noise, real, _LOPSIDED * (mean @ size)))
    return gaps


def _real_variance(gaps: Floats, noise: Floats, usual: float) -> float:
    """Its posterior mean, which unlike the best fit is never 0. The prior has a heavy tail."""
    deviations = usual * np.linspace(0.025, 10, 200)
    total = noise + deviations[:, None] ** 2
    log_weight = -(np.log(total) + gaps**2 / total).sum(axis=1) / 2
    log_weight -= 2.5 * np.log1p((deviations / usual) ** 2 / 4)
    return float(np.average(deviations**2, weights=np.exp(log_weight - log_weight.max())))


def _regions(network: Network, columns: Ints, log_level: Floats) -> Ints:
    """For each gauge, the others that are nearest in place and in the size of their storms."""
    places = network.coordinates[columns]
    if network.geographic:
        lon, lat = np.radians(places.T)
        places = np.column_stack(
            [np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)]
        )
    count = min(_NEIGHBOURS, len(places) - 1)
    candidates = min(_CANDIDATES * count, len(places) - 1)
    apart, near = scipy.spatial.KDTree(places).query(places, list(range(2, candidates + 2)))
    unlike = np.hypot(
        apart / apart[:, [count - 1]], (log_level[near] - log_level[:, None]) / _UNLIKE_LEVEL
    )
    return np.take_along_axis(near, np.argsort(unlike, axis=1, kind="stable")[:, :count], axis=1)
