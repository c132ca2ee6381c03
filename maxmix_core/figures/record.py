"""A picture of which gauge reports when."""

import numpy as np
import plotly.graph_objects as go

from maxmix_core.data.network import Network
from maxmix_core.figures import theme

_REPLICATE_BINS = 50


def coverage_figure(network: Network) -> go.Figure:
    """The share of each year's rows that each gauge reports."""
    index = network.series.index
    if network.time_kind == "replicate":
        width = -(-len(index) // _REPLICATE_BINS)
        period, title = index.to_numpy()[np.arange(len(index)) // width * width], "Replicate"
    else:
        period, title = getattr(index, "year", index), "Year"
    share = network.series.notna().groupby(period).mean()
    if title == "Year":
        share = share.reindex(range(share.index[0], share.index[-1] + 1), fill_value=0)
    heatmap = go.Heatmap(
        x=share.index,
        y=[theme.plain(station) for station in network.ids],
        z=(100 * share.to_numpy().T).round().astype(np.uint8),
        zmin=0,
        zmax=100,
        colorscale=[[0, theme.faded(theme.SERIES[5], 0)], [1, theme.SERIES[5]]],
        colorbar={"title": "Reported<br>(%)", "thickness": 12},
        hovertemplate="%{y}, %{x}: %{z}% reported<extra></extra>",
    )
    gauges = {"title": "Gauge", "type": "category", "autorange": "reversed", "tickfont_size": 10}
    return theme.styled(go.Figure(heatmap), 480, network.simulated, xaxis_title=title, yaxis=gauges)
