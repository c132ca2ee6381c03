"""Predictions from a quarter of the years, against what the other years recorded."""

import numpy as np
import plotly.graph_objects as go

from maxmix_core.data.return_periods import period_of_level
from maxmix_core.drawing import theme
from maxmix_core.prediction.backtest_verdict import Verdict
from maxmix_core.prediction.backtesting import Backtest


def backtest_figure(result: Backtest, verdict: Verdict | None = None) -> go.Figure:
    """With a `verdict`, every quarter's prediction is drawn behind this one's."""
    table, network = result.to_frame(), result.tested
    period, hover = table.return_period, {"hovertemplate": "%{y:.1%}"}
    thin = {"width": 1.8, **hover}
    bounds = (
        theme.line(period, table.max_stable, "Max-stable (a = 1)", theme.OBSERVED, "dash", **thin),
        theme.line(period, table.independence, "Independence", theme.OBSERVED, "dot", **thin),
    )
    traces = [theme.labelled(line, 0, "top right") for line in bounds]
    if verdict:
        # Each quarter's own return periods differ a little, with the storms in it.
        periods = period_of_level(network, verdict.table.level)
        quarters = verdict.table.assign(return_period=periods).groupby("quarter")
        x, y = (
            np.concatenate([np.append(rows[column], np.nan) for _, rows in quarters])
            for column in ("return_period", "local")
        )
        faint = theme.faded(theme.LOCAL, 0.5)
        traces.append(theme.line(x, y, "Fitted to each quarter", faint, width=1.2, **hover))
    traces += [
        theme.line(period, table.local, "Fitted to this quarter", theme.LOCAL, width=4, **hover),
        theme.points(
            period,
            table.observed,
            "Observed in the other years",
            theme.OBSERVED,
            within=(table.low, table.high),
            **hover,
        ),
    ]
    x_axis = theme.period_axis(network, period)
    y_axis = {
        "title": "Chance that a close neighbour shares it",
        "rangemode": "tozero",
        "tickformat": ".0%",
    }
    title = "Rarer events in years left out of the fit"
    return theme.styled(
        go.Figure(traces), 400, network.simulated, title=title, xaxis=x_axis, yaxis=y_axis
    )
