import pytest
from playwright.sync_api import expect

from maxmix_core import fit_mixing, load_sample, what_if
from maxmix_core.topics.what_if.words import describe_scenario


def test_the_what_if_follows_the_slider_and_the_map(dashboard):
    fit = fit_mixing(load_sample())
    dashboard.open("What_if")
    before = dashboard.traces("by_rarity")
    dashboard.click_gauge("what_if_map", "SIM01")
    dashboard.nudge("what_if_a", 15)
    scenario = what_if(fit, "SIM01", a=round(fit.a + 0.15, 2), own_pair=True)
    assert dashboard.answer() == describe_scenario(scenario)
    expect(dashboard.page.get_by_text("The data reject a")).to_be_visible()
    assert dashboard.traces("by_rarity") != before
    for key, table in (("by_rarity", scenario.to_frame()), ("by_distance", scenario.by_distance())):
        drawn = dashboard.drawn(key, f"Your a = {scenario.a:.2f}")
        assert drawn == pytest.approx(table.chosen.tolist(), rel=1e-5)


def test_moving_a_remixes_the_same_fields(dashboard):
    dashboard.open("Simulate")
    sentence, (x, y, z) = dashboard.answer(), dashboard.traces("fields")
    dashboard.nudge("simulate_a", 5)
    moved = dashboard.traces("fields")
    assert "a = 0.55" in dashboard.answer() and dashboard.answer()[15:] != sentence[15:]
    assert moved[:2] == [x, y] and len(x["z"]) == 50
    assert moved[2]["z"] != z["z"]


def test_a_study_can_be_stopped_and_keeps_what_it_has(dashboard):
    dashboard.open("Simulate")
    dashboard.page.get_by_text("Simulation study", exact=True).click()
    dashboard.control("study_datasets").get_by_role("slider").press("End")
    expect(dashboard.page.get_by_text("Simulate 500 networks")).to_be_visible()
    dashboard.control("run_study").get_by_role("button").click()
    expect(dashboard.page.get_by_text("Data set ").filter(has_text="of 500")).to_be_visible()
    dashboard.control("stop_study").get_by_role("button").click()
    expect(dashboard.page.get_by_text("of 500 data sets have been run")).to_be_visible()
    expect(dashboard.page.get_by_role("button", name="Carry on")).to_be_visible()
