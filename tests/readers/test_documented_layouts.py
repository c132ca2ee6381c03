import re
from pathlib import Path

import pytest

from tests.readers.made_up import read

PAGE = (Path(__file__).parents[2] / "docs" / "data-formats.md").read_text(encoding="utf-8")
*LAYOUTS, STATIONS = re.findall(r"```csv\n(.*?)```", PAGE, re.DOTALL)


@pytest.mark.parametrize("layout", LAYOUTS, ids=lambda text: text[:12])
def test_each_example_holds_the_same_values(layout):
    network = read(layout, STATIONS)
    found = {f"{day:%F}": value for day, value in network.series["007"].dropna().items()}
    assert found == {"2001-01-30": 0, "2001-01-31": 12.4}
    assert network.stations.loc["007", ["lon", "lat"]].tolist() == [151.25, -27.5]
