"""The place that a what-if asks about, and what the records say of it. None of this rests on a."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from maxmix_core.data.errors import InputError
from maxmix_core.data.geometry import pairs_between, separation
from maxmix_core.data.network import Network
from maxmix_core.data.return_periods import period_of_level
from maxmix_core.estimation.local.fit import Departures, links_between, local_fit
from maxmix_core.estimation.local.places import Links, Terrain
from maxmix_core.estimation.pooled.result import PooledFit
from maxmix_core.prediction.observed import observe
from maxmix_core.support.arrays import Floats, Ints
from maxmix_core.support.wording import rounded

_LOWEST, _HIGHEST = -500, 9000  # metres: all dry land lies between
_REMOTE = 3  # judged, in typical distances between a gauge and its nearest neighbour


@dataclass(frozen=True, eq=False)
class SecondPlace:
    """The `other` gauge, or the place `at` some coordinates, or else any place at this `distance`.

    If `local`, chances are those of these very places, and otherwise those of a typical pair.
    """

    fit: PooledFit
    gauge: str
    other: str | None
    at: tuple[float, ...] | None
    distance: float
    local: bool

    @property
    def named(self) -> bool:
        return bool(self.other or self.at)

    @cached_property
    def effective_distance(self) -> float:
        return float(self._link.distance[0]) if self.named else self.distance

    @property
    def height(self) -> float | None:
        """In metres, given or interpolated. None where the gauges have no heights to compare."""
        return float(self._link.second.height[0]) if len(self._terrain.heights) else None

    @cached_property
    def departure(self) -> Departures:
        if not (self.local and self.named):
            return Departures.none(self.fit.pair_spread.at(self.effective_distance))
        return local_fit(self.fit).departures(self._link)[0]

    @cached_property
    def to_gauges(self) -> tuple[Floats, Departures]:
        """Each gauge's effective distance from the first, and its departure from a typical pair."""
        return self._along(self._to_gauges(np.arange(len(self.fit.network.ids))))

    def to_places(self, coordinates: Floats) -> tuple[Floats, Departures]:
        """The same for places with no gauge, whose heights are interpolated."""
        return self._along(self._to_places(coordinates))

    @cached_property
    def observed(self) -> pd.DataFrame:
        columns = ["return_period", "q", "probability", "low", "high", "exceedances", "joint"]
        if self.other is None:
            return pd.DataFrame(columns=columns)
        network, gauge = self.fit.network, self.gauge
        commonest = 1 - max(self.fit.lowest_level, 0.5)
        levels = 1 - np.geomspace(
            commonest, min(3 / network.series[gauge].count(), commonest / 2), 9
        )
        given, target = (np.array([column]) for column in network.positions([gauge, self.other]))
        seen = observe(network, given, target, levels)
        by_level = seen.probability, seen.low, seen.high, seen.exceedances, seen.joint
        parts = period_of_level(network, levels), levels, *(part[0] for part in by_level)
        return pd.DataFrame(dict(zip(columns, parts, strict=True))).dropna()

    @cached_property
    def notes(self) -> tuple[str, ...]:
        if self.at:
            return self._remote_place()
        if self.other or self.fit.geometry.plain:
            return self._unusual_pair()
        return (
            "The distance is taken as an effective one: an average over directions, at equal "
            "height. Name a second gauge to allow for its direction and height.",
        )

    def _remote_place(self) -> tuple[str, ...]:
        network = self.fit.network
        nearest = distances_from(network, np.array(self.at)[:2]).min()
        if nearest <= _REMOTE * network.spacing:
            return ()
        order = " Longitude comes first, then latitude." if network.geographic else ""
        return (
            f"The place is {rounded(nearest)} {network.distance_unit} from the nearest gauge, so "
            f"the records say little about its own terrain.{order}",
        )

    def _unusual_pair(self) -> tuple[str, ...]:
        """A warning if the two gauges' own record is mostly at odds with a typical pair's."""
        seen = self.observed
        if seen.empty:
            return ()
        typical = self.fit.conditional_probability(self.effective_distance, seen.q)
        for word, beyond in (("more", seen.low > typical), ("less", seen.high < typical)):
            if beyond.mean() >= 0.5:
                gap = 100 * abs((seen.probability - typical)[beyond].mean())
                allowance = (
                    "allows for that; check both on the Quality page"
                    if self.local
                    else "does not allow for that"
                )
                return (
                    f"These two gauges have shared extremes {word} often than a typical pair this "
                    f"far apart, by about {gap:.0f} percentage points. The chance given here "
                    f"{allowance}.",
                )
        return ()

    @cached_property
    def _link(self) -> Links:
        if self.at:
            height = np.array(self.at[2:] or [np.nan])
            return self._to_places(np.array([self.at[:2]]), height)
        return self._to_gauges(np.array(self.fit.network.positions(self.other or ())))

    @cached_property
    def _terrain(self) -> Terrain:
        return Terrain.of(self.fit.network)

    def _to_gauges(self, columns: Ints) -> Links:
        network = self.fit.network
        gauges = self._terrain.gauges(network)
        pairs = pairs_between(
            network.coordinates, network.geographic, network.positions(self.gauge), columns
        )
        return Links.of(gauges, self.fit.geometry.stretch(network, pairs))

    def _to_places(self, coordinates: Floats, heights: Floats | None = None) -> Links:
        network = self.fit.network
        first = self._terrain.gauges(network)[np.array(network.positions(self.gauge))]
        second = self._terrain.places(coordinates, heights)
        return links_between(self.fit, first, second)

    def _along(self, links: Links) -> tuple[Floats, Departures]:
        if not self.local:
            return links.distance, Departures.none(np.full(len(links), np.nan))
        return links.distance, local_fit(self.fit).departures(links, with_doubt=False)


def checked_place(network: Network, at: Sequence[float]) -> tuple[float, ...]:
    """Two coordinates, and perhaps a height."""
    axes = "longitude and latitude" if network.geographic else "x and y"
    if len(at) not in (2, 3) or not np.isfinite(at).all():
        raise InputError(
            f"Give a place as its {axes}, and if you know it, its height in metres: two or three "
            f"numbers, not {', '.join(f'{each:g}' for each in at) or 'none'}."
        )
    if network.geographic and (abs(at[1]) > 90 or abs(at[0]) > 360):
        raise InputError(
            f"There is no place at longitude {at[0]:g}, latitude {at[1]:g}. Give both in degrees, "
            "longitude first."
        )
    if len(at) == 3 and not _LOWEST <= at[2] <= _HIGHEST:
        raise InputError(f"No land lies at a height of {at[2]:g} m. Give it in metres.")
    return tuple(map(float, at))


def distances_from(network: Network, place: Floats) -> Floats:
    return separation(place, network.coordinates, network.geographic)[0]
