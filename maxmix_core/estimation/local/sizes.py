"""How large each term is: the sizes under which the neighbours' departures are most likely."""

from dataclasses import dataclass

import numpy as np
import scipy

from maxmix_core.estimation.local.places import Links
from maxmix_core.estimation.local.terms import TERMS, Scales
from maxmix_core.support.arrays import Floats, Ints

_USUAL_SIZE = 0.1  # judged, in log odds: the mean of an exponential prior, whose mode is 0
_SHARED_NOISE = 0.5  # judged: blocks are too few to give the covariance of all pairs in full
_TILE = 330  # pairs that are weighed together; the cost grows with its cube
_MOST_TILES = 8  # enough for ten numbers, however large the network


@dataclass(frozen=True, eq=False)
class Evidence:
    """Pairs of gauges, their departures in log odds, and each block's part of the error in them."""

    links: Links
    departure: Floats
    block_errors: Floats

    def __len__(self) -> int:
        return len(self.departure)

    def __getitem__(self, keep: Ints) -> "Evidence":
        return Evidence(self.links[keep], self.departure[keep], self.block_errors[keep])

    @property
    def middles(self) -> Floats:
        return (self.links.first.points + self.links.second.points) / 2

    def noise(self) -> Floats:
        """Near pairs share storms, so their errors go together, and could pass for a region's."""
        shared = self.block_errors @ self.block_errors.T
        return _SHARED_NOISE * shared + (1 - _SHARED_NOISE) * np.diag(np.diag(shared))


def fit_sizes(evidence: Evidence, scales: Scales, fading: Floats) -> Floats:
    """The standard deviation of each of `TERMS`, by penalised marginal likelihood."""
    tiles = compact_groups(evidence.middles, _TILE)
    tiles = tiles[:: -(-len(tiles) // _MOST_TILES)]
    parts = []
    for tile in tiles:
        part, fade = evidence[tile], np.outer(fading[tile], fading[tile])
        terms = [(term * fade).ravel() for term in scales.likeness(part.links, part.links)]
        terms[-1] = np.eye(len(tile)).ravel()
        parts.append((np.array(terms), part.noise(), part.departure))

    # In these units the search takes steps of a fitting length from the start.
    unit = max(float(evidence.departure.std()), 0.05) / 10

    def misfit(steps: Floats) -> tuple[float, Floats]:
        sizes = unit * steps
        value, slope = sizes.sum() / _USUAL_SIZE, np.full(len(sizes), 1 / _USUAL_SIZE)
        for terms, noise, departure in parts:
            inverse, half_log_size = inverted((sizes**2 @ terms).reshape(noise.shape) + noise)
            pull = inverse @ departure
            value += departure @ pull / 2 + half_log_size
            slope += sizes * (terms @ (inverse - np.outer(pull, pull)).ravel())
        return value, unit * slope

    best = scipy.optimize.minimize(
        misfit,
        np.full(len(TERMS), 3.0),
        jac=True,
        method="L-BFGS-B",
        bounds=[(0.05, 100)] * len(TERMS),
        options={"maxiter": 25, "ftol": 1e-4},
    )
    return np.asarray(unit * best.x)


def inverted(covariance: Floats) -> tuple[Floats, float]:
    """Its inverse, and half the log of its determinant."""
    root = scipy.linalg.cholesky(covariance, lower=True, check_finite=False)
    half_log_size = float(np.log(np.diag(root)).sum())
    lower = scipy.linalg.lapack.dpotri(root, lower=True)[0]
    return lower + np.tril(lower, -1).T, half_log_size


def compact_groups(points: Floats, most: int) -> list[Ints]:
    """Rows in groups of near equal size, by cutting across the longest side again and again."""

    def cut(rows: Ints, count: int) -> list[Ints]:
        if count == 1:
            return [rows]
        along = points[rows, np.ptp(points[rows], axis=0).argmax()]
        rows, half = rows[np.argsort(along, kind="stable")], count // 2
        middle = len(rows) * half // count
        return cut(rows[:middle], half) + cut(rows[middle:], count - half)

    return cut(np.arange(len(points)), max(-(-len(points) // most), 1))
