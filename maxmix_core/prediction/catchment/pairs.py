"""The chances that a catchment's pairs should have: the pooled fit's, moved to its own record."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import scipy
from scipy.special import expit, logit

from maxmix_core.data.margins import dry_share, uniform_margins
from maxmix_core.data.return_periods import level_of_period
from maxmix_core.estimation.group_counts import block_sums
from maxmix_core.estimation.intervals import Z
from maxmix_core.estimation.pooled.result import PooledFit
from maxmix_core.prediction.catchment.process import PairGrid, pair_grid
from maxmix_core.support.arrays import Floats

_AREA_SPREAD = 0.25  # judged: how far areas differ from the typical one, in log odds
_LARGEST_SHIFT = 3.0  # judged: a limit of the search, 20 times the odds
_FEWEST_EXCEEDANCES = 15  # judged: a gauge's exceedances at the rarest level behind the shift


@dataclass(frozen=True, eq=False)
class Targets:
    """`shift` is added to the log odds of every chance, and `error` is its standard error."""

    fit: PooledFit
    grid: PairGrid
    shift: float
    error: float

    def at(self, a: float) -> Floats:
        """Conditional chances, pairs × levels."""
        return expit(self._odds(a) + self.shift)

    def edges(self) -> list[Floats]:
        """The same at the low and at the high edge of the 95% band."""
        return [
            expit(self._centre + side * np.hypot(reach, Z * self.error))
            for side, reach in zip((-1, 1), self._reach, strict=True)
        ]

    def tilts(self) -> list[Floats]:
        """From one edge of the band for the closest pair to the other for the farthest."""
        slope = np.linspace(-1, 1, len(self.grid.distance))[:, None]
        return [
            expit(self._centre + side * np.where(side < 0, *self._reach))
            for side in (slope, -slope)
        ]

    @cached_property
    def _centre(self) -> Floats:
        return self._odds(self.fit.a) + self.shift

    @cached_property
    def _reach(self) -> Floats:
        """From the pooled fit down and up to the edges of its band, in log odds."""
        band = self.fit.probability_band(self.grid.distance, self.grid.levels)
        return np.abs(_log_odds(np.array(band)) - self._odds(self.fit.a))

    def _odds(self, a: float) -> Floats:
        grid = self.grid
        return _log_odds(self.fit.conditional_probability(grid.distance, grid.levels, a))


def targets_for(fit: PooledFit, columns: list[int]) -> Targets:
    network = fit.network
    lowest = max(fit.lowest_level, fit.dry_level, dry_share(network.values[:, columns]).max())
    rows = np.median(network.series.count().iloc[columns])
    # As high as the record allows, so that the shift is that of heavy rain.
    rarest = float(np.clip(_FEWEST_EXCEEDANCES / rows, 0.01, 0.25))
    commonest = min(0.99 * (1 - lowest), 5 * rarest, 0.5)
    own_levels = 1 - np.geomspace(commonest, min(rarest, commonest / 2), 3)
    highest = max(float(level_of_period(network, 1000)), 1 - rarest / 100)
    levels = expit(np.linspace(logit(own_levels[0]), logit(highest), 7))
    grid = pair_grid(fit.points[columns], levels)
    return Targets(fit, grid, *_own_shift(fit, columns, own_levels))


def _own_shift(fit: PooledFit, columns: list[int], levels: Floats) -> tuple[float, float]:
    """What makes the pairs share as many exceedances as they did, shrunk as far as it is noise."""
    margins = uniform_margins(fit.network.values[:, columns])
    seen, above = ~np.isnan(margins), (margins > levels[:, None, None]).astype(float)
    first, second = np.triu_indices(len(columns), 1)
    single = above.transpose(0, 2, 1) @ seen
    single = (single[:, first, second] + single[:, second, first]).T
    if not single.sum(axis=0).all():
        return 0.0, _AREA_SPREAD
    hit = above.sum(axis=2)
    both, either = hit * (hit - 1), hit * (seen.sum(axis=1) - 1)
    observed = both.sum(axis=1) / either.sum(axis=1)
    odds = _log_odds(
        fit.conditional_probability(
            scipy.spatial.distance.pdist(fit.points[columns])[:, None], levels
        )
    )

    def gap(shift: float) -> float:
        return float((np.average(expit(odds + shift), axis=0, weights=single) - observed).mean())

    shift = -_LARGEST_SHIFT if gap(-_LARGEST_SHIFT) > 0 else _LARGEST_SHIFT
    if gap(-_LARGEST_SHIFT) <= 0 <= gap(_LARGEST_SHIFT):
        shift = scipy.optimize.brentq(gap, -_LARGEST_SHIFT, _LARGEST_SHIFT, xtol=1e-4)
    daily = ((both - observed[:, None] * either) / either.sum(axis=1)[:, None]).mean(axis=0)
    # One more shared exceedance could always have happened, even where the record never varies.
    noise = np.append(block_sums(daily, fit.network.blocks), 2 / either[0].sum())
    error = np.linalg.norm(noise) / (gap(shift + 0.5) - gap(shift - 0.5))
    trust = _AREA_SPREAD**2 / (_AREA_SPREAD**2 + error**2)
    return float(trust * shift), float(np.sqrt(trust) * error)


def _log_odds(chance: Floats) -> Floats:
    return logit(np.clip(chance, 1e-12, 1 - 1e-4))
