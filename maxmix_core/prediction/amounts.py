"""Amounts and levels at one gauge, with a Pareto tail (Davison and Smith 1990) or a GEV."""

from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any

import numpy as np
import scipy
from numpy.typing import ArrayLike
from scipy.special import gamma

from maxmix_core.data.margins import dry_share, uniform_margins
from maxmix_core.data.network import Network
from maxmix_core.estimation.intervals import Z
from maxmix_core.estimation.pooled.levels import persistence
from maxmix_core.prediction.tail_draws import SHAPE_LIMITS, TailDraws, gev_draws, pareto_draws
from maxmix_core.support.arrays import Floats

_TAIL_LEVEL = 0.97  # judged: the same level as χ's default threshold
_FEWEST_IN_TAIL = 30  # a rule of thumb: a short record lowers that level to keep so many
_FEWEST_DISTINCT = 5  # judged: low, so that coarsely rounded gauges get a tail too
_COARSE = 0.2  # judged: ties at the threshold, as a share of the values above it


@dataclass(frozen=True, eq=False)
class Amounts:
    """A gauge's distribution: its own values up to `tail_level`, and the fitted `tail` above.

    `values` are the distinct ones of `record`, which is sorted. `tail` is a frozen SciPy
    distribution, or None where too few values support one. One storm fills `storm_rows` rows.
    """

    record: Floats
    storm_rows: float
    values: Floats
    levels: Floats
    tail_level: float
    tail: Any

    def amount(self, q: float) -> float:
        """The q-quantile; NaN beyond the record if there is no tail."""
        return float(self.quantiles(q))

    def quantiles(self, q: ArrayLike) -> Floats:
        """`amount` at many levels."""
        q = np.asarray(q, dtype=float)
        beyond = self.tail.isf((1 - q) / (1 - self.tail_level)) if self.tail else np.nan
        return np.where(q <= self.tail_level, np.interp(q, self.levels, self.values), beyond)

    def level(self, amount: float) -> float:
        """The share of values up to this amount; 1 for an amount the tail does not reach."""
        if self.tail_level and amount <= self.amount(self.tail_level):
            return float(np.interp(amount, self.values, self.levels))
        return float(1 - (1 - self.tail_level) * self.tail.sf(amount)) if self.tail else 1.0

    def interval(self, q: ArrayLike) -> tuple[Floats, Floats]:
        """A 95% interval (low, high) for the q-quantile, counting the rows of one storm once.

        An end is NaN where it lies beyond the record and there is no tail.
        """
        q = np.asarray(q, dtype=float)
        best, below, above = self.quantiles(q), np.zeros(q.shape), np.zeros(q.shape)
        if self.tail_level:
            # How often the amount, or the threshold of the tail, is exceeded is itself a count.
            share = 1 - np.clip(q, self.storm_rows / (len(self.record) + 1), self.tail_level)
            error = Z * np.sqrt(self.storm_rows / (len(self.record) * share * (1 - share)))
            odds = q / (1 - q)
            low, high = (self.quantiles(1 - 1 / (1 + odds * np.exp(e))) for e in (-error, error))
            below, above = best - low, high - best
        if self.tail:
            low, high = self._draws.interval(np.minimum((1 - q) / (1 - self.tail_level), 1))
            in_tail = q > self.tail_level
            below = np.hypot(below, np.where(in_tail, np.maximum(best - low, 0), 0))
            above = np.hypot(above, np.where(in_tail, np.maximum(high - best, 0), 0))
        lowest = 0.0 if self.values[0] >= 0 else -np.inf
        return np.maximum(best - below, np.minimum(lowest, best))[()], (best + above)[()]

    @cached_property
    def _draws(self) -> TailDraws:
        shape, location, scale = self.tail.args
        if not self.tail_level:
            return gev_draws(self.record, -shape, location, scale)
        over = self.record[self.record > location]
        return pareto_draws(over, shape, location, scale, self.storm_rows)


def fit_amounts(network: Network, gauge: str) -> Amounts:
    """A GEV for maxima; otherwise the empirical distribution with a generalised Pareto tail."""
    column = network.values[:, network.positions(gauge)[0]]
    return _fit(column.tobytes(), network.blocks.tobytes(), network.is_maxima)


@lru_cache(maxsize=64)  # a slider asks for the same gauges again and again
def _fit(column: bytes, blocks: bytes, is_maxima: bool) -> Amounts:
    rows = np.frombuffer(column)
    series = np.sort(rows[~np.isnan(rows)])
    values = np.unique(series)
    levels = np.unique(scipy.stats.rankdata(series)) / (len(series) + 1)
    if is_maxima:
        return Amounts(series, 1.0, values, levels, 0.0, _gev(series))
    storm_rows = persistence(uniform_margins(rows[:, None]), np.frombuffer(blocks, np.int64))
    if dry := dry_share(series[:, None])[0]:
        levels[0] = dry * len(series) / (len(series) + 1)  # every level up to here is a dry day
    tail_level = max(min(_TAIL_LEVEL, 1 - _FEWEST_IN_TAIL / len(series)), (1 + dry) / 2)
    threshold = np.interp(tail_level, levels, values)
    tied = (series == values[values <= threshold][-1]).sum()
    if tied > max(_COARSE * (series > threshold).sum(), 1):
        # Coarse rounding: start the tail between two values, where the record's own share lies.
        tail_level = (series <= threshold).sum() / (len(series) + 1)
        threshold = np.interp(tail_level, levels, values)
    excess = series[series > threshold] - threshold
    if len(excess) < _FEWEST_IN_TAIL / 3 or len(np.unique(excess)) < _FEWEST_DISTINCT:
        return Amounts(series, storm_rows, values, levels, float(levels[-1]), None)
    shape, _, scale = scipy.stats.genpareto.fit(excess, 0.1, floc=0, scale=np.median(excess))
    if shape < SHAPE_LIMITS[0]:
        shape, _, scale = scipy.stats.genpareto.fit(
            excess, fc=SHAPE_LIMITS[0], floc=0, scale=excess.max()
        )
    tail = scipy.stats.genpareto(shape, threshold, scale)
    return Amounts(series, storm_rows, values, levels, float(tail_level), tail)


def _gev(ordered: Floats) -> Any:
    """By L-moments, which are steadier than maximum likelihood on a few dozen maxima."""
    n, rank = len(ordered), np.arange(len(ordered))
    b1 = np.mean(ordered * rank / (n - 1))
    b2 = np.mean(ordered * rank * (rank - 1) / ((n - 1) * (n - 2)))
    spread = 2 * b1 - ordered.mean()

    def skewness(shape: float) -> float:
        return 2 * (3**shape - 1) / (2**shape - 1) - 3

    least, most = map(skewness, SHAPE_LIMITS)
    observed = np.clip((6 * b2 - 6 * b1 + ordered.mean()) / spread, least, most)
    shape = scipy.optimize.brentq(lambda shape: skewness(shape) - observed, *SHAPE_LIMITS)
    scale = spread * shape / ((2**shape - 1) * gamma(1 - shape))
    return scipy.stats.genextreme(
        -shape, ordered.mean() - scale * (gamma(1 - shape) - 1) / shape, scale
    )
