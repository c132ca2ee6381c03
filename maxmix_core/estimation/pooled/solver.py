"""Minimise the misfit of `criterion.py` over the θ curves at each a, by Marquardt (1963)."""

import math
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from maxmix_core.estimation.pooled.criterion import GRID, ClassModel
from maxmix_core.estimation.pooled.forms import both_above, kernel, level_term
from maxmix_core.estimation.pooled.simplex import minimise
from maxmix_core.support.arrays import Floats

ANCHOR_STEP = 5  # for speed, costly work is done at every fifth a and carried to those between
ANCHORS = np.arange(0, len(GRID), ANCHOR_STEP)
_TOLERANCE = 0.003  # in misfit: far below 1, the least cut-off of the interval


class BestFit(NamedTuple):
    model: ClassModel
    misfit: float
    weights: Floats
    a: float


@kernel
def _dot(left: Floats, right: Floats) -> float:
    total = 0.0
    for i in range(len(left)):
        total += left[i] * right[i]
    return total


@kernel
def _linearise(
    model: ClassModel, target: Floats, a: float, weights: Floats
) -> tuple[float, Floats]:
    """The misfit, and the whitened residual (row 0) and Jacobian (the other rows)."""
    classes, nodes, half = model.basis.shape
    levels = model.marginal.shape[1]
    rows = np.empty((1 + 2 * half, classes * levels))
    raw, white = np.empty((levels, 1 + 2 * half)), np.empty(1 + 2 * half)
    for c in range(classes):
        raw[:] = 0.0
        for k in range(levels):
            log_level = math.log1p(-model.marginal[c, k])
            y_above = -math.expm1((1.0 - a) * log_level)
            term = level_term(model.form_code, y_above)
            raw[k, 0] = 2.0 * model.marginal[c, k] - 1.0
            for node in range(nodes):
                theta_x = theta_y = 1.0
                for j in range(half):
                    theta_x += weights[j] * model.basis[c, node, j]
                    theta_y += weights[half + j] * model.basis[c, node, j]
                if not model.lasting:
                    theta_x = 2.0
                x_below = model.share[c, node] * math.exp(a * theta_x * log_level)
                y_both, y_slope = both_above(model.form_code, y_above, term, theta_y)
                below = x_below * (1.0 - 2.0 * y_above + y_both)
                raw[k, 0] += below
                by_x, by_y = below * a * log_level * model.lasting, x_below * y_slope
                for j in range(half):
                    raw[k, 1 + j] += by_x * model.basis[c, node, j]
                    raw[k, 1 + half + j] += by_y * model.basis[c, node, j]
        for i in range(levels):
            white[:] = 0.0
            for k in range(levels):
                for j in range(len(white)):
                    white[j] += model.whitener[c, i, k] * raw[k, j]
            white[0] = target[c * levels + i] - white[0]
            for j in range(len(white)):
                rows[j, c * levels + i] = white[j]
    misfit = _dot(rows[0], rows[0])
    for i in range(len(weights)):
        misfit += weights[i] * _dot(model.roughness[i], weights)
    return misfit, rows


@kernel
def _normal_equations(model: ClassModel, rows: Floats, weights: Floats) -> tuple[Floats, Floats]:
    size = len(weights)
    products = rows @ rows.T
    gram, pull = np.empty((size, size)), np.empty(size)
    for i in range(size):
        pull[i] = products[0, 1 + i]
        for j in range(size):
            pull[i] += products[1 + i, 1 + j] * weights[j]
            gram[i, j] = products[1 + i, 1 + j] + model.roughness[i, j]
    return gram, pull


@kernel
def fit_curves(model: ClassModel, target: Floats, a: float, start: Floats) -> tuple[float, Floats]:
    """Levenberg–Marquardt from `start` to the whitened `target`: the misfit and the weights."""
    size = len(start)
    weights, work = start.copy(), np.empty((size + 2, size))
    misfit, rows = _linearise(model, target, a, weights)
    damping = 1.0
    for _ in range(40):
        gram, pull = _normal_equations(model, rows, weights)
        for i in range(size):
            gram[i, i] += damping
            pull[i] += damping * weights[i]
        trial = weights.copy()
        minimise(gram, pull, trial, work)
        promised = 0.0
        for i in range(size):
            promised += weights[i] * (_dot(gram[i], weights) - 2.0 * pull[i])
            promised -= trial[i] * (_dot(gram[i], trial) - 2.0 * pull[i])
        if promised < _TOLERANCE * (1.0 + misfit / 200):
            break
        trial_misfit, trial_rows = _linearise(model, target, a, trial)
        gain = misfit - trial_misfit
        if gain > 0.0:
            misfit, rows, weights = trial_misfit, trial_rows, trial
        damping *= 0.3 if gain > 0.7 * promised else 1.0 if gain > 0.25 * promised else 8.0
    return misfit, weights


