from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy.special import boxcox

import maxmix_core as mm
from maxmix_core.cli.main import main
from maxmix_core.prediction.depths.laws import Gev
from maxmix_core.prediction.depths.lmoments import (
    critical_discordancy,
    lmoments,
    lmoments_without_each,
)
from maxmix_core.topics.depths.section import section
from tests.helpers import HOSTILE, edited

WET = 0.3


def true_depth(period, shape=0.1, days=365.25):
    return 8 * boxcox(WET * days * period, shape)


def rain(gauges=20, years=30, shape=0.1, seed=0, shared=0.0):
    """Independent days. On a `shared` part of them every gauge has almost the same rank."""
    random, days = np.random.default_rng(seed), pd.date_range("1981", f"{1980 + years}-12-31")
    chance = random.random((len(days), gauges))
    same = random.random((len(days), 1)) * random.uniform(0.97, 1.03, chance.shape)
    chance = np.where(random.random((len(days), 1)) < shared, same, chance)
    values = (8 * boxcox(np.maximum(WET / chance, 1), shape)).round(1)
    ids = [f"G{number}" for number in range(gauges)]
    stations = pd.DataFrame(random.random((gauges, 2)), ids, ["x", "y"])
    return mm.Network.from_frames(pd.DataFrame(values, days, ids), stations, unit="mm")


def depths(network, period=100, gauges=None, **options):
    return mm.design_depths(network, gauges, return_periods=period, **options).table


def error(table, truth):
    return np.sqrt(np.mean(np.log(table.depth / truth) ** 2))


@pytest.fixture(scope="module")
def network():
    return rain()


def test_the_regional_statistics_are_those_of_lmomrfa(real_network, reference):
    expected = reference("swiss_regional.csv")
    found = mm.design_depths(real_network("swiss_summer_maxima")).statistics
    ours = ["storms", "mean", "l_cv", "l_skewness", "l_kurtosis", "network_discordancy"]
    assert found.id.tolist() == expected.id.tolist()
    np.testing.assert_allclose(
        found[ours], expected[["n", "l1", "t", "t3", "t4", "discordancy"]], rtol=1e-4
    )
    level, period = found["mean"].to_numpy(), -1 / np.log(0.99)
    one_region = Gev().depth(level, level * found.l_cv.mean(), found.l_skewness.mean(), period)
    np.testing.assert_allclose(one_region, expected.q99, rtol=1e-4)
    pooled = depths(real_network("swiss_summer_maxima"), period)
    assert np.mean(pooled.depth / expected.q99) == pytest.approx(1, abs=0.04)
    assert ((pooled.low < expected.q99) & (expected.q99 < pooled.high)).all()


def test_critical_discordancies_are_hosking_and_wallis_and_the_jackknife_is_exact():
    found = [critical_discordancy(gauges) for gauges in (5, 7, 10, 14, 15, 40)]
    assert found == pytest.approx([1.333, 1.917, 2.491, 2.971, 3, 3], abs=1e-3)
    sample = np.sort(np.random.default_rng(0).exponential(size=12))
    slowly = [lmoments(np.delete(sample, place)) for place in range(12)]
    np.testing.assert_allclose(lmoments_without_each(sample).T, slowly)


def test_pooling_finds_the_true_depth_better_than_a_gauge_alone(network):
    pooled, alone = (depths(network, tails=tails) for tails in ("regional", "site"))
    assert error(pooled, true_depth(100)) < 0.6 * error(alone, true_depth(100)) < 0.15
    for table in (pooled, alone):
        assert ((table.low < true_depth(100)) & (true_depth(100) < table.high)).mean() >= 0.9
    assert depths(network.select(stations=["G3"])).depth[0] == alone.depth[3]


def test_tails_too_heavy_for_a_variance_still_follow_the_record():
    table = depths(mm.load_sample("classroom"), 100)  # unit Fréchet
    assert error(table, -1 / np.log(0.99)) < 0.12


def test_gauges_that_share_their_storms_are_worth_fewer(network):
    def width(network, tails):
        table = depths(network, tails=tails)
        return np.log(table.high / table.low).mean()

    as_one = rain(shared=1.0)
    assert width(network, "regional") < 0.6 * width(network, "site")
    assert width(as_one, "regional") > 0.85 * width(as_one, "site")


