"""The return-level plot: a gauge's amounts against their rarity."""

from typing import Any

import numpy as np
import plotly.graph_objects as go

from maxmix_core.data.network import Network
from maxmix_core.data.return_periods import level_of_period, period_of_level
from maxmix_core.drawing import theme
from maxmix_core.drawing.theme import amount_title, period_axis
from maxmix_core.prediction.amounts import fit_amounts

_LONGEST_PERIOD = 1000.0
_MOST_POINTS = 300
_HOVER: dict[str, Any] = {"hovertemplate": "%{x:,.3~r}: %{y:,.3~r}"}


def return_level_figure(network: Network, gauge: str, q: float | None = None) -> go.Figure:
    """The fitted amounts with their interval, over the record; a star marks the level `q`."""
    amounts = fit_amounts(network, gauge)
    count = len(amounts.record)
    ranks = np.arange(max(count - _MOST_POINTS, 0), count)
    ranks = ranks[amounts.record[ranks] > amounts.values[0]]  # dry days have no rarity
    seen = period_of_level(network, (ranks + 1) / (count + 1))
    ends = [seen[0], 2 * seen[-1], _LONGEST_PERIOD]
    if q is not None:
        ends.append(float(period_of_level(network, q)))
    period = np.geomspace(min(ends), max(ends), 60)
    levels = level_of_period(network, period)
    fitted = "Fitted GEV" if network.is_maxima else "Fitted"
    traces = [
        theme.band(period, *amounts.interval(levels), "95% interval", theme.POOLED),
        theme.line(period, amounts.quantiles(levels), fitted, theme.POOLED, **_HOVER),
        theme.points(
            seen, amounts.record[ranks], "Observed", theme.OBSERVED, marker={"size": 6}, **_HOVER
        ),
    ]
    if q is not None:
        star = {"marker": {"size": 14, "symbol": "star"}, **_HOVER}
        traces.append(
            theme.points(ends[-1:], [amounts.amount(q)], "This event", theme.CHOSEN, **star)
        )
    title = amount_title(network, f"Amount at {network.stations['name'][gauge]}")
    layout = {"xaxis": period_axis(network), "yaxis_title": title}
    return theme.styled(go.Figure(traces), 440, network.simulated, **layout)