@kernel
def refit_with_noise(
    model: ClassModel, target: Floats, a: float, weights: Floats, noise: Floats, refits: Floats
) -> Floats:
    """The misfit for `target` plus each row of whitened `noise`.

    `weights` is the fit without noise; the model is taken as linear around it. `refits` holds a
    start for each row, and is overwritten with its best weights.
    """
    size = len(weights)
    misfit, rows = _linearise(model, target, a, weights)
    gram, pull = _normal_equations(model, rows, weights)
    base = misfit + 2.0 * _dot(pull, weights)
    for i in range(size):
        base -= weights[i] * _dot(gram[i], weights)
    pushes = noise @ rows.T
    misfits = np.empty(len(noise))
    noisy_pull, work = np.empty(size), np.empty((size + 2, size))
    for draw in range(len(noise)):
        refit = refits[draw]
        value = base + _dot(noise[draw], noise[draw]) + 2.0 * pushes[draw, 0]
        for i in range(size):
            noisy_pull[i] = pull[i] + pushes[draw, 1 + i]
            value += 2.0 * pushes[draw, 1 + i] * weights[i]
        minimise(gram, noisy_pull, refit, work)
        for i in range(size):
            if refit[i] > 0.0:
                value += refit[i] * (_dot(gram[i], refit) - 2.0 * noisy_pull[i])
        misfits[draw] = value
    return misfits


def profile(model: ClassModel, target: Floats, grid: Floats) -> tuple[Floats, Floats]:
    """The least misfit at each a of the rising `grid`, and its weights.

    X and Y can trade roles, which makes local minima. So the grid is swept up from independent X
    and down from independent Y, each fit starting from the last.
    """
    half = model.basis.shape[2]
    even, independent = np.full(half, 1 / half), np.eye(half)[0]
    misfit, weights = np.full(len(grid), np.inf), np.empty((len(grid), 2 * half))
    up = range(len(grid))
    for order, start in ((up, [independent, even]), (up[::-1], [even, independent])):
        current = np.concatenate(start)
        for k in order:
            value, current = fit_curves(model, target, grid[k], current)
            if value < misfit[k]:
                misfit[k], weights[k] = value, current
    return misfit, weights


def refine(model: ClassModel, target: Floats, coarse: Floats) -> tuple[Floats, Floats]:
    """The profile on all of GRID, from the weights of one at the ANCHORS."""
    grid = np.linspace(0, 1, len(GRID))
    misfit, weights = np.empty(len(grid)), np.empty((len(grid), coarse.shape[1]))
    for k, a in enumerate(grid):
        start = weights[k - 1] if k % ANCHOR_STEP else coarse[k // ANCHOR_STEP]
        misfit[k], weights[k] = fit_curves(model, target, a, start)
    # Carry any better minimum outwards from the best, and back from the far end.
    best = int(misfit.argmin())
    for last, k in (*pairwise(range(len(grid) - 1, -1, -1)), *pairwise(range(best, len(grid)))):
        value, current = fit_curves(model, target, grid[k], weights[last])
        if value < misfit[k]:
            misfit[k], weights[k] = value, current
    return misfit, weights


def best_near(model: ClassModel, target: Floats, misfit: Floats, weights: Floats) -> BestFit:
    """The best fit on GRID between the two ANCHORS beside the best of a profile at them."""
    centre, start = ANCHORS[misfit.argmin()], weights[misfit.argmin()]
    nearby = GRID[max(centre - ANCHOR_STEP + 1, 0) : centre + ANCHOR_STEP]
    fits = (BestFit(model, *fit_curves(model, target, a, start), a) for a in nearby)
    return min(fits, key=lambda fit: fit.misfit)
