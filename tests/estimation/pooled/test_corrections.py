"""Each correction to the pooled fit, alone. They are too small for a few whole fits to show."""

from dataclasses import replace

import numpy as np
import pytest

from maxmix_core import MaxMixture, Smith, fit_mixing
from maxmix_core.data.geometry import pairs_between
from maxmix_core.data.margins import uniform_margins
from maxmix_core.estimation.pooled.fit import with_interval
from maxmix_core.estimation.pooled.problem import build_problem
from maxmix_core.estimation.pooled.resampling import critical_values, model_curves
from maxmix_core.estimation.pooled.solver import fit_curves
from maxmix_core.models.simulation.sampler import simulate
from tests.helpers import small_network


@pytest.fixture(scope="module")
def fit():
    return fit_mixing(small_network(a=0.3, rows=6000, dry_share=0.6), resamples=0)


def misfits(fit, true, places, noise):
    """Whole refits to noisy copies of the curves at one a: draws × places on the grid."""
    model, weights = fit.problem.model, fit.weights[true]
    truth = model_curves(model, fit.grid[true], weights)
    starts = {a: fit_curves(model, truth, a, weights)[1] for a in fit.grid[places]}
    return np.array(
        [[fit_curves(model, truth + draw, *start)[0] for start in starts.items()] for draw in noise]
    )


def test_what_ranking_loses_is_added_back():
    model, count, rows = MaxMixture(1, Smith(1)), 1500, 200
    sites = np.array([[0, 0], [0.3, 0]])
    values = simulate(model, sites, count * rows, seed=0).reshape(rows, 2 * count)
    first = np.arange(0, 2 * count, 2)
    pairs = pairs_between(np.tile(sites, (count, 1)), False, first, first + 1)
    margins, levels = uniform_margins(values), np.array([0.85, 0.9, 0.95])
    problem = build_problem(margins, np.arange(rows), pairs, np.full(count, rows), levels)

    above = margins[..., None] > levels
    truth = rows * model.joint_exceedance(0.3, 1 - above.mean(axis=(0, 1)))
    counted = (above[:, first] & above[:, first + 1]).sum(axis=0).mean(axis=0)
    corrected = rows * np.average(problem.joint, axis=0, weights=problem.classes.size)
    assert (counted - truth).mean() < -0.1
    assert (corrected - truth).mean() == pytest.approx(0, abs=0.06)


@pytest.mark.parametrize("true", [5, 10, 15])
def test_the_correction_takes_out_the_tilt_that_noise_gives_at_low_a(fit, true):
    """At high a it takes out only a part, and the estimate leans low, as the docs say."""
    sides, noise = [true - 2, true + 2], fit.problem.noise(100, seed=1)
    added = misfits(fit, true, sides, noise).mean(axis=0) - misfits(fit, true, sides, [0])[0]
    assert np.diff(added) < -2
    assert np.diff(fit.correction[sides]) == pytest.approx(-np.diff(added), rel=0.4)


def test_the_cut_off_keeps_a_true_a_19_times_in_20(fit):
    problem, true, places = fit.problem, 30, np.arange(10, 51, 2)
    noise = problem.noise(1000, seed=0)
    critical = critical_values(problem.model, fit.criterion, fit.weights, fit.correction, noise)
    criteria = misfits(fit, true, places, problem.noise(400, seed=1)) + fit.correction[places]
    kept = criteria[:, places == true].ravel() - criteria.min(axis=1) <= critical[true]
    assert 0.9 <= kept.mean() <= 0.985


def test_four_times_the_misfit_doubles_the_interval(fit):
    plain, poor = (with_interval(replace(fit, misfit_ratio=ratio)).interval for ratio in (1, 4))
    assert np.ptp(poor) / np.ptp(plain) == pytest.approx(2, abs=0.5)
