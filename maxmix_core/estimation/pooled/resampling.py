"""What the criterion would do if a given a were true: its bias, its spread, and the interval.

Each question is answered by adding resampled noise to the curves fitted at that a.
"""

from dataclasses import dataclass

import numpy as np
from scipy.integrate import cumulative_trapezoid

from maxmix_core.data.arrays import Floats, Ints
from maxmix_core.data.threads import Progress
from maxmix_core.estimation.pooled.solver import (
    Design,
    fit_curves,
    predict,
    refit_with_noise,
    whiten,
)

GRID = np.arange(101) / 100
ANCHOR_STEP = 5
ANCHORS = np.arange(0, len(GRID), ANCHOR_STEP)
CONFIDENCE = 0.95

# Rivals to a true a, in grid steps: dense nearby, where a well-determined minimum falls.
_OFFSETS = np.array([1, 2, 4, 6, 9, 13, 18, 24, 32, 42, 55, 75, 100])


@dataclass(frozen=True, eq=False)
class Draws:
    """Estimates from resampled data; `excess` is how far the true a's criterion was above them."""

    a: Floats
    weights: Floats
    excess: Floats


def misfit_under(design: Design, a: float, weights: Floats, noise: Floats) -> Floats:
    """The misfit at a, for each draw of data that truly follow these curves."""
    return refit_with_noise(design, _curves(design, a, weights), a, weights, noise)[0]


def bias_correction(design: Design, weights: Floats, noise: Floats) -> Floats:
    """What to add to the misfit on GRID so that, on average, its slope is 0 at the true a.

    The θ curves absorb more noise at some values of a than at others, which tilts the misfit.
    This is McCullagh and Tibshirani's adjustment of a profile likelihood.
    """
    slopes = []
    for anchor in ANCHORS:
        truth = _curves(design, GRID[anchor], weights[anchor])
        sides, absorbed = GRID[np.clip([anchor - 2, anchor + 2], 0, len(GRID) - 1)], []
        for a in sides:
            clean, fitted = fit_curves(design, truth, a, weights[anchor])
            absorbed.append(clean - refit_with_noise(design, truth, a, fitted, noise)[0].mean())
        slopes.append((absorbed[1] - absorbed[0]) / (sides[1] - sides[0]))
    return cumulative_trapezoid(np.interp(GRID, GRID[ANCHORS], slopes), GRID, initial=0)


def draws_under(
    design: Design, true: int, weights: Floats, correction: Floats, noise: Floats
) -> Draws:
    """Estimate a again from each noisy copy of the curves fitted at GRID[true]."""
    truth = _curves(design, GRID[true], weights)
    own, best_weights = refit_with_noise(design, truth, GRID[true], weights, noise)
    own += correction[true]
    best, best_a = own.copy(), np.full(len(noise), GRID[true])
    for direction in (1, -1):
        current = weights
        for rival in dict.fromkeys((true + direction * _OFFSETS).clip(0, len(GRID) - 1)):
            _, current = fit_curves(design, truth, GRID[rival], current)
            misfits, refits = refit_with_noise(design, truth, GRID[rival], current, noise)
            misfits += correction[rival]
            wins = misfits < best
            best[wins], best_a[wins], best_weights[wins] = misfits[wins], GRID[rival], refits[wins]
            if (misfits - own).min() > 1:
                break
    return Draws(best_a, best_weights, own - best)


def critical_values(
    design: Design,
    criterion: Floats,
    weights: Floats,
    correction: Floats,
    noise: Floats,
    progress: Progress | None = None,
) -> Floats:
    """For each a of GRID, how far above its minimum the criterion may lie if that a is true."""
    found: dict[int, float] = {}
    excess = criterion - criterion.min()
    # Anchors nearest to plausible values come first; those far beyond any limit are skipped.
    nearby = [excess[max(k - ANCHOR_STEP, 0) : k + ANCHOR_STEP + 1].min() for k in ANCHORS]
    for rank, place in enumerate(np.argsort(nearby, kind="stable")):
        if found and nearby[place] > 3 * max(found.values()) + 10:
            break
        anchor = int(ANCHORS[place])
        draws = draws_under(design, anchor, weights[anchor], correction, noise)
        found[anchor] = float(np.quantile(draws.excess, CONFIDENCE))
        if progress:
            progress((rank + 1) / len(ANCHORS), "Resampling for the interval")
    anchors = sorted(found)
    return np.interp(np.arange(len(GRID)), anchors, [found[anchor] for anchor in anchors])


def accepted_range(criterion: Floats, critical: Floats) -> Ints:
    """The first and last place on GRID of the interval, rounded outwards."""
    margin = criterion - criterion.min() - critical
    inside = np.flatnonzero(margin <= 0)
    return (inside[[0, -1]] + [-1, 1]).clip(0, len(GRID) - 1)


def _curves(design: Design, a: float, weights: Floats) -> Floats:
    return whiten(design, predict(design, a, weights))
