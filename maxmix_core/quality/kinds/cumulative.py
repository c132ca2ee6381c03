"""Running totals, as a logger or a storage gauge gives them, read as daily amounts."""

from collections.abc import Iterator

import numpy as np

from maxmix_core.quality.findings import Finding
from maxmix_core.quality.record import WorkingCopy
from maxmix_core.quality.stretches import stretches

# After a wet day, daily rain falls back more often than not. A running total holds or rises.
_FALLS, _HOLDS, _RISES = np.log(0.08 / 0.6), np.log(0.5 / 0.1), np.log(0.42 / 0.3)
_EVIDENCE = 60  # log-likelihood ratio, from the three above
_FEWEST_RISES = 10  # a stuck gauge holds too, but does not rise


def find(record: WorkingCopy) -> list[Finding]:
    return record.each_alone(_examine)


def _examine(record: WorkingCopy, gauge: int) -> Iterator[Finding]:
    rows = np.flatnonzero(~np.isnan(record.values[gauge]))
    values = record.values[gauge, rows]
    steps = np.where(values[:-1] > 0, np.diff(values), np.nan)
    scores = np.select([steps < 0, steps == 0, steps > 0], [_FALLS, _HOLDS, _RISES], 0.0)
    for part in stretches(scores, _EVIDENCE):
        rises, falls = int((steps[part] > 0).sum()), int((steps[part] < 0).sum())
        days = part.stop - part.start
        if rises < max(_FEWEST_RISES, 0.03 * days, 1.3 * falls):
            continue
        message = (
            f"In {days:,} days its value rises {rises:,} times and falls {falls:,}, and otherwise "
            f"holds, up to {record.amount(values[part].max())}: these look like running totals, "
            "not daily amounts."
        )
        period = record.period(gauge, slice(rows[part.start], rows[part.stop] + 1))
        yield record.finding(gauge, "cumulative", period, message, "difference")
