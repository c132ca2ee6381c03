"""Predict how a pair of places departs from the pooled curve, from the pairs of gauges around it.

This is kriging, or Gaussian process regression, with pairs in the place of points.
"""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
import scipy
from numpy.typing import ArrayLike

from maxmix_core.data.geometry import Pairs, pairs_between, separation
from maxmix_core.data.network import Network
from maxmix_core.estimation.geometry import Geometry
from maxmix_core.estimation.local.patch import Patch, variance_factor
from maxmix_core.estimation.local.places import NO_GAUGE, Links, Places, Terrain
from maxmix_core.estimation.local.sizes import Evidence, compact_groups, fit_sizes
from maxmix_core.estimation.local.terms import TERMS, Scales
from maxmix_core.estimation.local.tilt import Tilt, fit_tilt
from maxmix_core.estimation.local.trend import Trend, fit_trend
from maxmix_core.estimation.odds import shifted
from maxmix_core.estimation.pair_shares import mean_shares
from maxmix_core.estimation.pooled.result import PooledFit
from maxmix_core.support.arrays import Bools, Floats, Ints
from maxmix_core.support.blas import single_threaded_blas
from maxmix_core.support.threads import slices

_NEIGHBOURS = 8  # judged: with more, far pairs drown out the near ones
_FEWEST_PAIRS = 20  # judged: fewer cannot tell the terms apart, and only a pair's record counts
_MOST_PAIRS = 900  # behind one prediction: all those of about 190 gauges
_PATCH = 60  # gauges of a larger network whose predictions rest on the same pairs
_TARGETS_AT_ONCE = 500  # bounds the memory
_PLAIN_EVIDENCE = 9  # judged: beyond three standard errors, squared, a pair is its own case
CARRIED_ERROR = 0.5  # judged: a pair's record at rare levels is not quite that at common ones


@dataclass(frozen=True, eq=False)
class Departures:
    """In log odds: each pair's `shift` from the typical pair, and the standard error in it.

    The shift changes with the level by the pair's `share` of the network's `tilt`.
    """

    shift: Floats
    doubt: Floats
    share: Floats
    tilt: Tilt = field(default_factory=Tilt)

    @classmethod
    def none(cls, doubt: Floats) -> "Departures":
        return cls(np.zeros_like(doubt), doubt, np.zeros_like(doubt))

    def __getitem__(self, index: Any) -> "Departures":
        return Departures(self.shift[index], self.doubt[index], self.share[index], self.tilt)

    def moved(self, typical: ArrayLike, q: ArrayLike) -> Floats:
        """The chances of these pairs, from those of typical ones at level `q`. All broadcast."""
        return shifted(typical, self.shift + self.share * self.tilt.at(q), q)


