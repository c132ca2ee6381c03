"""The families that X and Y are chosen from. Ranges and radii are in the unit of distance.

Sources: Smith (1990); Schlather (2002), also for TEG with Davison and Gholamrezaee (2012);
Kabluchko, Schlather and de Haan (2009) for Brown–Resnick; Opitz (2013) for extremal-t.
"""

import math
import re
from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import MISSING, dataclass, field, fields
from numbers import Real
from typing import Any, ClassVar, Literal

import numpy as np
from numpy.typing import ArrayLike

from maxmix_core.data.checks import check_distances, checked
from maxmix_core.data.errors import InputError
from maxmix_core.models.correlation import CORRELATIONS, LARGEST_SMOOTH, Correlation, correlation_at
from maxmix_core.models.pair_law import Kind, PairLaw
from maxmix_core.support.arrays import Floats
from maxmix_core.support.wording import listed

Overlap = Literal["exact", "linear"]

_DOF_LIMITS = (0.1, 1000.0)  # judged: wider than the limits of the search


@dataclass(frozen=True)
class Family(ABC):
    """A stationary, isotropic process. A subclass defines `pair_law`; the rest is derived.

    Examples
    --------
    >>> isinstance(mm.Smith(50), mm.Family)
    True
    """

    name: ClassVar[str]
    label: ClassVar[str]
    range: float

    def __post_init__(self) -> None:
        self._check("range")

    @abstractmethod
    def pair_law(self, distance: Floats) -> PairLaw:
        """The joint law of two sites at each distance."""

    @checked
    def theta(self, distance: ArrayLike) -> Floats:
        """The extremal coefficient: 1 is complete dependence and 2 independence."""
        distance = check_distances(distance)
        return self.pair_law(distance).theta

    @property
    def parameters(self) -> dict[str, float]:
        """The numeric parameters."""
        values = {item.name: getattr(self, item.name) for item in _fields(type(self))}
        return {name: value for name, value in values.items() if isinstance(value, float)}

    @property
    def options(self) -> dict[str, str]:
        """The choices that differ from their defaults."""
        return {
            item.name: value
            for item in fields(self)
            if isinstance(value := getattr(self, item.name), str) and value != item.default
        }

    def to_dict(self) -> dict[str, Any]:
        return {"family": self.name, **self.parameters, **self.options}

    def describe(self) -> str:
        """For people: "TEG (range 90, radius 160)"."""
        parts = [f"{name} {float(f'{value:.4g}'):g}" for name, value in self.parameters.items()]
        labels: dict[Any, str] = CORRELATIONS
        parts += [f"{labels.get(value, value)} {name}" for name, value in self.options.items()]
        return f"{self.label} ({', '.join(parts)})"

    def _check(self, name: str, low: float = 0.0, high: float = math.inf) -> None:
        value: Any = getattr(self, name)
        is_number = isinstance(value, Real) and not isinstance(value, bool)
        if not (is_number and 0 < value < math.inf and low <= value <= high):
            limits = f"from {low:g} to {high:g}" if low else "above 0"
            limits += f" and at most {high:g}" if not low and high < math.inf else ""
            raise InputError(
                f"The {self.label} parameter '{name}' must be a number {limits}, not {value!r}."
            )
        object.__setattr__(self, name, float(value))


@dataclass(frozen=True)
class Smith(Family):
    """Storms with the shape of a Gaussian bell whose standard deviation is the range.

    Use it as the `x` or the `y` of a `MaxMixture`.

    Parameters
    ----------
    range
        In the unit of distance.

    Examples
    --------
    >>> round(float(mm.Smith(50).theta(100)), 3)  # 2Φ(1)
    1.683
    """

    name = "smith"
    label = "Smith"

    def pair_law(self, distance: Floats) -> PairLaw:
        return PairLaw(Kind.HUSLER_REISS, distance / self.range)


