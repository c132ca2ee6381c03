import numpy as np
import pandas as pd
import pytest
from scipy.stats import genextreme

from maxmix_core.data.errors import InputError
from maxmix_core.data.network import Network
from maxmix_core.estimation.likelihood import compare_models, comparison, fit_model, search
from maxmix_core.estimation.likelihood.candidates import (
    all_model_names,
    model_name,
    parse_candidate,
)
from maxmix_core.estimation.likelihood.gev import fit_gev
from maxmix_core.models.families import BrownResnick, Gaussian, Smith, Teg
from maxmix_core.models.mixture import MaxMixture
from maxmix_core.models.synthetic import as_rainfall, simulate_network

MIXTURE = MaxMixture(0.5, Teg(90, 160), Smith(500))


def with_values(network, values):
    series = pd.DataFrame(values, columns=network.ids).rename_axis("replicate")
    return Network.from_frames(series, network.stations)


@pytest.fixture(scope="module")
def rain():
    network = simulate_network(MIXTURE, 12, 4000, extent=500, gap_share=0.1)
    return with_values(network, as_rainfall(network.values, 0.65))


@pytest.fixture(scope="module")
def compared(rain):
    return compare_models(rain, ["Mb", "Mc", "Md", "Me"])


@pytest.fixture(scope="module")
def smith():
    return simulate_network(MaxMixture(1, Smith(1)), 6, 400, extent=3)


def test_the_swiss_fits_match_spatialextremes(real_network):
    expected = {
        "smith": (-579854.399, [17.4412]),
        "schlather": (-568484.632, [36.8315]),
        "brown_resnick": (-567084.788, [11.8034, 0.62288]),
        "extremal_t": (-566753.971, [140.83, 3.5427]),
    }
    result = compare_models(real_network("swiss_summer_maxima"), expected)
    assert result.threshold == 0
    for name, (log_likelihood, estimates) in expected.items():
        assert result[name].log_likelihood == pytest.approx(log_likelihood, abs=0.01)
        assert list(result[name].parameters.values()) == pytest.approx(estimates, rel=2e-3)
    errors = [
        result["schlather"].known_margin_errors["range_x"],
        result["brown_resnick"].known_margin_errors["smooth_x"],
        *result["extremal_t"].known_margin_errors.values(),
    ]
    assert errors == pytest.approx([6.10, 0.0466, 38.7, 0.826], rel=0.25)
    assert (np.diff([fit.clic for fit in result.fits]) < 0).all()


def test_the_papers_models_finish_on_real_daily_rain(real_network):
    network = real_network("colorado_daily")
    result = compare_models(network.select(stations=network.ids[::6]))
    assert all(fit.converged for fit in result.fits)
    simple = max(result[name].log_likelihood for name in ("Mc", "Me"))
    assert result["Mb"].log_likelihood > simple


def test_the_true_mixture_wins_and_is_recovered(compared):
    best = compared.best
    assert (best.name, best.status, compared.rivals) == ("Mb", "ok", ())
    truth = {"a": 0.5, "range_x": 90, "radius_x": 160, "range_y": 500}
    for name, value in truth.items():
        assert abs(best.parameters[name] - value) < 3 * best.standard_errors[name] < value
    assert best.interval[0] < best.model.a < best.interval[1]
    assert best.conditional_probability(100, 0.99) == pytest.approx(
        MIXTURE.conditional_probability(100, 0.99), abs=0.04
    )
    frame = compared.to_frame().set_index("model")
    assert list(frame.index) == ["Mb", "Mc", "Md", "Me"]
    assert (frame["difference"] == frame["clic"] - best.clic).all()
    assert (frame["clic"] > -2 * frame["log_likelihood"]).all()


def test_a_gaussian_y_is_recovered_with_its_correlation():
    truth = Gaussian(2, correlation="powered_exponential", smooth=1.5)
    network = simulate_network(MaxMixture(0, None, truth), 8, 3000, extent=3)
    fit = fit_model(network, "gaussian", correlation="powered_exponential", censoring="pair")
    assert fit.parameters == pytest.approx({"range_y": 2, "smooth_y": 1.5}, rel=0.12)


def test_errors_match_the_spread_of_estimates_where_known_margins_do_not():
    model = MaxMixture(1, BrownResnick(12, 0.6))
    sites = simulate_network(model, 8, 1, extent=40).stations
    networks = (simulate_network(model, sites, 60, seed=seed) for seed in range(40))
    fits = [fit_model(network, "smith", threshold=0) for network in networks]
    spread = np.std([fit.parameters["range_x"] for fit in fits])
    assert 0.75 < np.median([fit.standard_errors["range_x"] for fit in fits]) / spread < 1.33
    assert np.median([fit.known_margin_errors["range_x"] for fit in fits]) / spread < 0.75


def test_storms_that_last_days_do_not_shrink_the_errors(smith):
    once = fit_model(smith, "smith", threshold=0.5)
    repeated = with_values(smith, np.repeat(smith.values, 4, axis=0))
    errors = fit_model(repeated, "smith", threshold=0.5).standard_errors
    assert errors == pytest.approx(once.standard_errors, rel=0.15)


def test_results_do_not_depend_on_the_threads(rain, compared, monkeypatch):
    monkeypatch.setenv("MAXMIX_THREADS", "1")
    alone = fit_model(rain, "Mc")
    assert (alone.parameters, alone.clic) == (compared["Mc"].parameters, compared["Mc"].clic)


