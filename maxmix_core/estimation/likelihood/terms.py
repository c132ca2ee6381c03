"""The terms of the pairwise likelihood, with repeats counted instead of visited."""

from dataclasses import dataclass, replace

import numpy as np
from numba import njit
from numpy.typing import NDArray

from maxmix_core.data.errors import InputError
from maxmix_core.data.geometry import Pairs
from maxmix_core.estimation.likelihood.levels import GAP, Levels
from maxmix_core.support.arrays import Bools, Floats, Ints
from maxmix_core.support.threads import slices, thread_map

Small = NDArray[np.int32]

_PAIR_DAYS_A_BATCH = 250_000  # bounds the memory, as does the next
_MOST_CELLS = 150_000_000

_CLASSES = 36  # judged, as are the other bins: they shape the stand-in, not a reported number
_HEIGHTS, _HEIGHT_STEP, _LOWEST = 32, 0.5, -13.0
_GAPS, _GAPS_A_ROOT = 18, 5.0


@dataclass(frozen=True, eq=False)
class Batch:
    """Some consecutive pairs. Rows `starts[k]:starts[k + 1]` of `cells` belong to the k-th.

    A cell is (first site's level, second site's level, days on which they occurred together).
    """

    pairs: slice
    starts: Ints
    cells: Small


@dataclass(frozen=True, eq=False)
class Terms:
    """Everything that the likelihood reads: see `Levels` for `rate` and `censored`."""

    distance: Floats
    rate: Floats
    censored: Bools
    batches: tuple[Batch, ...]


