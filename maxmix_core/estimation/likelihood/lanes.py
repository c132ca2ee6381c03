"""The likelihood's stages, each a loop over a fixed number of cells that the compiler vectorises.

Cells are copied into records with one short array for each quantity. A stage's loop must hold no
call that is not inlined, and no choice of family.
"""

from typing import Any

import numpy as np
from numba import njit

from maxmix_core.estimation.likelihood.copulas import Copula, Four, chain, gaussian, inverted
from maxmix_core.estimation.likelihood.elementary import compiled, log
from maxmix_core.estimation.likelihood.exponents import (
    FLAT,
    INDEPENDENT,
    Exponent,
    Slopes,
    husler_reiss,
    needed_lift,
    schlather,
    student,
)
from maxmix_core.models.pair_law import Kind
from maxmix_core.support.arrays import Floats

LANES = 32  # judged: a multiple of the processor's vector width
COLUMNS = 8
"""The log-likelihood, then its slopes in a and in X's and Y's (dependence, overlap, dof)."""

ABSENT, HUSLER_REISS, GAUSSIAN = 0, int(Kind.HUSLER_REISS), int(Kind.GAUSSIAN)

Record = Any
Law = tuple[float, float, float]

# Where a quantity has two rows, they are the two sites.
CELLS = np.dtype(
    [(name, float, (2, LANES)) for name in ("seen", "below", "above")]
    + [("count", float, LANES), ("copula", float, (9, LANES))]
    + [(name, float, (COLUMNS, LANES)) for name in ("row", "sum")]
)
# For X, `argument` is the rate and `log` its log. For Y they are the depth and its log or score.
PROCESS = np.dtype(
    [(name, float, (2, LANES)) for name in ("argument", "log")]
    + [("lift", float, LANES), ("exponent", float, (15, LANES))]
)

_stage = njit(nogil=True, error_model="numpy", fastmath={"contract", "arcp"})


@_stage
def fill_lift(x: Record, y: Record, x_kind: int, y_kind: int, x_beta: float, y_beta: float) -> None:
    wanted = x_kind <= HUSLER_REISS and y_kind <= HUSLER_REISS
    for k in range(LANES):
        for_x = needed_lift(x.log[0, k] - x.log[1, k], x_beta) if x_kind else np.inf
        for_y = needed_lift(y.log[0, k] - y.log[1, k], y_beta) if y_kind else np.inf
        x.lift[k] = y.lift[k] = min(for_x, for_y) if wanted else 0.0


@_stage
def fill_exponent(z: Record, kind: int, law: Law, table: Floats) -> None:
    dependence, overlap, dof = law
    if kind == HUSLER_REISS:
        for k in range(LANES):
            s, t, log_ratio = z.argument[0, k], z.argument[1, k], z.log[0, k] - z.log[1, k]
            _put_exponent(z, k, husler_reiss(s, t, log_ratio, dependence, z.lift[k]))
    elif kind == ABSENT or overlap == 0:
        for k in range(LANES):
            _put_exponent(z, k, INDEPENDENT)
    elif len(table):
        for k in range(LANES):
            s, t, log_ratio = z.argument[0, k], z.argument[1, k], z.log[0, k] - z.log[1, k]
            _put_exponent(z, k, student(s, t, log_ratio, dependence, overlap, dof, table))
    else:
        for k in range(LANES):
            _put_exponent(z, k, schlather(z.argument[0, k], z.argument[1, k], dependence, overlap))


@_stage
def fill_copula(
    cells: Record, x: Record, y: Record, a: float, kind: int, rho: float, rule: Floats
) -> None:
    if kind == ABSENT:
        for k in range(LANES):
            _put_copula(cells, k, ((1.0, 0.0, 0.0, 0.0), 0.0, 0.0, FLAT))
    elif kind == GAUSSIAN:
        for k in range(LANES):
            first, second = _site(cells, y, 0, k), _site(cells, y, 1, k)
            weights = _weights(cells, x, a, k)
            copula = gaussian(first, second, y.log[0, k], y.log[1, k], rho, rule, weights)
            _put_copula(cells, k, copula)
    else:
        for k in range(LANES):
            first, second = _site(cells, y, 0, k), _site(cells, y, 1, k)
            copula = inverted(first, second, _exponent(y, k), _weights(cells, x, a, k))
            _put_copula(cells, k, copula)


