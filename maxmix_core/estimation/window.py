"""Averages over the pairs at about a given distance, as the paper takes them."""

import numpy as np

from maxmix_core.data.network import Network
from maxmix_core.support.arrays import Bools, Floats

_WINDOW_KM = 10.0  # the paper's
_PLANAR_SHARE = 1 / 50  # of the longest distance, since a planar unit could be anything


def window_widths(network: Network, values: Floats, at: Floats) -> tuple[float, Floats]:
    """The usual half-width, and the one used at each distance: doubled until it holds a pair."""
    distance = np.sort(network.pairs.distance[~np.isnan(values)])
    usual = _WINDOW_KM if network.geographic else float(distance[-1] * _PLANAR_SHARE)
    after = np.searchsorted(distance, at).clip(max=len(distance) - 1)
    gap = np.minimum(abs(distance[after] - at), abs(distance[(after - 1).clip(min=0)] - at))
    return usual, usual * 2 ** np.ceil(np.log2(np.maximum(gap * (1 + 1e-9) / usual, 1)))


def within_usual_windows(network: Network, at: Floats) -> Bools:
    """The pairs that `mean_near` reads unless it widens a window. A plane's windows vary: all."""
    distance = network.pairs.distance
    if not network.geographic:
        return np.ones(len(distance), dtype=bool)
    reach, at = _WINDOW_KM * (1 + 1e-6), np.sort(at)
    return np.searchsorted(at, distance - reach) < np.searchsorted(at, distance + reach, "right")


def mean_near(network: Network, values: Floats, at: Floats) -> Floats:
    """The mean of `values`, one for each of `network.pairs`, in a window around each distance."""
    known = ~np.isnan(values)
    if not known.any():
        return np.full(len(at), np.nan)
    _, width = window_widths(network, values, at)
    order = np.argsort(network.pairs.distance[known])
    distance = network.pairs.distance[known][order]
    running = np.append(0, np.cumsum(values[known][order]))
    start = np.searchsorted(distance, at - width)
    stop = np.searchsorted(distance, at + width, side="right")
    return (running[stop] - running[start]) / (stop - start)
