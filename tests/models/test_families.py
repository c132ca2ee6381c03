import json

import numpy as np
import pytest
from scipy.stats import multivariate_normal, norm

from maxmix_core.data.errors import InputError
from maxmix_core.models.families import (
    BrownResnick,
    ExtremalT,
    Gaussian,
    Schlather,
    Smith,
    Teg,
    parse_family,
)
from maxmix_core.models.mixture import MaxMixture
from maxmix_core.models.presets import PRESETS

H = np.array([0.0, 0.3, 1.0, 2.5, 40.0])


def test_theta_follows_the_textbook_formulas():
    schlather = 1 + np.sqrt((1 - np.exp(-H / 2)) / 2)
    assert Smith(2).theta(H) == pytest.approx(2 * norm.cdf(H / 4))
    assert BrownResnick(2, 1).theta(H) == pytest.approx(2 * norm.cdf(np.sqrt(H / 2) / 2))
    assert Schlather(2).theta(H) == pytest.approx(schlather)
    assert ExtremalT(2, 1).theta(H) == pytest.approx(schlather)
    assert Gaussian(2).theta(H) == pytest.approx(2 / (1 + np.exp(-H / 2)))


def test_teg_uses_the_overlap_of_two_disks():
    lens = (2 * np.pi / 3 - np.sqrt(3) / 2) / np.pi
    assert Teg(1e18, 1).theta([1, 2, 3]) == pytest.approx([2 - lens, 2, 2])
    assert Teg(1e18, 1, overlap="linear").theta(1) == pytest.approx(1.5)


def test_correlations_match_their_closed_forms():
    assert Gaussian(2, correlation="matern", smooth=0.5).rho(H) == pytest.approx(np.exp(-H / 2))
    matern = Gaussian(1, correlation="matern", smooth=1.5)
    assert matern.rho(H) == pytest.approx((1 + H) * np.exp(-H))
    powered = Gaussian(1, correlation="powered_exponential", smooth=2)
    assert powered.rho(H) == pytest.approx(np.exp(-(H**2)))


def test_families_are_read_from_text():
    assert parse_family("teg(range=90;radius=160)") == Teg(90, 160)
    assert parse_family("teg_linear(range=9, radius=16)") == Teg(9, 16, overlap="linear")
    assert parse_family(" Extremal-T(dof=2;range=1;correlation=matern;smooth=1) ") == ExtremalT(
        1, 2, correlation="matern", smooth=1
    )


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("smyth(range=1)", "no family 'smyth'"),
        ("smith", "needs a value for range"),
        ("smith(range=1", "Cannot read"),
        ("smith(1)", "Cannot read"),
        ("smith(range=1;range=2)", "twice"),
        ("smith(range=1;dof=2)", "no parameter dof"),
        ("smith(range=far)", "above 0"),
        ("smith(range=nan)", "above 0"),
        ("teg(range=1;radius=0)", "'radius'"),
        ("teg(range=1;radius=1;overlap=square)", "'exact' or 'linear'"),
        ("brown_resnick(range=1;smooth=2.1)", "at most 2"),
        ("schlather(range=1;smooth=1)", "has no 'smooth'"),
        ("schlather(range=1;correlation=matern)", "'smooth'"),
        ("schlather(range=1;correlation=cubic)", "no correlation"),
    ],
)
def test_bad_families_are_explained(text, message):
    with pytest.raises(InputError, match=message):
        parse_family(text)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((1.2, Smith(1), Smith(1)), "from 0 to 1"),
        ((0.5, None, Smith(1)), "needs an X"),
        ((0.5, Smith(1), None), "needs a Y"),
        ((0.5, Gaussian(1), Smith(1)), "not max-stable"),
    ],
)
def test_bad_mixtures_are_explained(arguments, message):
    with pytest.raises(InputError, match=message):
        MaxMixture(*arguments)


def test_mixtures_survive_json():
    models = [preset.mixture(0.25) for preset in PRESETS.values()]
    models += [
        MaxMixture(0, None, Gaussian(np.float32(2), correlation="matern", smooth=1)),
        MaxMixture(1, Teg(1, 2, overlap="linear")),
    ]
    for model in models:
        assert MaxMixture.from_dict(json.loads(json.dumps(model.to_dict()))) == model


def test_an_absent_component_has_no_theta():
    assert np.isnan(PRESETS["M1"].mixture(0).theta(H)[0]).all()
    assert np.isnan(PRESETS["M1"].mixture(1).theta(H)[1]).all()
    assert (PRESETS["M1"].mixture(0).chi(H) == 0).all()


@pytest.mark.parametrize("a", [0, 0.4])
def test_gaussian_y_matches_the_bivariate_normal(a):
    model, q, rho = MaxMixture(a, Smith(1), Gaussian(3)), 0.98, np.exp(-1 / 3)
    y_below = multivariate_normal(cov=[[1, rho], [rho, 1]]).cdf([norm.ppf(q ** (1 - a))] * 2)
    both_below = q ** (a * 2 * norm.cdf(0.5)) * y_below
    assert model.conditional_probability(1, q) == pytest.approx((1 - 2 * q + both_below) / (1 - q))
    assert model.conditional_probability(H[:, None], [0.9, 0.99]).shape == (5, 2)
    assert model.conditional_probability(0, 0.9999) == pytest.approx(1)


def test_chi_tends_to_its_limit():
    model = PRESETS["M1"].mixture(0.5)
    assert model.chi(0.2, 1 - 1e-12) == pytest.approx(model.chi(0.2), abs=1e-3)
