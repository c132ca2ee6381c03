"""Time the model-free fits against their baseline, and as the network grows."""

from collections.abc import Iterator
from functools import partial

import numpy as np
import pandas as pd
from scipy.optimize import least_squares

from benchmarks.markdown import print_table
from benchmarks.timing import seconds
from maxmix_core.data.network import Network
from maxmix_core.estimation.direction import compare_directions
from maxmix_core.estimation.madogram import estimate_madograms
from maxmix_core.estimation.mixing import fit_mixing
from maxmix_core.models.families import BrownResnick, Smith
from maxmix_core.models.madogram import madogram
from maxmix_core.models.mixture import MaxMixture
from maxmix_core.models.synthetic import as_rainfall, simulate_network
from maxmix_core.readers.samples import load_sample

_BASELINE_CALLS = 300


def rain(gauges: int, days: int) -> Network:
    """Simulated rain with dry days and gaps, on a square of 500 km."""
    model = MaxMixture(0.3, Smith(60), BrownResnick(40, 1))
    network = simulate_network(model, gauges, days, extent=500, gap_share=0.03)
    values = np.where(np.isnan(network.values), np.nan, as_rainfall(network.values, 0.65))
    series = pd.DataFrame(values, pd.date_range("1960", periods=days), network.ids)
    return Network.from_frames(series, network.stations, unit="mm", truth=network.truth)


def scipy_seconds_a_call(network: Network) -> float:
    """least_squares for one pair and one a, with its default settings."""
    observed, rng = estimate_madograms(network, (1, 3)).values, np.random.default_rng(0)

    def solve_some() -> None:
        for seen in rng.choice(observed, _BASELINE_CALLS):
            a = rng.integers(101) / 100
            least_squares(
                lambda t, a=a, seen=seen: madogram((1, 3), a, *t) - seen, (1.5, 1.5), bounds=(1, 2)
            )

    return seconds(solve_some) / _BASELINE_CALLS


def against_scipy() -> Iterator[dict[str, object]]:
    sample = load_sample()
    cases = {
        "Simulated rain": sample.select(stations=sample.ids[:40]),
        "Simulated, no ties": simulate_network(
            MaxMixture.from_dict(sample.truth or {}), 40, 8235, extent=1000
        ),
    }
    for name, network in cases.items():
        for method in ("pooled", "dc"):
            fit_mixing(network, method)  # compile
        dc, a_call = seconds(partial(fit_mixing, network, "dc"), 7), scipy_seconds_a_call(network)
        baseline = a_call * len(network.pairs) * 101
        yield {
            "40 gauges × 8,235 days": name,
            "DC curve (s)": f"{dc:.2f}",
            "SciPy, a call (ms)": f"{1000 * a_call:.1f}",
            "SciPy, all calls (s)": f"{baseline:.0f}",
            "Times faster": f"{baseline / dc:,.0f}",
            "Pooled with interval (s)": f"{seconds(partial(fit_mixing, network), 3):.2f}",
        }


def growth() -> Iterator[dict[str, object]]:
    for gauges, days in ((100, 5000), (100, 20_000), (200, 20_000), (400, 20_000)):
        network = rain(gauges, days)
        timings = {
            "χ and sectors (s)": seconds(partial(compare_directions, network)),
            "DC (s)": seconds(partial(fit_mixing, network, "dc")),
            "Pooled (s)": seconds(partial(fit_mixing, network)),
        }
        yield {
            "Gauges × days": f"{gauges} × {days:,}",
            **{name: f"{value:.1f}" for name, value in timings.items()},
            "ns a pair and day": f"{1e9 * sum(timings.values()) / len(network.pairs) / days:.0f}",
        }


def main() -> None:
    print_table("Model-free fits", against_scipy())
    print_table("Growth", growth())


if __name__ == "__main__":
    main()