@dataclass(frozen=True, eq=False, repr=False)
class LocalFit:
    """The pooled fit, with what its gauges show about particular places.

    Attributes
    ----------
    evidence
        Each gauge with its nearest neighbours. Empty where they are too few to learn from.
    """

    pooled: PooledFit
    terrain: Terrain
    gauges: Places
    trend: Trend
    evidence: Evidence
    term_sizes: Floats
    tilt: Tilt = field(default_factory=Tilt)
    _patches: dict[int, Patch] = field(default_factory=dict, init=False)

    def __repr__(self) -> str:
        return f"<local fit: a = {self.a:.2f}, from {len(self.evidence)} pairs of neighbours>"

    @property
    def a(self) -> float:
        return self.pooled.a

    @property
    def notes(self) -> tuple[str, ...]:
        return self.pooled.notes

    @property
    def geometry(self) -> Geometry:
        return self.pooled.geometry

    @property
    def sizes(self) -> dict[str, float]:
        """The standard deviation of each term, in log odds."""
        return dict(zip(TERMS, self.term_sizes.tolist(), strict=True))

    def conditional_probability(
        self, distance: ArrayLike, q: ArrayLike, a: float | None = None
    ) -> Floats:
        """For a typical pair, since a distance names no place."""
        return self.pooled.conditional_probability(distance, q, a)

    def departures(self, links: Links, with_doubt: bool = True) -> Departures:
        """From the pairs around each link, and from its own record if it has one.

        A map of places with no gauge is quicker without the doubt, which is then NaN.
        """
        shift, learnt, heard = self._from_neighbours(links, with_doubt or links.gauged.any())
        left = np.maximum(self._variance(links) - learnt, 0)
        if with_doubt and not links.gauged.all():
            left[~links.gauged] *= self._variance_factor
        if len(own := np.flatnonzero(links.gauged)):
            shares = mean_shares(self.pooled.network, _as_pairs(links[own]))
            gap = shares.score - self.trend.typical(links.distance[own]) - shift[own]
            recorded = ~np.isnan(gap)
            own, gap, noise = own[recorded], gap[recorded], shares.variance[recorded]
            # A pair among the evidence has had its say. That is undone, so that it is heard once.
            undone = np.where(heard[own], noise / np.maximum(noise - left[own], noise / 1e3), 1)
            room = np.maximum(left[own] * undone, (gap * undone) ** 2 - _PLAIN_EVIDENCE * noise)
            weight = room / (room + noise)
            shift[own] += gap - (1 - weight) * gap * undone
            learnt[own] += np.maximum(room - left[own] * undone, 0) + left[own] - weight * noise
            left[own] = weight * noise
        doubt = (
            np.sqrt(left + CARRIED_ERROR**2 * learnt.clip(0) * links.gauged)
            if with_doubt
            else np.nan * shift
        )
        return Departures(shift, doubt, self.trend.fading(links.distance), self.tilt)

    def of_pairs(self, pairs: Pairs) -> Departures:
        """For pairs of the fitted gauges, at their effective distances."""
        return self.departures(Links.of(self.gauges, pairs))

    @single_threaded_blas()
    def _from_neighbours(
        self, links: Links, with_variance: bool | np.bool_
    ) -> tuple[Floats, Floats, Bools]:
        """The shift, the variance that it explains, and whether the pair is among the evidence."""
        shift, learnt = self.trend.shift(links.distance), np.zeros(len(links))
        heard = np.zeros(len(links), bool)
        if not len(self.evidence):
            return shift, learnt, heard
        nearest = scipy.spatial.KDTree(self.gauges.points).query(links.first.points)[1]
        number = np.where(self.trend.fading(links.distance) > 0, self._patch_of[nearest], -1)
        for each in np.unique(number[number >= 0]):
            rows, patch = np.flatnonzero(number == each), self._patch(each)
            for part in (rows[some] for some in slices(len(rows), _TARGETS_AT_ONCE)):
                shared = self._covariance(links[part], patch.links)
                shift[part] += shared @ patch.pull
                if with_variance:
                    learnt[part] = ((shared @ patch.inverse) * shared).sum(axis=1)
            heard[rows] = np.isin(_keys(links[rows]), _keys(patch.links))
        return shift, learnt, heard

    def _variance(self, links: Links) -> Floats:
        terms = self.trend.scales.likeness(links, links, matched=True)
        shared = self.term_sizes[:-1] ** 2 @ np.array(list(terms)[:-1])
        return self.trend.fading(links.distance) ** 2 * shared + self._own_variance(links)

    def _own_variance(self, links: Links) -> Floats:
        """What neighbours cannot say of a far pair is its own."""
        near = self.trend.fading(links.distance) ** 2
        spread = self.pooled.pair_spread.at(links.distance)
        return near * self.term_sizes[-1] ** 2 + (1 - near) * spread**2

    def _covariance(self, one: Links, two: Links) -> Floats:
        terms = self.trend.scales.likeness(one, two)
        shared = sum(size**2 * next(terms) for size in self.term_sizes[:-1])
        fading = np.outer(self.trend.fading(one.distance), self.trend.fading(two.distance))
        return shared * fading + self._own_variance(one)[:, None] * next(terms)

    @cached_property
    @single_threaded_blas()
    def _variance_factor(self) -> float:
        """For a place with no gauge. On a large network, a few patches stand for all."""
        if not len(self.evidence):
            return 1.0
        numbers = np.unique(np.linspace(0, self._patch_of.max(), 3).astype(int))
        found = [self._patch(n).left_out(np.flatnonzero(self._patch_of == n)) for n in numbers]
        return variance_factor(np.concatenate(found))

    @cached_property
    def _patch_of(self) -> Ints:
        number = np.zeros(len(self.gauges), np.int64)
        if len(self.evidence) > _MOST_PAIRS:
            for each, members in enumerate(compact_groups(self.gauges.points, _PATCH)):
                number[members] = each
        return number

    def _patch(self, number: int) -> Patch:
        """Only the last is kept: a page asks about one part of the map at a time."""
        if patch := self._patches.get(number):
            return patch
        core = scipy.spatial.KDTree(self.gauges.points[self._patch_of == number])
        ends = self.evidence.links.first, self.evidence.links.second
        away = np.minimum(*(core.query(end.points)[0] for end in ends))
        near = self.evidence[np.sort(np.argsort(away, kind="stable")[:_MOST_PAIRS])]
        patch = Patch.of(near, self._covariance(near.links, near.links))
        self._patches.clear()
        self._patches[number] = patch
        return patch


