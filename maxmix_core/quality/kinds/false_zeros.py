"""Gaps written as zero: the gauge reports no rain while it rains all around."""

from collections.abc import Iterator

import numpy as np

from maxmix_core.quality import dryness
from maxmix_core.quality.findings import Finding
from maxmix_core.quality.record import Suspicion, WorkingCopy
from maxmix_core.quality.stretches import run_sums, runs, stretches

_WET_CLASS = 4  # the top two classes of `dryness`, which count as widely wet
_SURPRISE = 20  # minus the log of the chance of so long a dry run
_FEWEST_WET = 10  # widely wet days in a dry run: showers can miss a gauge a few times
_LEAST_DRY_CHANCE = 0.1  # misses come in spells, so rare ones are not as surprising as they seem
_SCATTERED_EVIDENCE = 30  # log-likelihood ratio, for zeros among true values
_MOST_CAUGHT = 0.8  # of the usual rain: false zeros lose some, so with more they are true


def find(record: WorkingCopy) -> list[Finding]:
    """Unbroken runs of zeros."""
    return record.worst_first(_examine_runs)


def find_scattered(record: WorkingCopy) -> list[Finding]:
    """Periods with false zeros among true values. Faults of timing must be settled first."""
    return record.worst_first(_examine_scattered)


def _examine_runs(record: WorkingCopy, gauge: int) -> Iterator[Suspicion]:
    rows = np.flatnonzero(~np.isnan(record.values[gauge]))
    dry = record.values[gauge, rows] == 0
    classes = dryness.wetness_classes(record.around(gauge))[rows]
    starts, stops = runs(dry)
    wet_around = run_sums(classes >= _WET_CLASS, starts, stops)
    suspects = np.flatnonzero(wet_around >= _FEWEST_WET)
    sound = np.ones(len(rows), dtype=bool)
    for run in suspects:
        sound[starts[run] : stops[run]] = False
    chances = np.maximum(dryness.dry_chances(dry, classes, sound), _LEAST_DRY_CHANCE)
    surprise = run_sums(
        np.where(classes >= _WET_CLASS, -np.log(chances)[classes], 0), starts, stops
    )
    for run in suspects[surprise[suspects] >= _SURPRISE]:
        inside = rows[starts[run] : stops[run]]
        fell = np.nansum(record.around(gauge, amounts=True)[inside])
        message = (
            f"It reports no rain on {len(inside):,} days in a row, while its neighbours get about "
            f"{record.amount(fell, 2)} and are widely wet on {wet_around[run]:,.0f} "
            "of those days."
        )
        period = record.period(gauge, slice(inside[0], inside[-1] + 1))
        yield surprise[run], record.finding(gauge, "false_zeros", period, message, "blank")


def _examine_scattered(record: WorkingCopy, gauge: int) -> Iterator[Suspicion]:
    values, around = record.values[gauge], record.around(gauge)
    dry, classes = values == 0, dryness.wetness_classes(around)
    counted = ~np.isnan(values) & (classes >= _WET_CLASS)
    sound = counted.copy()
    # The first pass only clears the estimate of the gauge's usual misses.
    for threshold in (_SCATTERED_EVIDENCE / 3, _SCATTERED_EVIDENCE):
        chance = np.maximum(dryness.dry_chances(dry, classes, sound), _LEAST_DRY_CHANCE / 2)[
            classes
        ]
        scores = np.where(counted, dryness.missed_rain_scores(dry, chance, 0.4), 0)
        parts = stretches(scores, threshold)
        for part in parts:
            sound[part] = False
    for part in parts if sound.sum() >= 5 * _FEWEST_WET else []:
        missed, usual = dry[part][counted[part]], dry[sound].mean()
        # A gauge that rounds coarsely, or is read at another hour, is often dry but loses no rain.
        if _catch(record, gauge, part) > _MOST_CAUGHT:
            continue
        message = (
            f"It reports no rain on {missed.mean():.0%} of the {len(missed):,} days when its "
            f"neighbours are widely wet, against {usual:.0%} in the rest of its record."
        )
        period = record.period(gauge, part)
        yield scores[part].sum(), record.finding(gauge, "false_zeros", period, message, "blank")


def _catch(record: WorkingCopy, gauge: int, part: slice) -> float:
    """Its total against its neighbours' in the period, as a share of the same outside it."""
    both = np.array([record.values[gauge], record.around(gauge, amounts=True)])
    both[:, np.isnan(both).any(axis=0)] = 0
    inside = both[:, part].sum(axis=1)
    outside = both.sum(axis=1) - inside
    return float(inside[0] * outside[1] / (inside[1] * outside[0] or np.inf))
