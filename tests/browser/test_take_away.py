"""The report, saved analyses, and what keeps one user's data their own."""

from playwright.sync_api import expect

from maxmix_core import open_analysis, save_analysis
from tests.helpers import HOSTILE, dated, edited, small_network


def test_a_prepared_case_opens_reports_offline_and_saves_again(dashboard, other, tmp_path):
    network = dated(small_network(sites=7, dry_share=0.5))
    network = edited(network, stations=network.stations.assign(name=HOSTILE))
    settings = {"held_out": ["S05"], "what_if_a": 0.9, "months": [5, 6, 7], "picture_format": "svg"}
    save_analysis(tmp_path / "case.maxmix", network, settings)
    page = dashboard.page
    dashboard.open("Data")
    page.get_by_role("tab", name="Saved analysis").click()
    dashboard.control("saved_analysis").locator("input").set_input_files(tmp_path / "case.maxmix")
    expect(dashboard.control("answer")).to_contain_text("7 simulated gauges")

    dashboard.switch("What if")
    assert "With a = 0.90" in dashboard.answer()
    assert HOSTILE in dashboard.answer().replace("\u2060", "")
    assert not dashboard.control("answer").locator("a, img").count()
    dashboard.plot("by_rarity").hover()
    camera = dashboard.plot("by_rarity").locator(".modebar-btn").first
    assert dashboard.download(camera, tmp_path).read_text("utf-8").startswith("<svg")

    other.open("Data")
    assert "41 simulated gauges" in other.answer()
    other.upload(tmp_path / "case.maxmix")  # the main box takes it too
    expect(other.control("answer")).to_contain_text("7 simulated gauges")

    dashboard.switch("Report")
    saved = dashboard.download(page.get_by_role("button", name="Save analysis"), tmp_path)
    reopened, kept = open_analysis(saved)
    assert reopened.digest == network.digest and kept == settings
    report = dashboard.download(page.get_by_role("button", name="Report (HTML)"), tmp_path)
    page = dashboard.context.new_page()
    page.on("request", dashboard.note_request)
    page.goto(report.as_uri())
    expect(page.locator("figure .js-plotly-plot")).to_have_count(page.locator("figure").count())
    assert page.locator("figure").count() > 12 and not page.locator("body > img, li img").count()
    picture = dashboard.download(page.get_by_role("button", name="Save PNG").first, tmp_path)
    assert picture.read_bytes().startswith(b"\x89PNG")
    page.close()
