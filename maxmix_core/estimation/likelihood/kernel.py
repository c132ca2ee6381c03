"""The compiled log-likelihood of a mixture's pairs, with its analytic gradient."""

from typing import Any, NamedTuple

import numpy as np
from numba import njit
from numpy.typing import NDArray
from scipy.special import ndtri

from maxmix_core.estimation.likelihood import elementary, lanes
from maxmix_core.estimation.likelihood.copulas import fill_quadrature
from maxmix_core.estimation.likelihood.exponents import NO_TABLE, student_table
from maxmix_core.estimation.likelihood.lanes import (
    ABSENT,
    COLUMNS,
    GAUSSIAN,
    LANES,
    Record,
    fill_copula,
    fill_exponent,
    fill_lift,
    fill_rows,
)
from maxmix_core.models.families import Family
from maxmix_core.models.pair_law import Kind
from maxmix_core.support.arrays import Bools, Floats, Ints

NO_DETAIL = np.empty((0, COLUMNS))

_CACHE_LINE = 64


class Component(NamedTuple):
    """X or Y as the kernel takes it. `law` has a row (dependence, overlap, dof) for each pair."""

    kind: int
    law: Floats
    table: Floats

    def rows(self, pairs: slice) -> "Component":
        return Component(self.kind, self.law[pairs], self.table)


def law_rows(family: Family, distance: Floats) -> Floats:
    law = family.pair_law(distance)
    rows = np.empty((len(distance), 3))
    limits = (1e-9, 1e9) if law.kind is Kind.HUSLER_REISS else (0.0, 1 - 1e-12)
    rows[:, 0], rows[:, 1], rows[:, 2] = law.dependence.clip(*limits), law.overlap, law.dof
    return rows


def component(family: Family | None, distance: Floats) -> Component:
    if family is None:
        return Component(ABSENT, np.zeros((len(distance), 3)), NO_TABLE)
    dof = family.parameters.get("dof")
    kind = int(family.pair_law(distance[:0]).kind)
    return Component(kind, law_rows(family, distance), student_table(dof) if dof else NO_TABLE)


def level_table(rate: Floats, a: float, y: Component) -> Floats:
    """What each distinct value 1/z needs whatever its partner, worked out once.

    Columns: the rate, its log, Y's below, above and depth, and Y's log depth or normal score.
    """
    table = np.zeros((len(rate), 6))
    table[:, 0], table[:, 1] = rate, np.log(rate)
    if y.kind != ABSENT:
        below, above = np.exp((a - 1) * rate), -np.expm1((a - 1) * rate)
        depth = -np.log(above)
        table[:, 2], table[:, 3], table[:, 4] = below, above, depth
        table[:, 5] = -ndtri(above) if y.kind == GAUSSIAN else np.log(depth)
    return table


def pair_sums(
    starts: Ints,
    cells: NDArray[np.int32],
    left: Floats,
    right: Floats,
    censored: Bools,
    a: float,
    x: Component,
    y: Component,
    detail: Floats,
) -> Floats:
    """The COLUMNS summed over each pair's cells; `detail`, unless empty, gets each cell's own.

    A cell is (first level, second level, count); the levels are rows of `left` and `right`.
    """
    room = _aligned(1, lanes.CELLS), _aligned(2, lanes.PROCESS)
    return _pair_sums(starts, cells, left, right, censored, a, (*x,), (*y,), detail, *room)


def _aligned(count: int, record: np.dtype) -> NDArray[np.void]:
    """Empty records that start on a cache line, so that no vector straddles two."""
    size = count * record.itemsize
    memory = np.zeros(size + _CACHE_LINE, np.uint8)
    start = -memory.ctypes.data % _CACHE_LINE
    return memory[start : start + size].view(record)


@njit(nogil=True, cache=True, error_model="numpy", fastmath={"contract", "arcp"})
def _pair_sums(
    starts: Ints,
    cells: NDArray[np.int32],
    left: Floats,
    right: Floats,
    censored: Bools,
    a: float,
    x: tuple[int, Floats, Floats],
    y: tuple[int, Floats, Floats],
    detail: Floats,
    for_cells: NDArray[np.void],
    for_processes: NDArray[np.void],
) -> Floats:
    sums = np.zeros((len(starts) - 1, COLUMNS))
    rule = np.empty((20, 3))
    held, of_x, of_y = for_cells[0], for_processes[0], for_processes[1]
    x_kind, x_laws, x_table = x
    y_kind, y_laws, y_table = y
    for pair in range(len(sums)):
        x_law = x_laws[pair, 0], x_laws[pair, 1], x_laws[pair, 2]
        y_law = y_laws[pair, 0], y_laws[pair, 1], y_laws[pair, 2]
        if y_kind == GAUSSIAN:
            fill_quadrature(y_law[0], rule)
        for start in range(starts[pair], starts[pair + 1], LANES):
            used = min(starts[pair + 1] - start, LANES)
            for k in range(LANES):
                # Spare lanes repeat the last cell, and count for nothing.
                cell = np.uint64(start + min(k, used - 1))
                held.count[k] = cells[cell, 2] * (k < used)
                i, j = np.uint32(cells[cell, 0]), np.uint32(cells[cell, 1])
                _load(held, of_x, of_y, 0, k, left, i, censored[i])
                _load(held, of_x, of_y, 1, k, right, j, censored[j])
            fill_lift(of_x, of_y, x_kind, y_kind, x_law[0], y_law[0])
            fill_exponent(of_x, x_kind, x_law, x_table)
            if y_kind != ABSENT and y_kind != GAUSSIAN:
                fill_exponent(of_y, y_kind, y_law, y_table)
            fill_copula(held, of_x, of_y, a, y_kind, y_law[0], rule)
            fill_rows(held, of_x, a, y_kind != ABSENT)
            for k in range(used if len(detail) else 0):
                for column in range(COLUMNS):
                    detail[start + k, column] = held.row[column, k]
        for column in range(COLUMNS):
            for k in range(LANES):
                sums[pair, column] += held.sum[column, k]
                held.sum[column, k] = 0.0
    return sums


@elementary.compiled
def _load(
    held: Record, x: Record, y: Record, site: int, k: int, table: Floats, level: Any, censored: bool
) -> None:
    x.argument[site, k], x.log[site, k] = table[level, 0], table[level, 1]
    held.below[site, k], held.above[site, k] = table[level, 2], table[level, 3]
    y.argument[site, k], y.log[site, k] = table[level, 4], table[level, 5]
    held.seen[site, k] = 1.0 - censored
