"""Separate storms. Totals that overlap or touch, such as two days in a row, are one storm."""

import numpy as np
import pandas as pd
import scipy

from maxmix_core.data.times import day_numbers, is_daily
from maxmix_core.support.arrays import Bools, Floats

_STORM_YEARS = 5  # storms are counted at about this return period
_FEWEST_STORMS = 30
_MOST_GAUGES = 300  # more add time, and nothing to an average


def storm_peaks(values: Floats, index: pd.Index, days: int) -> Bools:
    """True at each storm's largest total: none within `days` rows is larger. Rows × gauges.

    Rows that are not days, such as maxima, are each a storm.
    """
    if not is_daily(index):
        return ~np.isnan(values)
    steps = np.minimum(np.diff(day_numbers(index)), days + 1)
    place = days + np.concatenate([[0], np.cumsum(steps)])
    spaced = np.full((values.shape[1], place[-1] + days + 1), -np.inf)
    spaced[:, place] = np.where(np.isnan(values), -np.inf, values).T
    # The largest of each row and the `days` − 1 before it.
    recent = scipy.ndimage.maximum_filter1d(spaced, days, origin=(days - 1) // 2)
    return (values > recent[:, place - 1].T) & (values >= recent[:, place + days].T)


def extremal_index(series: pd.DataFrame, days: int, rows_per_year: float) -> float:
    """Storms for each extreme row, over all gauges."""
    values = series.to_numpy(np.float64)[:, :: series.shape[1] // _MOST_GAUGES + 1]
    values = values[:, ~np.isnan(values).all(axis=0)]
    seen = int((~np.isnan(values)).sum())
    storms = max(seen / rows_per_year / _STORM_YEARS, _FEWEST_STORMS)
    # A storm lifts about half as many totals as they have days.
    count = round(storms * (days + 1) / 2)
    if count >= seen:
        return 1 / days
    # One threshold for all: a few values from each gauge would cut too many storms short.
    high = np.nanquantile(values, 0.99, axis=0)
    scaled = np.nan_to_num(values / np.where(high > 0, high, np.inf))
    threshold = np.partition(scaled, -count - 1, axis=None)[-count - 1]
    gauge, row = np.nonzero(np.transpose(scaled > threshold))
    if not len(row):
        return 1 / days
    joined = int(((np.diff(gauge) == 0) & (np.diff(day_numbers(series.index)[row]) <= days)).sum())
    by_chance = len(row) ** 2 / seen
    if days == 1 and joined <= by_chance + 3 * np.sqrt(by_chance) + 1:
        return 1.0
    return 1 - joined / len(row)
