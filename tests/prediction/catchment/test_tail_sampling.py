"""The weighted sample, against closed forms and against plain simulation."""

import numpy as np
import pytest
from scipy.stats import multivariate_normal, norm

from maxmix_core import BrownResnick, MaxMixture, Teg
from maxmix_core.models.simulation.sampler import simulate
from maxmix_core.prediction.catchment.forms import BROWN_RESNICK, DISKS, GAUSSIAN
from maxmix_core.prediction.catchment.process import Process, fit_process, pair_grid
from maxmix_core.prediction.catchment.sampling import sampler_for
from maxmix_core.prediction.catchment.tail import BIN_LEVELS, draw_batches, gathered

POINTS = np.random.default_rng(0).random((5, 2))
# The same model twice: as the public families, and as a process of the forms.
MODEL = MaxMixture(0.4, Teg(1.0, 0.8), BrownResnick(1.0, 1))
PROCESS = Process(0.4, DISKS, BROWN_RESNICK, np.r_[0, 1, 0, np.log(0.8)], np.r_[0, 1, 0.0], 1, 0)


def tail_of(process, points, batches=6):
    exponential = np.tile(-np.log1p(-BIN_LEVELS) / len(points), (1, len(points), 1))
    return gathered(*draw_batches([(sampler_for(process, points), batches, exponential)], 0))


@pytest.mark.parametrize("q", [0.9, 0.999, 1 - 1e-6])
def test_two_gauges_have_the_closed_form_at_any_rarity(q):
    tail = tail_of(PROCESS, np.array([[0, 0], [0.3, 0.4]]))
    assert tail.error(q)[1] < 0.03
    assert tail.at_least(q)[1] == pytest.approx(MODEL.joint_exceedance(0.5, q), rel=0.06)


def test_counts_and_depths_match_plain_simulation():
    levels = np.exp(-1 / simulate(MODEL, POINTS, 80_000, seed=1))
    hit, tail = (levels > 0.95).sum(axis=1), tail_of(PROCESS, POINTS)
    counted = np.array([(hit > k).sum() for k in range(5)])
    error = np.hypot(counted**-0.5, tail.error(0.95))
    assert (np.abs(tail.at_least(0.95) * len(hit) / counted - 1) < 3 * error).all()
    depth = np.quantile(-np.log1p(-levels).mean(axis=1), 0.98)
    assert tail.depth(0.98)[0] == pytest.approx(depth, rel=0.02)


def test_a_gaussian_field_in_three_dimensions_has_its_orthant_probability():
    points, q = np.eye(3) / np.sqrt(2), 0.9999
    process = Process(0, BROWN_RESNICK, GAUSSIAN, np.empty(0), np.r_[-1.5, 1, 0], 1, 0)
    covariance = np.where(np.eye(3), 1, np.exp(-np.exp(-1.5)))
    law = multivariate_normal(cov=covariance, seed=0)
    law.abseps = 1e-8  # no argument in the oldest SciPy
    truth = law.cdf(np.full(3, -norm.ppf(q)))
    assert tail_of(process, points).at_least(q)[2] == pytest.approx(truth, rel=0.07)


def test_the_stated_error_is_the_scatter_between_batches():
    (batches,) = draw_batches([(sampler_for(PROCESS, POINTS), 24, np.empty((0, 0, 0)))], 1)
    tails = [gathered([batch]) for batch in batches]
    chances = np.array([tail.at_least(0.9999) for tail in tails])
    stated = np.mean([tail.error(0.9999) for tail in tails], axis=0)
    assert chances.std(axis=0) / chances.mean(axis=0) == pytest.approx(stated, rel=0.45)


def test_the_fit_finds_a_process_from_its_pairs():
    grid = pair_grid(POINTS, 1 - np.geomspace(0.1, 1e-5, 7))
    target = MODEL.conditional_probability(grid.distance, grid.levels)
    assert fit_process(grid, target, 0.4, DISKS, BROWN_RESNICK).misfit < 0.002
    assert fit_process(grid, target, 1.0, DISKS, BROWN_RESNICK).misfit > 0.02
