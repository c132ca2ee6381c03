"""Whether neighbours part faster or slower than the curve says, as events get rarer."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import expit, logit

from maxmix_core.data.geometry import Pairs
from maxmix_core.estimation.odds import odds_slope, to_odds
from maxmix_core.estimation.pair_shares import Flags, share_errors
from maxmix_core.estimation.pooled.problem import ranking_loss
from maxmix_core.estimation.pooled.result import PooledFit
from maxmix_core.support.arrays import Floats

_LEVELS = 6  # judged: enough for a line
_MOST_PAIRS = 2000  # more add nothing, since they share their storms


@dataclass(frozen=True)
class Tilt:
    """A line in the log odds of the level. Outside the record's levels it is held level."""

    slope: float = 0.0
    lowest: float = 0.0
    centre: float = 0.0
    highest: float = 0.0

    def at(self, q: ArrayLike) -> Floats:
        return self.slope * (logit(q).clip(self.lowest, self.highest) - self.centre)


def fit_tilt(pooled: PooledFit, pairs: Pairs, scored: Floats) -> Tilt:
    """It is 0 amid the `scored` levels, and keeps only what sampling does not explain."""
    pairs = pairs[:: -(-len(pairs) // _MOST_PAIRS)]
    rarity = np.linspace(logit(scored[0]), logit(max(pooled.level_range.top, scored[-1])), _LEVELS)
    levels = expit(rarity)
    both, single, common = Flags.of(pooled.network, levels).count(pairs)
    exceedances = single.sum(axis=-1, dtype=float)
    total = exceedances.sum(axis=1)
    if not both.sum(axis=(1, 2)).all():
        return Tilt()
    typical = pooled.conditional_probability(pairs.distance, levels[:, None])
    expected = (typical * exceedances).sum(axis=1) / total
    raw = both.sum(axis=(1, 2), dtype=float) / total
    share = np.minimum(raw + ranking_loss(raw * (1 - levels), 1 - levels) * len(pairs) / total, 1)
    errors = share_errors(both.sum(axis=1), single.sum(axis=1), common.sum(axis=0), raw)
    errors = errors * odds_slope(raw)[:, None]

    weights = 1 / np.sqrt((errors**2).sum(axis=1) + 1e-4)
    by_level = np.linalg.pinv(np.vander(rarity, 2) * weights[:, None])[0] * weights
    slope = float(by_level @ (to_odds(share) - to_odds(expected)))
    noise = float(((by_level @ errors) ** 2).sum())
    earned = 1 - noise / slope**2 if slope**2 > noise else 0.0
    return Tilt(earned * slope, float(rarity[0]), float(logit(scored).mean()), float(rarity[-1]))
