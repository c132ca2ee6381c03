"""The catchment results against a known answer, against real records, and against the clock.

python -m benchmarks.catchment [simulated] [real] [error] [speed]
"""

import argparse
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np
import pandas as pd
from scipy.spatial.distance import cdist

from benchmarks.markdown import print_table
from benchmarks.real_rain import DAILY, real_network
from benchmarks.timing import seconds
from maxmix_core.data.network import Network
from maxmix_core.estimation.pooled.fit import fit_pooled
from maxmix_core.estimation.pooled.result import PooledFit
from maxmix_core.models.families import BrownResnick, ExtremalT, Family, Gaussian, Teg
from maxmix_core.models.mixture import MaxMixture
from maxmix_core.models.pair_law import Kind
from maxmix_core.models.presets import PRESETS
from maxmix_core.models.simulation.conditional import (
    Field,
    GaussianField,
    InvertedField,
    StormField,
)
from maxmix_core.models.simulation.sampler import simulate
from maxmix_core.models.synthetic import as_rainfall
from maxmix_core.prediction.catchment.area import usual_gauges
from maxmix_core.prediction.catchment.result import CatchmentRisk
from maxmix_core.prediction.catchment.risk import catchment_risk
from maxmix_core.prediction.catchment.sampling import TailSampler
from maxmix_core.prediction.catchment.tail import BIN_LEVELS, Tail, draw_batches, gathered

Rows = Iterator[dict[str, object]]

GAUGES, DRY_SHARE, CLUSTERS = 30, 0.6, 10
DAYS = pd.date_range("1972", "2016-12-31")
DAYS = DAYS[DAYS.month.isin(range(4, 10))]


@dataclass(frozen=True)
class Case:
    model: MaxMixture
    extent: float


CASES = {
    "Brown–Resnick, both": Case(MaxMixture(0.35, BrownResnick(80, 1), BrownResnick(60, 1)), 250),
    "TEG, Brown–Resnick": Case(MaxMixture(0.35, Teg(250, 220), BrownResnick(130, 1.1)), 400),
    "TEG, both (M1)": Case(PRESETS["M1"].mixture(0.5), 0.5),
    "Smith, extremal-t (M2)": Case(PRESETS["M2"].mixture(0.25), 1.0),
    "Gaussian": Case(MaxMixture(0, None, Gaussian(250)), 250),
    "Extremal-t": Case(MaxMixture(1, ExtremalT(150, 4), None), 250),
}


def places(case: Case) -> np.ndarray:
    return case.extent * np.random.default_rng(0).random((GAUGES, 2))


def as_network(values: np.ndarray, index: pd.Index, points: np.ndarray) -> Network:
    ids = [f"S{number}" for number in range(len(points))]
    stations = pd.DataFrame(points, columns=["x", "y"]).assign(id=ids)
    return Network.from_frames(pd.DataFrame(values, index=index, columns=ids), stations)


def simulated_network(case: Case, seed: int) -> Network:
    frechet = simulate(case.model, places(case), len(DAYS), seed)
    return as_network(as_rainfall(frechet, DRY_SHARE), DAYS, places(case))


def true_field(family: Family, points: np.ndarray, as_y: bool) -> Field:
    law = family.pair_law(cdist(points, points))
    if law.kind is Kind.GAUSSIAN:
        return GaussianField(law.dependence)
    if law.kind is Kind.HUSLER_REISS:
        storms = StormField(points, law.dependence**2)
    else:
        storms = StormField(points, law.dependence, law.dof, family.parameters.get("radius", 0))
    return InvertedField(storms) if as_y else storms


@cache
def truth(case: Case, columns: tuple[int, ...]) -> Tail:
    """The tail of the true model, with its true amounts, from 400,000 weighted draws."""
    model, points = case.model, places(case)[list(columns)]
    parts = [(model.a, model.x, False), (1 - model.a, model.y, True)]
    fields = tuple((a, true_field(family, points, as_y)) for a, family, as_y in parts if family)
    table = np.tile(rain(BIN_LEVELS) / len(points), (1, len(points), 1))
    return gathered(*draw_batches([(TailSampler(fields, len(points)), 50, table)], seed=10**6))