def test_a_gauge_with_another_tail_is_named_and_keeps_more_of_it(network):
    series = network.series.assign(G7=rain(shape=0.5, seed=1).series.G7)
    found = mm.design_depths(edited(network, series), return_periods=100)
    statistics = found.statistics.set_index("id")
    assert statistics.index[statistics.discordant].tolist() == ["G7"]
    assert "G7 are unlike" in " ".join(found.notes) and not mm.design_depths(network).notes
    assert 2 * statistics.own_share.drop("G7").max() < statistics.own_share.G7
    assert found.table.low[7] < true_depth(100, 0.5) < found.table.high[7]
    assert error(found.table.drop(7), true_depth(100)) < 0.1


def test_few_gauges_fall_back_and_a_useless_interval_is_not_printed(capsys, tmp_path):
    short = rain(gauges=2, years=5, shape=0.3)
    found = mm.design_depths(short, return_periods=[2, 1000])
    assert found.table.equals(depths(short, [2, 1000], tails="site"))
    assert found.table.too_wide.tolist() == [False, True] * 2
    assert "own record alone" in found.notes[0] and "too wide to use" in found.notes[1]
    mm.save_analysis(tmp_path / "short.maxmix", short)
    assert main(["depths", str(tmp_path / "short.maxmix"), "--return-periods", "2,1000"]) == 0
    assert capsys.readouterr().out.count("(interval too wide to use)") == 2


@pytest.mark.parametrize("tails", ["regional", "site"])
def test_depth_never_falls_however_it_is_asked_for(tails):
    heavy, periods = rain(gauges=8, years=8, shape=0.35), [1, 2, 10, 100, 1000]
    table = depths(heavy, periods, durations=range(1, 6), tails=tails)
    cube = table[["depth", "low", "high"]].to_numpy().reshape(8, 5, 5, 3)
    assert (np.diff(cube, axis=1) >= 0).all() and (np.diff(cube, axis=2) > 0).all()
    assert (np.diff(cube[..., 0], axis=1) == 0).any()  # so fits did cross
    alone = depths(heavy.totals(4), periods, tails=tails)
    np.testing.assert_allclose(alone.depth, table.depth[table.days == 4])


def test_the_three_day_depth_is_passed_by_one_storm_in_its_period(network):
    depth = depths(network, 10, durations=3).depth.mean()
    totals = rain(gauges=30, years=100, seed=5).series.rolling(3).sum()
    above = totals > depth
    storms = (above & (above.rolling(4).sum() == 1)).sum().mean()
    assert 100 / storms == pytest.approx(10, rel=0.2)


def test_maxima_and_days_mean_the_same_by_a_return_period(network):
    maxima = edited(network, network.series.groupby(network.series.index.year).max())
    for data in (network, maxima):
        table = depths(data, 2)
        assert table.depth.mean() == pytest.approx(true_depth(2), rel=0.025)
        assert (maxima.values > table.depth.to_numpy()).mean() == pytest.approx(
            table.aep[0], abs=0.03
        )


def test_a_storm_of_two_days_counts_and_is_drawn_once(network):
    series = network.series
    lingering = edited(network, np.maximum(series, 0.9 * series.shift(1).fillna(0)))
    assert network.storms_per_row == 1 and 0.55 < lingering.storms_per_row < 0.75
    assert depths(lingering, 5).depth.mean() == pytest.approx(true_depth(5), rel=0.03)
    drawn = mm.design_depths(network.totals(3), "G0").plot().data[-1]
    ends = pd.to_datetime([text.removeprefix("ending on ") for text in drawn.text]).sort_values()
    assert len(ends) == 30 and (ends[1:] - ends[:-1]).days.min() > 3


def test_blank_months_do_not_lengthen_the_year(network):
    summer = network.series.index.month.isin([6, 7, 8])
    expected = depths(network.select(months=[6, 7, 8]), 10)
    blank = network.series.copy()
    blank[~summer] = np.nan
    blank.iloc[:40] = network.series.iloc[:40]  # one winter was read
    found = mm.design_depths(edited(network, blank), return_periods=10)
    assert found.network.rows_per_year == 92 and "hardly any values in Jan" in found.notes[0]
    np.testing.assert_allclose(found.table.depth, expected.depth, rtol=0.03)

    one = mm.design_depths(
        edited(network, network.series.assign(G0=blank.G0)), ["G0", "G1"], return_periods=10
    )
    truth = true_depth(10, days=np.array([92, 365]))
    assert ((one.table.low < truth) & (truth < one.table.high)).all()
    assert one.table.high[0] < truth[1]
    assert one.notes == (
        "Only part of the season is reported at G0, so depths there count the storms of that part "
        "only, and are not pooled.",
    )


