"""What distance alone says of a pair of neighbours, which the local terms then depart from."""

from dataclasses import dataclass, replace

import numpy as np

from maxmix_core.estimation.local.terms import Scales
from maxmix_core.estimation.odds import to_odds
from maxmix_core.estimation.pair_shares import PairShares
from maxmix_core.estimation.pooled.result import PooledFit
from maxmix_core.support.arrays import Floats

_COVERED = 0.95  # judged: the longest few pairs of neighbours are those of outlying gauges
_SILENT = 5  # judged: of pairs this many times longer still, neighbours say nothing
_ORDINARY = 0.2  # judged, in log odds: keeps a few long records from deciding the line


@dataclass(frozen=True, eq=False)
class Trend:
    """The pooled curve, moved by `weight` of the way to a straight line in log distance.

    The curve bends to pass through a few close pairs, whose oddities are for the terms to explain.
    The line is fitted to the neighbours, which lie from `shortest` to `longest` apart.
    """

    pooled: PooledFit
    levels: Floats
    scales: Scales
    line: tuple[float, float] = (0.0, 0.0)
    weight: float = 0.0
    shortest: float = 0.0
    longest: float = 0.0

    def typical(self, distance: Floats) -> Floats:
        """The pooled curve's score."""
        chances = self.pooled.conditional_probability(distance[:, None], self.levels)
        return to_odds(chances.mean(axis=1))

    def shift(self, distance: Floats) -> Floats:
        """From the pooled curve, in log odds."""
        within = distance.clip(self.shortest, self.longest)
        line = np.polyval(self.line, self.scales.log_distance(within))
        return self.weight * (line - self.typical(within)) * self.fading(distance) ** 2

    def fading(self, distance: Floats) -> Floats:
        """Neighbours say ever less about pairs further apart than they are."""
        near = self.longest / np.maximum(distance, self.longest or 1)
        return ((_SILENT * near - 1) / (_SILENT - 1)).clip(0)


def fit_trend(curve: Trend, distance: Floats, shares: PairShares) -> Trend:
    """The line earns the share of the pairs' scatter that sampling does not explain."""
    longest = float(np.quantile(distance, _COVERED))
    weights = (distance <= longest) / np.sqrt(shares.variance + _ORDINARY**2)
    log = curve.scales.log_distance(distance)
    centre = np.average(log, weights=weights**2)
    # Pairs that are all one distance apart give no slope.
    design = np.vander(log - centre, 2) * weights[:, None]
    slope, level = np.linalg.lstsq(design, shares.score * weights, rcond=0.02)[0]
    scatter = float(np.mean((shares.score - curve.typical(distance)) ** 2 / shares.variance))
    return replace(
        curve,
        line=(float(slope), float(level - slope * centre)),
        weight=1 - 1 / max(scatter, 1),
        shortest=float(distance.min()) / 2,
        longest=longest,
    )