def rain(level: Any) -> np.ndarray:
    return as_rainfall(-1 / np.log(level), DRY_SHARE)


def scores(case: Case, seed: int) -> dict[str, float]:
    network = simulated_network(case, seed)
    risk = catchment_risk(fit_pooled(network), return_period=10, seed=seed)
    true = truth(case, tuple(network.positions(risk.gauges)))
    chances, depth = true.at_least(risk.q), true.depth(risk.q)[0]
    factor = depth / float(rain(risk.q))
    table, areal = risk.at_least, risk.areal.set_index("return_period").loc[10]
    covered = (table.low <= chances) & (chances <= table.high)
    return {
        **{f"ratio {k}": table.probability[k - 1] / chances[k - 1] for k in (1, 5)},
        **{f"covered {k}": covered[k - 1] for k in (1, 5)},
        "covered": covered[true.error(risk.q) < 0.1].mean(),
        "width": table.high[4] / table.low[4],
        "max-stable": table.max_stable[4] / chances[4],
        "factor": areal.factor - factor,
        "factor covered": areal.factor_low <= factor <= areal.factor_high,
        "depth": areal.depth / depth,
        "depth covered": areal.depth_low <= depth <= areal.depth_high,
        "warned": not risk.check.agrees.all(),
    }


def simulated_rows(datasets: int, first_seed: int) -> Rows:
    for name, case in CASES.items():
        seeds = range(first_seed, first_seed + datasets)
        found = pd.DataFrame([scores(case, seed) for seed in seeds], dtype=float)
        mean = found.mean()
        row: dict[str, object] = {"X, Y": name, "a": case.model.a}
        for k in (1, 5):
            ratio = found[f"ratio {k}"]
            row[f"k ≥ {k}"] = f"{ratio.mean():.2f} ± {ratio.std():.2f}"
            row[f"k ≥ {k} within 15%"] = f"{((ratio - 1).abs() <= 0.15).mean():.0%}"
        yield row | {
            "Covered: 1, 5, all k": ", ".join(
                f"{mean[each]:.0%}" for each in ("covered 1", "covered 5", "covered")
            ),
            "Band, k ≥ 5": f"{found.width.median():.1f}",
            "Max-stable, k ≥ 5": f"{mean['max-stable']:.2f}",
            "Factor": f"{mean.factor:+.3f} ({mean['factor covered']:.0%})",
            "Depth": f"{mean.depth:.2f} ({mean['depth covered']:.0%})",
            "Warned": f"{mean.warned:.0%}",
        }


@cache
def real_fit(name: str) -> PooledFit:
    return fit_pooled(real_network(name).select(months=range(4, 10)))


def neighbours(network: Network, centre: int, count: int = 10) -> list[str]:
    pairs, apart = network.pairs, np.zeros(len(network.ids))
    for own, other in ((pairs.first, pairs.second), (pairs.second, pairs.first)):
        apart[other[own == centre]] = pairs.distance[own == centre]
    return [network.ids[column] for column in np.argsort(apart)[:count]]


def clusters(fit: PooledFit) -> list[list[str]]:
    """Around centres that are spread over the network, each as far as can be from the others."""
    apart, centres = cdist(fit.points, fit.points), [0]
    while len(centres) < CLUSTERS:
        centres.append(int(apart[centres].min(axis=0).argmax()))
    found = {tuple(sorted(neighbours(fit.network, centre))) for centre in centres}
    return [list(gauges) for gauges in sorted(found)]


