"""The tails that a gauge's record allows, each weighted by its likelihood.

With flat priors on the shape, the location and the log of the scale, their spread is an interval
that leans upwards as the doubt does. A bootstrap's upper end would be too low.
"""

from dataclasses import dataclass

import numpy as np
import scipy
from scipy.special import boxcox, stdtrit

from maxmix_core.support.arrays import Floats, Ints

SHAPE_LIMITS = (-0.4, 0.95)  # judged: short of −0.5, where fits turn irregular, and of 1 (no mean)

_DOF = 4  # judged: trial values need heavier tails than the likelihood that weights them
_WIDTH = 1.4  # judged, to the same end: of the trial values, in standard errors
_KEPT = 1000  # leaves 25 beyond each end of the interval


@dataclass(frozen=True, eq=False)
class TailDraws:
    """Equally likely parameters of a GEV or of a generalised Pareto distribution."""

    shape: Floats
    location: Floats
    scale: Floats
    is_gev: bool

    def interval(self, share: Floats) -> Floats:
        """The middle 95% of the amounts that this share of the tail exceeds, on a first axis."""
        with np.errstate(divide="ignore"):
            rate = -np.log1p(-share) if self.is_gev else share
        amounts = self.location + self.scale * boxcox(1 / rate[..., None], self.shape)
        return np.quantile(amounts, [0.025, 0.975], axis=-1)


def gev_draws(maxima: Floats, shape: float, location: float, scale: float) -> TailDraws:
    """Around an estimate, whose shape is positive for a heavy tail."""
    steps, log_trial = _trials(3, 13)
    steps = steps / np.sqrt(len(maxima))
    shapes, locations = shape + 0.9 * steps[0], location + 1.1 * scale * steps[1]
    scales = scale * np.exp(0.9 * steps[2])
    reduced = _reduced(maxima, shapes, locations, scales)
    with np.errstate(over="ignore"):
        density = -(1 + shapes) * reduced.sum(axis=0) - np.exp(-reduced).sum(axis=0)
    allowed = (shapes >= SHAPE_LIMITS[0]) & (shapes <= SHAPE_LIMITS[1])
    kept = _kept(np.where(allowed, density - len(maxima) * np.log(scales) - log_trial, np.nan))
    return TailDraws(shapes[kept], locations[kept], scales[kept], is_gev=True)


def pareto_draws(
    over: Floats, shape: float, threshold: float, scale: float, storm_rows: float
) -> TailDraws:
    """Around an estimate from the values over a threshold, `storm_rows` of which count as one."""
    steps, log_trial = _trials(2, 11)
    steps = steps * np.sqrt(storm_rows / len(over))
    shapes = shape + (1 + shape) * steps[0]
    # The scale is tied to the shape: this line is the one along which the likelihood stays high.
    scales = scale * np.exp(np.sqrt(1 + 2 * max(shape, 0)) * steps[1] - steps[0])
    thresholds = np.full(len(shapes), threshold)
    density = -(1 + shapes) * _reduced(over, shapes, thresholds, scales).sum(axis=0)
    weight = (density - len(over) * np.log(scales)) / storm_rows - log_trial
    kept = _kept(np.where(shapes >= SHAPE_LIMITS[0], weight, np.nan))
    return TailDraws(shapes[kept], thresholds[kept], scales[kept], is_gev=False)


def _trials(parameters: int, power_of_two: int) -> tuple[Floats, Floats]:
    """Evenly spread Student values, parameters × trials, and their log density."""
    spread = scipy.stats.qmc.Sobol(parameters, scramble=False).random_base2(power_of_two).T
    steps = stdtrit(_DOF, spread + 0.5 ** (power_of_two + 1))
    return _WIDTH * steps, -(_DOF + 1) / 2 * np.log1p(steps**2 / _DOF).sum(axis=0)


def _reduced(values: Floats, shapes: Floats, locations: Floats, scales: Floats) -> Floats:
    """log(1 + shape·z) / shape, values × trials; NaN for a value that a trial cannot give."""
    with np.errstate(invalid="ignore", divide="ignore"):
        return np.log1p((values[:, None] - locations) * (shapes / scales)) / shapes


def _kept(log_weight: Floats) -> Ints:
    """Systematic resampling, which leaves nothing to chance."""
    log_weight = np.where(np.isfinite(log_weight), log_weight, -np.inf)
    total = np.cumsum(np.exp(log_weight - log_weight.max()))
    return np.searchsorted(total, total[-1] * (np.arange(_KEPT) + 0.5) / _KEPT)
