"""A value that cannot be rain, or a very large one that no neighbour shares.

True extremes are what an analysis is for, so only impossible values get a suggested mend.
"""

from collections.abc import Iterator

import numpy as np

from maxmix_core.quality.findings import Finding
from maxmix_core.quality.rain import MILLIMETRES
from maxmix_core.quality.record import WorkingCopy
from maxmix_core.support.wording import counted, listed, rounded

WORLD_RECORD_MM = 1825.0
"""In 24 hours: La Réunion, January 1966."""

_HIGH = 0.99  # of the wet days
_ABOVE_OWN = 5.0  # times that quantile; wide, as true extremes must not be flagged
_ABOVE_NEIGHBOURS = 5.0  # times any neighbour's value within a day
_HEAVIEST_TAIL = 6.0  # that quantile over the 0.9 quantile: near 2.5 for rain, 10 for unit Fréchet


def tail_is_like_rain(record: WorkingCopy) -> bool:
    """Under a much heavier tail, lone huge values are ordinary."""
    wet = [row[row > 0] for row in record.values]
    tails = [np.divide(*np.quantile(row, [_HIGH, 0.9])) for row in wet if len(row)]
    return bool(tails and np.median(tails) < _HEAVIEST_TAIL)


def find_impossible(record: WorkingCopy) -> list[Finding]:
    """Changes of unit must be settled first, since they explain such values better."""
    wet = record.values[record.values > 0]
    # With no unit given, whole numbers or large amounts may be tenths of a millimetre.
    tenths = not len(wet) or np.median(wet) >= 10 or np.mean(wet % 1 == 0) > 0.9
    limit = round(WORLD_RECORD_MM / MILLIMETRES.get(record.unit, 0.1 if tenths else 1.0), 2)
    return record.each_alone(lambda record, gauge: _impossible(record, gauge, limit))


def find(record: WorkingCopy) -> list[Finding]:
    return record.each_alone(_lone)


def _impossible(record: WorkingCopy, gauge: int, limit: float) -> Iterator[Finding]:
    values = record.values[gauge]
    rows = np.flatnonzero((values < 0) | (values > limit))
    if not len(rows):
        return
    reasons = {
        "rain cannot be negative": values[rows].min() < 0,
        f"the world record for a day is {WORLD_RECORD_MM:,.0f} mm": values[rows].max() > limit,
    }
    amounts = listed(map(record.amount, np.unique(values[rows])), 3)
    message = (
        f"It reports {amounts} on {counted(len(rows), 'day')}, which is impossible: "
        f"{', and '.join(reason for reason, holds in reasons.items() if holds)}."
    )
    period = record.period(gauge, slice(rows[0], rows[-1] + 1))
    yield record.finding(gauge, "spike", period, message, "blank_impossible", by=limit)


def _lone(record: WorkingCopy, gauge: int) -> Iterator[Finding]:
    values, others = record.values[gauge], record.values[record.neighbours[gauge]]
    wet = np.sort(values[values > 0])
    if len(wet) < 30 or not len(others):
        return
    high = wet[min(int(_HIGH * len(wet)), len(wet) - 4)]
    for row in np.flatnonzero(values > _ABOVE_OWN * high):
        nearby = others[:, max(row - 1, 0) : row + 2]
        if np.isnan(others[:, row]).all() or values[row] < _ABOVE_NEIGHBOURS * np.nanmax(nearby):
            continue
        after_gap = row > 0 and record.in_season[row - 1] and np.isnan(values[row - 1])
        message = (
            f"It reports {record.amount(values[row])}, {rounded(values[row] / high, 2)} times what "
            f"it exceeds on 1 wet day in 100, while no neighbour has more than "
            f"{record.amount(np.nanmax(nearby))} within a day of it. "
            f"{'It follows a gap, so it may be a total of several days. ' if after_gap else ''}"
            "It may be a slip or a true local storm: check the original record."
        )
        yield record.finding(gauge, "spike", record.period(gauge, slice(row, row + 1)), message)
