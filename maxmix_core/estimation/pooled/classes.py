"""Distance classes, and the rising splines (Ramsay 1988) that θx(h) and θy(h) are built from."""

from dataclasses import dataclass

import numpy as np
import scipy

from maxmix_core.support.arrays import Floats, Ints

_CLASSES = 12  # judged: more follow θ closely, and fewer give each class steadier counts
_NODES = 3  # judged: θ varies within a class, so the model is averaged over so many distances
_DEGREE = 2  # the lowest that gives a curve with no corners
_STIFFNESS = 10.0  # judged: weak beside the misfit


@dataclass(frozen=True, eq=False)
class DistanceClasses:
    """Pairs grouped by distance, few in the near classes, where dependence changes fastest."""

    of_pair: Ints
    size: Ints
    nodes: Floats  # classes × nodes: distances that stand for the class's pairs
    share: Floats
    shortest: Floats
    longest: Floats
    knots: Floats  # in √distance

    def basis(self, distance: Floats) -> Floats:
        """Curves that rise from 0 to 1, between a constant 1 and a constant 0, on a new last axis.

        They are level outside the range of the pairs.
        """
        if not np.size(distance):
            return np.empty((*np.shape(distance), len(self.knots) + _DEGREE))
        root = np.sqrt(distance).ravel().clip(self.knots[0], self.knots[-1])
        padded = np.pad(self.knots, _DEGREE, mode="edge")
        bumps = scipy.interpolate.BSpline.design_matrix(root, padded, _DEGREE).toarray()
        rising = np.cumsum(bumps[:, ::-1], axis=1)[:, ::-1]
        return np.pad(rising, ((0, 0), (0, 1))).reshape(*np.shape(distance), -1)

    def roughness(self) -> Floats:
        """A penalty on the bends of both curves. It only settles what the data leave free."""
        rises = len(self.knots) + _DEGREE - 2
        width = np.ones(rises)
        width[[0, -1]] = 0.5
        bends = np.diff(np.diag(1 / width), axis=0)
        return np.kron(np.eye(2), np.pad(_STIFFNESS * (bends.T @ bends + np.eye(rises) / 100), 1))


def distance_classes(distance: Floats, common: Ints) -> DistanceClasses:
    """Classes whose sizes grow geometrically. `common` weights each pair by its record."""
    order = np.argsort(distance, kind="stable")
    edges = _edges(len(distance))
    count = len(edges) - 1
    of_pair = np.empty(len(distance), dtype=np.int64)
    of_pair[order] = np.repeat(np.arange(count), np.diff(edges))
    nodes, share = np.zeros((2, count, _NODES))
    for number, members in enumerate(np.split(order, edges[1:-1])):
        for node, part in enumerate(np.array_split(members, _NODES)[: len(members)]):
            nodes[number, node] = np.average(distance[part], weights=common[part])
            share[number, node] = common[part].sum() / common[members].sum()
    ranked = distance[order]
    # A knot for every class. Stiffer curves cannot follow a steep θx alone, which mimics a < 1.
    knots = np.unique(np.sqrt(ranked[edges.clip(max=len(ranked) - 1)]))
    if len(knots) == 1:
        knots = np.append(knots, 1.001 * knots)
    return DistanceClasses(
        of_pair, np.diff(edges), nodes, share, ranked[edges[:-1]], ranked[edges[1:] - 1], knots
    )


def _edges(pairs: int) -> Ints:
    if pairs <= 2 * _CLASSES:
        return (
            np.arange(pairs + 1) if pairs <= _CLASSES else np.append(np.arange(0, pairs, 2), pairs)
        )
    first = max(pairs / 400, min(3, pairs / (2 * _CLASSES)))
    ratio = scipy.optimize.brentq(lambda r: first * (r**_CLASSES - 1) / (r - 1) - pairs, 1.001, 3)
    return np.round(first * (ratio ** np.arange(_CLASSES + 1) - 1) / (ratio - 1)).astype(np.int64)
