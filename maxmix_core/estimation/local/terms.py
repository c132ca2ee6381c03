"""The ways in which two pairs of places can be alike, and so depart from the curve together.

Each term is a covariance between pairs, of size about 1. To add one, name it in `TERMS` and return
it from `Scales.likeness`; it must not change when a pair's ends are swapped.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import reduce

import numpy as np
import scipy

from maxmix_core.estimation.local.places import NO_GAUGE, Links, Places
from maxmix_core.support.arrays import Floats, Ints

TERMS = (
    "distance",  # the trend in distance misses
    "direction",  # pairs along one bearing agree more
    "slope",  # steep pairs agree less
    "gauge",  # a gauge agrees with all its neighbours, or with none
    "gauge and height",  # or with those at some heights only
    "height",  # upland pairs differ from lowland ones
    "region",  # storms are wider in some parts of the map
    "surroundings",  # both ends lie near, and as high as, those of another pair
    "close surroundings",  # the same, over a shorter range
    "pair",  # what is left is the pair's own
)

_RANGES = (3.0, 1.5, 0.5)  # judged: of those three terms, in a typical pair of neighbours' lengths
_BEND = 0.7  # judged, in log distance
_LEAST_RELIEF = 50.0  # judged, in metres: on a plain, height tells nothing

Alike = tuple[Floats, ...]


@dataclass(frozen=True)
class Scales:
    """What counts as near, as far, and as steep, among one network's neighbours."""

    length: float
    relief: float
    rise: float
    mean_slope: float
    slope_spread: float

    @classmethod
    def of(cls, links: Links) -> "Scales":
        length = float(np.median(links.distance))
        heights = np.r_[links.first.height, links.second.height]
        rise = max(float(np.median(links.rise)), _LEAST_RELIEF / 2)
        slope = _slope(links, length, rise)
        relief = max(float(heights.std()), _LEAST_RELIEF)
        return cls(length, relief, rise, float(slope.mean()), max(float(slope.std()), 0.1))

    def log_distance(self, distance: Floats) -> Floats:
        """It stays finite at 0, where two real gauges still differ."""
        return np.log(distance / self.length + 0.1)

    def likeness(self, one: Links, two: Links, matched: bool = False) -> Iterator[Floats]:
        """Each of `TERMS`, for `one` × `two`; or if `matched`, for each pair with its partner."""

        def side(values: Floats) -> Floats:
            return values if matched else values[:, None]

        apart = side(self.log_distance(one.distance)) - self.log_distance(two.distance)
        yield np.exp(-0.5 * (apart / _BEND) ** 2)
        turn, other_turn = np.radians(2 * one.bearing), np.radians(2 * two.bearing)
        yield side(np.cos(turn)) * np.cos(other_turn) + side(np.sin(turn)) * np.sin(other_turn)
        yield side(self._steepness(one)) * self._steepness(two)

        ways = [(one.first, two.first), (one.second, two.second)]
        ways += [(one.first, two.second), (one.second, two.first)]
        same, level, region, around, close = zip(
            *(self._alike(*places, matched) for places in ways), strict=True
        )
        yield reduce(np.add, same) / 2
        yield _both(same, level) + _both(level, same)
        yield _both(level, level)
        yield reduce(np.add, region) / 4
        yield _both(around, around)
        yield _both(close, close)
        yield _both(same, same)

    def _steepness(self, links: Links) -> Floats:
        slope = _slope(links, self.length, self.rise)
        return ((slope - self.mean_slope) / self.slope_spread).clip(max=4)

    def _alike(self, one: Places, two: Places, matched: bool) -> Alike:
        """Whether places are the same, as high, in one region, and in like surroundings."""
        if matched:
            return self._compared(one, two, np.linalg.norm(one.points - two.points, axis=1), True)
        # Many pairs share an end, so each distinct place is compared once.
        (one, rows), (two, columns) = _distinct(one), _distinct(two)
        parts = self._compared(one, two, scipy.spatial.distance.cdist(one.points, two.points))
        return tuple(part[:, columns][rows] for part in parts)

    def _compared(self, one: Places, two: Places, apart: Floats, matched: bool = False) -> Alike:
        gauge, height, error = (
            part if matched else part[:, None] for part in (one.gauge, one.height, one.height_error)
        )
        same = (gauge == two.gauge) & ((gauge != NO_GAUGE) | (apart == 0))
        # The mean of a Gaussian likeness over the errors of heights that were interpolated.
        width = self.relief**2 + error**2 + two.height_error**2
        level = self.relief / np.sqrt(width) * np.exp(-0.5 * (height - two.height) ** 2 / width)
        level = np.where(same, 1.0, level)
        region, near, close = (_matern(apart / (far * self.length)) for far in _RANGES)
        return same.astype(float), level, region, near * level, close * level


def _both(one: Alike, two: Alike) -> Floats:
    """One end alike in the first way and the other in the second, whichever way round they lie."""
    return one[0] * two[1] + one[2] * two[3]


def _distinct(places: Places) -> tuple[Places, Ints]:
    if (places.gauge == NO_GAUGE).any():
        return places, np.arange(len(places))
    _, first, number = np.unique(places.gauge, return_index=True, return_inverse=True)
    return places[first], number


def _slope(links: Links, length: float, rise: float) -> Floats:
    """About how much the rise adds to the log of the squared distance."""
    return np.log1p((links.rise / rise * length / np.maximum(links.distance, length / 50)) ** 2 / 4)


def _matern(distance: Floats) -> Floats:
    """Of smoothness 3/2."""
    return (1 + np.sqrt(3) * distance) * np.exp(-np.sqrt(3) * distance)
