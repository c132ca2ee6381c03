"""Whether the model runs low or high, judged over every level and quarter of the backtest."""

from contextlib import suppress
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
import pandas as pd

from maxmix_core.data.errors import InputError
from maxmix_core.data.geometry import separation
from maxmix_core.data.network import Network
from maxmix_core.estimation.intervals import Z
from maxmix_core.prediction.backtesting import backtest
from maxmix_core.support.threads import Progress

_QUARTERS = (1, 2, 3, 4)
_NOTABLE_GAP = 0.05  # judged: a mean miss that would matter in design
_ONE_SIDED = 0.7  # judged: the share of the comparisons that must miss on the same side
_BEYOND_CHANCE = 1.645  # standard errors; the levels share storms, so their mean counts as one
_MOST_GAUGES, _CLUSTER = 200, 10  # bounds the time of four more fits


@dataclass(frozen=True, eq=False)
class Verdict:
    """`table` has a row for each quarter and level, and `method` names the column judged."""

    network: Network
    gauges: int
    table: pd.DataFrame
    method: str = "local"

    @property
    def predicted(self) -> float:
        return float(self.table[self.method].mean())

    @property
    def observed(self) -> float:
        return float(self.table.observed.mean())

    @property
    def rarest(self) -> pd.Series:
        """The means over the quarters, at the rarest level."""
        return self.table[self.table.level == self.table.level.max()].mean()

    @property
    def on_that_side(self) -> int:
        """How many comparisons miss on the same side as the mean does."""
        gaps = self.table[self.method] - self.table.observed
        return int((gaps * gaps.mean() > 0).sum())

    @property
    def leaning(self) -> Literal["low", "high"] | None:
        """Wide ranges do not excuse it: each can hold a prediction that is always too low."""
        gap = self.predicted - self.observed
        if abs(gap) < _NOTABLE_GAP or self.on_that_side < _ONE_SIDED * len(self.table):
            return None
        return "high" if gap > 0 else "low"

    @property
    def beyond_chance(self) -> bool:
        rows = self.table
        errors = (rows[self.method] - rows.observed) / ((rows.high - rows.low) / (2 * Z))
        return bool(abs(errors.mean()) > _BEYOND_CHANCE)


def judge_backtests(
    network: Network, *, progress: Progress | None = None, **options: Any
) -> Verdict | None:
    """With the options of `backtest`. None where no quarter can be tested, as `backtest` says."""
    part, tables = _judged_part(network), []
    for quarter in _QUARTERS:
        with suppress(InputError):
            tables.append(backtest(part, quarter=quarter, progress=progress, **options).to_frame())
            tables[-1].insert(0, "quarter", quarter)
    if not tables:
        return None
    return Verdict(network, len(part.ids), pd.concat(tables, ignore_index=True))


def _judged_part(network: Network) -> Network:
    """All of a small network. Of a large one, clusters of neighbours from all over it."""
    if len(network.ids) <= _MOST_GAUGES:
        return network
    places = network.coordinates
    centres = np.random.default_rng(0).choice(places, _MOST_GAUGES // _CLUSTER, replace=False)
    distance = separation(centres[:, None], places, network.geographic)[0]
    columns = np.unique(distance.argsort(axis=1)[:, :_CLUSTER])
    return network.select(stations=[network.ids[column] for column in columns])
