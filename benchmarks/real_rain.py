"""Five-fold held-out error on the daily networks in the folder MAXMIX_SHARED names."""

import os
from collections.abc import Iterator
from pathlib import Path

import pandas as pd

from benchmarks.markdown import print_table
from maxmix_core.data.network import Network
from maxmix_core.estimation.mixing import fit_mixing
from maxmix_core.prediction.cross_validation import cross_validate
from maxmix_core.readers.read import read_network

DAILY = ("colorado_daily", "south_germany_daily")
SPLITS = 5


def real_files(name: str) -> list[Path]:
    if not os.environ.get("MAXMIX_SHARED"):
        raise SystemExit("Set MAXMIX_SHARED to the folder that holds networks/.")
    folder = Path(os.environ["MAXMIX_SHARED"], "networks", name)
    return [folder / "series.csv", folder / "stations.csv"]


def real_network(name: str) -> Network:
    return read_network(real_files(name))


def rows() -> Iterator[dict[str, object]]:
    for name in DAILY:
        summer = real_network(name).select(months=range(4, 10))
        most_complete = summer.series.count().nlargest(45).index
        for network in (summer, summer.select(stations=most_complete)):
            fit = fit_mixing(network)
            options = {"dc": {"step": 0.05}}
            errors = pd.DataFrame(
                cross_validate(network, seed=seed, options=options).mae for seed in range(SPLITS)
            )
            yield {
                "Network": f"`{name}`",
                "Gauges": len(network.ids),
                "Pooled a": "{:.2f} ({:.2f}–{:.2f})".format(fit.a, *(fit.interval or ())),
                "Pooled": "{:.3f} ({:.3f}–{:.3f})".format(
                    *errors.pooled.agg(["mean", "min", "max"])
                ),
                "DC": f"{errors.dc.mean():.3f}",
                "No model": f"{errors.baseline.mean():.3f}",
            }


if __name__ == "__main__":
    print_table(f"Mean absolute error, mean (range) of {SPLITS} splits into folds", rows())
