import json
from typing import get_args

import pytest

from maxmix_core.cli.main import main
from maxmix_core.estimation.likelihood import compare_models
from maxmix_core.models.correlation import Correlation
from maxmix_core.models.families import Smith
from maxmix_core.models.mixture import MaxMixture
from maxmix_core.models.synthetic import simulate_network

NETWORK = simulate_network(MaxMixture(1, Smith(1)), 6, 400, extent=3, seed=1)


@pytest.fixture
def compare(tmp_path, capsys):
    series, stations = tmp_path / "series.csv", tmp_path / "stations.csv"
    NETWORK.series.to_csv(series)
    NETWORK.stations.to_csv(stations)

    def run(*args):
        code = main(["compare", str(series), "--stations", str(stations), *args])
        return code, *capsys.readouterr()

    return run


def test_json_has_the_promised_keys_and_the_numbers_of_python(compare):
    code, out, _ = compare("--models", "Mb,brown_resnick,Md", "--threshold", "0", "--json")
    printed = json.loads(out)
    mixture, on_bound, smith = printed["models"]
    assert (code, printed["threshold"], mixture["name"]) == (0, 0, "Mb")
    assert list(mixture["parameters"]) == ["a", "range_x", "radius_x", "range_y"]
    assert on_bound["standard_errors"] == {"range_x": None, "smooth_x": None}
    assert any("upper bound" in note for note in printed["notes"])
    assert smith["converged"] is True
    assert smith["parameters"]["range_x"] == pytest.approx(1, rel=0.1)
    fit = compare_models(NETWORK, ["Md"], threshold=0).best
    assert (smith["log_likelihood"], smith["clic"]) == pytest.approx((fit.log_likelihood, fit.clic))


def test_the_summary_names_the_best(compare):
    _, out, _ = compare("--models", "Me,Md", "--threshold", "0.5")
    assert "Md (Smith) fits best" in out
    assert "below the 0.5 quantile" in out


@pytest.mark.parametrize("correlation", get_args(Correlation))
def test_options_reach_the_fit(compare, correlation):
    flags = ["--correlation", correlation, "--overlap", "linear", "--censoring", "pair"]
    _, out, _ = compare("--models", "Mc", "--max-distance", "2.5", "--json", *flags)
    options = {"correlation": correlation, "overlap": "linear", "censoring": "pair"}
    fit = compare_models(NETWORK, ["Mc"], max_distance=2.5, **options).fits[0]
    assert json.loads(out)["models"][0]["log_likelihood"] == pytest.approx(fit.log_likelihood)


@pytest.mark.parametrize(
    ("args", "message"),
    [(("--models", "Mz"), "no model 'Mz'"), (("--threshold", "90"), "such as 0.9")],
)
def test_bad_input_exits_2(compare, args, message):
    code, out, err = compare(*args)
    assert (code, out) == (2, "")
    assert message in err
