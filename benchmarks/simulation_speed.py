"""Time exact simulation: many replicates at 50 sites, and one 50 × 50 field."""

import time
from statistics import median

import numpy as np

from maxmix_core.data.arrays import Floats
from maxmix_core.data.threads import core_count
from maxmix_core.models.families import BrownResnick, ExtremalT, Family, Schlather, Smith, Teg
from maxmix_core.models.simulation import simulate_components

SIDE = 5.0
FAMILIES = (
    Smith(1),
    Smith(0.1),
    BrownResnick(1, 1),
    BrownResnick(0.05, 1),
    ExtremalT(1.5, 2),
    ExtremalT(0.1, 10),
    Schlather(1),
    Teg(0.25, 0.5),
)


def seconds(x: Family, y: Family | None, sites: Floats, replicates: int, repeats: int) -> float:
    timings = []
    for seed in range(repeats):
        start = time.perf_counter()
        simulate_components(x, y, sites, replicates, seed)
        timings.append(time.perf_counter() - start)
    return median(timings)


def main() -> None:
    scattered = np.random.default_rng(0).uniform(0, SIDE, (50, 2))
    axis = np.linspace(0, SIDE, 50)
    grid = np.dstack(np.meshgrid(axis, axis)).reshape(-1, 2)
    seconds(FAMILIES[0], None, scattered, 1, 1)
    print(f"Median seconds on {core_count()} cores; sites in a square of side {SIDE:g}.\n")
    print("| Family | 50 sites × 2000 | 50 × 50 field, X and Y |\n| --- | --- | --- |")
    for family in FAMILIES:
        replicated, field = (
            seconds(family, None, scattered, 2000, 7),
            seconds(family, family, grid, 1, 3),
        )
        print(f"| {family.describe()} | {replicated:.3f} | {field:.2f} |", flush=True)


if __name__ == "__main__":
    main()
