from maxmix_core import Analysis
from pages.session import ahead, cache
from tests.helpers import small_network
from tests.pages.harness import open_page


def test_the_mixing_page_finds_its_fits_ready():
    network, used = small_network(sites=7, seed=71), {"the selection"}
    work = ahead.Ahead(Analysis(network), used)
    for results in ahead._RESULTS.values():
        work.work_out(results)
    ready = set(cache._results)
    asked = open_page("Mixing_coefficient", network).session_state["results"]
    fits = {key for key in asked if "maxmix_core.estimation" in key}
    assert len(fits) >= 3 and fits <= ready & used


def test_work_that_is_forgotten_on_the_way_leaves_nothing(monkeypatch):
    used, compute = {"the selection"}, cache.computed

    def forgotten_meanwhile(*args, **options):
        cache.drop_results(used)
        return compute(*args, **options)

    monkeypatch.setattr(ahead, "computed", forgotten_meanwhile)
    before = set(cache._results)
    ahead.Ahead(Analysis(small_network(sites=7, seed=72)), used).work_out(["dc", "pooled"])
    assert set(cache._results) <= before and not used
