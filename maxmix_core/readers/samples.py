"""The simulated networks that come with maxmix."""

import json
from functools import cache

import pandas as pd

from maxmix_core.data.bundle import bundle_root
from maxmix_core.data.errors import InputError
from maxmix_core.data.network import Network
from maxmix_core.data.wording import listed

DEFAULT_SAMPLE = "east_australia"
SAMPLES = {
    "east_australia": "Simulated daily rain at 41 invented gauges in East Australia",
    "classroom": "Simulated clean case: no dry days and no gaps",
}


@cache
def load_sample(name: str = DEFAULT_SAMPLE) -> Network:
    """A simulated network with a known a: "east_australia" or "classroom"."""
    if name not in SAMPLES:
        raise InputError(f"There is no sample {name!r}. Choose from {listed(SAMPLES)}.")
    folder = bundle_root() / "sample_data" / name
    about = json.loads((folder / "truth.json").read_text(encoding="utf-8"))
    series = pd.read_csv(folder / "series.csv", index_col=0)
    if series.index.name == "date":
        series.index = pd.to_datetime(series.index)
    return Network.from_frames(
        series,
        pd.read_csv(folder / "stations.csv"),
        unit=about["unit"],
        source=f"simulated sample {name}",
        truth=about["model"],
    )
