"""A reload, the back button or a dropped connection loses nothing, and shows nobody else."""

from playwright.sync_api import expect

from maxmix_core.output.exports import network_files
from tests.browser.driver import Dashboard, serve
from tests.helpers import dated, edited, small_network

SAMPLE = "41 simulated gauges"
LOST = "Your earlier work is no longer kept"
WATCH_SOCKETS = """window.WebSocket = class extends WebSocket {
    constructor(...given) { super(...given); (window.sockets ??= []).push(this); }
}"""


def upload(tab, sites):
    network = edited(dated(small_network(sites=sites, rows=400)))
    files = network_files(network).items()
    tab.upload(*({"name": name, "mimeType": "text/csv", "buffer": text} for name, text in files))
    expect(tab.control("answer")).to_contain_text(f"{sites} simulated gauges")


def sidebar(tab):
    return tab.page.get_by_test_id("stSidebarUserContent")


def test_work_comes_back_to_its_own_tab_until_it_is_forgotten(dashboard, other, browser, server):
    page = dashboard.page
    page.add_init_script(WATCH_SOCKETS)
    dashboard.open("Data")
    upload(dashboard, 6)
    dashboard.switch("Dependence")
    dashboard.nudge("chi_threshold", -1)
    answer, address = dashboard.answer(), page.url
    assert "top 4% of days" in answer and address == f"{server.url}/Dependence"
    expect(sidebar(dashboard)).to_contain_text("until 24 hours after you last use it")

    dashboard.reload()
    assert dashboard.answer() == answer

    page.evaluate("sockets.at(-1).close()")
    page.wait_for_function("sockets.length > 1 && sockets.at(-1).readyState === WebSocket.OPEN")
    dashboard.settle()
    dashboard.wait_for_page()
    assert dashboard.answer() == answer

    other.page.goto(address)
    other.wait_for_page()
    expect(sidebar(other)).to_contain_text(SAMPLE)
    assert LOST not in other.page.inner_text("body")

    # A new tab of the same browser starts from this work, and then goes its own way.
    second = Dashboard(browser, server.url, context=dashboard.context)
    second.open("Data")
    assert "6 simulated gauges" in second.answer()
    upload(second, 8)
    second.page.close()
    page.goto(f"{server.url}/_stcore/health")
    page.go_back()
    dashboard.wait_for_page()
    assert dashboard.answer() == answer

    dashboard.switch("Models")
    dashboard.forget()
    expect(sidebar(dashboard)).to_contain_text(SAMPLE)
    dashboard.reload()
    expect(sidebar(dashboard)).to_contain_text(SAMPLE)
    assert LOST not in page.inner_text("body")


def test_a_fresh_server_follows_a_link_and_says_when_work_has_expired(browser):
    with serve(MAXMIX_KEEP_HOURS="0.0001") as server:
        tab = Dashboard(browser, server.url)
        tab.open("Dependence")
        assert "top 3% of days" in tab.answer()
        listed = tab.page.get_by_test_id("stSidebarNav").inner_text().split("\n")
        assert [line for line in listed if line][:3] == ["Overview", "Your records", "Data"]
        tab.switch("Data")
        assert SAMPLE in tab.answer()
        upload(tab, 6)
        tab.settle()  # which outlasts the lifetime
        for address in ("", "Overview", "Data"):
            tab.open(address)
            assert (
                SAMPLE in sidebar(tab).inner_text() and not tab.page.get_by_role("dialog").count()
            )
            expect(tab.page.get_by_text(LOST)).to_be_visible()
        upload(tab, 6)
        expect(tab.page.get_by_text(LOST)).to_have_count(0)
        tab.close()
