"""The compiled loop of exact simulation by extremal functions (Dombry, Engelke and Oesting 2016).

Site by site, storms are drawn in falling order of their size there, and kept unless they would
have changed an earlier site. Most fail at a near neighbour, so a storm's Gaussian field is first
drawn one neighbour at a time. Only a survivor is completed, by kriging an unconditional field onto
the values drawn so far, which leaves its law exact.
"""

import math

import numpy as np
from numba import njit

from maxmix_core.support.arrays import Floats, Ints

_BATCH = 64  # judged: fields drawn in one matrix product, for speed


@njit(nogil=True, cache=True, error_model="numpy", fastmath={"contract"})
def draw_maxima(
    random: np.random.Generator,
    maxima: Floats,
    points: Floats,
    covariance: Floats,
    factor: Floats,
    near: Ints,
    near_factors: Floats,
    dof: float,
    radius: float,
    first_rates: Floats,
) -> None:
    """Fill `maxima` with log Z when `dof` is 0 (Hüsler–Reiss), and otherwise with Z^(1/dof).

    `factor` is the upper Cholesky factor of `covariance`. Row k of `near` is k and then its nearest
    earlier sites, whose covariance has the lower factor `near_factors[k]`. A `radius` of 0 means
    that storms are not cut to a disk. Unless `first_rates` is empty, each replicate is drawn given
    that 1/Z at the first site has that value.
    """
    sites, most_near = near.shape
    student = dof > 0
    noise, fields = np.empty((_BATCH, sites)), np.empty((_BATCH, sites))
    used = _BATCH
    shocks, weights, variance = np.empty(most_near), np.empty(most_near), np.empty(sites)
    for site in range(sites):
        variance[site] = covariance[site, site]

    for replicate in range(len(maxima)):
        highest = maxima[replicate]
        for site in range(sites):
            highest[site] = 0.0 if student else -np.inf
        for site in range(sites):
            count, local = min(site + 1, most_near), near_factors[site]
            arrival = 0.0
            while True:
                if site == 0 and len(first_rates):
                    arrival = first_rates[replicate]
                else:
                    arrival += random.standard_exponential()
                size = arrival ** (-1 / dof) if student else -math.log(arrival)
                if not size > highest[site]:
                    break
                east, north = points[site, 0], points[site, 1]
                if radius > 0:
                    reach, angle = radius * math.sqrt(random.random()), math.tau * random.random()
                    east, north = east + reach * math.cos(angle), north + reach * math.sin(angle)
                if student:
                    shocks[0] = math.sqrt(2 * random.standard_gamma((dof + 1) / 2))
                else:
                    shocks[0] = random.standard_normal()
                own = local[0, 0] * shocks[0]
                base = size / own if student else size - own - variance[site] / 2

                kept = True
                for rank in range(1, count):
                    other = near[site, rank]
                    shocks[rank] = random.standard_normal()
                    if _outside(points, other, east, north, radius):
                        continue
                    value = 0.0
                    for earlier in range(rank + 1):
                        value += local[rank, earlier] * shocks[earlier]
                    if student:
                        value *= base
                    else:
                        value += base + covariance[site, other] - variance[other] / 2
                    if value >= highest[other]:
                        kept = False
                        break
                if not kept:
                    continue

                if used == _BATCH:
                    for row in range(_BATCH):
                        for other in range(sites):
                            noise[row, other] = random.standard_normal()
                    np.dot(noise, factor, fields)
                    used = 0
                storm = fields[used]
                used += 1
                _condition(storm, covariance, near[site], local, shocks, weights, count)
                for other in range(sites):
                    if _outside(points, other, east, north, radius):
                        storm[other] = 0.0
                    elif student:
                        storm[other] *= base
                    else:
                        storm[other] += base + covariance[site, other] - variance[other] / 2
                for other in range(site):
                    kept &= storm[other] < highest[other]
                if kept:
                    highest[site] = size
                    for other in range(site + 1, sites):
                        highest[other] = max(highest[other], storm[other])
                    break


@njit(nogil=True, cache=True, inline="always")
def _outside(points: Floats, site: int, east: float, north: float, radius: float) -> bool:
    return radius > 0 and (points[site, 0] - east) ** 2 + (points[site, 1] - north) ** 2 > radius**2


@njit(nogil=True, cache=True, inline="always")
def _condition(
    field: Floats,
    covariance: Floats,
    near: Ints,
    local: Floats,
    shocks: Floats,
    weights: Floats,
    count: int,
) -> None:
    """Change an unconditional field so that it equals local @ shocks at the near sites."""
    for rank in range(count):
        rest = field[near[rank]]
        for earlier in range(rank):
            rest -= local[rank, earlier] * weights[earlier]
        weights[rank] = rest / local[rank, rank]
    for rank in range(count - 1, -1, -1):
        rest = shocks[rank] - weights[rank]
        for later in range(rank + 1, count):
            rest -= local[later, rank] * weights[later]
        weight = weights[rank] = rest / local[rank, rank]
        neighbour = near[rank]
        for site in range(len(field)):
            field[site] += weight * covariance[neighbour, site]
