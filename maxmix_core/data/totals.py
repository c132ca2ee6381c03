"""Moving totals over several days."""

import numpy as np
import pandas as pd

from maxmix_core.data.checks import check_count
from maxmix_core.data.errors import InputError
from maxmix_core.data.times import day_numbers
from maxmix_core.support.arrays import Floats

MOST_DAYS = 30

_FEWEST_WINDOWS = 120  # twenty blocks for resampling


def long_enough(rows: int, days: int) -> bool:
    return rows >= _FEWEST_WINDOWS * days


def check_days(days: int) -> None:
    check_count(days, "The number of days in a total", 1, MOST_DAYS)


def moving_totals(series: pd.DataFrame, days: int, source: str) -> pd.DataFrame:
    """Each day with the days before it; NaN where one of them is missing or has no row."""
    values, numbers = series.to_numpy(np.float64), day_numbers(series.index)
    if not long_enough(len(values), days):
        raise InputError(
            f"Totals over {days} days need a record of at least {_FEWEST_WINDOWS * days:,} days, "
            f"and {source} has {len(values):,}. Choose fewer days."
        )
    totals = np.full(values.shape, np.nan)
    windows = len(values) - days + 1
    totals[days - 1 :] = sum(values[start : start + windows] for start in range(days))
    totals[days - 1 :][numbers[days - 1 :] - numbers[:windows] != days - 1] = np.nan
    return pd.DataFrame(without_float_noise(totals), series.index, series.columns)


def without_float_noise(values: Floats) -> Floats:
    """So that 0.1 + 0.2 ties with 0.3 when they are ranked."""
    largest = np.fmax.reduce(np.abs(values), axis=None, initial=0.0)
    return values.round(12 - int(np.log10(largest))) if largest else values


def come_from(series: pd.DataFrame, origin: pd.DataFrame, days: int) -> bool:
    """Whether these are still totals of `origin`, and were not edited afterwards."""
    if not (series.columns.isin(origin.columns).all() and series.index.isin(origin.index).all()):
        return False
    origin = origin[series.columns]
    expected = (moving_totals(origin, days, "") if days > 1 else origin).loc[series.index]
    # Totals taken after the months were chosen start each season with blank rows.
    rows = series.notna().any(axis=1).to_numpy() | (days == 1)
    ours, theirs = series.to_numpy(np.float64)[rows], expected.to_numpy(np.float64)[rows]
    return bool(np.allclose(ours, theirs, rtol=1e-9, atol=1e-5, equal_nan=True))
