import os
from pathlib import Path

import pandas as pd
import pytest
from hypothesis import settings

from maxmix_core.data.network import Network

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
