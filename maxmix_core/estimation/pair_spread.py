"""How much pairs at one distance differ, beyond what sampling explains.

Real gauges differ in exposure, reading hour and terrain, so a given pair is not a typical pair. The
spread τ is on the logit scale of the conditional probability, and is estimated as Gasser, Sroka and
Jennen-Steinmetz (1986) estimate the variance about a curve.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import expit, logit

from maxmix_core.data.geometry import Pairs
from maxmix_core.data.network import Network
from maxmix_core.estimation.intervals import Z
from maxmix_core.estimation.pair_shares import pair_shares
from maxmix_core.support.arrays import Floats

_GROUP, _SMALLEST_GROUP = 100, 40  # judged: pairs behind each value of τ
_NEAR_PAIRS, _FAR_GROUPS = 600, 6  # judged: far pairs are only sampled, for speed
# Where pairs are few, τ leans towards a value judged usual for rain, as if from so many more.
_USUAL, _USUAL_PAIRS = 0.3, 3


@dataclass(frozen=True, eq=False)
class PairSpread:
    """τ in groups of pairs, by rising distance."""

    distance: Floats
    spread: Floats

    def at(self, distance: ArrayLike) -> Floats:
        return np.asarray(np.interp(np.asarray(distance, float), self.distance, self.spread))


def pair_spread(network: Network, pairs: Pairs) -> PairSpread:
    """Each pair is compared with the two next in distance, which needs no model of the trend."""
    order = np.argsort(pairs.distance, kind="stable")
    near = order[:_NEAR_PAIRS]
    groups = np.array_split(near, max(min(len(near) // _SMALLEST_GROUP, _NEAR_PAIRS // _GROUP), 1))
    starts = np.geomspace(_NEAR_PAIRS, max(len(order) - _GROUP, _NEAR_PAIRS), _FAR_GROUPS)
    if len(order) >= _NEAR_PAIRS + _GROUP:
        groups += [order[start : start + _GROUP] for start in np.unique(starts.astype(int))]
    middles = [np.median(pairs.distance[group]) for group in groups]
    return PairSpread(
        np.array(middles), np.array([_spread(network, pairs[group]) for group in groups])
    )


def widened(
    centre: ArrayLike, low: ArrayLike, high: ArrayLike, spread: ArrayLike
) -> tuple[Floats, Floats]:
    """A 95% band around `centre`, widened by an independent error on the logit scale."""
    middle, bottom, top = (safe_logit(chance) for chance in (centre, low, high))
    reach = Z * np.asarray(spread)
    return (
        np.minimum(expit(middle - np.hypot(np.maximum(middle - bottom, 0), reach)), low),
        np.maximum(expit(middle + np.hypot(np.maximum(top - middle, 0), reach)), high),
    )


def safe_logit(chance: ArrayLike) -> Floats:
    return logit(np.clip(np.asarray(chance, float), 1e-12, 1 - 1e-12))


def _spread(network: Network, pairs: Pairs) -> float:
    shares = pair_shares(network, pairs)
    known = ~np.isnan(shares.score)
    root, score, variance = (
        np.sqrt(pairs.distance[known]),
        shares.score[known],
        shares.variance[known],
    )
    after = (root[1:-1] - root[:-2] + 1e-12) / (root[2:] - root[:-2] + 2e-12)
    before = 1 - after
    gap = score[1:-1] - before * score[:-2] - after * score[2:]
    noise = variance[1:-1] + before**2 * variance[:-2] + after**2 * variance[2:]
    excess = (gap**2 - noise) / (1 + before**2 + after**2)
    return float(
        np.sqrt((max(excess.sum(), 0) + _USUAL_PAIRS * _USUAL**2) / (len(gap) + _USUAL_PAIRS))
    )
