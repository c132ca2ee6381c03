"""A small seeded version of benchmarks/lasting.py."""

import numpy as np
import pytest
from scipy.special import ndtri, owens_t

from maxmix_core import Gaussian, MaxMixture, fit_mixing, simulate_network
from maxmix_core.estimation.pooled.criterion import predict, whiten
from maxmix_core.estimation.pooled.forms import GAUSSIAN
from maxmix_core.estimation.pooled.solver import fit_curves
from maxmix_core.models.joint_tail import gaussian_joint_exceedance
from maxmix_core.models.presets import PRESETS
from maxmix_core.models.synthetic import as_rainfall
from maxmix_core.topics.mixing.words import describe_mixing
from tests.helpers import dated, edited, small_network

NORMAL = MaxMixture(0, None, Gaussian(200))


@pytest.fixture(scope="module")
def gaussian():
    return fit_mixing(simulate_network(NORMAL, 25, 8000, extent=500, dry_share=0.6, seed=1))


def test_gaussian_data_get_an_a_above_0_but_nothing_is_said_to_last(gaussian):
    assert gaussian.interval[0] > 0.1
    assert not gaussian.lasting.shown
    low, high = gaussian.lasting_band(gaussian.spacing)
    assert low == 0 < high
    words = describe_mixing(gaussian)
    assert "do not show" in words and "Nor do they rule it out" in words
    assert "however rare" not in words and "no proof" in words


def test_the_band_for_rare_events_allows_for_a_gaussian_y(gaussian):
    distance, q = np.array([25, 100]), 1 - 1 / 18300
    low, high = gaussian.probability_band(distance, q)
    truth = NORMAL.conditional_probability(distance, q)
    assert ((low <= truth) & (truth <= high)).all()
    assert gaussian.conditional_probability(100, q) > 1.5 * truth[1]  # the estimate alone is off


def test_a_wet_season_is_not_taken_for_lasting_dependence():
    network = dated(small_network(a=0, sites=20, rows=8000))
    wet = np.where(network.series.index.month.isin([6, 7]), 2.0, 1.0)[:, None]
    seasonal = edited(network, network.series * 0 + as_rainfall(network.values, 0.6) * wet)
    fit = fit_mixing(seasonal)
    assert fit.lasting.by_month and not fit.lasting.shown
    month = seasonal.series.index.month
    ranked = edited(network, seasonal.series.groupby(month).rank(pct=True) * (seasonal.series > 0))
    again = fit_mixing(ranked, lowest_level=fit.lowest_level)
    assert again.lasting.gain == pytest.approx(fit.lasting.gain, abs=0.5)
    assert fit.conditional_probability(3, 0.99) > 1.3 * again.conditional_probability(3, 0.99)


def test_dependence_that_lasts_is_shown_with_its_size():
    network = dated(small_network(a=0.3, sites=20, rows=8000, dry_share=0.6))
    fit = fit_mixing(network)
    low, high = fit.lasting_band(fit.spacing)
    assert fit.lasting.shown and "Dependence lasts" in describe_mixing(fit)
    assert 0 < low < MaxMixture.from_dict(network.truth).chi(fit.spacing) < high


@pytest.mark.parametrize("q", [0.3, 0.9, 0.9999])
def test_the_gaussian_formula_agrees_with_owens_t(q):
    a, theta_x, apart = 0.3, 1.4, np.array([0.05, 0.4, 0.9])
    w = q ** (1 - a)
    below = q ** (a * theta_x) * (w - 2 * owens_t(ndtri(w), apart))
    expected = 1 - 2 * q + below
    assert gaussian_joint_exceedance(q, a, theta_x, apart) == pytest.approx(expected, rel=1e-8)


@pytest.mark.parametrize("lasting", [True, False])
def test_the_solver_finds_gaussian_curves_again(gaussian, lasting):
    model = gaussian.problem.model.assuming(GAUSSIAN, lasting)
    model = model._replace(roughness=model.roughness * 1e-4)
    target = whiten(model, predict(model, 0.2, gaussian.weights[30]))
    even = np.full(gaussian.weights.shape[1], 2 / gaussian.weights.shape[1])
    assert fit_curves(model, target, 0.2, even)[0] < 0.1


def test_the_band_reaches_down_to_the_truth_where_lasting_dependence_ends():
    model = PRESETS["M1"].mixture(0.25)  # nothing lasts beyond 0.4
    fit = fit_mixing(simulate_network(model, 40, 8235, extent=2, dry_share=0.6, seed=1))
    assert fit.probability_band(0.4, 1 - 1 / 18300)[0] < model.conditional_probability(
        0.4, 1 - 1 / 18300
    )
    assert fit.lasting_band(0.4)[0] == 0
