"""Whether any dependence lasts: a test of asymptotic independence at every distance.

An a above 0 does not show that it does. A Gaussian process, local noise and a wet season each give
one. So the null hypothesis is θx = 2 everywhere, with any a and any form of Y, and values are
ranked within their calendar month.
"""

from dataclasses import dataclass

import numpy as np

from maxmix_core.estimation.pooled.criterion import GRID, ClassModel
from maxmix_core.estimation.pooled.forms import FORMS
from maxmix_core.estimation.pooled.plausible import PlausibleFits
from maxmix_core.estimation.pooled.problem import Problem
from maxmix_core.estimation.pooled.resampling import draws_under, misfit_under, model_curves
from maxmix_core.estimation.pooled.solver import (
    ANCHORS,
    BestFit,
    best_near,
    profile,
    refit_with_noise,
)
from maxmix_core.support.arrays import Floats
from maxmix_core.support.threads import thread_map

SIGNIFICANT = 0.05  # by convention

# Resampled noise is symmetric and the real counts are skewed, so that without this margin the
# test rejects Gaussian data about twice as often as it should.
_SAFETY = 1.15
_OUT_OF_REACH = 150  # judged: a misfit this far above the truth's cannot win by chance


@dataclass(frozen=True, eq=False, repr=False)
class Lasting:
    """The test of whether dependence lasts however rare the event.

    Attributes
    ----------
    shown
        Whether the data reject "nothing lasts" at 5%. False does not mean that nothing does.
    p_value
        The chance of a gain in fit as large if nothing lasted.
    gain
        How much lower the misfit is when dependence may last.
    by_month
        Whether values were ranked within their calendar month.

    Examples
    --------
    >>> network = mm.simulate_network(mm.MaxMixture(0.5, mm.Smith(80), mm.Smith(50)), 8, 2000)
    >>> mm.fit_mixing(network, resamples=40).lasting.by_month  # the rows have no dates
    False
    """

    p_value: float
    gain: float
    by_month: bool
    fits: PlausibleFits

    @property
    def shown(self) -> bool:
        return self.p_value <= SIGNIFICANT

    def __repr__(self) -> str:
        verdict = "shown" if self.shown else "not shown"
        return f"<lasting dependence: {verdict}, p = {self.p_value:.3f}>"


def assess_lasting(problem: Problem, by_month: bool, resamples: int, seed: int) -> Lasting:
    target = problem.target

    def fitted(model: ClassModel) -> BestFit:
        return best_near(model, target, *profile(model, target, GRID[ANCHORS]))

    fading = [problem.model.assuming(form, lasting=False) for form in FORMS.values()]
    models = [*fading, *(model._replace(lasting=True) for model in fading)]
    fits = sorted(thread_map(fitted, models), key=lambda fit: fit.misfit)
    null = next(fit for fit in fits if not fit.model.lasting)
    free = next(fit for fit in fits if fit.model.lasting)
    best = min(null, free, key=lambda fit: fit.misfit)

    noise = problem.noise(resamples, seed)
    # Scatter that no model explains is treated as more noise.
    ratio = max(best.misfit / misfit_under(best, noise).mean(), 1.0)
    noise *= np.sqrt(ratio) * _SAFETY
    truth = model_curves(null.model, null.a, null.weights)
    grid = np.union1d(GRID[ANCHORS], (null.a + np.arange(-3, 4) / 100).clip(0, 1).round(2))
    drawn = np.array(thread_map(lambda model: _least(model, truth, grid, noise, ratio), models))
    gains = drawn[[not model.lasting for model in models]].min(axis=0) - drawn.min(axis=0)
    gain = null.misfit - best.misfit
    p_value = float((1 + (gains >= gain - 1e-6).sum()) / (1 + len(gains)))

    model, _, weights, a = free
    draws = draws_under(model, round(a * 100), weights, np.zeros(len(GRID)), noise)
    plausible = PlausibleFits(problem.classes, model.form, np.array([a]), weights[None], draws)
    return Lasting(p_value, float(gain), by_month, plausible)


def _least(model: ClassModel, truth: Floats, grid: Floats, noise: Floats, ratio: float) -> Floats:
    """The least misfit of this model to each noisy copy of `truth`."""
    least, refits = np.full(len(noise), np.inf), None
    for a, misfit, weights in zip(grid, *profile(model, truth, grid), strict=True):
        if misfit <= _OUT_OF_REACH * ratio:
            refits = np.tile(weights, (len(noise), 1)) if refits is None else refits
            least = np.minimum(least, refit_with_noise(model, truth, a, weights, noise, refits))
    return least
