"""The forms that X and Y may take over a catchment: each gives pairs their chance, and a field.

Every form has a nugget, because real gauges differ even when they stand close together.
Distances are in units of the catchment's median pair, so that one set of bounds suits all.
"""

from abc import ABC, abstractmethod
from typing import ClassVar

import numpy as np
import scipy
from scipy.special import ndtri, owens_t

from maxmix_core.models.families import Teg
from maxmix_core.models.pair_law import Kind, PairLaw
from maxmix_core.models.simulation.conditional import (
    Field,
    GaussianField,
    InvertedField,
    StormField,
)
from maxmix_core.support.arrays import Floats


class Form(ABC):
    """Parameters are log β² at distance 1, its power of distance, and the root of the nugget."""

    label: ClassVar[str]
    lowest: ClassVar[tuple[float, ...]] = (-9.0, 0.05, 0.0)
    highest: ClassVar[tuple[float, ...]] = (6.0, 2.0, 8.0)
    start: ClassVar[tuple[float, ...]] = (0.0, 1.0, 0.3)

    @abstractmethod
    def theta(self, values: Floats, distance: Floats, across: Floats, share: Floats) -> Floats:
        """θ of pairs that are `distance` apart, and `across` apart in the first two axes.

        As Y, both of a pair are among the top `share` with chance share^θ.
        """

    @abstractmethod
    def field(self, values: Floats, points: Floats, as_y: bool) -> Field: ...


class BrownResnickForm(Form):
    label = "Brown–Resnick"

    def theta(self, values: Floats, distance: Floats, across: Floats, share: Floats) -> Floats:
        return PairLaw(Kind.HUSLER_REISS, np.sqrt(_variogram(values, distance))).theta

    def field(self, values: Floats, points: Floats, as_y: bool) -> Field:
        storms = StormField(
            points, _variogram(values, scipy.spatial.distance.cdist(points, points))
        )
        return InvertedField(storms) if as_y else storms


class DiskForm(Form):
    """The truncated extremal Gaussian. Its fourth parameter is the log of the radius."""

    label = "TEG"
    lowest, highest, start = (*Form.lowest, -4.0), (*Form.highest, 7.0), (-1.0, 1.0, 0.2, 1.0)

    def theta(self, values: Floats, distance: Floats, across: Floats, share: Floats) -> Floats:
        overlap = Teg(1.0, np.exp(values[3])).pair_law(across).overlap
        return PairLaw(Kind.STUDENT, _correlation(values, distance), overlap=overlap).theta

    def field(self, values: Floats, points: Floats, as_y: bool) -> Field:
        correlation = _correlation(values, scipy.spatial.distance.cdist(points, points))
        storms = StormField(points, correlation, dof=1, radius=np.exp(values[3]))
        return InvertedField(storms) if as_y else storms


class GaussianForm(Form):
    label = "Gaussian"
    start = (-1.0, 1.0, 0.2)

    def theta(self, values: Floats, distance: Floats, across: Floats, share: Floats) -> Floats:
        rho = _correlation(values, distance)
        both = share - 2 * owens_t(ndtri(share), np.sqrt((1 - rho) / (1 + rho)))
        return np.log(np.maximum(both, share**2)) / np.log(share)

    def field(self, values: Floats, points: Floats, as_y: bool) -> Field:
        return GaussianField(_correlation(values, scipy.spatial.distance.cdist(points, points)))


BROWN_RESNICK, DISKS, GAUSSIAN = BrownResnickForm(), DiskForm(), GaussianForm()


def _variogram(values: Floats, distance: Floats) -> Floats:
    return np.exp(values[0]) * distance ** values[1] + values[2] ** 2 * (distance > 0)


def _correlation(values: Floats, distance: Floats) -> Floats:
    return np.exp(-np.minimum(_variogram(values, distance), 50))
