"""A weighted sample of pairs that stands for all of them in DC, and how much that could matter."""

from dataclasses import dataclass

import numpy as np
import scipy

from maxmix_core.support.arrays import Bools, Floats, Ints

_RESAMPLES = 1000  # judged: enough for the ends of a range, and cheap


@dataclass(frozen=True, eq=False)
class PairSample:
    """Places in `network.pairs` (nearest first, unless all), and how many each stands for."""

    places: Ints
    weights: Floats

    @property
    def is_everything(self) -> bool:
        return bool((self.weights == 1).all())

    def within(self, kept: Bools) -> "PairSample":
        """For the network that has only the pairs marked in `kept`."""
        mine = kept[self.places]
        return PairSample((np.cumsum(kept) - 1)[self.places[mine]], self.weights[mine])


def sample_pairs(distance: Floats, known: Bools, most: int | None) -> PairSample:
    """Spread through the order of distance, densest at short range, where DC's terms vary most."""
    places = np.flatnonzero(known)
    if most is None or len(places) <= most:
        return PairSample(places, np.ones(len(places)))
    places = places[np.argsort(distance[places], kind="stable")]
    shape = 1 / np.sqrt(np.arange(1, len(places) + 1))
    scale = scipy.optimize.brentq(
        lambda s: np.minimum(s * shape, 1).sum() - most, 0, 1 / shape[-1], xtol=1e-6
    )
    chance = np.minimum(scale * shape, 1)
    taken = np.diff(np.floor(chance.cumsum() + 0.5), prepend=0) > 0
    return PairSample(places[taken], 1 / chance[taken])


def likely_minima(terms: Floats, weights: Floats, grid: Floats) -> tuple[float, float]:
    """The range that holds the minimum of all pairs' DC, with a chance of about 95%.

    Pairs that follow each other in the sample are alike but for chance, so their differences
    measure the error of sampling.
    """
    weighted = weights[:, None] * terms
    couples = 2 * (len(weights) // 2)
    gaps = weighted[0:couples:2] - weighted[1:couples:2]
    gaps *= np.sqrt(1 - 1 / weights[0:couples:2, None])
    noise = np.random.default_rng(0).standard_normal((_RESAMPLES, len(gaps))) @ gaps
    minima = grid[(weighted.sum(axis=0) + noise).argmin(axis=1)]
    low, high = np.quantile(minima, [0.025, 0.975], method="nearest")
    return float(low), float(high)
