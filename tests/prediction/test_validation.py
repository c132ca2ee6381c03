import numpy as np
import pytest

from maxmix_core import InputError, cross_validate, validate
from maxmix_core.prediction.observed import observe
from maxmix_core.prediction.validation import suggest_held_out
from tests.helpers import edited, mixture, small_network, yearly

HELD = ["S03", "S08"]


@pytest.mark.parametrize(
    ("method", "options"),
    [("local", {}), ("pooled", {}), ("dc", {}), ("baseline", {}), ("parametric", {"model": "Md"})],
)
def test_held_out_gauges_take_no_part_in_the_fit(method, options):
    network = small_network(dry_share=0.5)
    series = network.series.copy()
    series[HELD] = np.random.default_rng(0).random((len(series), 2))
    real, scrambled = (
        validate(each, HELD, method, **options) for each in (network, edited(network, series))
    )
    np.testing.assert_array_equal(real.predicted, scrambled.predicted)
    assert real.a == scrambled.a
    assert scrambled.mae > real.mae + 0.1


@pytest.mark.parametrize("method", ["local", "pooled", "dc", "baseline"])
def test_predictions_are_near_the_truth(method):
    table = validate(small_network(0.25, 25, 12_000), HELD, method, levels=[0.9, 0.98]).to_frame()
    truth = mixture(0.25).conditional_probability(table.distance, table.q)
    np.testing.assert_allclose(table.predicted, truth, atol=0.06)
    np.testing.assert_allclose(table.empirical, truth, atol=0.07)


def test_the_neighbour_is_the_nearest_fitted_gauge_and_the_count_is_direct():
    network = small_network(gap_share=0.2)
    places = network.stations[["x", "y"]]
    for row in validate(network, HELD, "baseline", levels=[0.95]).to_frame().itertuples():
        distance = np.hypot(*(places - places.loc[row.id]).to_numpy().T)
        assert row.neighbour == places.assign(distance=distance).drop(HELD).distance.idxmin()
        common = network.series[[row.neighbour, row.id]].dropna()
        above = common.rank() / (len(common) + 1) > 0.95
        assert row.empirical == pytest.approx(above[row.id][above[row.neighbour]].mean())


def test_a_neighbour_with_no_common_record_is_passed_over_with_a_note():
    network = small_network()
    nearest = validate(network, ["S03"], "baseline").held_out.neighbours[0]
    series = network.series.copy()
    series.loc[:750, "S03"] = series.loc[751:, nearest] = np.nan
    result = validate(edited(network, series), ["S03"], "baseline")
    assert result.held_out.neighbours[0] != nearest
    assert any("too little record" in note for note in result.notes)


def test_sampling_bands_cover_the_truth():
    covered = []
    for seed in range(200):
        seen = observe(small_network(sites=3, seed=seed), np.array([0]), np.array([1]), [0.9, 0.98])
        truth = mixture().conditional_probability(seen.distance, seen.levels)
        covered.append((seen.low <= truth) & (truth <= seen.high))
    assert np.mean(covered) >= 0.92


def test_maxima_are_checked_at_levels_within_their_record():
    table = validate(yearly(small_network(rows=45))).to_frame()
    assert table.id.nunique() == 3
    assert table.q.between(0.5, 0.9).all() and table.empirical.notna().all()


def test_cross_validation_holds_out_every_gauge_once():
    network = small_network(sites=15, rows=6000)
    result = cross_validate(network, ["pooled", "baseline"])
    assert result.predictions.groupby(["method", "id"]).size().tolist() == [8] * 30
    assert result.to_frame().id.tolist() == list(network.ids)
    assert result.mae["pooled"] < 0.06


@pytest.mark.parametrize(
    ("name", "target"), [("colorado_daily", 0.12), ("south_germany_daily", 0.06)]
)
def test_real_rain_is_predicted_within_the_target(real_network, name, target):
    network = real_network(name).select(months=range(4, 10))
    assert cross_validate(network, ["pooled"]).mae["pooled"] <= target


def test_on_colorado_the_fitted_a_is_unbiased_where_0_and_1_are_not(real_network):
    """The mean absolute error cannot show this: differences between pairs swamp it."""
    network, errors = real_network("colorado_daily").select(months=range(4, 10)), []
    for fold in range(5):
        result = validate(network, network.ids[fold::5], levels=[0.95, 0.98, 0.99])
        seen = result.held_out.observed
        forced = (
            result.fit.conditional_probability(seen.distance[:, None], seen.levels, a)
            for a in (0, 1)
        )
        errors.append(np.array([result.predicted, *forced]) - seen.probability)
    fitted, at_0, at_1 = np.nanmean(np.concatenate(errors, axis=1), axis=(1, 2))
    assert at_0 < -0.035 < fitted < 0.035 < at_1


@pytest.mark.parametrize(
    ("held", "message"),
    [([], "at least one"), (["Q"], "No usable station Q"), (["S01", "S02"], "leave at least 3")],
)
def test_an_impossible_choice_is_explained(held, message):
    network = small_network(sites=4)
    assert len(suggest_held_out(network)) == 1
    with pytest.raises(InputError, match=message):
        validate(network, held)
