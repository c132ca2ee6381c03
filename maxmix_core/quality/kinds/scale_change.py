"""A change of unit or scale, found by circular binary segmentation (Olshen et al. 2004)."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np
import pandas as pd
import scipy

from maxmix_core.quality.findings import Finding
from maxmix_core.quality.record import Suspicion, WorkingCopy
from maxmix_core.support.arrays import Floats, Ints
from maxmix_core.support.wording import rounded

_BLOCK = 12  # wet days that are totalled for one comparison
_MOST_BLOCKS = 250  # bounds the time, as every pair of cuts is tried
_CUT = 5.0  # standard errors
_LEAST_FACTOR = 1.6  # for a year or more
_BRIEF_FACTOR = 5.0  # for any length of time, or against the neighbours for the whole record
_UNIT_FACTORS = {
    2.54: "hundredths of an inch and tenths of a millimetre",
    10.0: "a slipped decimal point",
    25.4: "inches and millimetres",
    100.0: "a slipped decimal point",
    254.0: "inches and tenths of a millimetre",
    1000.0: "metres and millimetres",
}


def find(record: WorkingCopy) -> list[Finding]:
    return record.worst_first(_examine)


def _examine(record: WorkingCopy, gauge: int) -> Iterator[Suspicion]:
    values = record.values[gauge]
    wet = np.flatnonzero((values > 0) & ~np.isnan(record.around(gauge)))
    size = max(_BLOCK, len(wet) // _MOST_BLOCKS + 1)
    if len(wet) < 4 * size:
        return
    starts = wet[: len(wet) - size + 1 : size]
    ratios = _log_ratios(record, gauge, starts)
    starts, ratios = starts[~np.isnan(ratios)], ratios[~np.isnan(ratios)]
    if len(ratios) < 4:
        return
    noise = max(1.05 * float(np.median(np.abs(np.diff(ratios)))), 0.05)
    # One local storm can lift a block tenfold.
    steady = scipy.ndimage.median_filter(ratios, 5, mode="mirror")
    ratios = ratios.clip(steady - 2 * noise, steady + 2 * noise)
    cuts = _cuts(ratios, noise)
    levels = np.array([ratios[start:stop].mean() for start, stop in pairwise(cuts)])
    lengths = np.diff(cuts)
    usual = _usual_level(levels, lengths)
    edges = np.append(starts, len(values))
    for first, last in _departures(levels - usual):
        blocks = slice(cuts[first], cuts[last + 1])
        change, count = float(ratios[blocks].mean()) - usual, blocks.stop - blocks.start
        span = record.days[edges[blocks.stop] - 1] - record.days[edges[blocks.start]]
        least = _LEAST_FACTOR if span >= 365 and count >= 6 else _BRIEF_FACTOR
        strength = abs(change) * np.sqrt(count) / noise
        if abs(change) < np.log(least) or strength < _CUT + 1 or count < 3:
            continue
        whole = count == len(ratios)
        doubt = 0.4 if whole else 0.05 + 3 * noise * np.sqrt(1 / count + 1 / (len(ratios) - count))
        factor, cause = _rounded_factor(change, min(doubt, 0.4))
        part = _sharpened(record, gauge, edges, blocks, usual, np.log(factor))
        if not whole and not _wet_days_agree(values, part, change):
            continue
        size_words = (
            f"{rounded(max(factor, 1 / factor))} times {'larger' if change > 0 else 'smaller'}"
        )
        message = (
            f"Its totals are about {size_words} than its neighbours'"
            if whole
            else f"Against its neighbours, its totals are about {size_words} than in the rest of "
            "its record"
        ) + (f", which suggests {cause}." if cause else ".")
        period, by = record.period(gauge, part), float(f"{1 / factor:.6g}")
        yield strength, record.finding(gauge, "scale_change", period, message, "rescale", by=by)


def _wet_days_agree(values: Floats, part: slice, change: float) -> bool:
    """Lost days lower the totals too, but leave the size of a wet day as it was."""
    inside, outside = (each[each > 0] for each in (values[part], np.delete(values, part)))
    if len(inside) < 2 * _BLOCK or not len(outside):
        return False
    return bool((np.log(inside).mean() - np.log(outside).mean()) / change > 0.5)


def _log_ratios(record: WorkingCopy, gauge: int, starts: Ints) -> Floats:
    """For each block, the median over neighbours of log(the gauge's total / the neighbour's)."""
    own, others = record.values[gauge], record.values[record.neighbours[gauge]]
    both = (own >= 0) & (others >= 0)
    mine, theirs = (np.add.reduceat(np.where(both, x, 0), starts, axis=1) for x in (own, others))
    enough = np.add.reduceat(both & (own > 0), starts, axis=1, dtype=int) >= _BLOCK / 2
    with np.errstate(divide="ignore", invalid="ignore"):
        ratios = np.where(enough & (theirs > 0), np.log(mine / theirs), np.nan)
    # Some neighbours are always wetter, and must not move the median when they come and go.
    offsets = _medians((ratios - _medians(ratios)).T)
    return _medians(ratios - offsets[:, None])


def _medians(table: Floats) -> Floats:
    """Of each column, passing over NaN."""
    ordered, count = np.sort(table, axis=0), (~np.isnan(table)).sum(axis=0)
    columns = np.arange(table.shape[1])
    return (ordered[(count - 1) // 2, columns] + ordered[count // 2, columns]) / 2


def _cuts(ratios: Floats, noise: float) -> list[int]:
    """Where the level changes, by circular binary segmentation; with both ends."""
    count = len(ratios)
    if count < 3:
        return [0, count]
    sums = np.concatenate([[0], np.cumsum(ratios - ratios.mean())])
    length = np.arange(count + 1) - np.arange(count + 1)[:, None]
    variance = np.where((length > 0) & (length < count), length * (1 - length / count), np.inf)
    contrast = (sums - sums[:, None]) ** 2 / variance
    start, stop = np.unravel_index(contrast.argmax(), contrast.shape)
    if contrast[start, stop] < (_CUT * noise) ** 2:
        return [0, count]
    parts = pairwise(sorted({0, int(start), int(stop), count}))
    return sorted({low + cut for low, high in parts for cut in _cuts(ratios[low:high], noise)})


def _usual_level(levels: Floats, lengths: Ints) -> float:
    """The level that is taken as right: long-lasting, and close to the neighbours' own."""
    if np.abs(levels).min() >= np.log(_BRIEF_FACTOR):
        return 0.0
    alike = np.abs(levels - levels[:, None]) < np.log(_LEAST_FACTOR) / 2
    chosen = alike[np.argmax(np.log(alike @ lengths) - (levels / 0.4) ** 2 / 2)]
    return float(np.average(levels[chosen], weights=lengths[chosen]))


