"""Least-squares θx and θy from a pair's madograms, for all pairs and all values of a.

The madogram rises with both coefficients, so the misfit has one narrow valley that crosses the
square [1, 2]² from the side where θx is high to the side where θy is. Along the valley there can
be two minima. The solver finds the best point on either side, then walks the valley inwards from
each. A point is written (θx, θy) = (along + across, along − across).
"""

import math

import numpy as np
from numba import njit

from maxmix_core.support.arrays import Floats
from maxmix_core.support.threads import Progress, slices, thread_map

_EXACT = 1e-20  # a squared misfit this small is a root
_TOLERANCE = 3e-5  # on the last step, whose own error is far smaller
_MOST_STEPS = 40  # a guard against a search that never settles
_LONGEST_STEP = 0.08  # a longer one can jump over both roots

_kernel = njit(
    nogil=True, cache=True, error_model="numpy", fastmath={"contract", "arcp", "reassoc"}
)


def solve_thetas(
    observed: Floats, powers: Floats, grid: Floats, progress: Progress | None = None
) -> Floats:
    """The best (θx, θy) and the madogram they give at the check power: pairs × grid × 3.

    The columns of `observed` and `powers` are the fitted powers, then the power that chooses
    between two exact roots, then the check power.
    """
    observed = np.ascontiguousarray(observed)
    solved = np.empty((len(observed), len(grid), 3))
    thread_map(
        lambda part: _solve(observed[part], powers, grid, solved[part]),
        slices(len(observed), 50),
        progress,
        "Fitting θx and θy",
    )
    return solved


@_kernel
def _log_gamma(x: float) -> tuple[float, float, float]:
    """(g, product, ψ(x)) with Γ(x) = exp(g) / product, by Stirling's series after a shift."""
    product, derivative = 1.0, 0.0
    while x < 5.0:
        derivative = derivative * x + product
        product *= x
        x += 1.0
    log, r = math.log(x), 1.0 / x
    s = r * r
    series = r * (1 / 12 - s * (1 / 360 - s * (1 / 1260 - s * (1 / 1680 - s / 1188))))
    digamma = log - r / 2 - s * (1 / 12 - s * (1 / 120 - s * (1 / 252 - s / 240)))
    return (
        (x - 0.5) * log - x + series + 0.9189385332046727,
        product,
        digamma - derivative / product,
    )


@_kernel
def _madogram(
    power: float, a: float, x: float, y: float, gamma_y: tuple[float, float, float]
) -> tuple[float, float, float]:
    """The madogram and its derivatives in θx and θy. All powers share `_log_gamma(y + 1)`."""
    shifted, rest = a * x + power, 1.0 - a
    near, far = 1.0 / shifted, 1.0 / (shifted + rest)
    value = 1.0 / (1.0 + power) - 2.0 * far + near
    by_x, by_y = a * (2.0 * far * far - near * near), 0.0
    if rest > 1e-9:
        log_p, product_p, digamma_p = _log_gamma(shifted / rest)
        log_q, product_q, digamma_q = gamma_y
        log_sum, product_sum, digamma_sum = _log_gamma(shifted / rest + y + 1.0)
        beta = math.exp(log_p + log_q - log_sum) * product_sum / (product_p * product_q * rest)
        value -= beta
        by_x -= beta * (digamma_p - digamma_sum) * a / rest
        by_y -= beta * (digamma_q - digamma_sum)
    return power * value, power * by_x, power * by_y


@_kernel
def _sums(
    observed: Floats, powers: Floats, a: float, x: float, y: float
) -> tuple[float, float, float, float, float, float]:
    """Inner products of the residuals (r) and their derivatives: rr, rx, ry, xx, xy, yy."""
    rr = rx = ry = xx = xy = yy = 0.0
    gamma_y = _log_gamma(y + 1.0)
    for k in range(len(powers) - 2):
        value, by_x, by_y = _madogram(powers[k], a, x, y, gamma_y)
        residual = value - observed[k]
        rr += residual * residual
        rx += residual * by_x
        ry += residual * by_y
        xx += by_x * by_x
        xy += by_x * by_y
        yy += by_y * by_y
    return rr, rx, ry, xx, xy, yy


@_kernel
def _best_on_side(
    observed: Floats, powers: Floats, a: float, x_first: bool, position: float
) -> tuple[float, float, float, float, bool]:
    """Minimise on the path from (1, 1) to (2, 2) that raises θx first, or θy first.

    Returns the position on the path (0 to 2), θx, θy, the misfit, and whether it falls inwards.
    """
    x = y = rr = 0.0
    inwards = False
    for _ in range(_MOST_STEPS):
        early, late = 1.0 + min(position, 1.0), max(position, 1.0)
        x, y = (early, late) if x_first else (late, early)
        rr, rx, ry, xx, xy, yy = _sums(observed, powers, a, x, y)
        r_early, r_late, early_early, late_late = (rx, ry, xx, yy) if x_first else (ry, rx, yy, xx)
        if position < 1.0 or (position == 1.0 and r_early > 0.0):
            step = -r_early / early_early if early_early > 0.0 else 1.0
            target = min(max(position + step, 0.0), 1.0)
            inwards = r_late + xy * (target - position) < 0.0 and target > 0.0
            rr += (target - position) * (2.0 * r_early + early_early * (target - position))
        else:
            step = -r_late / late_late if late_late > 0.0 else 0.0
            target = min(max(position + step, 1.0), 2.0)
            inwards = r_early + xy * (target - position) > 0.0 and target < 2.0
            rr += (target - position) * (2.0 * r_late + late_late * (target - position))
        # At the corner the other edge has yet to be tried.
        done = abs(target - position) < 10 * _TOLERANCE and (target != 1.0 or position == 1.0)
        position = target
        if done:
            break
    early, late = 1.0 + min(position, 1.0), max(position, 1.0)
    x, y = (early, late) if x_first else (late, early)
    return position, x, y, rr, inwards


