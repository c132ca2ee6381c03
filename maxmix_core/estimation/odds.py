"""The scale on which pairs are compared: log odds, kept finite for gauges that always agree.

In plain log odds 99% lies as far from 99.9% as 50% does from 91%. Twin cells of a grid would then
swamp all other pairs, and their sampling error would seem to explain any difference.
"""

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import expit, logit

from maxmix_core.support.arrays import Floats

_CEILING = 0.97  # judged: a chance of 1 is taken as this, and the others in proportion
_NEARLY_ALWAYS = 0.995  # no record shows that two places always agree


def to_odds(chance: ArrayLike) -> Floats:
    return logit(_CEILING * np.clip(np.asarray(chance, float), 1e-300, 1))


def from_odds(odds: ArrayLike) -> Floats:
    return np.minimum(expit(odds) / _CEILING, 1.0)


def odds_slope(chance: Floats) -> Floats:
    """How fast `to_odds` rises."""
    return 1 / (chance * (1 - _CEILING * chance))


def shifted(chance: ArrayLike, shift: ArrayLike, q: ArrayLike) -> Floats:
    """Moved on this scale, but not to certainty, nor below independence at level `q`."""
    chance, factor = np.asarray(chance), np.exp(shift)
    # Written in odds, so that a shift of 0 changes nothing.
    moved = chance * factor / (1 + _CEILING * chance * (factor - 1))
    return np.clip(moved, np.minimum(chance, 1 - np.asarray(q)), np.maximum(chance, _NEARLY_ALWAYS))
