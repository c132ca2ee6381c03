"""Pairs differ: a named pair's own record, and the band for a place without a gauge."""

import numpy as np
import pytest

from benchmarks.real_pairs import named_pairs
from maxmix_core import check_fit, cross_validate, fit_mixing, what_if
from maxmix_core.estimation.checklist import _match
from maxmix_core.estimation.pair_spread import pair_spread
from maxmix_core.prediction.cross_validation import worse_than_no_model
from maxmix_core.topics.what_if.words import describe_pair, describe_scenario
from tests.helpers import dated, edited, small_network, yearly


@pytest.fixture(scope="module")
def sound():
    return dated(small_network(a=0.3, sites=20, rows=6000, dry_share=0.6))


@pytest.fixture(scope="module")
def fit(sound):
    """S01 is dated a day late in every second year."""
    late = sound.series.S01.where(sound.series.index.year % 2 == 0, sound.series.S01.shift(1))
    return fit_mixing(edited(sound, sound.series.assign(S01=late)))


def test_a_pairs_own_record_moves_its_chance_and_the_default_stays_typical(fit):
    typical, own = (what_if(fit, "S01", q=0.98, own_pair=flag) for flag in (False, True))
    assert typical.probability == own.typical == fit.conditional_probability(own.distance, 0.98)
    above = fit.network.series[["S01", own.other]].rank(pct=True) > 0.98
    seen = above[above.S01][own.other].mean()
    assert own.low < seen < own.high and abs(own.probability - seen) < 0.07 < own.typical - seen
    assert "joined" in describe_pair(own)
    assert own.at_gauges().set_index("id").probability[own.other] == pytest.approx(own.probability)


def test_the_spread_between_pairs_widens_the_band_only_where_pairs_differ(sound, fit):
    assert (
        pair_spread(sound, sound.pairs).at(fit.spacing)
        < 0.1
        < 0.25
        < fit.pair_spread.at(fit.spacing)
    )
    place = what_if(fit, "S05", distance=fit.spacing, q=0.98)
    low, high = fit.probability_band(fit.spacing, 0.98)
    assert place.low < low - 0.03 and place.high > high + 0.03


def test_a_poor_fit_names_the_gauge_to_blame(fit):
    match = _match(fit_mixing(fit.network, lowest_level=0.65, resamples=0))
    assert (match.passed, match.gauges[0]) == (False, "S01")
    assert match.heading == "The fitted curves miss the data" and "S01" in match.finding


@pytest.mark.parametrize(
    ("name", "target"), [("colorado_daily", 0.089), ("south_germany_daily", 0.110)]
)
def test_real_rain_meets_the_targets(real_network, name, target):
    network = real_network(name).select(months=range(4, 10))
    assert float(next(named_pairs(network))["Local"]) <= target


def test_sentences_give_the_season_the_unit_and_what_the_data_reject(sound):
    words = describe_scenario(what_if(fit := fit_mixing(sound), "S02"))
    assert "day of April–September" in words and "in the data's unit" in words
    assert "(a = 1) would give" in words and "the data reject it" in words
    assert "a = 0.90, which the data reject" in describe_scenario(what_if(fit, "S02", a=0.9))


def test_next_to_no_data_give_a_range_and_no_number():
    fit = fit_mixing(yearly(small_network(sites=5, rows=20)))
    words = describe_scenario(what_if(fit, "S01", return_period=100))
    assert "say little" in words and "anywhere from" in words
    assert check_fit(fit).checks[2].passed is not True


def test_predicting_worse_than_no_model_is_said(sound):
    predictions = cross_validate(sound, "baseline").predictions
    worse = predictions.assign(method="pooled", error=np.abs(predictions.error) + 0.03)
    both = predictions.merge(worse, how="outer")
    assert "worse than no model, by 3.0 percentage points" in worse_than_no_model(both)[0]
    assert not worse_than_no_model(both.replace({"pooled": "baseline", "baseline": "pooled"}))
