from playwright.sync_api import expect

from tests.readers.made_up import STATIONS, csv, rainfall

ODD_IDS = ["![a](http://127.0.0.1:{}/picture.png)", "<b>B</b>", "=1+1", "007"]


def file(name, text):
    return {"name": name, "mimeType": "text/csv", "buffer": text.encode()}


def test_upload_correct_switch_and_stay_private(dashboard, other, server):
    ids = [station.format(server.url.rsplit(":", 1)[1]) for station in ODD_IDS]
    series = rainfall(12, "2001-03-01", ids=ids).fillna(2.5)
    page, requests = dashboard.page, []
    page.on("request", lambda request: requests.append(request.url))
    dashboard.open("Data")
    dashboard.upload(file("**private**.csv", series.to_csv(date_format="%d/%m/%Y")))
    expect(page.get_by_test_id("stAlert").first).to_contain_text("day first or month first")
    page.get_by_role("combobox", name="Date order").scroll_into_view_if_needed()
    dashboard.settle()  # scrolling closes an open list
    page.get_by_role("combobox", name="Date order").press_sequentially("Day")
    page.get_by_role("option", name="Day first").click()
    expect(page.get_by_test_id("stAlert").first).to_contain_text("no coordinates")

    dashboard.upload(file("gauges.csv", csv(STATIONS.assign(id=["A", "B", "C", "D"]))))
    expect(page.get_by_test_id("stAlert").first).to_contain_text("![a](http")
    dashboard.upload(file("gauges.csv", csv(STATIONS.assign(id=ids))))
    expect(page.get_by_text("Loaded 4 gauges × 12 days")).to_be_visible()

    dashboard.switch("Dependence")
    dashboard.switch("Data")
    expect(page.get_by_text("Loaded 4 gauges × 12 days")).to_be_visible()
    expect(dashboard.control("uploaded")).to_contain_text("**private**.csv")
    assert not [url for url in requests if "picture.png" in url]

    other.open()
    shown = other.page.inner_text("body")
    assert "Simulated" in shown
    assert "private" not in shown
