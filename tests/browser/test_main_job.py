"""From uploaded rainfall to DC(a) and held-out P-P plots."""

import os
from pathlib import Path

import psutil
import pytest
from playwright.sync_api import expect

from maxmix_core import fit_mixing, read_network, validate
from maxmix_core.prediction.validation import suggest_held_out
from maxmix_core.support.bundle import bundle_root


@pytest.fixture
def files():
    shared = os.environ.get("MAXMIX_SHARED")
    sample = bundle_root() / "sample_data" / "east_australia"
    folder = Path(shared, "networks", "colorado_daily") if shared else sample
    return [folder / "series.csv", folder / "stations.csv"]


def held_out(dashboard):
    return set(dashboard.plot("held_out_map").evaluate("plot => plot._fullData.at(-1).customdata"))


def test_upload_change_a_setting_and_hold_out_two_gauges(dashboard, files):
    network, page = read_network(files), dashboard.page
    dashboard.open()
    assert "41 simulated gauges" in dashboard.answer()
    dashboard.upload(*files)
    expect(dashboard.control("answer")).to_contain_text(f"{len(network.ids)} gauges")

    dashboard.switch("Mixing coefficient")
    average = dashboard.drawn("dc_curve", "DC (paper)")
    assert average == pytest.approx(fit_mixing(network, "dc").criterion)
    page.get_by_text("DC settings").click()
    page.get_by_text("Highest (paper)").click()
    dashboard.settle()
    highest = dashboard.drawn("dc_curve", "DC (paper)")
    assert highest == pytest.approx(fit_mixing(network, "dc", ties="highest").criterion)
    assert highest != average
    assert dashboard.drawn("dc_curve", "Previous settings") == average

    dashboard.switch("Validation")
    first_three = set(suggest_held_out(network))
    assert held_out(dashboard) == first_three and len(first_three) == 3
    free = network.stations.drop(first_three)
    clicked = [free.lat.idxmax(), free.lon.idxmin()]
    for gauge in clicked:
        dashboard.click_gauge("held_out_map", gauge)
    assert held_out(dashboard) == first_three | set(clicked)
    expected = validate(network, [*suggest_held_out(network), *clicked])
    for site, gauge in enumerate(clicked, start=3):
        expect(dashboard.plot(f"pp_{site}")).to_contain_text(network.stations["name"][gauge])
        assert dashboard.drawn(f"pp_{site}", "Pooled") == pytest.approx(expected.predicted[site])

    dashboard.click_gauge("held_out_map", clicked[1])
    dashboard.switch("Mixing coefficient")
    assert dashboard.drawn("dc_curve", "DC (paper)") == highest
    dashboard.switch("Validation")
    assert held_out(dashboard) == first_three | {clicked[0]}


def test_a_lasso_holds_out_the_gauges_inside_it(dashboard):
    dashboard.open("Validation")
    before = held_out(dashboard)
    dashboard.control("map_tool").get_by_text("Lasso").click()
    dashboard.settle()
    corners = [dashboard.gauge_position("held_out_map", gauge) for gauge in ("SIM40", "SIM41")]
    (left, right), (top, bottom) = (sorted(axis) for axis in zip(*corners, strict=True))
    mouse = dashboard.page.mouse
    mouse.move(left - 12, top - 8)
    mouse.down()
    for x, y in ((right + 12, top - 8), (right + 12, bottom + 8), (left - 12, bottom + 8)):
        mouse.move(x, y, steps=4)
    mouse.up()
    dashboard.settle()
    assert held_out(dashboard) == before | {"SIM40", "SIM41"}


def test_the_server_listens_on_loopback_only(server):
    sockets = psutil.Process(server.pid).net_connections()
    assert {each.laddr.ip for each in sockets if each.status == "LISTEN"} == {"127.0.0.1"}
