"""The F^λ-madogram of a max-mixture, from Abu-Awwad, Maume-Deschamps and Ribereau."""

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import gamma, poch

from maxmix_core.models.mixture import MaxMixture
from maxmix_core.support.arrays import Floats

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(64)  # within 1e-5 of the closed form


def madogram(power: ArrayLike, a: ArrayLike, theta_x: ArrayLike, theta_y: ArrayLike) -> Floats:
    """Half the mean of |F^λ(first) − F^λ(second)|, where λ is `power`. Arguments broadcast."""
    power, a = np.asarray(power, dtype=float), np.asarray(a, dtype=float)
    theta_x, theta_y = np.where(a > 0, theta_x, 2.0), np.where(a < 1, theta_y, 2.0)
    shifted = a * theta_x + power
    rest = np.where(a < 1, 1 - a, 1.0)
    # The beta function as a rising factorial, which keeps its digits as a nears 1.
    beta = np.where(a < 1, gamma(theta_y + 1) / poch(shifted / rest, theta_y + 1) / rest, 0.0)
    return power * (1 / (1 + power) - 2 / (shifted + 1 - a) + 1 / shifted - beta)


def model_madogram(model: MaxMixture, power: float, distance: Floats) -> Floats:
    """The madogram of any model, a Gaussian Y included: ∫ (u − D(u)) d(u^λ), by quadrature."""
    level = ((_NODES + 1) / 2) ** (1 / power)
    apart = 1 - level - model.joint_exceedance(np.asarray(distance)[..., None], level)
    return apart @ _WEIGHTS / 2
