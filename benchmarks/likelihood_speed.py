"""Time pairwise likelihood fits, with their standard errors and CLIC."""

import os
import time
from collections.abc import Iterator
from pathlib import Path

import pandas as pd

from benchmarks.clic import RAIN, simulated_rain
from maxmix_core.data.network import Network
from maxmix_core.data.threads import core_count
from maxmix_core.estimation.likelihood import compare_models
from maxmix_core.estimation.likelihood.candidates import PAPER_MODELS
from maxmix_core.models.families import BrownResnick
from maxmix_core.models.mixture import MaxMixture
from maxmix_core.models.synthetic import simulate_network


def cases() -> Iterator[tuple[str, Network, list[str], float]]:
    """The real networks are included when MAXMIX_SHARED names their folder."""
    paper = list(PAPER_MODELS)
    max_stable = simulate_network(MaxMixture(1, BrownResnick(1, 1)), 50, 2000, extent=5)
    yield "Brown–Resnick, uncensored, simulated", max_stable, ["brown_resnick"], 0.0
    yield "Ma–Me, simulated rain to 0.1 mm", simulated_rain(0), paper, 0.9
    unrounded = simulate_network(RAIN.mixture(), 40, 8235, extent=RAIN.extent)
    yield "Ma–Me, simulated with no ties", unrounded, paper, 0.9
    if shared := os.environ.get("MAXMIX_SHARED"):
        for name in ("colorado_daily", "south_germany_daily"):
            folder = Path(shared, "networks", name)
            series = pd.read_csv(folder / "series.csv", index_col=0, parse_dates=True)
            stations = pd.read_csv(folder / "stations.csv", dtype={"id": str})
            yield f"Ma–Me, {name}", Network.from_frames(series, stations), paper, 0.9


def main() -> None:
    compare_models(simulated_rain(0, gauges=8, days=1000), ["Mb"])  # compile the kernels
    print(f"On {core_count()} cores.\n")
    print("| Fit | Gauges × rows | Seconds | CPU seconds | Status |\n" + "| --- " * 5 + "|")
    for label, network, models, threshold in cases():
        start, cpu_start = time.perf_counter(), time.process_time()
        comparison = compare_models(network, models, threshold=threshold)
        seconds, cpu = time.perf_counter() - start, time.process_time() - cpu_start
        size = f"{len(network.ids)} × {len(network.series):,}"
        status = ", ".join(f"{fit.name} {fit.status}" for fit in comparison.fits)
        print(f"| {label} | {size} | {seconds:.1f} | {cpu:.1f} | {status} |", flush=True)


if __name__ == "__main__":
    main()