@_kernel
def _walk_valley(
    observed: Floats,
    powers: Floats,
    a: float,
    x: float,
    y: float,
    near_end: float,
    far_end: float,
    first_step: float,
) -> tuple[float, float, float]:
    """From (x, y) to the nearest minimum between two values of `across`: θx, θy and the misfit."""
    along, across = (x + y) / 2, (x - y) / 2
    heading, longest = math.copysign(1.0, far_end - near_end), first_step
    last_across, last_slope, last_newton = across, 0.0, np.inf
    rr = np.inf
    for _ in range(2 * _MOST_STEPS):
        rr, rx, ry, xx, xy, yy = _sums(observed, powers, a, along + across, along - across)
        stiffness = xx + 2.0 * xy + yy
        settle, drift = -(rx + ry) / stiffness, -(xx - yy) / stiffness
        along = min(max(along + settle, 0.9 + abs(across)), 2.1 - abs(across))
        if abs(settle) > 1e-3:
            continue  # not yet on the valley floor, where the slope can be trusted
        rr -= stiffness * settle * settle
        slope = rx - ry + (xx - yy) * settle
        newton = -slope * stiffness / max(4.0 * (xx * yy - xy * xy), 1e-300)
        if slope * heading < 0.0:
            near_end = across
        else:
            far_end = across
        # Gauss–Newton nears a root fast, but overshoots a minimum that is not a root.
        step = newton
        if abs(newton) > 0.7 * abs(last_newton) and slope != last_slope:
            step = -slope * (across - last_across) / (slope - last_slope)
        step, longest = min(max(step, -longest), longest), _LONGEST_STEP
        if not (across + step - near_end) * (across + step - far_end) <= 0.0:
            step = (near_end + far_end) / 2 - across
        if abs(step) < _TOLERANCE and abs(settle) < _TOLERANCE:
            if step == newton:
                rr += slope * step
            along, across = along + drift * step, across + step
            break
        last_across, last_slope, last_newton = across, slope, newton
        across += step
        along = min(max(along + drift * step, 1.0 + abs(across)), 2.0 - abs(across))
    x, y = along + across, along - across
    if not (min(x, y) >= 1.0 - 1e-9 and max(x, y) <= 2.0 + 1e-9):
        return x, y, np.inf
    return min(max(x, 1.0), 2.0), min(max(y, 1.0), 2.0), rr


@_kernel
def _solve(observed: Floats, powers: Floats, grid: Floats, solved: Floats) -> None:
    for pair in range(len(observed)):
        seen = observed[pair]
        start_x = start_y = x = y = 1.0
        at_fold = False
        for k in range(len(grid)):
            a = grid[k]
            start_x, x1, y1, misfit1, inwards1 = _best_on_side(seen, powers, a, True, start_x)
            start_y, x2, y2, misfit2, inwards2 = _best_on_side(seen, powers, a, False, start_y)
            end1, end2 = (x1 - y1) / 2, (x2 - y2) / 2
            if 0.0 < a < 1.0:
                # With two powers, a minimum that is not a root is the valley's only one. It moves
                # little from one a to the next, so the last one is tried first.
                if inwards1 and inwards2 and at_fold:
                    x, y, misfit = _walk_valley(seen, powers, a, x, y, end1, end2, 0.003)
                    at_fold = _EXACT < misfit < min(misfit1, misfit2)
                    if at_fold:
                        x1, y1, misfit1 = x, y, misfit
                else:
                    at_fold = False
                if inwards1 and not at_fold:
                    x, y, misfit = _walk_valley(seen, powers, a, x1, y1, end1, end2, _LONGEST_STEP)
                    if misfit < misfit1:
                        x1, y1, misfit1 = x, y, misfit
                        at_fold = misfit > _EXACT and len(powers) == 4
                if inwards2 and not at_fold:
                    x, y, misfit = _walk_valley(seen, powers, a, x2, y2, end2, end1, _LONGEST_STEP)
                    if misfit < misfit2:
                        x2, y2, misfit2 = x, y, misfit
            if max(misfit1, misfit2) < _EXACT:
                misfit1 = abs(_madogram(powers[-2], a, x1, y1, _log_gamma(y1 + 1.0))[0] - seen[-2])
                misfit2 = abs(_madogram(powers[-2], a, x2, y2, _log_gamma(y2 + 1.0))[0] - seen[-2])
            x, y = (x1, y1) if misfit1 <= misfit2 else (x2, y2)
            solved[pair, k, 0] = x
            solved[pair, k, 1] = y
            solved[pair, k, 2] = _madogram(powers[-1], a, x, y, _log_gamma(y + 1.0))[0]
