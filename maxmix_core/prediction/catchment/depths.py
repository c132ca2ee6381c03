"""The gauges' own amounts, which turn simulated levels into depths."""

from dataclasses import dataclass
from typing import NoReturn

import numpy as np

from maxmix_core.data.errors import InputError
from maxmix_core.data.network import Network
from maxmix_core.prediction.catchment.area import Area
from maxmix_core.prediction.catchment.tail import BIN_LEVELS
from maxmix_core.prediction.depths.amounts import Amounts, fit_amounts
from maxmix_core.prediction.depths.curves import depth_curves
from maxmix_core.support.arrays import Floats
from maxmix_core.support.wording import listed

_COARSE = slice(None, None, 20)  # intervals are smooth, and slow to work out at every bin


@dataclass(frozen=True, eq=False)
class PointDepths:
    """`correlation` is that of the gauges' errors, which share the storms they were fitted to."""

    amounts: tuple[Amounts, ...]
    weights: Floats
    correlation: Floats

    def mean(self, q: Floats) -> Floats:
        """The weighted mean of the gauges' q-quantiles."""
        return self.weights @ [amounts.quantiles(q) for amounts in self.amounts]

    def interval(self, q: Floats) -> Floats:
        """Its 95% interval, with low and high on the first axis."""
        gaps = [np.array(each.interval(q)) - each.quantiles(q) for each in self.amounts]
        weighted = self.weights[:, None, None] * np.abs(gaps)
        reach = np.sqrt(np.einsum("iel,ij,jel->el", weighted, self.correlation, weighted))
        return self.mean(q) + [[-1], [1]] * reach

    def ends(self, q: Floats) -> Floats:
        """The mean with every gauge at the low end of its interval, and at the high end."""
        return np.tensordot(self.weights, [each.interval(q) for each in self.amounts], axes=1)

    def tables(self) -> Floats:
        """Weighted amounts at `BIN_LEVELS`: as fitted, and at each end of their intervals."""
        tables, bins = [], np.arange(len(BIN_LEVELS))
        for amounts in self.amounts:
            best = amounts.quantiles(BIN_LEVELS)
            gaps = np.array(amounts.interval(BIN_LEVELS[_COARSE])) - best[_COARSE]
            ends = (best + np.interp(bins, bins[_COARSE], gap) for gap in gaps)
            tables.append(np.maximum([best, *ends], 0))
        return np.swapaxes(tables, 0, 1) * self.weights[:, None]


def point_depths(network: Network, area: Area, tails: str) -> PointDepths:
    """Refused, with the cause, where the values cannot be averaged into an areal depth."""
    columns = network.positions(area.gauges)
    if network.is_maxima:
        _refuse("yearly maxima at different gauges need not come from one storm. Use daily data")
    if (network.values[:, columns] < 0).any():
        _refuse("some values are negative, so they are not depths")
    fit = depth_curves(network, tails).own
    if short := [network.ids[column] for column in columns if not fit.fitted[column]]:
        _refuse(f"there are too few large values to fit a tail at {listed(short)}")
    amounts = tuple(fit_amounts(network, gauge, tails) for gauge in area.gauges)
    correlation = fit.errors[columns] @ fit.errors[columns].T
    return PointDepths(amounts, area.weights, correlation.clip(0, 1))


def _refuse(cause: str) -> NoReturn:
    raise InputError(f"There is no areal depth and no event set: {cause}.")
