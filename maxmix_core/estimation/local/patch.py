"""The pairs behind a prediction, solved once."""

from dataclasses import dataclass

import numpy as np

from maxmix_core.estimation.intervals import Z
from maxmix_core.estimation.local.places import Links
from maxmix_core.estimation.local.sizes import Evidence, inverted
from maxmix_core.support.arrays import Floats, Ints

_FACTORS = np.geomspace(1, 9, 40)  # never under 1: sampling noise can hide a true difference
_DOUBTING_GAUGES = 20  # judged: so many gauges move the factor half way from 1


@dataclass(frozen=True, eq=False)
class Patch:
    """`inverse` is that of the departures' covariance, and `pull` is it times the departures."""

    links: Links
    noise: Floats
    inverse: Floats
    pull: Floats

    @classmethod
    def of(cls, evidence: Evidence, covariance: Floats) -> "Patch":
        noise = (evidence.block_errors**2).sum(axis=1)
        inverse = inverted(covariance + np.diag(noise))[0]
        return cls(evidence.links, noise, inverse, inverse @ evidence.departure)

    def left_out(self, gauges: Ints) -> Floats:
        """For each gauge, its pair with its nearest neighbour, as if it had no record.

        The columns are the miss, the variance that was predicted for it, and the sampling variance.
        """
        first, second, found = self.links.first.gauge, self.links.second.gauge, []
        for gauge in gauges:
            if len(rows := np.flatnonzero((first == gauge) | (second == gauge))):
                nearest = self.links.distance[rows].argmin()
                spread = np.linalg.inv(self.inverse[np.ix_(rows, rows)])[nearest]
                noise = self.noise[rows[nearest]]
                found.append((spread @ self.pull[rows], max(spread[nearest] - noise, 0), noise))
        return np.reshape(found, (-1, 3))


def variance_factor(left_out: Floats) -> float:
    """What makes the 95% band hold 95% of the gauges that were left out."""
    if not len(left_out):
        return 1.0
    miss, variance, noise = left_out.T
    reach = np.quantile(np.abs(miss) / np.sqrt(_FACTORS[:, None] * variance + noise), 0.95, axis=1)
    enough = _FACTORS[min((reach > Z).sum(), len(_FACTORS) - 1)]
    return float(enough ** (len(miss) / (len(miss) + _DOUBTING_GAUGES)))
