import json
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from maxmix_core import InputError, backtest
from maxmix_core.cli.main import main
from maxmix_core.estimation.intervals import wilson
from maxmix_core.prediction.backtest_verdict import Verdict, judge_backtests
from maxmix_core.prediction.backtesting import _observe
from maxmix_core.topics.backtest.words import backtest_warnings, describe_verdict
from tests.helpers import dated, edited, mixture, small_network


@pytest.fixture(scope="module")
def network():
    return dated(small_network(a=0.2, sites=20, rows=183 * 40, dry_share=0.6))


def test_the_model_carries_to_rarer_events_and_max_stability_does_not(network):
    result = backtest(network)
    truth = mixture(0.2).conditional_probability(result.pairs.distance, result.levels[:, None])
    np.testing.assert_allclose(result.predicted["pooled"], truth.mean(axis=1), atol=0.09)
    assert result.predicted["max_stable"][-1] > truth[-1].mean() + 0.15
    assert set(result.fit.network.series.index.year) == set(range(1990, 2030, 4))


def test_the_tested_years_take_no_part_in_the_fit(network):
    series, tested = network.series.copy(), network.series.index.year % 4 != 2
    series[tested] = np.random.default_rng(0).permuted(series[tested], axis=0)
    real, scrambled = backtest(network), backtest(edited(network, series))
    for method in ("pooled", "local"):
        np.testing.assert_allclose(scrambled.predicted[method], real.predicted[method], atol=0.005)
    assert scrambled.observed[0] < 0.05 < real.observed[0]


def test_the_observed_share_is_unbiased_and_its_range_holds_the_truth():
    """With three exceedances a gauge, the raw share runs about 0.04 low."""
    long, errors, covered = small_network(sites=8, rows=310 * 100), [], []
    truth = mixture().conditional_probability(long.pairs.distance, 1 - 3 / 310).mean()
    for start in range(0, 310 * 100, 310):
        short = replace(long, series=long.series.iloc[start : start + 310])
        _, share, trials = _observe(short, long.pairs, np.array([0.99]))
        low, high = wilson(share, trials)
        errors.append(share - truth)
        covered.append(low < truth < high)
    assert abs(np.mean(errors)) < 0.025 and np.mean(covered) >= 0.9


@pytest.mark.parametrize("name", ["colorado_daily", "south_germany_daily"])
def test_on_real_rain_max_stability_overstates(real_network, name):
    row = (
        backtest(real_network(name).select(months=range(4, 10)))
        .to_frame()
        .set_index("level")
        .loc[0.999]
    )
    assert abs(row.pooled - row.observed) < 0.1 < 0.25 < row.max_stable - row.observed


def test_too_few_years_are_explained(network):
    with pytest.raises(InputError, match="at least 4 years"):
        backtest(network.select(years=range(1990, 1993)))
    assert judge_backtests(network.select(years=range(1990, 1993))) is None


def test_a_true_model_gets_no_warning(network):
    verdict = judge_backtests(network)
    assert verdict.table.groupby("quarter").size().tolist() == [5] * 4
    assert not backtest_warnings(verdict) and "does not clearly run" in describe_verdict(verdict)


@pytest.mark.parametrize(
    ("gaps", "leaning"),
    [
        ([-0.08] * 4, "low"),
        ([0.08] * 4, "high"),
        ([-0.02] * 4, None),
        ([-0.3, 0.01, 0.01, 0.01], None),
    ],
)
def test_a_steady_miss_is_a_leaning_even_inside_every_range(network, gaps, leaning):
    rows = {"quarter": [1, 2, 3, 4], "level": 0.999, "return_period": 5, "observed": 0.5}
    table = pd.DataFrame(rows | {"low": 0.1, "high": 0.9, "local": 0.5 + np.array(gaps)})
    verdict = Verdict(network, 20, table)
    assert verdict.leaning == leaning
    assert ("unsafe side" in "".join(backtest_warnings(verdict))) == (leaning == "low")


def test_the_danube_runs_low_and_the_commands_say_so(real_network, tmp_path, capsys):
    network = real_network("danube_daily_flow")
    files = [str(tmp_path / name) for name in ("series.csv", "stations.csv")]
    network.series.to_csv(files[0])
    network.stations.to_csv(files[1])
    quick = ["--resamples", "0"]
    for command, options in (("what-if", quick), ("catchment", ["--gauges", "X1,X2"])):
        assert main([command, *files, *options, "--json"]) == 0
        notes = json.loads(capsys.readouterr().out)["notes"]
        assert any("runs low. That is the unsafe side" in note for note in notes)