def _departures(changes: Floats) -> Iterator[tuple[int, int]]:
    """The first and last of each series of segments that are off by much the same factor."""
    first = 0
    for last, change in enumerate(changes):
        following = changes[last + 1] if last + 1 < len(changes) else np.inf
        if abs(following - change) > min(0.4 * min(abs(change), abs(following)), 0.7):
            yield first, last
            first = last + 1


def _rounded_factor(change: float, doubt: float) -> tuple[float, str]:
    unit = min(_UNIT_FACTORS, key=lambda factor: abs(np.log(factor) - abs(change)))
    if abs(np.log(unit) - abs(change)) < min(doubt, np.log(unit) / 6):
        return unit ** np.sign(change), _UNIT_FACTORS[unit]
    return float(f"{np.exp(abs(change)):.2g}") ** np.sign(change), ""


def _sharpened(
    record: WorkingCopy, gauge: int, edges: Ints, blocks: slice, usual: float, change: float
) -> slice:
    """Place each end to the day, from the wet days of the blocks beside it."""
    values, around = record.values[gauge], record.around(gauge, amounts=True)
    nearby = pd.Series(around).rolling(3, center=True, min_periods=1).mean().to_numpy()
    floor = 0.1 * around[around > 0].mean()
    wet = np.where(values > 0, values, np.nan)
    ratio = np.log(wet / (np.maximum(around, nearby).clip(0) + floor)) - usual
    # On a day of drizzle a gauge's share of the rain around it says little.
    weight = around.clip(0) / (around.clip(0) + 5 * floor)
    weight = np.where(ratio > max(change, 0) / 2 + 1, 1, weight)
    scores = np.nan_to_num(weight * (np.abs(ratio) - np.abs(ratio - change)))
    sums, last = np.concatenate([[0], np.cumsum(scores)]), len(edges) - 1
    middle = (edges[blocks.start] + edges[blocks.stop]) // 2
    low, high = edges[max(blocks.start - 2, 0)], edges[min(blocks.stop + 2, last)]
    seen = np.flatnonzero(~np.isnan(values))
    start = low + sums[low : middle + 1].argmin() if blocks.start else seen[0]
    stop = middle + 1 + sums[middle + 1 : high + 1].argmax() if blocks.stop < last else seen[-1] + 1
    return slice(int(start), int(stop))
