"""Compiled derivatives of the exponent function of each kind of pair law.

With s = 1/z₁ and t = 1/z₂ the exponent is V = s·p + t·q, where p = ∂V/∂s and q = ∂V/∂t, and
m = −∂²V/∂s∂t. Each function returns the same tuple:

    (p, 1 − p, q, 1 − q, m, s·∂m/∂s,
     the slopes of (p, q, m) in the dependence, in the overlap and in the degrees of freedom)
"""

import math
from functools import lru_cache

import numpy as np
from scipy.special import digamma, erfcx, gammaln, stdtr

from maxmix_core.estimation.likelihood.elementary import compiled, exp
from maxmix_core.support.arrays import Floats

Slopes = tuple[float, float, float]
Exponent = tuple[float, float, float, float, float, float, Slopes, Slopes, Slopes]

FLAT = (0.0, 0.0, 0.0)
INDEPENDENT = (1.0, 0.0, 1.0, 0.0, 0.0, 0.0, FLAT, FLAT, FLAT)
NO_TABLE = np.empty((0, 4))

_DEEP = 25.0  # standard deviations at which the normal table ends: the tail there is about 1e-138
_MILLS_STEP = 1 / 128  # judged, as is the next: trades a table's size against its error
_MILLS = erfcx(np.arange(0, _DEEP + 0.1, _MILLS_STEP) / np.sqrt(2)) * np.sqrt(np.pi / 2)
_TABLE_STEP, _TABLE_END = 0.02, 12.0


@compiled
def normal_density(x: float) -> float:
    return math.exp(-x * x / 2) / math.sqrt(math.tau)


@compiled
def normal_sides(x: float, density: float) -> tuple[float, float]:
    """Φ(x) and 1 − Φ(x) from the density at x, by Mills' ratio; the tail keeps any lift."""
    size = abs(x)
    r = 1 / (x * x)
    far = (1 - r * (1 - 3 * r * (1 - 5 * r * (1 - 7 * r)))) / size
    row = np.int32((size if size <= _DEEP else _DEEP) / _MILLS_STEP + 0.5)
    node = row * _MILLS_STEP
    gap, ratio = size - node, _MILLS[np.uint32(row)]
    first = node * ratio - 1
    second = (node * first + ratio) / 2
    third = (node * second + first) / 3
    near = ratio + gap * (first + gap * (second + gap * third))
    tail = density * (near if size <= _DEEP else far)
    return (tail, 1 - tail) if x < 0 else (1 - tail, tail)


@compiled
def needed_lift(log_ratio: float, beta: float) -> float:
    """The log of a factor that keeps the small Hüsler–Reiss terms from underflowing.

    Smith's model gives very unequal values at close sites a density far below 1e-308.
    """
    depth = abs(log_ratio) / beta - beta / 2
    return (depth * depth - _DEEP * _DEEP) / 2 if depth > _DEEP else 0.0


@compiled
def husler_reiss(s: float, t: float, log_ratio: float, beta: float, lift: float) -> Exponent:
    w = beta / 2 + log_ratio / beta
    v = beta - w
    density = exp(lift - w * w / 2) / math.sqrt(math.tau)
    other = density * s / t
    p, not_p = normal_sides(w, density)
    q, not_q = normal_sides(v, other)
    m = density / (beta * t)
    by_beta = (density * v / beta, other * w / beta, -m * (w * v + 1) / beta)
    return p, not_p, q, not_q, m, -m * w / beta, by_beta, FLAT, FLAT


@lru_cache(maxsize=8)
def student_table(dof: float) -> Floats:
    """Student's tail on dof + 1 degrees of freedom, at even steps of asinh x.

    Columns: its log, the slopes of that along the table and in the degrees of freedom, and (in
    the first two rows) the log of the density's constant and its slope.
    """
    n = dof + 1
    steps = np.arange(0, _TABLE_END + _TABLE_STEP / 2, _TABLE_STEP)
    x = np.sinh(steps)
    log_tail, above, below = np.log(stdtr(n + np.array([[0], [1e-4], [-1e-4]]), -x))
    constant = gammaln((n + 1) / 2) - gammaln(n / 2) - np.log(n * np.pi) / 2
    slope = -np.exp(constant - (n + 1) / 2 * np.log1p(x * x / n) - log_tail) * np.cosh(steps)
    table = np.column_stack([log_tail, slope * _TABLE_STEP, (above - below) / 2e-4, 0 * x])
    table[:2, 3] = constant, (digamma((n + 1) / 2) - digamma(n / 2) - 1 / n) / 2
    return table


