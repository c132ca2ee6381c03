"""What a reader sees of the report's figures, once a browser has laid them out."""

from html import unescape
from itertools import combinations, product

import pytest

from maxmix_core.drawing.maps import station_map
from maxmix_core.drawing.theme import gauge_names
from maxmix_core.output.markup import figures_html, page_html
from maxmix_core.quality.check import check_quality
from maxmix_core.topics.quality.figures import agreement_figure

_VISIBLE_BOXES = """parts => parts
    .filter(part => getComputedStyle(part).visibility === "visible")
    .map(part => ({...part.getBoundingClientRect().toJSON(), text: part.textContent}))"""


@pytest.fixture
def drawn(browser):
    """Draw a figure as the report does, and give the boxes of what each selector finds."""
    page = browser.new_page()

    def draw(figure, *selectors):
        page.set_content(page_html("A figure", figures_html(figure)))
        page.locator(selectors[0]).first.wait_for(state="attached")
        return [page.locator(selector).evaluate_all(_VISIBLE_BOXES) for selector in selectors]

    yield draw
    page.close()


def overlap(a, b):
    """By more than the blank above and below a line's letters."""
    across = min(a["right"], b["right"]) - max(a["left"], b["left"])
    return across > 0 and min(a["bottom"], b["bottom"]) - max(a["top"], b["top"]) > 3


def test_no_gauge_covers_a_towns_name(drawn, real_network):
    figure = station_map(real_network("colorado_daily"))
    names, gauges = drawn(figure, ".tracetowns .textpoint", ".trace:not(.tracetowns) .point")
    assert len(gauges) >= 64 and "Colorado Springs" in [name["text"] for name in names]
    assert not [name["text"] for name, gauge in product(names, gauges) if overlap(name, gauge)]


def test_each_gauge_with_a_finding_has_a_legible_name_and_none_loses_its_row(drawn, real_network):
    network = real_network("colorado_daily")
    check = check_quality(network)
    figure, names = agreement_figure(check), gauge_names(network)
    first, others = drawn(figure, ".ytick text", ".y2tick text")
    assert {name["text"] for name in first} == {
        names[each.id] for each in check.findings if each.id
    }
    assert not [a["text"] for a, b in combinations(first + others, 2) if overlap(a, b)]
    rows = [gauge for trace in figure.select_traces({"type": "heatmap"}) for gauge in trace.y]
    assert sorted(map(unescape, rows)) == sorted(names.values())
