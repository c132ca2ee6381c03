"""A network's gauges and rows as totals over any number of days, and their largest storms."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np
import pandas as pd

from maxmix_core.data.network import Network
from maxmix_core.data.reporting import season_length, season_of_year, years_reported
from maxmix_core.data.return_periods import plotted_periods
from maxmix_core.data.storms import storm_peaks
from maxmix_core.data.times import is_daily
from maxmix_core.data.totals import check_days, long_enough, moving_totals
from maxmix_core.support.arrays import Bools, Floats

_PART_OF_THE_SEASON = 0.8  # judged: of its dates


def daily_values(network: Network) -> pd.DataFrame | None:
    """The days behind a network, in all months, with any omitted dry days; None if unknown."""
    whole = network._whole
    return whole[list(network.ids)] if whole is not None and is_daily(whole.index) else None


def possible_durations(network: Network, wanted: Iterable[int]) -> list[int]:
    """The network's own, and those wanted that its record allows."""
    daily = daily_values(network)
    rows = 0 if daily is None or (network.values < 0).any() else len(daily)
    return sorted({network.days, *(days for days in wanted if long_enough(rows, days))})


def totals_over(network: Network, days: int) -> pd.DataFrame:
    """The network's series, had its totals been taken over these days."""
    if days == network.days:
        return network._complete
    daily = daily_values(network)
    if daily is None:
        return network.totals(days).series  # which says why not
    return network._rows_of(moving_totals(daily, days, network.source) if days > 1 else daily)


def at_duration(network: Network, days: int) -> Network:
    """The network of those totals."""
    check_days(days)
    series = totals_over(network, days)
    return replace(network, series=series, days=days, _origin=network._whole)


def record_years(network: Network, series: pd.DataFrame) -> Floats:
    """The length of each column, in the unit of return periods."""
    if is_daily(series.index):
        return years_reported(series)
    return series.count().to_numpy() / (network.rows_per_year or 1)


def part_time(network: Network) -> Bools:
    """Which gauges report in only a part of the network's season, such as its summer."""
    series = network._complete
    if not is_daily(series.index):
        return np.zeros(len(network.ids), dtype=bool)
    own = season_length(season_of_year(series.notna(), network.days))
    return (own > 0) & (own < _PART_OF_THE_SEASON * season_length(network._season))


def largest_storms(network: Network, totals: pd.Series, days: int) -> pd.DataFrame:
    """Each storm once, the largest first: its `depth` and `return_period`, by its last day."""
    peaks = totals[storm_peaks(totals.to_numpy(np.float64)[:, None], totals.index, days)[:, 0]]
    if not network.is_maxima:
        peaks = peaks[peaks > totals.min()]
    peaks = peaks.sort_values(ascending=False, kind="stable")
    periods = plotted_periods(network, len(peaks), record_years(network, totals.to_frame())[0])
    return pd.DataFrame({"depth": peaks, "return_period": periods})
