"""Every public name answers a slip with its obvious meaning, or with an InputError."""

import inspect
import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import Protocol, TypeVar

import numpy as np
import pandas as pd
import pytest
from typing_extensions import TypeAliasType

import maxmix_core as mm
from maxmix_core.data.checks import conformed
from maxmix_core.output.exports import network_files
from maxmix_core.support.arrays import Floats
from tests.helpers import dated, mixture, small_network

SLIPS = [None, "text", -1, 2.5, float("nan"), [], ["text"], {"key": 1}, pd.DataFrame({"a": [1]})]


@pytest.fixture(scope="module")
def network():
    return dated(small_network(sites=5, rows=400, dry_share=0.6))


@pytest.fixture(scope="module")
def fit(network):
    return mm.fit_mixing(network, resamples=40)


@pytest.fixture
def calls(network, fit, tmp_path, monkeypatch):
    """For each public callable, arguments that work."""
    monkeypatch.chdir(tmp_path)
    mm.save_analysis("case.maxmix", network)
    data, family = {"network": network}, {"range": 1.0}
    return {
        "Network.from_frames": {"series": network.series, "stations": network.stations},
        "read_network": {"files": list(network_files(network).items())},
        "load_sample": {"name": "classroom"},
        "MaxMixture": {"a": 0.5, "x": mm.Smith(1), "y": mm.Smith(1)},
        **dict.fromkeys(("Smith", "Schlather", "Gaussian"), family),
        "BrownResnick": family | {"smooth": 1},
        "ExtremalT": family | {"dof": 1},
        "Teg": family | {"radius": 1},
        "simulate_network": {"model": mixture(), "sites": 3, "replicates": 20},
        **dict.fromkeys(("estimate_chi", "estimate_madograms", "compare_directions"), data),
        "fit_mixing": data | {"method": "dc"},
        "backtest": {"network": small_network(sites=4, rows=200)},
        "check_fit": {"fit": fit},
        "compare_models": data | {"models": ["Md"]},
        "validate": data | {"method": "baseline"},
        "cross_validate": data | {"methods": ["baseline"]},
        "what_if": {"fit": fit, "gauge": "S01"},
        "save_analysis": {"path": "new.maxmix", "network": network},
        "open_analysis": {"file": "case.maxmix"},
        "Analysis": {"data": network},
        "select": {},
        "theta": {"distance": 1},
        "conditional_probability": {"distance": 1, "q": 0.9},
        "probability_band": {"distance": 1, "q": 0.9},
    }


def test_no_slip_in_any_argument_gives_another_error(calls, network, fit):
    faults = []
    for name, arguments in calls.items():
        owner = next(
            each for each in (mm, mm.Network, network, fit) if hasattr(each, name.split(".")[-1])
        )
        function = getattr(network if name == "select" else owner, name.split(".")[-1])
        for parameter in inspect.signature(function).parameters:
            for slip in SLIPS:
                try:
                    with warnings.catch_warnings(action="ignore"):
                        function(**arguments | {parameter: slip})
                except mm.InputError:
                    pass
                except Exception as error:
                    faults.append(f"{name}({parameter}={slip!r}): {error!r}")
    assert not faults, "\n".join(faults)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda n, f: mm.check_fit(mm.fit_mixing(n, "dc")), r"PooledFit.*fit_mixing\(network\)"),
        (lambda n, f: mm.fit_mixing(n.series), r"not a DataFrame.*Network\.from_frames"),
        (lambda n, f: mm.fit_mixing(n, lowest_levl=0.9), "Did you mean 'lowest_level'"),
        (lambda n, f: mm.fit_mixing(n, ties="highest"), "belongs to the method 'dc'"),
        (lambda n, f: mm.validate(n, "pooled"), r"validate\(network, method='pooled'\)"),
        (lambda n, f: mm.validate(n, None, "parametric", treshold=0.9), "mean 'threshold'"),
        (lambda n, f: mm.cross_validate(n, ["poled"]), "Did you mean 'pooled'"),
        (lambda n, f: n.select(month=6), "Did you mean 'months'"),
        (lambda n, f: n.select(months="June"), "whole number"),
        (lambda n, f: mm.what_if(f), "missing a required argument: 'gauge'"),
        (lambda n, f: mm.Settings(held_ot=["A"]), "Did you mean 'held_out'"),
        (lambda n, f: f.conditional_probability([1, 2], [0.9] * 3), "2 distances and 3 levels"),
        (lambda n, f: mm.save_analysis("no/such/folder.maxmix", n), "folder is missing"),
        (
            lambda n, f: mm.read_network(Path(__file__).parents[1] / "report/format_1.maxmix"),
            "open_analysis",
        ),
    ],
)
def test_the_message_names_the_cause(network, fit, call, message):
    with pytest.raises(mm.InputError, match=message):
        call(network, fit)