def compared(risk: CatchmentRisk, seen: Network) -> dict[str, list[float]]:
    """Observed in `seen`, predicted and max-stable. Counts are multiples of one gauge's."""
    values = seen.series[list(risk.gauges)].dropna()
    ranks, found = values.rank() / (len(values) + 1), {}
    tails = (risk.chosen.tail, risk.model.max_stable)
    for q in (0.97, 0.995):
        hit = (ranks > q).sum(axis=1)
        for k in (1, 5, 9):
            predicted = [tail.at_least(q)[k - 1] / (1 - q) for tail in tails]
            found[f"k ≥ {k} at {q}"] = [(hit >= k).mean() / hit.mean() * 10, *predicted]
    if depths := risk.model.depths:
        level = np.array([0.998])
        factor = values.mean(axis=1).quantile(0.998) / values.quantile(0.998).mean()
        predicted = [tail.depth(level)[0, 0] / depths.mean(level)[0] for tail in tails]
        found["Factor at 0.998"] = [factor, *predicted]
    return found


def real_rows() -> Rows:
    for name in DAILY:
        whole = real_fit(name)
        years = np.unique(whole.network.series.index.year)
        odd, even = (whole.network.select(years=years[years % 2 == rest]) for rest in (1, 0))
        designs = {
            "all": [(whole, whole.network)],
            "other": [
                (fit_pooled(one, resamples=0), two) for one, two in ((odd, even), (even, odd))
            ],
        }
        for label, runs in designs.items():
            risks = [
                (catchment_risk(fit, gauges, q=0.97), seen)
                for fit, seen in runs
                for gauges in clusters(whole)
            ]
            found = [compared(*each) for each in risks]
            row: dict[str, object] = {"Network": f"`{name}`", "Years": label}
            row["Clusters"] = len(clusters(whole))
            for column in max(found, key=len):
                means = np.mean([each[column] for each in found if column in each], axis=0)
                row[column] = " / ".join(f"{mean:.{2 if mean > 0.2 else 3}f}" for mean in means)
            yield row | {"Warned": f"{np.mean([not r.check.agrees.all() for r, _ in risks]):.0%}"}


def error_rows(seeds: int = 8) -> Rows:
    for name in DAILY:
        fit = real_fit(name)
        runs = [catchment_risk(fit, return_period=100, seed=seed) for seed in range(seeds)]
        chances = np.array([run.at_least.probability for run in runs])
        stated = np.mean([run.at_least.simulation_error for run in runs], axis=0)
        spread = chances.std(axis=0, ddof=1) / chances.mean(axis=0)
        depth = np.array([run.areal.set_index("return_period").depth[100] for run in runs])
        row = {f"k ≥ {k}": f"{spread[k - 1]:.1%} ({stated[k - 1]:.1%})" for k in (1, 5, 9, 10)}
        yield {"Network": f"`{name}`", **row, "Depth": f"{depth.std(ddof=1) / depth.mean():.1%}"}


def speed_rows() -> Rows:
    for name in DAILY:
        fit = real_fit(name)
        centre = fit.network.positions(usual_gauges(fit.network))[0]
        catchment_risk(fit, fit.network.ids[-2:])  # loads the compiled kernels
        row: dict[str, object] = {"Network": f"`{name}`"}
        for count in (10, 50):
            gauges = neighbours(fit.network, centre, count)
            taken = seconds(lambda: catchment_risk(fit, gauges, return_period=100).areal)  # noqa: B023
            row[f"{count} gauges"] = f"{taken:.1f} s"
        yield row


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", help="default: all")
    parser.add_argument("--datasets", type=int, default=20)
    parser.add_argument("--first-seed", type=int, default=21)
    args = parser.parse_args()
    parts = {
        "simulated": (
            f"Predicted over true at the 10-year level, {args.datasets} data sets a row",
            simulated_rows(args.datasets, args.first_seed),
        ),
        "real": ("Observed / predicted / max-stable", real_rows()),
        "error": ("Spread over seeds (stated error) at the 100-year level", error_rows()),
        "speed": ("Time for the 100-year answer, after the pooled fit", speed_rows()),
    }
    for name in args.parts or parts:
        print_table(*parts[name])


if __name__ == "__main__":
    main()
