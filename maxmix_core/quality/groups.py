"""Groups of neighbouring gauges that keep time with each other but not with the rest."""

import numpy as np
import scipy

from maxmix_core.quality.record import WorkingCopy
from maxmix_core.support.arrays import Bools, Floats, Ints

_CLEAR_GAIN = 0.15  # judged: in correlation


def out_of_step(record: WorkingCopy) -> Bools:
    """Gauges × days: where a gauge is one of a group that is a day off from a larger group.

    Compared with each other, such gauges look sound, and they make the sound ones beside them
    look shifted. Groups are formed year by year, and marked for a year more on either side.
    """
    marked = np.zeros((len(record.ids), len(record.years) + 2), dtype=bool)
    if gauges := record.compared():
        first = np.concatenate([np.full(len(record.neighbours[g]), g) for g in gauges])
        second = np.concatenate([record.neighbours[gauge] for gauge in gauges])
        for year, gain in enumerate(_lag_gains(record, gauges).T):
            together, apart = gain < -_CLEAR_GAIN, gain > _CLEAR_GAIN
            links = (np.ones(together.sum()), (first[together], second[together]))
            _, group = scipy.sparse.csgraph.connected_components(
                scipy.sparse.coo_array(links, (len(marked),) * 2), directed=False
            )
            off = _outnumbered(np.bincount(group), group[first[apart]], group[second[apart]])
            marked[np.isin(group, off), year : year + 3] = True
    lengths = np.diff(record.year_starts, append=len(record.days))
    return marked[:, 1:-1].repeat(lengths, axis=1)


def _outnumbered(sizes: Ints, first: Ints, second: Ints) -> list[int]:
    """The groups that are a day off from a larger one which is not itself among them."""
    borders = {*zip(first, second, strict=True), *zip(second, first, strict=True)}
    off: list[int] = []
    for group, other in sorted(borders, key=lambda border: -sizes[border[0]]):
        if 1 < sizes[group] < sizes[other] and other not in off:
            off.append(group)
    return off


def _lag_gains(record: WorkingCopy, gauges: list[int]) -> Floats:
    """Pairs of neighbours × years: the better adjacent day's correlation, less the same day's."""
    seen = ~np.isnan(record.roots)
    roots = np.nan_to_num(record.roots)
    roots -= seen * (roots.sum(axis=1) / seen.sum(axis=1).clip(1)).astype(np.float32)[:, None]
    sizes = np.sqrt(np.add.reduceat(roots**2, record.year_starts, axis=1))
    gains = []
    for gauge in gauges:
        others = record.neighbours[gauge]
        same, *lagged = (
            np.add.reduceat(roots[others] * np.roll(roots[gauge], lag), record.year_starts, axis=1)
            for lag in (0, 1, -1)
        )
        scale = sizes[gauge] * sizes[others]
        gains.append((np.maximum(*lagged) - same) / np.where(scale > 0, scale, np.inf))
    return np.concatenate(gains)
