"""A figure with a slider's changes put in must be the figure built afresh."""

import numpy as np
import pytest

from maxmix_core import fit_mixing, what_if
from maxmix_core.models.presets import PRESETS
from maxmix_core.prediction.scenario import at_another_a
from maxmix_core.topics.simulation.figures import (
    coefficients_changes,
    coefficients_figure,
    fields_changes,
    fields_figure,
    model_madogram_changes,
    model_madogram_figure,
    two_sites_changes,
    two_sites_figure,
)
from maxmix_core.topics.what_if import figures as curves
from maxmix_core.topics.what_if.maps import what_if_map, what_if_map_changes
from tests.helpers import dated, small_network


def changed(figure, changes):
    figure.plotly_relayout(changes.get("layout", {}))
    for trace in figure.data:
        trace.update(changes.get(trace.meta, {}), overwrite=True)
    return figure


def assert_same(first, second):
    assert first.layout == second.layout
    for one, other in zip(first.data, second.data, strict=True):
        np.testing.assert_equal(one.to_plotly_json(), other.to_plotly_json())


@pytest.fixture(scope="module")
def fit():
    return fit_mixing(dated(small_network(sites=7)), resamples=40)


@pytest.mark.parametrize("options", [{"own_pair": True}, {"distance": 0.4, "refit": False}])
def test_what_if(fit, options):
    fitted, afresh = what_if(fit, "S02", **options), what_if(fit, "S02", a=0.93, **options)
    moved = at_another_a(fitted, 0.93)
    assert moved.notes == afresh.notes and moved.expected_hits == afresh.expected_hits
    assert moved.probability == afresh.probability != fitted.probability
    for figure, changes in (
        (curves.rarity_figure, curves.rarity_changes),
        (curves.distance_figure, curves.distance_changes),
        (what_if_map, what_if_map_changes),
    ):
        assert_same(changed(figure(fitted), changes(moved)), figure(afresh))
    drawn = {trace.meta: trace.y for trace in curves.rarity_figure(afresh).data}
    np.testing.assert_allclose(drawn["curve"], afresh.to_frame().chosen)


@pytest.mark.parametrize("a", [0, 0.2, 1])
def test_the_simulated_curves(a):
    usual, model = PRESETS["M2"].mixture(), PRESETS["M2"].mixture(a)
    for figure, changes in (
        (coefficients_figure, coefficients_changes),
        (model_madogram_figure, model_madogram_changes),
    ):
        assert_same(changed(figure(usual, 5), changes(model, 5)), figure(model, 5))


def test_the_simulated_draws():
    old, new = -1 / np.log(np.random.default_rng(0).random((2, 3000, 2)))
    moved = changed(two_sites_figure(old), two_sites_changes(new))
    assert_same(moved, two_sites_figure(new))
    old, new = ({"X": old[:2], name: z[2:4]} for name, z in (("a = 0", old), ("a = 1", new)))
    look = (5, (0.1, 100), 300)
    moved = changed(fields_figure(old, *look), fields_changes(new))
    assert_same(moved, fields_figure(new, *look))
