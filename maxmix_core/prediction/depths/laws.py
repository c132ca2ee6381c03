"""The two laws of a tail, each given by a level, a spread and a skew that L-moments estimate."""

from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np
from scipy.special import boxcox, gamma

from maxmix_core.support.arrays import Floats

SHAPE_LIMITS = (-0.5, 0.95)  # judged: up to just short of 1, where a tail has no mean


class Law(ABC):
    """A short sample estimates `unbiased_skew` without bias. `skew_per_shape` is at shape 0.1."""

    rate: float
    """Storms a year. The law holds for depths that are exceeded less often."""
    unbiased_skew: float
    skew_per_shape: float

    @abstractmethod
    def spread_and_skew(self, moments: Floats) -> tuple[Floats, Floats]:
        """From L-moments, which are on the first axis."""

    @abstractmethod
    def shape(self, skew: Floats) -> Floats:
        """Positive for a heavy tail."""

    @abstractmethod
    def standard(self, share: Floats, shape: float) -> Floats:
        """What this share of a sample exceeds, at location 0 and scale 1."""

    @abstractmethod
    def depth(self, level: Floats, spread: Floats, skew: Floats, period: Floats) -> Floats: ...


@dataclass(frozen=True)
class Pareto(Law):
    """For the largest `rate` storms a year (Davison and Smith 1990).

    The spread is their mean excess over the threshold, and the skew the excesses' L-CV. The level
    is the threshold plus `lift` times the spread: by default, the mean of the storms.
    """

    rate: float
    lift: float = 1.0
    unbiased_skew = 0.5
    skew_per_shape = 0.28

    def spread_and_skew(self, moments: Floats) -> tuple[Floats, Floats]:
        return moments[0], moments[1] / moments[0]

    def shape(self, skew: Floats) -> Floats:
        return np.clip(2 - 1 / np.maximum(skew, 0.1), *SHAPE_LIMITS)

    def standard(self, share: Floats, shape: float) -> Floats:
        return boxcox(1 / share, shape)

    def depth(self, level: Floats, spread: Floats, skew: Floats, period: Floats) -> Floats:
        shape = self.shape(skew)
        return level + spread * ((1 - shape) * boxcox(self.rate * period, shape) - self.lift)


@dataclass(frozen=True)
class Gev(Law):
    """For annual maxima: the level is their mean, the spread their L-scale, the skew L-skewness."""

    rate = np.inf
    unbiased_skew = 0.1
    skew_per_shape = 0.68

    def spread_and_skew(self, moments: Floats) -> tuple[Floats, Floats]:
        return moments[1], moments[2] / moments[1]

    def shape(self, skew: Floats) -> Floats:
        shapes = np.linspace(*SHAPE_LIMITS, 600)
        shape = np.interp(skew, 2 * boxcox(3, shapes) / boxcox(2, shapes) - 3, shapes)
        return np.where(np.abs(shape) < 1e-7, 1e-7, shape)

    def standard(self, share: Floats, shape: float) -> Floats:
        return boxcox(-1 / np.log1p(-share), shape)

    def depth(self, level: Floats, spread: Floats, skew: Floats, period: Floats) -> Floats:
        shape = self.shape(skew)
        scale = spread / (boxcox(2, shape) * gamma(1 - shape))
        return level + scale * (boxcox(period, shape) - (gamma(1 - shape) - 1) / shape)
