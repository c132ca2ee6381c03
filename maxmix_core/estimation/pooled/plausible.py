"""The fits that the data cannot rule out, and the bands that they give."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from maxmix_core.estimation.pooled.classes import DistanceClasses
from maxmix_core.estimation.pooled.criterion import GRID
from maxmix_core.estimation.pooled.forms import FormOfY
from maxmix_core.estimation.pooled.problem import Problem
from maxmix_core.estimation.pooled.resampling import CONFIDENCE, Draws, draws_under
from maxmix_core.estimation.pooled.solver import ANCHORS, profile, refine
from maxmix_core.support.arrays import Floats

Band = tuple[Floats, Floats]
Value = Callable[[Floats, Floats, Floats], Floats]
"""Any function of a and the two curves."""

# A smooth curve leaves this much χ∞ beyond the distance where it truly ends. For rare events that
# would outweigh the whole chance, so the lower end of a band takes it as none.
_UNRESOLVED = 0.01


@dataclass(frozen=True, eq=False)
class PlausibleFits:
    """For one form of Y: the fit at every plausible `a`, and fits to resampled data."""

    classes: DistanceClasses
    form: FormOfY
    a: Floats
    weights: Floats
    draws: Draws

    def band(self, distance: Floats, value: Value) -> Band:
        """The spread of the resampled fits, widened to hold the fit at every plausible a."""
        drawn = value(self.draws.a, *curves_at(self.classes, distance, self.draws.weights))
        if not drawn.size:
            return drawn[..., 0], drawn[..., 0]
        drawn = drawn[..., ~np.isnan(drawn.reshape(-1, drawn.shape[-1])[0])]
        curves = curves_at(self.classes, distance, self.weights)
        parts = [value(self.a, *curves)]
        # Outside the range of the pairs, all that is known is that the curves rise.
        near = distance[..., None] < self.classes.shortest[0]
        far = distance[..., None] > self.classes.longest[-1]
        if near.any() or far.any():
            parts.append(value(self.a, *(np.where(near, 1, np.where(far, 2, t)) for t in curves)))
        if drawn.size:
            tails = np.quantile(drawn, [(1 - CONFIDENCE) / 2, (1 + CONFIDENCE) / 2], axis=-1)
            parts.append(np.moveaxis(tails, 0, -1))
        values = np.concatenate(parts, axis=-1)
        return np.fmin.reduce(values, axis=-1), np.fmax.reduce(values, axis=-1)

    def probability_band(self, distance: Floats, q: Floats) -> Band:
        levels = q[..., None]

        def chance(a: Floats, theta_x: Floats, theta_y: Floats) -> Floats:
            joint = self.form.joint_exceedance(levels, a, theta_x, theta_y)
            return np.minimum(joint / (1 - levels), 1.0)

        low, high = self.band(distance, chance)
        least = self.band(distance, lambda a, x, y: chance(a, _resolved(a, x), y))[0]
        return np.minimum(low, least), high

    def lasting_band(self, distance: Floats) -> Band:
        low, high = self.band(distance, lambda a, x, y: a * (2 - x))
        return low * (low >= _UNRESOLVED), np.minimum(high, self.a.max())  # χ cannot exceed a


def _resolved(a: Floats, theta_x: Floats) -> Floats:
    return np.where(a * (2 - theta_x) < _UNRESOLVED, 2.0, theta_x)


def curves_at(classes: DistanceClasses, distance: Floats, weights: Floats) -> tuple[Floats, Floats]:
    """Both curves at each distance, with a last axis for the rows of `weights`."""
    basis = classes.basis(distance)
    theta_x, theta_y = ((1 + basis @ part.T).clip(1, 2) for part in np.hsplit(weights, 2))
    return theta_x, theta_y


def hull(bands: list[Band]) -> Band:
    lows, highs = zip(*bands, strict=True)
    return np.fmin.reduce(lows), np.fmax.reduce(highs)


def fits_with(form: FormOfY, problem: Problem, rival: float, noise: Floats) -> PlausibleFits | None:
    """The fits with another form of Y; None if the inverted Y's misfit, `rival`, is far lower."""
    model, target = problem.model.assuming(form), problem.target
    misfit, weights = refine(model, target, profile(model, target, GRID[ANCHORS])[1])
    best = int(misfit.argmin())
    draws = draws_under(model, best, weights[best], np.zeros(len(GRID)), noise)
    # Where nothing lasts a hardly matters, so resampling alone can give a cut-off near 0.
    critical = max(float(np.quantile(draws.excess, CONFIDENCE)), 4 * float(noise.var()))
    if misfit[best] - rival > 3 * critical:  # a judgement: when in doubt, keep the wider band
        return None
    kept = misfit - misfit[best] <= critical
    return PlausibleFits(problem.classes, form, GRID[kept], weights[kept], draws)