def test_one_item_means_a_list_of_it(network):
    assert set(network.select(months=6, years=1990).series.index.strftime("%Y-%m")) == {"1990-06"}
    assert network.select(stations="S02").ids == ("S02",)
    assert list(mm.cross_validate(network, "baseline").mae) == ["baseline"]
    assert mm.estimate_madograms(network, 2).powers == (2,)
    assert mm.validate(network, "S01", "baseline", levels=0.9).to_frame().q.tolist() == [0.9]


def test_arrays_and_iterators_are_lists_too(network):
    chosen = network.select(months=np.array([5.0, 6.0]), stations=iter(network.ids[:3]))
    assert (set(chosen.series.index.month), len(chosen.ids)) == ({5, 6}, 3)
    held = mm.validate(network, pd.Index(["S01", "S02"]), "baseline", levels=np.array([0.9]))
    assert held.held_out.ids == ("S01", "S02")


@pytest.mark.parametrize(("name", "ends"), [("years", (1990, 1992)), ("months", [4, 9])])
def test_two_ends_are_not_silently_taken_for_a_span(network, name, ends):
    with pytest.warns(UserWarning, match=rf"{name}=range\({ends[0]}, {ends[1] + 1}\)"):
        chosen = network.select(**{name: ends})
    assert set(getattr(chosen.series.index, name[:-1])) == set(ends)
    assert "none between" in chosen.notes[-1]


def test_options_that_have_no_effect_are_pointed_out(network):
    with pytest.warns(UserWarning, match="levles had no effect"):
        assert "levles" in mm.validate(network, None, "baseline", levles=[0.9]).notes[-1]
    with pytest.warns(UserWarning, match="options for poled had no effect"):
        mm.cross_validate(network, "baseline", options={"poled": {"lowest_level": 0.9}})


@pytest.mark.parametrize("method", ["pooled", "dc", "parametric"])
def test_a_level_among_the_dry_days_has_no_chance(network, method):
    options = {"model": "Md"} if method == "parametric" else {}
    checked = mm.validate(network, "S01", method, levels=[0.3, 0.9], **options)
    assert np.isnan(checked.predicted[0]).tolist() == [True, False]
    with pytest.raises(mm.InputError, match="among the dry days, which are 60%"):
        checked.fit.conditional_probability(0.5, 0.3)
    with pytest.warns(UserWarning, match="dry days"):
        chances = checked.fit.conditional_probability(0.5, [0.3, 0.9])
    assert np.isnan(chances).tolist() == [True, False]


@pytest.mark.parametrize("array", [Floats, TypeAliasType("Alias", Floats)])
def test_an_alias_means_what_it_stands_for(array):
    kind = Sequence[float] | array
    assert conformed(0.95, kind, "levels") == [0.95]
    with pytest.raises(mm.InputError, match="must be a list, each item a number, not 'high'"):
        conformed("high", kind, "levels")


class Shaped(Protocol):
    shape: tuple


@pytest.mark.parametrize("kind", [TypeVar("Kind"), Shaped, Sequence])
def test_an_annotation_that_says_too_little_stops_no_call(kind):
    assert conformed([1, "a"], kind, "items") == [1, "a"]
