"""Compiled copulas of Y: an inverted max-stable pair, or a Gaussian one.

A site enters through `below` = P((1 − a)·Y ≤ z), `above` = 1 − below and `depth` = −log(above).
The likelihood needs a sum of C, ∂C/∂u, ∂C/∂v and the density with four `weights`. Each function
returns those four, that sum's slopes in the two depths, and its slopes in the pair law.
"""

import math

import numpy as np

from maxmix_core.estimation.likelihood.elementary import compiled, exp
from maxmix_core.estimation.likelihood.exponents import (
    Exponent,
    Slopes,
    normal_density,
    normal_sides,
)

Four = tuple[float, float, float, float]
Site = tuple[float, float, float]
Copula = tuple[Four, float, float, Slopes]

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(20)  # judged: ample for a smooth integrand


@compiled
def chain(slopes: Slopes, by: Slopes) -> float:
    return slopes[0] * by[0] + slopes[1] * by[1] + slopes[2] * by[2]


@compiled
def _fall(x: float) -> float:
    """1 − exp(−x), faster than with expm1."""
    direct = 1 - exp(-x)
    return x * (1 - x / 2 * (1 - x / 3 * (1 - x / 4))) if x < 1e-3 else direct


@compiled
def inverted(first: Site, second: Site, exponent: Exponent, weights: Four) -> Copula:
    (_, above_1, s), (below_2, above_2, t) = first, second
    p, not_p, q, not_q, m, m_by_log_s, by_dependence, by_overlap, by_dof = exponent
    k0, k1, k2, k3 = weights
    # Written with the complements, so that nothing cancels when one site is far above the other.
    fall_1, fall_2 = _fall(t * q - s * not_p), _fall(s * p - t * not_q)
    keep_1, keep_2 = 1 - fall_1, 1 - fall_2
    scale = keep_1 / above_2
    both = below_2 - above_1 * fall_1
    given_1, given_2 = fall_1 + keep_1 * not_p, fall_2 + keep_2 * not_q
    density = scale * (p * q + m)

    by_s = (
        above_1 * (k0 * given_1 + k2 * density)
        - k1 * keep_1 * (p * not_p + m * t / s)
        + k3 * (density * not_p + scale * ((q * m * t + m_by_log_s) / s - p * m))
    )
    by_t = (
        above_2 * (k0 * given_2 + k1 * density)
        - k2 * keep_2 * (q * not_q + m * s / t)
        + k3 * (density * not_q + scale * ((p * m * s - m - m_by_log_s) / t - q * m))
    )
    by_exponent = keep_1 * (k1 * p - k0 * above_1) + k2 * keep_2 * q - k3 * density
    slopes = (
        by_exponent * s - k1 * keep_1 + k3 * scale * q,
        by_exponent * t - k2 * keep_2 + k3 * scale * p,
        k3 * scale,
    )
    by_law = (chain(slopes, by_dependence), chain(slopes, by_overlap), chain(slopes, by_dof))
    return (both, given_1, given_2, density), by_s, by_t, by_law


@compiled
def fill_quadrature(rho: float, rule: np.ndarray) -> None:
    """Nodes for integrating the normal density over correlations cos(angle) from 0 to ρ.

    They are even in log(angle), because the integrand turns sharply as the correlation nears 1.
    """
    low, high = math.log(math.acos(rho)), math.log(math.pi / 2)
    for node in range(len(_NODES)):
        angle = math.exp(low + (high - low) * (_NODES[node] + 1) / 2)
        rule[node, 0] = 1 / (2 * math.sin(angle) ** 2)
        rule[node, 1] = 1 / (1 + math.cos(angle))
        rule[node, 2] = _WEIGHTS[node] * angle * (high - low) / (2 * math.tau)


@compiled
def gaussian(
    first: Site, second: Site, x: float, y: float, rho: float, rule: np.ndarray, weights: Four
) -> Copula:
    """`x` and `y` are the two sites' normal scores."""
    k0, k1, k2, k3 = weights
    both = first[0] * second[0]
    if k0 != 0:
        for node in range(len(_NODES)):
            both += rule[node, 2] * math.exp(
                -((x - y) ** 2) * rule[node, 0] - x * y * rule[node, 1]
            )
    spread = math.sqrt(1 - rho * rho)
    w, v = (y - rho * x) / spread, (x - rho * y) / spread
    at_x, at_y, at_w, at_v = (
        normal_density(x),
        normal_density(y),
        normal_density(w),
        normal_density(v),
    )
    given_1, given_2 = normal_sides(w, at_w)[0], normal_sides(v, at_v)[0]
    density = at_w / (spread * at_y)
    by_x = k0 * at_x * given_1 + (k2 * at_v + rho * (k3 * density * w - k1 * at_w)) / spread
    by_y = k0 * at_y * given_2 + (k1 * at_w + rho * (k3 * density * v - k2 * at_v)) / spread
    by_rho = k0 * at_x * at_w / spread
    by_rho += (k3 * density * (rho + w * v) - k1 * at_w * v - k2 * at_v * w) / spread**2
    values = (both, given_1, given_2, density)
    return values, by_x * first[1] / at_x, by_y * second[1] / at_y, (by_rho, 0.0, 0.0)
