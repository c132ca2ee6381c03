"""Sample L-moments, and the discordancy of a gauge (Hosking and Wallis 1997)."""

from functools import lru_cache

import numpy as np
from scipy.special import fdtri

from maxmix_core.support.arrays import Floats

_FROM_WEIGHTED = np.array([[1, 0, 0, 0], [-1, 2, 0, 0], [1, -6, 6, 0], [-1, 12, -30, 20]])


def lmoments(rising: Floats) -> Floats:
    """The first four, without bias, of at least four sorted values."""
    return _weights(len(rising)) @ rising


def lmoments_without_each(rising: Floats) -> Floats:
    """4 × values: those of the sample less one value, for a jackknife."""
    weights, edge = _weights(len(rising) - 1), np.zeros((4, 1))
    below = np.cumsum(weights * rising[:-1], axis=1)
    above = np.cumsum((weights * rising[1:])[:, ::-1], axis=1)[:, ::-1]
    return np.hstack([edge, below]) + np.hstack([above, edge])


def lmoment_ratios(rising: Floats) -> Floats:
    """L-CV, L-skewness and L-kurtosis."""
    first, second, third, fourth = lmoments(rising)
    return np.array([second / first if first else np.nan, third / second, fourth / second])


def discordancy(ratios: Floats) -> Floats:
    """How far each row of gauges × 3 ratios lies from the rest. The mean is 1."""
    centred = np.nan_to_num(ratios - ratios.mean(axis=0))
    inverse = np.linalg.pinv(centred.T @ centred, hermitian=True)
    return len(ratios) / 3 * np.einsum("ij,jk,ik->i", centred, inverse, centred)


def critical_discordancy(gauges: int) -> float:
    """A region of five or more gauges passes it by chance one time in ten; at most 3."""
    ratio = fdtri(3, gauges - 4, 1 - 0.1 / gauges)
    return min(float((gauges - 1) * ratio / (gauges - 4 + 3 * ratio)), 3.0)


@lru_cache(maxsize=512)
def _weights(count: int) -> Floats:
    steps = np.arange(3)[:, None]
    rising = np.cumprod((np.arange(count) - steps) / (count - 1 - steps), axis=0)
    return _FROM_WEIGHTED @ np.vstack([np.ones(count), rising]) / count
