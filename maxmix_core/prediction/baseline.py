"""The prediction that uses no model."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from maxmix_core.data.network import Network
from maxmix_core.estimation.exceedances import count_exceedances
from maxmix_core.estimation.window import mean_near, window_widths, within_usual_windows
from maxmix_core.support.arrays import Bools, Floats


@dataclass(frozen=True, eq=False)
class Baseline:
    """The mean observed at the pairs about that far apart. It stops where the record does."""

    network: Network

    def conditional_probability(self, distance: ArrayLike, q: ArrayLike) -> Floats:
        distance, q = np.broadcast_arrays(np.asarray(distance, float), np.asarray(q, float))
        near = within_usual_windows(self.network, distance.ravel())
        predicted, widened = self._means(distance, q, near)
        if widened and not near.all():
            predicted, _ = self._means(distance, q, np.ones_like(near))
        return predicted

    def _means(self, distance: Floats, q: Floats, counted: Bools) -> tuple[Floats, bool]:
        """From the `counted` pairs alone, and whether a window had to be widened to hold one."""
        network, levels = self.network, np.unique(q)
        predicted, widened = np.full(distance.shape, np.nan), False
        if not counted.any():
            return predicted, True
        observed = count_exceedances(network, levels, network.pairs[counted]).conditional
        for level, known in zip(levels, observed.T, strict=True):
            values, at = np.full(len(counted), np.nan), distance[q == level]
            values[counted] = known
            if np.isnan(known).all():
                widened = True
                continue
            usual, widths = window_widths(network, values, at)
            widened |= bool((widths > usual).any())
            predicted[q == level] = mean_near(network, values, at)
        return predicted, widened
