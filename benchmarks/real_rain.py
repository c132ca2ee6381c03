"""Five-fold held-out error on the real networks in the folder MAXMIX_SHARED names."""

import os
import time
from collections.abc import Iterable, Iterator
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.spatial.distance import cdist

from benchmarks.markdown import print_table
from maxmix_core.data.network import Network
from maxmix_core.data.screening import usable
from maxmix_core.models.mixture import MaxMixture
from maxmix_core.models.presets import PRESETS
from maxmix_core.models.synthetic import simulate_network
from maxmix_core.prediction.cross_validation import cross_validate, error_summary
from maxmix_core.prediction.validation import localised, validate
from maxmix_core.readers.read import read_network
from maxmix_core.readers.samples import load_sample

SUMMER, WINTER = range(4, 10), (10, 11, 12, 1, 2, 3)
DAILY = ("colorado_daily", "south_germany_daily")
"""The two networks that the local method was settled on."""
FOUR_DAILY = (*DAILY, "ireland_daily", "spain_daily")
SEASONS = {
    **dict(zip(FOUR_DAILY, (SUMMER, SUMMER, WINTER, WINTER), strict=True)),
    "provence_grid_daily": None,
    "danube_daily_flow": (6, 7, 8),
    "swiss_summer_maxima": None,
    "east_australia_maxima": None,
}
SPLITS = 5
Rows = Iterator[dict[str, object]]


def real_files(name: str) -> list[Path]:
    if not os.environ.get("MAXMIX_SHARED"):
        raise SystemExit("Set MAXMIX_SHARED to the folder that holds networks/.")
    folder = Path(os.environ["MAXMIX_SHARED"], "networks", name)
    return [folder / "series.csv", folder / "stations.csv"]


def real_network(name: str) -> Network:
    return read_network(real_files(name))


@cache
def in_season(name: str) -> Network:
    return usable(real_network(name).select(months=SEASONS[name]))


def held_out(networks: Iterable[Network], *rivals: str) -> pd.DataFrame:
    """Every prediction, with each network dealt into folds by another seed."""
    methods, options = ["local", "pooled", *rivals, "baseline"], {"dc": {"step": 0.05}}
    return pd.concat(
        cross_validate(network, methods, seed=seed, options=options).predictions
        for seed, network in enumerate(networks)
    ).reset_index(drop=True)


def scores(predictions: pd.DataFrame) -> dict[str, object]:
    table = error_summary(predictions).set_index("method")
    mae, names = table.mae, {"dc": "DC", "baseline": "No model"}
    return {
        **{names.get(method, str(method).title()): f"{mae[method]:.3f}" for method in table.index},
        "Local against no model": f"{mae.local / mae.baseline - 1:+.0%}",
        "Against pooled": f"{mae.local / mae.pooled - 1:+.1%}",
        **{
            f"In band, {method}": "{:.1%} ({:.2f})".format(
                *table.loc[method, ["within_band", "band_width"]]
            )
            for method in ("local", "pooled")
        },
    }


def whole_networks() -> Rows:
    for name in SEASONS:
        network = in_season(name)
        found = scores(held_out([network] * SPLITS, "dc"))
        yield {"Network": f"`{name}`", "Gauges": len(network.ids), **found}


def thirty_gauges() -> Rows:
    for name in FOUR_DAILY:
        network = in_season(name)
        draws = (np.random.default_rng(seed).choice(network.ids, 30, False) for seed in range(10))
        found = scores(held_out(network.select(stations=ids) for ids in draws))
        yield {"Network": f"`{name}`", **found}


def distance_alone() -> Rows:
    """On simulated data the truth is known, so the error can be measured without sampling noise."""
    sample = MaxMixture.from_dict(load_sample().truth or {})
    cases = {"The sample's": (sample, 600.0, 0.65)}
    cases |= {name: (PRESETS[name].mixture(), PRESETS[name].extent, 0.0) for name in ("M1", "M2")}
    for name, (model, extent, dry) in cases.items():
        rows = held_out(
            simulate_network(model, 40, 5000, extent=extent, dry_share=dry, seed=seed)
            for seed in range(10)
        )
        miss = (rows.predicted - model.conditional_probability(rows.distance, rows.q)).abs()
        truth = miss.groupby(rows.method).mean()
        from_truth = f"{truth.local:.3f} / {truth.pooled:.3f}"
        yield {"Simulated model": name, **scores(rows), "From truth, local / pooled": from_truth}


def cost() -> Rows:
    """Beyond the pooled fit: fitting the terms, and predicting a fifth of the gauges."""
    for size in (0, 500, 1000, 2000):
        network = _gaussian_network(size) if size else in_season("south_germany_daily")
        typical = validate(network, network.ids[::5])
        start = time.process_time()
        localised(typical)
        yield {"Gauges": len(network.ids), "CPU s": f"{time.process_time() - start:.1f}"}


def _gaussian_network(size: int) -> Network:
    """Exact simulation of a mixture would take far longer than what is timed."""
    random = np.random.default_rng(0)
    places = random.uniform(0, np.sqrt(size), (size, 2))
    root = np.linalg.cholesky(np.exp(-cdist(places, places) / 5))
    series = pd.DataFrame(np.exp(random.normal(size=(3660, size)) @ root.T)).add_prefix("S")
    stations = pd.DataFrame(places, series.columns, ["x", "y"])
    return Network.from_frames(series.rename_axis("replicate"), stations)


if __name__ == "__main__":
    for measure in (whole_networks, thirty_gauges, distance_alone, cost):
        print_table(measure.__name__.replace("_", " ").capitalize(), measure())
