"""Run a page without a browser."""

import json
import re

from streamlit.testing.v1 import AppTest

from maxmix_core.support.bundle import bundle_root
from tests.helpers import dated, small_network, yearly

PAGES = {path.stem[3:]: path for path in (bundle_root() / "pages").glob("[0-9]*.py")}
NETWORKS = {
    "daily": lambda: dated(small_network(sites=7, dry_share=0.6, gap_share=0.1)),
    "maxima": lambda: yearly(small_network(sites=7, rows=30)),
    "tiny": lambda: small_network(sites=3, rows=10),
}


def open_page(name, network=None, analysis=None, **settings):
    page = AppTest.from_file(str(PAGES[name]), default_timeout=180)
    page.session_state["network"] = network or NETWORKS["daily"]()
    page.session_state["settings"] = {"cross_validate": False, **settings}
    if analysis:
        page.session_state["analysis"] = analysis
    page.run()
    assert not page.exception
    return page


def figures(page):
    """Each chart's figure, as the browser gets it."""
    sent = [json.loads(part.proto.json) for part in page.get("bidi_component")]
    return [json.loads(parts["figure"]) for parts in sent if "figure" in parts]


def text(elements):
    return re.sub(r"[\\\u2060]", "", " ".join(element.value for element in elements))