@compiled
def _student_sides(x: float, table: Floats) -> tuple[float, float, float]:
    """T(x), 1 − T(x) and the slope of T in the degrees of freedom."""
    place = math.log(abs(x) + math.sqrt(x * x + 1)) / _TABLE_STEP
    last = len(table) - 1
    if place < last:
        row = int(place)
        f = place - row
        rise, start, end = table[row + 1, 0] - table[row, 0], table[row, 1], table[row + 1, 1]
        bend = (1 - f) * (start - rise) - f * (end - rise)
        log_tail = table[row, 0] + f * (rise + (1 - f) * bend)
        row = min(row, last - 2)
        f = place - row
        first, second, third = table[row, 2], table[row + 1, 2], table[row + 2, 2]
        by_dof = first + f * (second - first + (f - 1) / 2 * (third - 2 * second + first))
    else:
        log_tail = table[last, 0] + (place - last) * table[last, 1]
        by_dof = table[last, 2] - (place - last) * _TABLE_STEP
    tail = math.exp(log_tail)
    return (tail, 1 - tail, tail * by_dof) if x < 0 else (1 - tail, tail, -tail * by_dof)


@compiled
def student(
    s: float, t: float, log_ratio: float, rho: float, overlap: float, dof: float, table: Floats
) -> Exponent:
    """Extremal-t, thinned by the overlap."""
    n, ratio = dof + 1, math.exp(log_ratio / dof)
    c, w, v = _arguments(ratio, rho, n)
    p, not_p, p_by_dof = _student_sides(w, table)
    q, not_q, q_by_dof = _student_sides(v, table)
    spread = math.log1p(w * w / n)
    density = math.exp(table[0, 3] - (n + 1) / 2 * spread)
    thinned = _thinned(s, t, ratio, rho, overlap, dof, (p, not_p, q, not_q), density)
    other, decay = density * ratio * ratio * s / t, -(n + 1) * w / (n + w * w)
    shrink = log_ratio / (dof * dof)
    w_by_dof, v_by_dof = w / (2 * n) - c * ratio * shrink, v / (2 * n) + c * shrink / ratio
    density_by_dof = table[1, 3] - spread / 2 + decay * (w_by_dof - w / (2 * n))
    by_dof = (
        overlap * (density * w_by_dof + p_by_dof),
        overlap * (other * v_by_dof + q_by_dof),
        thinned[4] * (density_by_dof + 1 / (2 * n) - shrink - 1 / dof),
    )
    return (*thinned[:8], by_dof)


@compiled
def schlather(s: float, t: float, rho: float, overlap: float) -> Exponent:
    """`student` with one degree of freedom, in closed form."""
    _, w, v = _arguments(s / t, rho, 2.0)
    root_w, root_v = math.sqrt(2 + w * w), math.sqrt(2 + v * v)
    tail_w, tail_v = 1 / (root_w * (root_w + abs(w))), 1 / (root_v * (root_v + abs(v)))
    p, not_p = (tail_w, 1 - tail_w) if w < 0 else (1 - tail_w, tail_w)
    q, not_q = (tail_v, 1 - tail_v) if v < 0 else (1 - tail_v, tail_v)
    density = 1 / (root_w * root_w * root_w)
    return _thinned(s, t, s / t, rho, overlap, 1.0, (p, not_p, q, not_q), density)


@compiled
def _arguments(ratio: float, rho: float, n: float) -> tuple[float, float, float]:
    """Their scale, and the two points at which Student's distribution is needed."""
    c = math.sqrt(n / (1 - rho * rho))
    return c, c * (ratio - rho), c * (1 / ratio - rho)


@compiled
def _thinned(
    s: float,
    t: float,
    ratio: float,
    rho: float,
    overlap: float,
    dof: float,
    sides: tuple[float, float, float, float],
    density: float,
) -> Exponent:
    """The exponent from Student's distribution at both points, without the slopes in `dof`."""
    p, not_p, q, not_q = sides
    n, stretch = dof + 1, 1 / (1 - rho * rho)
    c, w, v = _arguments(ratio, rho, n)
    decay = -(n + 1) * w / (n + w * w)
    other = density * ratio * ratio * s / t
    whole = density * c * ratio / (dof * t)
    m = overlap * whole
    w_by_rho, v_by_rho = w * rho * stretch - c, v * rho * stretch - c
    by_rho = (
        overlap * density * w_by_rho,
        overlap * other * v_by_rho,
        m * (decay * w_by_rho + rho * stretch),
    )
    return (
        1 - overlap + overlap * p,
        overlap * not_p,
        1 - overlap + overlap * q,
        overlap * not_q,
        m,
        m * (decay * c * ratio + 1) / dof,
        by_rho,
        (-not_p, -not_q, whole),
        FLAT,
    )
