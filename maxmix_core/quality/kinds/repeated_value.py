"""A stuck gauge, or one value copied down a column."""

from collections.abc import Iterator

import numpy as np

from maxmix_core.quality.findings import Finding
from maxmix_core.quality.record import WorkingCopy
from maxmix_core.quality.stretches import runs

_FEWEST_REPEATS = 5  # shorter runs happen by chance in rounded data
_SURPRISE = 20  # minus the log of the chance of so many repeats
_FEWEST_SMALL = 20  # dew and drizzle give the same small amount again and again


def find(record: WorkingCopy) -> list[Finding]:
    return record.each_alone(_examine)


def _examine(record: WorkingCopy, gauge: int) -> Iterator[Finding]:
    rows = np.flatnonzero(record.values[gauge] > 0)
    wet = record.values[gauge, rows]
    starts, stops = runs(np.diff(wet) == 0)
    long = stops - starts + 1 >= _FEWEST_REPEATS
    for start, stop in zip(starts[long], stops[long] + 1, strict=True):
        value, count = wet[start], stop - start
        others = np.delete(wet, slice(start, stop))
        # The share of wet days near this amount allows for a gauge that rounds coarsely.
        share = ((np.abs(others - value) <= 0.1 * value).sum() + 1) / (len(others) + 2)
        part = slice(rows[start], rows[stop - 1] + 1)
        unbroken = not (record.values[gauge, part] == 0).any()
        small = np.mean(wet < value) < 0.5
        if (count - 1) * -np.log(share) < (_SURPRISE if small else _SURPRISE / 2):
            continue
        trace = (others < value).sum() < 0.25 * len(others)
        if count < _FEWEST_SMALL and (trace or (small and not unbroken)):
            continue
        days = "days" if unbroken else "wet days"
        message = f"It reports exactly {record.amount(value)} on {count:,} {days} in a row."
        yield record.finding(gauge, "repeated_value", record.period(gauge, part), message, "blank")