def exact_terms(levels: Levels, pairs: Pairs) -> Terms:
    exceeding = (levels.of_day > levels.threshold[:, None]).sum(axis=1)
    if np.minimum(exceeding[pairs.first], exceeding[pairs.second]).sum() > _MOST_CELLS:
        raise InputError(
            f"The likelihood of {len(pairs):,} pairs of stations would not fit in memory. Set a "
            "distance cut-off, raise the threshold or choose fewer stations."
        )

    def batch(part: slice) -> Batch:
        starts, cells, _ = merge_days(levels, pairs[part])
        return Batch(part, starts, cells.copy())

    parts = slices(len(pairs), max(_PAIR_DAYS_A_BATCH // levels.of_day.shape[1], 1))
    if len(parts) < 4:
        parts = slices(len(pairs), len(pairs) // 4 + 1)
    return Terms(pairs.distance, levels.rate, levels.censored, tuple(thread_map(batch, parts)))


def merge_days(levels: Levels, pairs: Pairs) -> tuple[Ints, Small, Small]:
    """The starts and cells of these pairs, and the cell of each pair's each day (or GAP)."""
    days = levels.of_day.shape[1]
    starts = np.zeros(len(pairs) + 1, dtype=np.int64)
    cells = np.empty((len(pairs) * (days + 1), 3), dtype=np.int32)
    of_day = np.empty((len(pairs), days), dtype=np.int32)
    latest = np.full(len(levels.rate), -1, dtype=np.int32)
    earlier = np.empty(len(cells), dtype=np.int32)
    ends = np.column_stack([pairs.first, pairs.second])
    _merge(levels.of_day, levels.threshold, ends, starts, cells, of_day, latest, earlier)
    return starts, cells[: starts[-1]], of_day


@njit(nogil=True, cache=True)
def _merge(
    levels: Small,
    threshold: Ints,
    ends: Ints,
    starts: Ints,
    cells: Small,
    of_day: Small,
    latest: Small,
    earlier: Small,
) -> None:
    """Cells that share a level are chained through `latest` and `earlier`, to find repeats."""
    used = 0
    for pair in range(len(ends)):
        first, second = ends[pair, 0], ends[pair, 1]
        low_1, low_2 = threshold[first], threshold[second]
        quiet, quiet_days = used, 0
        used += 1
        for day in range(levels.shape[1]):
            i, j = levels[first, day], levels[second, day]
            if i == GAP or j == GAP:
                cell = GAP
            elif i <= low_1 and j <= low_2:
                cell = quiet
                quiet_days += 1
            else:
                key = i if i > low_1 else j
                cell = latest[key]
                while cell > quiet and (cells[cell, 0] != i or cells[cell, 1] != j):
                    cell = earlier[cell]
                if cell < quiet:
                    cell = used
                    used += 1
                    cells[cell, 0], cells[cell, 1], cells[cell, 2] = i, j, 0
                    earlier[cell], latest[key] = latest[key], cell
                cells[cell, 2] += 1
            of_day[pair, day] = cell
        cells[quiet, 0], cells[quiet, 1], cells[quiet, 2] = low_1, low_2, quiet_days
        starts[pair + 1] = used


def parted_terms(terms: Terms, rank_step: float) -> tuple[Terms, int]:
    """The terms with equal ranks at two sites moved apart, and how many there were.

    Ranks make two sites exactly equal far more often than rain does. A mixture or a TEG can put
    an ever thinner ridge on those days, and so raise its likelihood without limit. The levels are
    repeated twice, a little lower and a little higher.
    """
    count, log_rate = len(terms.rate), np.log(terms.rate)
    least_gap = _least_gap(terms.rate, rank_step)
    batches, ties = [], 0
    for batch in terms.batches:
        cells = batch.cells.copy()
        i, j, days = cells.T
        gap = log_rate[j] - log_rate[i]
        tied = (np.abs(gap) < least_gap[j]) & ~terms.censored[i] & ~terms.censored[j]
        cells[tied, :2] += np.where(gap[tied, None] >= 0, [count, 2 * count], [2 * count, count])
        ties += int(days[tied].sum())
        batches.append(replace(batch, cells=cells))
    rate = np.exp(log_rate + np.array([[0], [-0.5], [0.5]]) * least_gap).ravel()
    return Terms(terms.distance, rate, np.tile(terms.censored, 3), tuple(batches)), ties


def _least_gap(rate: Floats, rank_step: float) -> Floats:
    """A third of a rank, in log z: the mean gap between two values that share one."""
    return np.minimum(rank_step / 3 / (rate * np.exp(-rate)), 0.3)


def binned_terms(terms: Terms, rank_step: float) -> Terms:
    """A stand-in with a few thousand cells, cheap enough to search from many starts.

    Pairs are pooled in distance classes, and cells in bins of their height and of the gap between
    the two sites. Equal ranks are parted as in `parted_terms`.
    """
    order = np.argsort(np.argsort(terms.distance, kind="stable")) / len(terms.distance)
    reach = terms.distance / terms.distance.max()
    # Narrow at short range, where pairs say most, and nowhere wide.
    position = (2 * np.sqrt(order) + np.sqrt(reach)) / 3
    _, pair_class = np.unique((position * _CLASSES).astype(int), return_inverse=True)
    shape = (pair_class.max() + 1, 3, _HEIGHTS, 2 * _GAPS)
    log_rate = np.log(terms.rate)
    least_gap = _least_gap(terms.rate, rank_step)

    def totals(batches: tuple[Batch, ...]) -> Floats:
        sums = np.zeros((3, np.prod(shape)))
        for batch in batches:
            i, j, count = batch.cells.T
            hidden_1, hidden_2 = terms.censored[i], terms.censored[j]
            hidden = hidden_1.astype(int) + hidden_2
            # Every family is symmetric: put the censored site, or else the lower value, second.
            swap = np.where(hidden == 1, hidden_1, log_rate[i] > log_rate[j])
            i, j = np.where(swap, j, i), np.where(swap, i, j)
            height = log_rate[j]
            gap = height - log_rate[i]
            gap = np.where(hidden == 0, np.maximum(gap, least_gap[j]), gap)
            place = (
                np.repeat(pair_class[batch.pairs], np.diff(batch.starts)),
                hidden,
                ((height - _LOWEST) / _HEIGHT_STEP).astype(int),
                (_GAPS + np.sign(gap) * np.sqrt(np.abs(gap)) * _GAPS_A_ROOT).astype(int),
            )
            bins = np.ravel_multi_index(place, shape, mode="clip")
            for row, values in zip(sums, (1.0, height, gap), strict=True):
                np.add.at(row, bins, count * values)
        return sums

    groups = [terms.batches[start::4] for start in range(4)]
    sums = np.sum(thread_map(totals, groups), axis=0)
    filled = np.flatnonzero(sums[0])
    count = sums[0, filled]
    height, gap = sums[1, filled] / count, sums[2, filled] / count
    cell_class, hidden, _, _ = np.unravel_index(filled, shape)
    number = np.arange(len(filled))
    cells = np.column_stack([number, number + len(filled), count]).astype(np.int32)
    starts = np.searchsorted(cell_class, np.arange(shape[0] + 1)).astype(np.int64)
    return Terms(
        distance=np.bincount(pair_class, terms.distance) / np.bincount(pair_class),
        rate=np.exp(np.concatenate([height - gap, height])),
        censored=np.concatenate([hidden == 2, hidden >= 1]),
        batches=(Batch(slice(0, shape[0]), starts, cells),),
    )
