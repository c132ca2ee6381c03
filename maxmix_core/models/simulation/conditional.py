"""Exact draws of a field given its value at one site (Dombry, Engelke and Oesting 2016).

Values are rates, 1/Z for a field on unit Fréchet margins, so each is a standard exponential.
"""

from abc import ABC, abstractmethod

import numpy as np
from scipy.special import log_ndtr, ndtri_exp

from maxmix_core.models.simulation.sampler import NEAR_SITES
from maxmix_core.models.simulation.storms import draw_maxima
from maxmix_core.support.arrays import Floats, Ints

Layout = tuple[Floats, Floats, Floats, Ints, Floats]

_MOST_KEPT = 64  # sites whose layouts are kept: they take memory as the cube of this
_JITTER = 1e-9  # lets the covariance of a smooth field factorise


class Field(ABC):
    @abstractmethod
    def given(self, random: np.random.Generator, site: int, rates: Floats) -> Floats:
        """One replicate for each of the `rates` at `site`: replicates × sites."""

    def draw(self, random: np.random.Generator, count: int) -> Floats:
        return self.given(random, 0, random.standard_exponential(count))


class GaussianField(Field):
    def __init__(self, correlation: Floats) -> None:
        self._correlation = correlation
        self._factor = _factor(correlation)

    def given(self, random: np.random.Generator, site: int, rates: Floats) -> Floats:
        field = random.standard_normal((len(rates), len(self._factor))) @ self._factor
        field += np.outer(ndtri_exp(-rates) - field[:, site], self._correlation[site])
        return -log_ndtr(field)


class StormField(Field):
    """A max-stable field: Brown–Resnick if `dof` is 0, and otherwise extremal-t.

    `dependence` is the variogram β² of each pair of sites, or for extremal-t their correlation.
    A `radius` cuts the storms to a disk in the first two axes of `points`.
    """

    def __init__(
        self, points: Floats, dependence: Floats, dof: float = 0.0, radius: float = 0.0
    ) -> None:
        self._dof, self._radius = float(dof), float(radius)
        self._points, self._dependence = points, dependence
        self._layouts: dict[int, tuple[Ints, Layout]] = {}

    def given(self, random: np.random.Generator, site: int, rates: Floats) -> Floats:
        back, layout = self._layouts.get(site) or self._layout(site)
        if len(back) <= _MOST_KEPT:
            self._layouts[site] = back, layout
        maxima = np.empty((len(rates), len(back)))
        draw_maxima(random, maxima, *layout, self._dof, self._radius, np.ascontiguousarray(rates))
        return (maxima**-self._dof if self._dof else np.exp(-maxima))[:, back]

    def _layout(self, first: int) -> tuple[Ints, Layout]:
        """The kernel's arguments with this site first, and the way back to the usual order."""
        points, dependence = self._points, self._dependence
        sites, apart = np.arange(len(points)), 1 - dependence if self._dof else dependence
        order = np.argsort(np.where(sites == first, -1, apart[first]), kind="stable")
        covariance, apart = (matrix[np.ix_(order, order)] for matrix in (dependence, apart))
        if not self._dof:
            covariance = 1 + (covariance[0, :, None] + covariance[0] - covariance) / 2
        covariance = covariance + _JITTER * covariance.max() * np.eye(len(sites))
        ranked = np.where(sites < sites[:, None], apart, np.inf)
        ranked[sites, sites] = -1
        # Later sites pad the first few rows, and the kernel stops short of them.
        near = np.ascontiguousarray(np.argsort(ranked, axis=1, kind="stable")[:, : NEAR_SITES + 1])
        local = np.linalg.cholesky(covariance[near[:, :, None], near[:, None, :]])
        places = np.ascontiguousarray(points[order, :2])
        return np.argsort(order), (places, covariance, _factor(covariance), near, local)


class InvertedField(Field):
    """Large where the max-stable field behind it is small."""

    def __init__(self, storms: StormField) -> None:
        self._storms = storms

    def given(self, random: np.random.Generator, site: int, rates: Floats) -> Floats:
        return _opposite(self._storms.given(random, site, _opposite(rates)))


def _opposite(rates: Floats) -> Floats:
    """The rate whose quantile level is 1 less that of each of these."""
    return -np.log(-np.expm1(-rates.clip(1e-300, 30)))


def _factor(covariance: Floats) -> Floats:
    lower = np.linalg.cholesky(covariance + _JITTER * np.eye(len(covariance)))
    return np.ascontiguousarray(lower.T)