@_stage
def fill_rows(cells: Record, x: Record, a: float, has_y: bool) -> None:
    """Each cell's COLUMNS, which are also added to `sum` as often as the cell occurs."""
    b = 1 - a
    for k in range(LANES):
        s, t = x.argument[0, k], x.argument[1, k]
        seen_1, seen_2 = cells.seen[0, k], cells.seen[1, k]
        p, _, q, _, m, _, by_dependence, by_overlap, by_dof = _exponent(x, k)
        (x_1, y_1), (x_2, y_2) = _origins(cells, a, p, 0, k), _origins(cells, a, q, 1, k)
        weights, copula = _weights(cells, x, a, k), cells.copula
        both, given_1, given_2, density = copula[0, k], copula[1, k], copula[2, k], copula[3, k]
        total = weights[0] * both + weights[1] * given_1 + weights[2] * given_2
        total += weights[3] * density

        value = log(total) - a * (s * p + t * q)
        value += 2 * (seen_1 * x.log[0, k] + seen_2 * x.log[1, k])
        value -= x.lift[k] * (total < 1e-80)
        by_p = seen_1 * (x_2 * both + y_2 * given_2) / total - s
        by_q = seen_2 * (x_1 * both + y_1 * given_1) / total - t
        by_m = seen_1 * seen_2 * both / total
        through_1 = seen_1 * (b * s - 1) * (x_2 * given_1 + y_2 * density)
        through_2 = seen_2 * (b * t - 1) * (x_1 * given_2 + y_1 * density)
        through_y = cells.below[0, k] * (through_1 + copula[4, k] * s / cells.above[0, k])
        through_y += cells.below[1, k] * (through_2 + copula[5, k] * t / cells.above[1, k])
        slopes = (a * by_p, a * by_q, a * by_m)
        row = (
            value,
            by_p * p + by_q * q + by_m * m + (through_y / total if has_y else 0.0),
            chain(slopes, by_dependence),
            chain(slopes, by_overlap),
            chain(slopes, by_dof),
            copula[6, k] / total,
            copula[7, k] / total,
            copula[8, k] / total,
        )
        for column in range(COLUMNS):
            cells.row[column, k] = row[column]
            cells.sum[column, k] += cells.count[k] * row[column]


@compiled
def _origins(cells: Record, a: float, slope: float, site: int, k: int) -> tuple[float, float]:
    """An observed value came from X or from Y."""
    from_y = (1 - a) * cells.below[site, k]
    return (a * slope, from_y) if cells.seen[site, k] else (1.0, 0.0)


@compiled
def _weights(cells: Record, x: Record, a: float, k: int) -> Four:
    """The product rule over the two sites' origins."""
    p, q, m = x.exponent[0, k], x.exponent[2, k], x.exponent[4, k]
    (x_1, y_1), (x_2, y_2) = _origins(cells, a, p, 0, k), _origins(cells, a, q, 1, k)
    return x_1 * x_2 + cells.seen[0, k] * cells.seen[1, k] * a * m, y_1 * x_2, x_1 * y_2, y_1 * y_2


@compiled
def _site(cells: Record, y: Record, site: int, k: int) -> tuple[float, float, float]:
    return cells.below[site, k], cells.above[site, k], y.argument[site, k]


@compiled
def _exponent(z: Record, k: int) -> Exponent:
    rows = z.exponent
    values = rows[0, k], rows[1, k], rows[2, k], rows[3, k], rows[4, k], rows[5, k]
    return (*values, _three(rows, 6, k), _three(rows, 9, k), _three(rows, 12, k))


@compiled
def _three(rows: Floats, first: int, k: int) -> Slopes:
    return rows[first, k], rows[first + 1, k], rows[first + 2, k]


@compiled
def _put_exponent(z: Record, k: int, exponent: Exponent) -> None:
    _put_three(z.exponent, 0, k, exponent[:3])
    _put_three(z.exponent, 3, k, exponent[3:6])
    _put_three(z.exponent, 6, k, exponent[6])
    _put_three(z.exponent, 9, k, exponent[7])
    _put_three(z.exponent, 12, k, exponent[8])


@compiled
def _put_copula(cells: Record, k: int, copula: Copula) -> None:
    values, by_depth_1, by_depth_2, by_law = copula
    _put_three(cells.copula, 0, k, values[:3])
    _put_three(cells.copula, 3, k, (values[3], by_depth_1, by_depth_2))
    _put_three(cells.copula, 6, k, by_law)


@compiled
def _put_three(rows: Floats, first: int, k: int, values: Slopes) -> None:
    rows[first, k], rows[first + 1, k], rows[first + 2, k] = values
