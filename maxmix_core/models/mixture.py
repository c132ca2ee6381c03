"""The max-mixture Z = max(a·X, (1 − a)·Y) of two families (doi:10.1093/biomet/asr080)."""

from collections.abc import Mapping
from dataclasses import dataclass
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from maxmix_core.data.checks import check_shapes, checked
from maxmix_core.data.errors import InputError
from maxmix_core.models import joint_tail
from maxmix_core.models.families import Family, Gaussian, family_from_dict
from maxmix_core.support.arrays import Floats


def check_mixing(a: Any) -> float:
    if isinstance(a, bool) or not isinstance(a, Real) or not 0 <= float(a) <= 1:
        raise InputError(f"The mixing coefficient lies from 0 to 1, not at {a!r}.")
    return float(a)


def check_components(x: Family | None, y: Family | None) -> None:
    for role, family in (("X", x), ("Y", y)):
        if family is not None and not isinstance(family, Family):
            raise InputError(f"{role} must be a family such as Smith(range=50), not {family!r}.")
    if isinstance(x, Gaussian):
        raise InputError("A Gaussian process is not max-stable, so it can be Y but not X.")


@dataclass(frozen=True)
class MaxMixture:
    """A fully specified model, Z = max(a·X, (1 − a)·Y).

    Use it to simulate, or to work out chances under parameters of your own.

    Parameters
    ----------
    a
        The weight of X, from 0 to 1.
    x
        The max-stable, asymptotically dependent part; may be None at a = 0.
    y
        The family whose inversion is the asymptotically independent part; may be None at a = 1.

    Examples
    --------
    >>> model = mm.MaxMixture(0.4, mm.Smith(50), mm.Smith(200))
    >>> float(model.chi(0))  # at distance 0, the tail dependence coefficient is a
    0.4
    """

    a: float
    x: Family | None = None
    y: Family | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "a", check_mixing(self.a))
        check_components(self.x, self.y)
        if self.x is None and self.a > 0:
            raise InputError(f"At a = {self.a:g} the model needs an X. Give one, or set a to 0.")
        if self.y is None and self.a < 1:
            raise InputError(f"At a = {self.a:g} the model needs a Y. Give one, or set a to 1.")

    @checked
    def theta(self, distance: ArrayLike) -> tuple[Floats, Floats]:
        """θx and θy. θx is NaN at a = 0 and θy at a = 1, where they mean nothing."""
        missing = np.full(np.shape(distance), np.nan)[()]
        return (
            self.x.theta(distance) if self.x and self.a > 0 else missing,
            self.y.theta(distance) if self.y and self.a < 1 else missing,
        )

    @checked
    def joint_exceedance(self, distance: ArrayLike, q: ArrayLike) -> Floats:
        """The chance that two sites this far apart both exceed their q-quantiles."""
        check_shapes(distance, q)
        theta_x, theta_y = self.theta(distance)
        if not isinstance(self.y, Gaussian) or self.a == 1:
            return joint_tail.joint_exceedance(q, self.a, theta_x, theta_y)
        rho = self.y.rho(np.asarray(distance, dtype=float))
        return joint_tail.gaussian_joint_exceedance(
            q, self.a, theta_x, np.sqrt((1 - rho) / (1 + rho))
        )

    @checked
    def conditional_probability(self, distance: ArrayLike, q: ArrayLike) -> Floats:
        """The chance that a site this far away exceeds its q-quantile when a gauge does."""
        return np.minimum(self.joint_exceedance(distance, q) / (1 - np.asarray(q)), 1.0)

    def chi(self, distance: ArrayLike, u: ArrayLike | None = None) -> Floats:
        """χ(h, u) = 2 − log P(both ≤ u) / log u; without `u`, its limit a(2 − θx)."""
        if u is None:
            theta_x, _ = self.theta(distance)
            return self.a * (2 - theta_x) if self.a > 0 else np.zeros_like(theta_x)[()]
        u = np.asarray(u, dtype=float)
        return 2 - np.log1p(self.joint_exceedance(distance, u) - 2 * (1 - u)) / np.log(u)

    def describe(self) -> str:
        """For people: "a = 0.27; X: TEG (range 93, radius 167); Y: inverted Smith (range 972)"."""
        parts = [f"a = {self.a:.3g}"]
        if self.x and self.a > 0:
            parts.append(f"X: {self.x.describe()}")
        if self.y and self.a < 1:
            inverted = "" if isinstance(self.y, Gaussian) else "inverted "
            parts.append(f"Y: {inverted}{self.y.describe()}")
        return "; ".join(parts)

    def to_dict(self) -> dict[str, Any]:
        """Plain JSON, which `from_dict` reads back."""
        return {
            "a": self.a,
            "x": self.x.to_dict() if self.x else None,
            "y": self.y.to_dict() if self.y else None,
        }

    @classmethod
    def from_dict(cls, saved: Mapping[str, Any]) -> "MaxMixture":
        if not isinstance(saved, Mapping) or "a" not in saved:
            raise InputError(f"A saved model needs the keys a, x and y, but this is {saved!r}.")
        x, y = (None if saved.get(role) is None else family_from_dict(saved[role]) for role in "xy")
        return cls(saved["a"], x, y)
