"""Predictions from a quarter of the years, against what the other years recorded."""

import plotly.graph_objects as go

from maxmix_core.data.return_periods import period_unit
from maxmix_core.drawing import theme
from maxmix_core.prediction.backtesting import Backtest
from maxmix_core.support.wording import rounded


def backtest_figure(result: Backtest) -> go.Figure:
    table, network = result.to_frame(), result.tested
    period, hover = table.return_period, {"hovertemplate": "%{y:.1%}"}
    traces = [
        theme.line(
            period,
            table.max_stable,
            "Max-stable (a = 1)",
            theme.OBSERVED,
            "dash",
            width=1.8,
            **hover,
        ),
        theme.line(
            period,
            table.pooled,
            "Pooled fit to a quarter of the years",
            theme.POOLED,
            width=4,
            **hover,
        ),
        theme.line(
            period, table.independence, "Independence", theme.OBSERVED, "dot", width=1.8, **hover
        ),
        theme.points(
            period,
            table.observed,
            "Observed in the other years",
            theme.OBSERVED,
            within=(table.low, table.high),
            **hover,
        ),
    ]
    x_axis = {
        "title": f"Return period ({period_unit(network)}s)",
        "type": "log",
        "tickvals": period,
        "ticktext": [rounded(each, 2) for each in period],
    }
    y_axis = {
        "title": "Chance that a close neighbour shares it",
        "rangemode": "tozero",
        "tickformat": ".0%",
    }
    return theme.styled(go.Figure(traces), 400, network.simulated, xaxis=x_axis, yaxis=y_axis)