@dataclass(frozen=True)
class BrownResnick(Family):
    """Log-Gaussian storms with variogram (h / range)^smooth. At smooth = 2 it is Smith.

    Use it as the `x` or the `y` of a `MaxMixture`.

    Parameters
    ----------
    range
        In the unit of distance.
    smooth
        Above 0 and at most 2; lower is rougher.

    Examples
    --------
    >>> round(float(mm.BrownResnick(25, smooth=1).theta(100)), 3)  # 2Φ(1)
    1.683
    """

    name = "brown_resnick"
    label = "Brown–Resnick"
    smooth: float

    def __post_init__(self) -> None:
        super().__post_init__()
        self._check("smooth", high=2)

    def pair_law(self, distance: Floats) -> PairLaw:
        return PairLaw(Kind.HUSLER_REISS, (distance / self.range) ** (self.smooth / 2))


@dataclass(frozen=True)
class CorrelatedFamily(Family):
    """A family built on a Gaussian field. All correlations but the exponential need `smooth`."""

    correlation: Correlation = field(default="exponential", kw_only=True)
    smooth: float | None = field(default=None, kw_only=True)

    def __post_init__(self) -> None:
        super().__post_init__()
        if not isinstance(self.correlation, str) or self.correlation not in CORRELATIONS:
            raise InputError(
                f"There is no correlation {self.correlation!r}. Choose from {listed(CORRELATIONS)}."
            )
        if self.correlation != "exponential":
            self._check("smooth", high=LARGEST_SMOOTH[self.correlation])
        elif self.smooth is not None:
            raise InputError(
                f"The exponential correlation of {self.label} has no 'smooth'. Leave it out, or "
                f"choose the correlation {' or '.join(LARGEST_SMOOTH)}."
            )

    def rho(self, distance: Floats) -> Floats:
        return correlation_at(distance / self.range, self.correlation, self.smooth)


@dataclass(frozen=True)
class Schlather(CorrelatedFamily):
    """Gaussian storms that reach everywhere, so θ stays below 1.71 at any distance.

    Use it as the `x` or the `y` of a `MaxMixture`.

    Parameters
    ----------
    range
        Of the correlation, in the unit of distance.
    correlation, smooth
        "exponential", or "powered_exponential" or "matern" with their `smooth`.

    Examples
    --------
    >>> round(float(mm.Schlather(50).theta(1e6)), 3)  # 1 + √½
    1.707
    """

    name = "schlather"
    label = "Schlather"

    def pair_law(self, distance: Floats) -> PairLaw:
        return PairLaw(Kind.STUDENT, self.rho(distance))


@dataclass(frozen=True)
class ExtremalT(CorrelatedFamily):
    """Gaussian storms raised to the power `dof`. At dof = 1 it is Schlather.

    Use it as the `x` or the `y` of a `MaxMixture`.

    Parameters
    ----------
    range
        Of the correlation, in the unit of distance.
    dof
        Degrees of freedom; more makes storms more local.
    correlation, smooth
        "exponential", or "powered_exponential" or "matern" with their `smooth`.

    Examples
    --------
    >>> round(float(mm.ExtremalT(50, dof=1).theta(1e6)), 3)  # as Schlather
    1.707
    """

    name = "extremal_t"
    label = "Extremal-t"
    dof: float

    def __post_init__(self) -> None:
        super().__post_init__()
        self._check("dof", *_DOF_LIMITS)

    def pair_law(self, distance: Floats) -> PairLaw:
        return PairLaw(Kind.STUDENT, self.rho(distance), dof=self.dof)


