"""What a max-mixture says about two sites at one level, given a, θx and θy.

All arguments broadcast. θx may be NaN where a = 0, and θy where a = 1.
"""

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtri

from maxmix_core.data.errors import InputError
from maxmix_core.support.arrays import Floats

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(20)  # matches Owen's T to 8 digits in the tests


def joint_exceedance(q: ArrayLike, a: ArrayLike, theta_x: ArrayLike, theta_y: ArrayLike) -> Floats:
    """The chance that both sites exceed their q-quantile: 1 − 2q + D(q)."""
    q, a = np.asarray(q, dtype=float), np.asarray(a, dtype=float)
    if not ((q > 0) & (q < 1)).all():
        raise InputError("A quantile level must lie between 0 and 1, such as 0.99.")
    theta_x, theta_y = np.where(a > 0, theta_x, 2.0), np.where(a < 1, theta_y, 2.0)
    log_q = np.log(q)
    y_above = -np.expm1((1 - a) * log_q)
    # Independence plus each process's surplus over it: no term is negative, so nothing cancels.
    y_surplus = y_above**theta_y - y_above**2
    x_gain = np.expm1(-a * (2 - theta_x) * log_q)
    return (1 - q) ** 2 + q**2 * x_gain + np.exp(a * theta_x * log_q) * y_surplus


def gaussian_joint_exceedance(
    q: ArrayLike, a: ArrayLike, theta_x: ArrayLike, apart: ArrayLike
) -> Floats:
    """The same with a Gaussian Y of correlation ρ, where `apart` is √((1 − ρ)/(1 + ρ))."""
    with_independent_y = joint_exceedance(q, a, theta_x, 2.0)
    log_q, a, apart = np.log(q), np.asarray(a, dtype=float), np.asarray(apart, dtype=float)
    level = ndtri(-np.expm1((1 - a) * log_q))[..., None]
    # The surplus over independence is a difference of Owen's T, taken as one integral.
    half = (1 - apart)[..., None] / 2
    spread = 1 + (1 - half * (1 + _NODES)) ** 2
    surplus = (np.exp(-(level**2) * spread / 2) / spread * half * _WEIGHTS).sum(axis=-1) / np.pi
    x_below = np.exp(a * np.where(a > 0, theta_x, 2.0) * log_q)
    return with_independent_y + x_below * np.where(a < 1, surplus, 0.0)


def conditional_probability(
    q: ArrayLike, a: ArrayLike, theta_x: ArrayLike, theta_y: ArrayLike
) -> Floats:
    """The chance that one site exceeds its q-quantile given that the other does."""
    return np.minimum(joint_exceedance(q, a, theta_x, theta_y) / (1 - np.asarray(q)), 1.0)


def chi(u: ArrayLike, a: ArrayLike, theta_x: ArrayLike, theta_y: ArrayLike) -> Floats:
    """χ(u) = 2 − log P(both ≤ u) / log u, which tends to a(2 − θx)."""
    u = np.asarray(u, dtype=float)
    return 2 - np.log1p(joint_exceedance(u, a, theta_x, theta_y) - 2 * (1 - u)) / np.log(u)