@pytest.mark.parametrize("days", [1, 3])
@pytest.mark.parametrize("omitted", ["rows", "cells", "both"])
def test_omitted_dry_days_do_not_shorten_the_record(omitted, days):
    whole = rain(gauges=6, shared=0.7)
    series = whole.series if omitted == "rows" else whole.series.where(whole.series > 0)
    if omitted != "cells":
        series = series[(whole.series > 0).any(axis=1)]
    settings = {"days": days, "months": [4, 5, 6], "excluded": ["G5"]}
    found, expected = (
        mm.Analysis(data, settings).depths() for data in (edited(whole, series), whole)
    )
    np.testing.assert_allclose(found.table.depth, expected.table.depth, rtol=0.01)
    assert "Dry days seem to be absent" in " ".join(found.notes)


def test_true_gaps_are_not_taken_for_dry_days(network):
    kept = np.random.default_rng(0).random(len(network.series)) < 0.6
    gappy = rain(shared=0.5)
    found = mm.design_depths(edited(gappy, gappy.series[kept]), return_periods=2)
    assert found.network.rows_per_year == 365.25 and not found.notes
    assert found.table.depth.mean() == pytest.approx(true_depth(2), rel=0.06)
    flow = edited(network, (network.series + 20)[kept])
    assert flow.rows_per_year == 365.25


def test_a_season_that_misses_the_largest_storms_is_said(network):
    summer = network.series.index.month.isin([6, 7, 8])
    seasonal = edited(network, network.series.mul(np.where(summer, 3, 1), axis=0))
    assert not mm.design_depths(seasonal.select(months=[6, 7, 8])).notes
    (note,) = mm.design_depths(seasonal.select(months=[6, 7]).totals(2)).notes
    assert note.startswith("The chosen season leaves out 3") and "2-day" in note


def test_values_edited_after_a_selection_are_not_forgotten(network):
    chosen = network.select(months=[6, 7, 8])
    doubled = replace(chosen, series=2 * chosen.series)
    ratio = depths(doubled, durations=2).depth / depths(chosen, durations=2).depth
    assert ratio.mean() == pytest.approx(2, rel=0.02)


def test_every_way_in_gives_the_same_depth(run, tmp_path):
    network, saved = rain(gauges=6, years=12), tmp_path / "case.maxmix"
    network = edited(network, stations=network.stations.assign(name=HOSTILE))
    settings = {"days": 2, "months": [5, 6, 7], "tails": "site", "pooled_resamples": 0}
    mm.save_analysis(saved, network, settings)
    analysis = mm.Analysis(*mm.open_analysis(saved))
    found = {}
    for tails, flags in (("site", []), ("regional", ["--tails", "regional"])):
        (row,) = run("depths", saved, "--gauges", "G1", "--return-periods", 50, *flags)["depths"]
        event = run("what-if", saved, "--gauge", "G1", "--return-period", 50, *flags)
        python = depths(network.select(months=[5, 6, 7]), 50, "G1", durations=2, tails=tails)
        assert row["depth"] == pytest.approx(event["amount"]) == python.depth[0]
        assert [row["low"], row["high"]] == pytest.approx(event["amount_interval"])
        assert row["aep"] == pytest.approx(event["aep"]) == 1 - np.exp(-1 / 50)
        found[tails] = row["depth"]
    part = section(analysis)
    in_report = part.tables["depths"].query("id == 'G1' and days == 2 and return_period == 50")
    assert in_report.depth.item() == found["site"] != found["regional"]
    assert "<img" not in part.html()


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"gauges": ["G99"]}, "No usable station G99"),
        ({"gauges": []}, "at least one gauge"),
        ({"durations": [0]}, "from 1 to 30"),
        ({"return_periods": [0]}, "from 0.5 to 100,000 years, not 0"),
        ({"return_periods": [np.nan]}, "from 0.5 to"),
        ({"tails": "local"}, "'regional' or 'site'"),
    ],
)
def test_bad_input_names_the_cause(network, options, cause):
    with pytest.raises(mm.InputError, match=cause):
        mm.design_depths(network, **options)


def test_maxima_have_one_duration_and_a_short_record_has_no_depth(network):
    maxima = network.series.groupby(network.series.index.year).max()
    with pytest.raises(mm.InputError, match="need daily values"):
        mm.design_depths(edited(network, maxima), durations=3)
    series = network.series.assign(G2=network.series.G2.iloc[:25])
    found = mm.design_depths(edited(network, series), return_periods=10)
    assert found.table.id[found.table.depth.isna()].tolist() == ["G2"]
    assert "too few separate storms at G2" in " ".join(found.notes)