def local_fit(pooled: PooledFit) -> LocalFit:
    """Made once for each pooled fit, and kept with it."""
    if "_local" not in vars(pooled):
        vars(pooled)["_local"] = _fit(pooled)
    return vars(pooled)["_local"]


def links_between(pooled: PooledFit, first: Places, second: Places) -> Links:
    """At the fit's effective distances. One side may be a single place."""
    one, two = np.broadcast_arrays(np.arange(len(first)), np.arange(len(second)))
    first, second, geometry = first[one], second[two], pooled.geometry
    apart = separation(first.coordinates, second.coordinates, pooled.network.geographic)
    links = Links(first, second, *apart)
    if geometry.plain:
        return links
    return replace(links, distance=geometry.stretched(*apart, links.rise / 100))


@single_threaded_blas()
def _fit(pooled: PooledFit) -> LocalFit:
    network = pooled.network
    terrain = Terrain.of(network)
    gauges = terrain.gauges(network)
    pairs = pooled.geometry.stretch(network, _neighbours(network, gauges))
    shares, links = mean_shares(network, pairs), Links.of(gauges, pairs)
    known = np.flatnonzero(~np.isnan(shares.score))
    if len(known) < _FEWEST_PAIRS:
        curve = Trend(pooled, shares.levels, Scales.of(links))
        nothing = Evidence(links, shares.score, shares.block_errors)[known[:0]]
        return LocalFit(pooled, terrain, gauges, curve, nothing, np.zeros(len(TERMS)))
    links, shares = links[known], shares[known]
    trend = fit_trend(Trend(pooled, shares.levels, Scales.of(links)), links.distance, shares)
    expected = trend.typical(links.distance) + trend.shift(links.distance)
    evidence = Evidence(links, shares.score - expected, shares.block_errors)
    sizes = fit_sizes(evidence, trend.scales, trend.fading(links.distance))
    tilt = fit_tilt(pooled, shares.pairs, shares.levels)
    return LocalFit(pooled, terrain, gauges, trend, evidence, sizes, tilt)


def _neighbours(network: Network, gauges: Places) -> Pairs:
    count = min(_NEIGHBOURS + 1, len(gauges))
    nearest = scipy.spatial.KDTree(gauges.points).query(gauges.points, count)[1]
    ends = np.column_stack([np.repeat(gauges.gauge, count), nearest.ravel()])
    first, second = np.unique(np.sort(ends[ends[:, 0] != ends[:, 1]], axis=1), axis=0).T
    return pairs_between(network.coordinates, network.geographic, first, second)


def _as_pairs(links: Links) -> Pairs:
    return Pairs(links.first.gauge, links.second.gauge, links.distance, links.bearing)


def _keys(links: Links) -> Ints:
    """One number for each pair of gauges, whichever way round."""
    ends = links.first.gauge, links.second.gauge
    return np.where(links.gauged, (np.minimum(*ends) << 32) + np.maximum(*ends), NO_GAUGE)
