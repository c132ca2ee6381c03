"""How much pairs at one distance differ, beyond what sampling explains.

Real gauges differ in exposure, reading hour and terrain, so a given pair is not a typical pair. The
spread τ is in the log odds of the conditional probability.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from maxmix_core.data.geometry import Pairs
from maxmix_core.data.network import Network
from maxmix_core.estimation.intervals import Z
from maxmix_core.estimation.odds import from_odds, to_odds
from maxmix_core.estimation.pair_shares import mean_shares
from maxmix_core.support.arrays import Floats

_GROUP, _SMALLEST_GROUP = 100, 40  # judged: pairs behind each value of τ
_NEAR_PAIRS, _FAR_GROUPS = 600, 6  # judged: far pairs are only sampled, for speed
_SAME_DISTANCE = 1.02  # judged: rounding and the Earth's curve part a grid's equal distances
# Where pairs are few, τ leans towards a value judged usual for rain, as if from so many more.
_USUAL, _USUAL_PAIRS = 0.3, 3
_PAIRS_A_BEND, _MOST_BENDS = 8, 5  # judged: the trend follows a steep curve, and not single pairs


@dataclass(frozen=True, eq=False)
class PairSpread:
    """τ in groups of pairs, by rising distance."""

    distance: Floats
    spread: Floats

    def at(self, distance: ArrayLike) -> Floats:
        return np.asarray(np.interp(np.asarray(distance, float), self.distance, self.spread))


def pair_spread(network: Network, pairs: Pairs) -> PairSpread:
    """The scatter of the pairs' scores about one smooth trend in distance.

    Pairs next in distance are no yardstick: on a grid they lie in one row, and are alike.
    """
    order = np.argsort(pairs.distance, kind="stable")
    near = order[:_NEAR_PAIRS]
    groups = np.array_split(near, max(min(len(near) // _SMALLEST_GROUP, _NEAR_PAIRS // _GROUP), 1))
    starts = np.geomspace(_NEAR_PAIRS, max(len(order) - _GROUP, _NEAR_PAIRS), _FAR_GROUPS)
    if len(order) >= _NEAR_PAIRS + _GROUP:
        groups += [order[start : start + _GROUP] for start in np.unique(starts.astype(int))]
    middles = np.array([np.median(pairs.distance[group]) for group in groups])
    # On a grid several groups lie at one distance, and must give one answer there.
    ring = np.cumsum(np.r_[0, middles[1:] > _SAME_DISTANCE * middles[:-1]])
    ring_of_pair = np.repeat(ring, [len(group) for group in groups])
    gap, noise = _gaps(network, pairs[np.concatenate(groups)])
    rings = ((ring_of_pair == each) & ~np.isnan(gap) for each in range(ring[-1] + 1))
    spread = np.array([_spread(gap[rows], noise[rows]) for rows in rings])
    return PairSpread(np.bincount(ring, middles) / np.bincount(ring), spread)


def widened(
    centre: ArrayLike, low: ArrayLike, high: ArrayLike, spread: ArrayLike
) -> tuple[Floats, Floats]:
    """A 95% band around `centre`, widened by an independent error in log odds."""
    middle, bottom, top = (to_odds(chance) for chance in (centre, low, high))
    reach = Z * np.asarray(spread)
    return (
        np.minimum(from_odds(middle - np.hypot(np.maximum(middle - bottom, 0), reach)), low),
        np.maximum(from_odds(middle + np.hypot(np.maximum(top - middle, 0), reach)), high),
    )


def _spread(gap: Floats, noise: Floats) -> float:
    excess = max((gap**2 - noise).sum(), 0)
    if len(gap) >= _SMALLEST_GROUP:
        # Where pairs are of two kinds, as on a grid of zones, Z deviations would overshoot all.
        excess = min(excess, len(gap) * (np.abs(gap).max() / Z) ** 2)
    return float(np.sqrt((excess + _USUAL_PAIRS * _USUAL**2) / (len(gap) + _USUAL_PAIRS)))


def _gaps(network: Network, pairs: Pairs) -> Floats:
    """Each pair's gap from the trend, and its sampling variance; NaN without a record."""
    shares, found = mean_shares(network, pairs), np.full((2, len(pairs)), np.nan)
    known = ~np.isnan(shares.score)
    if known.sum() < 3:
        return found
    log = np.log(pairs.distance[known] + np.quantile(pairs.distance[known], 0.05))
    distinct = len(np.unique((log / np.log(_SAME_DISTANCE)).round()))
    terms = min(2 + min(known.sum() // _PAIRS_A_BEND, _MOST_BENDS), distinct)
    basis = np.linalg.qr(np.vander(log - log.mean(), terms))[0]
    gap = shares.score[known] - basis @ (basis.T @ shares.score[known])
    errors = shares.block_errors[known]
    noise = ((errors - basis @ (basis.T @ errors)) ** 2).sum(axis=1)
    left_free = 1 - basis.shape[1] / len(gap)
    found[:, known] = gap / np.sqrt(left_free), noise / left_free
    return found
