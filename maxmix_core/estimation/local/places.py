"""Places, with or without a gauge, and pairs of them."""

from dataclasses import dataclass

import numpy as np
import scipy

from maxmix_core.data.geometry import Pairs
from maxmix_core.data.network import Network
from maxmix_core.support.arrays import Bools, Floats, Ints

NO_GAUGE = -1

_EARTH_RADIUS = 6371.0  # km
_HEIGHT_NEIGHBOURS = 4  # judged: the gauges around a place


@dataclass(frozen=True, eq=False)
class Places:
    """All that the local method may know of a place without reading a series there.

    Attributes
    ----------
    points
        In a space where straight lines give the distances between near places.
    height, height_error
        In metres. The error is 0 where the height was given and not interpolated.
    gauge
        The column of the fitted gauge at each place, or NO_GAUGE.
    """

    coordinates: Floats
    points: Floats
    height: Floats
    height_error: Floats
    gauge: Ints

    def __len__(self) -> int:
        return len(self.gauge)

    def __getitem__(self, keep: Bools | Ints | slice) -> "Places":
        return Places(*(column[keep] for column in vars(self).values()))


@dataclass(frozen=True, eq=False)
class Links:
    """Pairs of places. `distance` is the effective one, which the pooled curve takes."""

    first: Places
    second: Places
    distance: Floats
    bearing: Floats

    @classmethod
    def of(cls, gauges: Places, pairs: Pairs) -> "Links":
        return cls(gauges[pairs.first], gauges[pairs.second], pairs.distance, pairs.bearing)

    def __len__(self) -> int:
        return len(self.distance)

    def __getitem__(self, keep: Bools | Ints | slice) -> "Links":
        return Links(*(column[keep] for column in vars(self).values()))

    @property
    def gauged(self) -> Bools:
        """Whether both ends have a gauge, and so the pair may have a record of its own."""
        first, second = self.first.gauge, self.second.gauge
        return (first != NO_GAUGE) & (second != NO_GAUGE) & (first != second)

    @property
    def rise(self) -> Floats:
        """The difference in height, as a root mean square where a height is in doubt."""
        first, second = self.first, self.second
        doubt = np.hypot(first.height_error, second.height_error)
        return np.hypot(first.height - second.height, doubt)


@dataclass(frozen=True, eq=False)
class Terrain:
    """The heights of a network's gauges, from which any other place's is guessed.

    `error` is how far such a guess misses at the gauges themselves.
    """

    geographic: bool
    points: Floats
    heights: Floats
    error: float

    @classmethod
    def of(cls, network: Network) -> "Terrain":
        heights = heights_of(network)
        known = np.isfinite(heights)
        points, heights = _points(network.coordinates, network.geographic)[known], heights[known]
        if len(heights) < 2:
            return cls(network.geographic, points[:0], heights[:0], 0.0)
        misses = _interpolated(points, heights, points, skipped=1) - heights
        return cls(network.geographic, points, heights, float(np.sqrt(np.mean(misses**2))))

    def places(
        self, coordinates: Floats, heights: Floats | None = None, gauge: Ints | None = None
    ) -> Places:
        """A height that is NaN, or not given, is interpolated between the nearest gauges."""
        points, count = _points(coordinates, self.geographic), len(coordinates)
        height = np.full(count, np.nan) if heights is None else np.array(heights, float)
        unknown = ~np.isfinite(height)
        if not len(self.heights):
            height[:] = 0
        elif unknown.any():
            height[unknown] = _interpolated(self.points, self.heights, points[unknown])
        gauge = np.full(count, NO_GAUGE) if gauge is None else gauge
        return Places(coordinates, points, height, unknown * self.error, gauge)

    def gauges(self, network: Network) -> Places:
        """Those of the network that was fitted."""
        return self.places(network.coordinates, heights_of(network), np.arange(len(network.ids)))


def heights_of(network: Network) -> Floats:
    """In metres; NaN where unknown."""
    if "elevation" not in network.stations:
        return np.full(len(network.ids), np.nan)
    return network.stations.elevation.to_numpy(float)


def _points(coordinates: Floats, geographic: bool) -> Floats:
    if not geographic:
        return coordinates
    lon, lat = np.radians(coordinates.T)
    across = np.cos(lat)
    return _EARTH_RADIUS * np.column_stack(
        [across * np.cos(lon), across * np.sin(lon), np.sin(lat)]
    )


def _interpolated(points: Floats, heights: Floats, at: Floats, skipped: int = 0) -> Floats:
    """Weights fall with the square of distance, and reach 0 before a gauge drops out."""
    ranks = np.arange(skipped, min(skipped + _HEIGHT_NEIGHBOURS + 1, len(points))) + 1
    distance, nearest = scipy.spatial.KDTree(points).query(at, ranks)
    inverse = 1 / np.maximum(distance, 1e-9)
    weights = (inverse - 0.99 * inverse[:, -1:]) ** 2
    return (weights * heights[nearest]).sum(axis=1) / weights.sum(axis=1)
