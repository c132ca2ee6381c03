"""Distances and bearings between stations."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from pyproj import Geod

from maxmix_core.support.arrays import Bools, Floats, Ints
from maxmix_core.support.threads import slices, thread_map

SECTOR_NAMES = ("N–S", "NE–SW", "E–W", "SE–NW")

_GEODESICS_A_THREAD = 20_000
_ELLIPSOID = Geod(ellps="WGS84")


@dataclass(frozen=True, eq=False)
class Pairs:
    """Pairs of stations. `first` < `second` are column numbers of the network's series."""

    first: Ints
    second: Ints
    distance: Floats
    bearing: Floats

    def __len__(self) -> int:
        return len(self.distance)

    def __getitem__(self, keep: Bools | Ints | slice) -> "Pairs":
        return Pairs(self.first[keep], self.second[keep], self.distance[keep], self.bearing[keep])

    def among(self, kept: Bools) -> "Pairs":
        """The pairs of the kept stations, which are numbered anew."""
        pairs, number = self[kept[self.first] & kept[self.second]], np.cumsum(kept) - 1
        return Pairs(number[pairs.first], number[pairs.second], pairs.distance, pairs.bearing)

    @property
    def sector(self) -> Ints:
        """Position in SECTOR_NAMES; each sector is 45° wide and closed on its right."""
        return np.ceil((self.bearing - 22.5) / 45).astype(np.int64) % 4


def separation(start: Floats, end: Floats, geographic: bool) -> tuple[Floats, Floats]:
    """Distance and bearing between points whose last axis is (lon, lat) or (x, y).

    Geographic distances are geodesic, in km. Bearings run clockwise from north, modulo 180°, and
    are taken midway so that they do not depend on which point comes first.
    """
    start, end = np.broadcast_arrays(np.asarray(start, float), np.asarray(end, float))
    if not geographic:
        east, north = end[..., 0] - start[..., 0], end[..., 1] - start[..., 1]
        return np.hypot(east, north), np.degrees(np.arctan2(east, north)) % 180
    shape, ends = start.shape[:-1], np.concatenate([start, end], axis=-1).reshape(-1, 4)
    if len(ends) > _GEODESICS_A_THREAD:
        parts = slices(len(ends), _GEODESICS_A_THREAD)
        metres, midway = np.hstack(thread_map(lambda part: _geodesics(ends[part]), parts))
    else:
        metres, midway = _geodesics(ends)
    return metres.reshape(shape) / 1000, midway.reshape(shape) % 180


def _geodesics(ends: Floats) -> Floats:
    """The length and the azimuth midway, for rows of two places' longitude and latitude."""
    # Spare rows, because pyproj takes a one-element array for a scalar.
    lon, lat, end_lon, end_lat = np.vstack([ends, np.zeros((2, 4))]).T
    azimuth, _, metres = _ELLIPSOID.inv(lon, lat, end_lon, end_lat)
    _, _, midway = _ELLIPSOID.fwd(lon, lat, azimuth, metres / 2)
    return np.array([metres, midway])[:, : len(ends)]


def all_pairs(coordinates: Floats, geographic: bool) -> Pairs:
    """Every pair of rows, ordered (0, 1), (0, 2), …"""
    first, second = (side.astype(np.int64) for side in np.triu_indices(len(coordinates), 1))
    return Pairs(first, second, *separation(coordinates[first], coordinates[second], geographic))


def root_spaced(shortest: float, longest: float, count: int = 60) -> Floats:
    """Distances to draw a curve at: dense at short range, where dependence changes fastest."""
    return (np.linspace(np.sqrt(shortest), np.sqrt(longest), count) ** 2).clip(shortest, longest)


def nearest_pair_of_each(pairs: Pairs, stations: int) -> Ints:
    """For each station, the first place in `pairs` of it and a nearest neighbour."""
    distance = np.where(np.isnan(pairs.distance), np.inf, pairs.distance)
    least, place = np.full(stations, np.inf), np.full(stations, len(pairs))
    for ends in (pairs.first, pairs.second):
        np.minimum.at(least, ends, distance)
    for ends in (pairs.first, pairs.second):
        nearest = np.flatnonzero(distance == least[ends])
        np.minimum.at(place, ends[nearest], nearest)
    return place[place < len(pairs)]


def nearest_pairs(pairs: Pairs, neighbours: int) -> Ints:
    """The places in `pairs` of each station with its nearest `neighbours`, each pair once."""
    order = np.argsort(pairs.distance, kind="stable")
    ends = np.column_stack([pairs.first[order], pairs.second[order]]).ravel()
    by_station = np.argsort(ends, kind="stable")
    rank = np.arange(len(ends)) - np.searchsorted(ends[by_station], ends[by_station])
    return np.unique(order[by_station[rank < neighbours] // 2])


def pairs_between(
    coordinates: Floats, geographic: bool, first: ArrayLike, second: ArrayLike
) -> Pairs:
    """Chosen pairs of rows, in any order; one side may be a single row."""
    one, two = np.broadcast_arrays(np.atleast_1d(first), np.atleast_1d(second))
    return Pairs(one, two, *separation(coordinates[one], coordinates[two], geographic))
