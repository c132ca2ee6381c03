import os
import shutil

import pytest

from tests.browser.driver import Dashboard, launch, serve


@pytest.fixture(scope="session")
def browser():
    path = os.environ.get("MAXMIX_CHROMIUM") or shutil.which("chromium")
    if not path:
        pytest.skip("Chromium is not on PATH and MAXMIX_CHROMIUM is not set")
    with launch(path) as running:
        yield running


@pytest.fixture(scope="session")
def server(browser):
    with serve() as running:
        yield running


@pytest.fixture
def dashboard(browser, server):
    """A new browser tab. The test fails on a traceback or on a request that leaves loopback."""
    tab = Dashboard(browser, server.url)
    yield tab
    tracebacks = tab.page.get_by_test_id("stException").all_inner_texts()
    tab.close()
    assert not tracebacks
    assert not tab.outside_requests
