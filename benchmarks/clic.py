"""Can CLIC and the standard errors be believed? Fit many data sets with a known model."""

import argparse
import sys
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from maxmix_core.data.network import Network
from maxmix_core.estimation.likelihood import ParametricFit, compare_models, fit_model
from maxmix_core.models.families import BrownResnick
from maxmix_core.models.mixture import MaxMixture
from maxmix_core.models.presets import PRESETS
from maxmix_core.models.synthetic import as_rainfall, simulate_network

RAIN = PRESETS["Mb"]
MAXIMA = MaxMixture(1, BrownResnick(12, 0.6))


def simulated_rain(seed: int, gauges: int = 40, days: int = 8235) -> Network:
    """Mb at fixed sites, with 65% dry days and amounts rounded to 0.1 mm."""
    sites = simulate_network(RAIN.mixture(), gauges, 1, extent=RAIN.extent).stations
    network = simulate_network(RAIN.mixture(), sites, days, seed=seed)
    series = network.series.copy()
    series[:] = as_rainfall(network.values, dry_share=0.65)
    return replace(network, series=series, unit="mm")


def print_errors(fits: Sequence[ParametricFit], model: MaxMixture) -> None:
    truth = {"a": model.a}
    for role, family in (("x", model.x), ("y", model.y)):
        if family:
            truth |= {f"{name}_{role}": value for name, value in family.parameters.items()}
    print(f"Status of the fits: {dict(Counter(fit.status for fit in fits))}.\n")
    print(
        "| Parameter | True | Mean estimate | Spread (SD) | Median error | Error / spread | "
        "Within 1.96 errors | Known-margin error / spread |\n" + "| --- " * 8 + "|"
    )
    for name in fits[0].parameters:
        estimates = np.array([fit.parameters[name] for fit in fits])
        errors = np.array([fit.standard_errors[name] for fit in fits])
        known = np.nanmedian([fit.known_margin_errors[name] for fit in fits])
        spread, typical = estimates.std(ddof=1), np.nanmedian(errors)
        covered = np.mean(np.abs(estimates - truth[name]) <= 1.96 * errors)
        print(
            f"| `{name}` | {truth[name]:g} | {estimates.mean():.4g} | {spread:.3g} | {typical:.3g} "
            f"| {typical / spread:.2f} | {covered:.0%} | {known / spread:.2f} |"
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rain", type=int, default=50, help="data sets of daily rain")
    parser.add_argument("--maxima", type=int, default=200, help="data sets of yearly maxima")
    args = parser.parse_args()

    comparisons = []
    for seed in range(args.rain):
        comparisons.append(compare_models(simulated_rain(seed), ("Mb", "Mc", "Md", "Me")))
        print(seed, comparisons[-1]["Mb"], file=sys.stderr, flush=True)
    wins = sum(comparison.best is comparison["Mb"] for comparison in comparisons)
    print(f"Rain from Mb, 40 gauges × 8,235 days: CLIC prefers Mb in {wins} of {args.rain}.")
    print_errors([comparison["Mb"] for comparison in comparisons], RAIN.mixture())

    sites = simulate_network(MAXIMA, 25, 1, extent=100).stations
    networks = (simulate_network(MAXIMA, sites, 47, seed=seed) for seed in range(args.maxima))
    fits = [fit_model(network, "brown_resnick", threshold=0) for network in networks]
    print(f"\nMaxima from Brown–Resnick, 25 gauges × 47 years, {args.maxima} data sets.")
    print_errors(fits, MAXIMA)


if __name__ == "__main__":
    main()