@dataclass(frozen=True)
class Teg(CorrelatedFamily):
    """Truncated extremal Gaussian: Schlather's storms cut to a disk.

    Sites more than two radii apart are independent. `overlap="linear"` is the paper's
    approximation to the overlap of two disks; it can be fitted but not simulated.

    Use it as the `x` or the `y` of a `MaxMixture`.

    Parameters
    ----------
    range
        Of the correlation, in the unit of distance.
    radius
        Of a storm's disk.
    overlap
        "exact" or "linear".
    correlation, smooth
        "exponential", or "powered_exponential" or "matern" with their `smooth`.

    Examples
    --------
    >>> float(mm.Teg(90, radius=160).theta(321))
    2.0
    """

    name = "teg"
    label = "TEG"
    radius: float
    overlap: Overlap = field(default="exact", kw_only=True)

    def __post_init__(self) -> None:
        super().__post_init__()
        self._check("radius")
        if not isinstance(self.overlap, str) or self.overlap not in ("exact", "linear"):
            raise InputError(f"The TEG overlap is 'exact' or 'linear', not {self.overlap!r}.")

    def pair_law(self, distance: Floats) -> PairLaw:
        apart = np.minimum(distance / (2 * self.radius), 1.0)
        if self.overlap == "linear":
            shared = 1 - apart
        else:
            shared = np.maximum(np.arccos(apart) - apart * np.sqrt(1 - apart**2), 0) / (np.pi / 2)
        return PairLaw(Kind.STUDENT, self.rho(distance), overlap=shared)


@dataclass(frozen=True)
class Gaussian(CorrelatedFamily):
    """A Gaussian process, for Y only. It is not inverted, and its `theta` is 1/η.

    Use it as the `y` of a `MaxMixture`.

    Parameters
    ----------
    range
        Of the correlation, in the unit of distance.
    correlation, smooth
        "exponential", or "powered_exponential" or "matern" with their `smooth`.

    Examples
    --------
    >>> float(mm.MaxMixture(0, y=mm.Gaussian(200)).chi(25))  # nothing lasts
    0.0
    """

    name = "gaussian"
    label = "Gaussian"

    def pair_law(self, distance: Floats) -> PairLaw:
        return PairLaw(Kind.GAUSSIAN, self.rho(distance))


FAMILIES: dict[str, type[Family]] = {
    family.name: family for family in (Smith, Schlather, BrownResnick, ExtremalT, Teg, Gaussian)
}


def family_from_dict(saved: Mapping[str, Any]) -> Family:
    """The inverse of `Family.to_dict`."""
    name = saved.get("family") if isinstance(saved, Mapping) else saved
    if not isinstance(saved, Mapping) or not isinstance(name, str) or name not in FAMILIES:
        raise InputError(f"There is no family {name!r}. Choose from {listed(FAMILIES)}.")
    values = {key: value for key, value in saved.items() if key != "family"}
    known = _fields(FAMILIES[name])
    names = [item.name for item in known]
    if unknown := [key for key in values if key not in names]:
        raise InputError(f"{name} has no parameter {listed(unknown)}. It takes {listed(names)}.")
    required = [item.name for item in known if item.default is MISSING]
    if missing := [key for key in required if key not in values]:
        example = ";".join(f"{key}=1" for key in required)
        raise InputError(f"{name} needs a value for {listed(missing)}, as in {name}({example}).")
    return FAMILIES[name](**values)


def parse_family(text: str) -> Family:
    """Read "teg(range=90;radius=160)". Commas work too, and "teg_linear" sets the overlap."""
    match = re.fullmatch(r"\s*([\w-]+)\s*(?:\((.*)\))?\s*", text)
    items = [item.split("=") for item in re.split("[;,]", match[2] or "")] if match else []
    items = [item for item in items if "".join(item).strip()]
    if not match or any(len(item) != 2 for item in items):
        raise InputError(f"Cannot read the family {text!r}. Write it as teg(range=90;radius=160).")
    name = match[1].lower().replace("-", "_")
    saved: dict[str, Any] = {"family": name}
    if name == "teg_linear":
        saved = {"family": "teg", "overlap": "linear"}
    for key, value in ((key.strip(), value.strip()) for key, value in items):
        if key in saved:
            raise InputError(f"In {text!r}, '{key}' is given twice. Keep one.")
        try:
            saved[key] = float(value)
        except ValueError:
            saved[key] = value
    return family_from_dict(saved)


def _fields(family: type[Family]) -> list[Any]:
    """In the order of the constructor's arguments."""
    return sorted(fields(family), key=lambda item: item.kw_only is True)
