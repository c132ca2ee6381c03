"""The pooled criterion in plain NumPy, as docs/method.md states it. It is maxmix's own.

`solver.py` minimises `misfit` with compiled code, which is tested against this module: change the
criterion here first. `problem.py` counts the observed exceedances and weights them.
"""

from typing import NamedTuple

import numpy as np

from maxmix_core.estimation.pooled.forms import FORMS, INVERTED, FormOfY
from maxmix_core.support.arrays import Floats

GRID = np.arange(101) / 100  # the values of a that are tried


class ClassModel(NamedTuple):
    """All that predicts and weights each distance class's joint exceedances, but a and θ."""

    basis: Floats  # classes × nodes × Bⱼ, at distances that stand for the class's pairs
    share: Floats  # classes × nodes: each node's share of the class
    marginal: Floats  # classes × levels: how often one gauge exceeds
    roughness: Floats  # wᵀ·roughness·w is added to the misfit
    whitener: Floats  # classes × levels × levels: gives a class's errors about unit covariance
    form_code: int = INVERTED.code
    lasting: bool = True  # if not, θx is 2 at every distance, whatever its weights

    @property
    def form(self) -> FormOfY:
        return FORMS[self.form_code]

    def assuming(self, form: FormOfY, lasting: bool = True) -> "ClassModel":
        return self._replace(form_code=form.code, lasting=lasting)


def predict(model: ClassModel, a: float, weights: Floats) -> Floats:
    """The chance that both gauges exceed, averaged over each class's distances: classes × levels.

    A curve is θ(h) = 1 + Σ wⱼ·Bⱼ(h), with rising Bⱼ in [0, 1] and weights that are non-negative
    and sum to 1: so it rises and stays in [1, 2]. `weights` holds θx's, then θy's.
    """
    theta_x, theta_y = (1 + (model.basis @ part)[..., None] for part in np.split(weights, 2))
    level = 1 - model.marginal[:, None]
    joint = model.form.joint_exceedance(level, a, theta_x if model.lasting else 2.0, theta_y)
    return (model.share[..., None] * joint).sum(axis=1)


def whiten(model: ClassModel, joint: Floats) -> Floats:
    """Arrays of … × classes × levels, in standard errors and with those two axes merged."""
    whitened = np.einsum("cik,...ck->...ci", model.whitener, joint)
    return np.ascontiguousarray(whitened.reshape(*joint.shape[:-2], model.marginal.size))


def misfit(model: ClassModel, observed: Floats, a: float, weights: Floats) -> float:
    """Q(a) is the least value of this over the weights."""
    errors = whiten(model, observed - predict(model, a, weights))
    return float(errors @ errors + weights @ model.roughness @ weights)