def test_dry_days_above_the_threshold_are_censored_and_noted(smith):
    dry = with_values(smith, as_rainfall(smith.values, 0.7))
    fit = fit_model(dry, "smith", threshold=0)
    assert fit.parameters["range_x"] == pytest.approx(1, rel=0.2)
    assert "threshold was raised" in fit.notes[0]
    with pytest.raises(InputError, match="dry days"):
        fit_model(dry, "smith", censoring="pair")


def test_a_cut_off_leaves_out_far_pairs(smith):
    result = compare_models(smith, ["smith"], max_distance=2)
    assert 3 <= result.pairs == (smith.pairs.distance <= 2).sum() < 15


def test_a_fit_on_a_bound_shows_no_error():
    network = simulate_network(MaxMixture(1, BrownResnick(1, 2)), 6, 400, extent=3, seed=1)
    fit = fit_model(network, "brown_resnick", threshold=0)
    assert (fit.status, fit.parameters["smooth_x"]) == ("on a bound", pytest.approx(2))
    assert np.isnan(list(fit.standard_errors.values())).all()
    assert "X smooth is at its upper bound" in fit.notes[0]


def test_one_distance_cannot_determine_two_parameters():
    triangle = pd.DataFrame({"id": list("abc"), "x": [0, 1, 0.5], "y": [0, 0, 0.75**0.5]})
    network = simulate_network(MaxMixture(1, Smith(0.6)), triangle, 300)
    fit = fit_model(network, "brown_resnick", threshold=0)
    assert fit.status == "singular"
    assert np.isnan(list(fit.standard_errors.values())).all()


def test_a_failed_search_is_reported_and_the_others_carry_on(smith, monkeypatch):
    def stuck(exact, *arguments):
        peak = search.maximise(exact, *arguments)
        point = peak.point + (exact.space.candidate.name == "Md")
        return search.Peak(point, *exact(point))

    monkeypatch.setattr(comparison, "maximise", stuck)
    monkeypatch.setattr(search, "_RESTARTS", 0)
    result = compare_models(smith, ["Md", "Me"])
    assert (result["Md"].converged, result.best.name) == (False, "Me")
    assert np.isnan([result["Md"].clic, result["Md"].standard_errors["range_x"]]).all()
    assert "Md did not converge" in result.notes[0]


def test_equal_ranks_in_a_short_record_do_not_hand_a_mixture_the_win():
    network = simulate_network(MaxMixture(1, BrownResnick(40, 0.8)), 15, 20, extent=100, seed=2)
    truth, mixture = compare_models(network, ["brown_resnick", "Mb"], threshold=0).fits
    assert mixture.log_likelihood < truth.log_likelihood + 20
    assert "equal ranks" in mixture.notes[0]


def test_the_same_model_twice_is_not_told_apart(smith):
    assert "not clearly better" in compare_models(smith, ["Md", "smith"]).notes[-1]


def test_the_gev_fit_agrees_with_scipy_and_survives_censoring():
    values = genextreme.rvs(-0.15, 30, 10, size=5000, random_state=1)
    shape, location, scale = genextreme.fit(values, -0.1, loc=30, scale=10)
    gev = fit_gev(values)
    assert (gev.location, gev.scale, gev.shape) == pytest.approx((location, scale, -shape), 1e-3)
    censored = fit_gev(np.where(values > 35, values, 0), censor_at=35)
    assert censored.quantile(0.99) == pytest.approx(genextreme.ppf(0.99, -0.15, 30, 10), rel=0.05)


def test_gev_margins_give_a_qq_check_and_warn_of_dry_days(smith, rain):
    maxima = with_values(smith, 30 + 10 * (smith.values**0.1 - 1) / 0.1)
    result = compare_models(maxima, ["smith"], threshold=0, margins="gev")
    assert result.best.parameters["range_x"] == pytest.approx(1, rel=0.1)
    assert (result.qq["fitted"] / result.qq["observed"]).median() == pytest.approx(1, abs=0.03)
    assert not result.notes
    assert "does not suit series with dry days" in fit_model(rain, "Md", margins="gev").notes[-1]


def test_progress_rises_to_one(smith):
    shares = []
    compare_models(smith, ["Mc", "Md"], progress=lambda done, label: shares.append(done))
    assert shares == sorted(shares)
    assert (shares[0], shares[-1]) == (0, 1)


def test_names_cover_every_choice_of_families():
    candidates = map(parse_candidate, all_model_names())
    assert len({(candidate.x, candidate.y) for candidate in candidates}) == 6 * 7 - 1
    assert model_name("teg", "smith") == parse_candidate(" mb").name == "Mb"
    assert parse_candidate(model_name(None, "teg")).label == "Inverted TEG"
    assert parse_candidate(model_name("smith", "gaussian")).label == "Smith + Gaussian"
    assert parse_candidate("teg+inverted_smith").label == "TEG + inverted Smith"


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"models": ["Mz"]}, "no model 'Mz'"),
        ({"models": ["gaussian+smith"]}, "max-stable X"),
        ({"models": []}, "at least one"),
        ({"threshold": 1}, "quantile level"),
        ({"threshold": float("nan")}, "quantile level"),
        ({"threshold": 0.999}, "Lower it"),
        ({"max_distance": 1e-3}, "Raise it above"),
        ({"max_distance": -1}, "above 0"),
        ({"margins": "normal"}, "ranks, gev"),
    ],
)
def test_bad_settings_are_explained(smith, options, message):
    with pytest.raises(InputError, match=message):
        compare_models(smith, **options)


def test_records_that_never_overlap_are_explained(smith):
    own_rows = np.arange(400)[:, None] % 6 == np.arange(6)
    with pytest.raises(InputError, match="records overlap"):
        compare_models(with_values(smith, np.where(own_rows, smith.values, np.nan)), threshold=0)
