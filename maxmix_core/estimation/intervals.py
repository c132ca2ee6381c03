"""The 95% interval for a share, by Wilson (1927). Unlike resampling, it keeps its width at 0."""

import numpy as np

from maxmix_core.support.arrays import Floats

Z = 1.96  # standard errors either side, in a 95% interval


def wilson(share: Floats, trials: Floats) -> tuple[Floats, Floats]:
    centre = (share + Z**2 / (2 * trials)) / (1 + Z**2 / trials)
    reach = Z * np.sqrt(share * (1 - share) * trials + Z**2 / 4) / (trials + Z**2)
    return (centre - reach).clip(0, 1), (centre + reach).clip(0, 1)
