"""Everything that a release offered is still there. Their records are never regenerated."""

import json
from pathlib import Path

import pytest

import maxmix_core as mm
from tests.helpers import small_network
from tests.release import surface

RELEASES = {
    path.stem: json.loads(path.read_text("utf-8"))
    for path in sorted(Path(__file__).parent.glob("*.json"))
}
# A fixed 0.97 gave another verdict than the dashboard on short records.
CORRECTED_DEFAULTS = {("estimate_chi", "threshold"), ("compare_directions", "threshold")}


def assert_takes(name, released, now):
    positional = [key for key, each in released.items() if each["kind"] == "POSITIONAL_OR_KEYWORD"]
    assert list(now)[: len(positional)] == positional, name
    for key, each in released.items():
        if each["kind"] == "VAR_KEYWORD":
            continue  # its keywords are tried below
        assert now[key]["kind"] in (each["kind"], "POSITIONAL_OR_KEYWORD"), (name, key)
        if each["default"] is not None and (name, key) not in CORRECTED_DEFAULTS:
            assert now[key]["default"] == each["default"], (name, key)
    for key in now.keys() - released.keys():
        assert now[key]["default"] or now[key]["kind"] == "VAR_KEYWORD", (name, key)


def assert_has(kind, released, now):
    for name, arguments in released.items():
        assert (now[name] is None) == (arguments is None), (kind, name)
        if arguments is not None:
            assert_takes(f"{kind}.{name}", arguments, now[name])


@pytest.fixture(params=RELEASES)
def release(request):
    return RELEASES[request.param]


@pytest.fixture(scope="module")
def results():
    return surface.results()


@pytest.fixture(scope="module")
def json_keys():
    return surface.json_keys()


def test_names_and_arguments(release):
    assert issubclass(mm.InputError, ValueError)
    now = surface.signatures()
    for name, released in release["signatures"].items():
        assert_takes(name, released, now[name])


def test_the_options_of_each_method():
    network = small_network(sites=6, rows=400)
    pooled = {"lowest_level": 0.5, "resamples": 40, "seed": 3}
    dc = {"powers": (1, 2), "check_power": 3, "distance_quantile": 0.8, "step": 0.25}
    dc |= {"ties": "highest"}
    parametric = {"model": "Mc", "threshold": 0.8, "max_distance": 5, "margins": "ranks"}
    parametric |= {"censoring": "site", "correlation": "exponential", "overlap": "linear"}
    assert mm.fit_mixing(network, "pooled", **pooled).seed == 3
    assert mm.fit_mixing(network, "dc", **dc).grid.tolist() == [0, 0.25, 0.5, 0.75, 1]
    assert mm.validate(network, None, "pooled", **pooled).fit.lowest_level == 0.5
    assert mm.validate(network, None, "dc", **dc).fit.distance_quantile == 0.8
    assert mm.validate(network, None, "parametric", **parametric).fit.model.x.overlap == "linear"


def test_attributes_columns_and_figures_of_results(release, results):
    assert_has("Analysis", release.get("analysis", {}), surface.analysis_members())
    for kind, released in release["attributes"].items():
        assert_has(kind, released, surface.attributes(results[kind]))
    for kind, columns in release["columns"].items():
        assert set(columns) <= set(results[kind].to_frame()), kind
    for kind, names in release.get("figures", {}).items():
        assert set(names) <= set(surface.figure_kinds(results[kind])), kind


def test_flags_and_their_choices(release):
    now = surface.flags()
    for command, flags in release["flags"].items():
        for flag, choices in flags.items():
            kept = now[command][flag]
            assert not kept or (choices and set(choices) <= set(kept)), (command, flag)


def test_json_keys(release, json_keys):
    for line, keys in release["json_keys"].items():
        assert not set(keys) - set(json_keys[line]), line


def test_page_addresses_and_setting_names(release):
    assert set(release["pages"]) <= set(surface.page_addresses())
    assert set(release["settings"]) <= set(surface.setting_names())
