"""Return periods, quantile levels and annual exceedance probabilities, each from the other.

A return period is always the mean time between separate storms that exceed an amount. A year has
at least one with probability 1 − exp(−1/T), which is also the level of annual maxima.
"""

import numpy as np
from numpy.typing import ArrayLike

from maxmix_core.data.network import Network
from maxmix_core.support.arrays import Floats

_GRINGORTEN = 0.44


def period_unit(network: Network) -> str:
    return "year" if network.rows_per_year else "replicate"


def events_per_period(network: Network) -> float:
    """How many chances of an extreme event a year holds; 1 for undated rows.

    One storm may lift several rows, and counts once.
    """
    return (network.rows_per_year or 1.0) * network.storms_per_row


def level_of_period(network: Network, return_period: ArrayLike) -> Floats:
    share = 1 / (np.asarray(return_period, dtype=float) * events_per_period(network))
    return np.exp(-share) if network.is_maxima else 1 - share


def period_of_level(network: Network, q: ArrayLike) -> Floats:
    return period_of_chance(network, 1 - np.asarray(q, dtype=float))


def period_of_chance(network: Network, chance: ArrayLike) -> Floats:
    """The return period of an event that has this chance in one row."""
    chance = np.asarray(chance, dtype=float)
    with np.errstate(divide="ignore", over="ignore"):
        rate = -np.log1p(-chance) if network.is_maxima else chance
        return 1 / (rate * events_per_period(network))


def annual_chance(network: Network, return_period: ArrayLike) -> Floats:
    """The annual exceedance probability; NaN for undated rows, which have no years."""
    with np.errstate(divide="ignore"):
        chance = -np.expm1(-1 / np.asarray(return_period, dtype=float))
    return chance if network.rows_per_year else chance * np.nan


def plotted_periods(network: Network, count: int, years: float) -> Floats:
    """Where the largest `count` storms of so many years are drawn, by Gringorten's rule."""
    share = (np.arange(1, count + 1) - _GRINGORTEN) / (years + 1 - 2 * _GRINGORTEN)
    return period_of_chance(network, share) if network.is_maxima else 1 / share
