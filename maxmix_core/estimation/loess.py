"""Local linear smoothing against distance."""

import numpy as np

from maxmix_core.data.arrays import Floats

_SPAN = 0.5
_FEWEST_NEIGHBOURS = 12


def loess_weights(distance: Floats, at: Floats) -> Floats:
    """The matrix that turns values at `distance` into their loess curve at `at`.

    It smooths in √distance, because dependence falls fastest at short range.
    """
    offset = np.sqrt(distance) - np.sqrt(at)[:, None]
    neighbours = min(max(round(_SPAN * len(distance)), _FEWEST_NEIGHBOURS), len(distance))
    reach = np.partition(np.abs(offset), neighbours - 1, axis=1)[:, [neighbours - 1]]
    weight = (1 - np.minimum(np.abs(offset) / (1.001 * reach + 1e-300), 1) ** 3) ** 3
    weight /= weight.sum(axis=1, keepdims=True)
    centre = (weight * offset).sum(axis=1, keepdims=True)
    spread = (weight * (offset - centre) ** 2).sum(axis=1, keepdims=True)
    # Neighbours all at one distance, as on a grid, give a level line.
    return weight * (1 - centre * (offset - centre) / (spread + 1e-9 * reach**2 + 1e-300))
