import json
import os
import sys
from pathlib import Path

import pandas as pd
import pytest
from hypothesis import settings

from maxmix_core.cli.main import main
from maxmix_core.data.network import Network

ROOT = Path(__file__).parent

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item, call):
    report = yield
    if report.skipped and os.environ.get("CI"):
        report.outcome = "failed"
        report.longrepr = f"A skip is a failure in CI: {report.longrepr}"
    return report


@pytest.fixture(scope="session")
def shared():
    """The folder of other people's data, which is never part of the project."""
    if not os.environ.get("MAXMIX_SHARED"):
        pytest.skip("MAXMIX_SHARED is not set, so the real networks are not at hand")
    return Path(os.environ["MAXMIX_SHARED"])


@pytest.fixture(scope="session")
def real_network(shared):
    """Load a real network by name, without going through the readers."""

    def load(name):
        folder = shared / "networks" / name
        series = pd.read_csv(folder / "series.csv", index_col=0, parse_dates=True)
        return Network.from_frames(series, pd.read_csv(folder / "stations.csv"), unit="mm")

    return load


@pytest.fixture(scope="session")
def reference():
    """Load a table of values computed outside the product."""
    return lambda name: pd.read_csv(Path(__file__).parent / "reference" / name)


@pytest.fixture(autouse=True)
def own_main_module(monkeypatch):
    """AppTest leaves its page as __main__, which worker processes of later tests would run."""
    monkeypatch.setitem(sys.modules, "__main__", sys.modules["__main__"])


@pytest.fixture
def run(capsys):
    """Run a command with --json, and give what it printed."""

    def as_json(*arguments):
        capsys.readouterr()
        assert main([*map(str, arguments), "--json"]) == 0
        found = json.loads(capsys.readouterr().out, parse_constant=pytest.fail)
        assert isinstance(found["notes"], list)
        return found

    return as_json


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """A worker takes a whole file, and one takes all the browser tests, which share a server."""
    for item in items:
        group = (
            "browser" if item.path.parent.name == "browser" else str(item.path.relative_to(ROOT))
        )
        item.add_marker(pytest.mark.xdist_group(group))
    items.sort(key=lambda item: item.path.parent.name != "browser")
