"""A map redrawn on OpenStreetMap's tiles, which the viewer's browser fetches from its server."""

import numpy as np
import plotly.graph_objects as go

from maxmix_core.drawing import backdrop

_CARRIED = (
    *("name", "mode", "text", "customdata", "hovertemplate", "hoverinfo", "showlegend"),
    *("legendgroup", "fill", "fillcolor"),
)
_TILE_PIXELS = 512
_MARGIN_PIXELS = 120


def on_tiles(figure: go.Figure) -> go.Figure:
    """Any other figure comes back as it is, and so does a map with a field, which has no place."""
    own = [trace for trace in figure.data if trace.legendgroup != backdrop.GROUP]
    if len(own) == len(figure.data) or any(trace.type != "scatter" for trace in own):
        return figure
    layout = figure.layout.to_plotly_json()
    (west, east), (south, north) = (layout.pop(axis)["range"] for axis in ("xaxis", "yaxis"))
    degrees = max(east - west, (north - south) * backdrop.stretch((west, south, east, north)))
    layout["map"] = {
        "style": "open-street-map",
        "center": {"lon": (west + east) / 2, "lat": (south + north) / 2},
        "zoom": float(np.log2(360 * (layout["height"] - _MARGIN_PIXELS) / _TILE_PIXELS / degrees)),
    }
    # The tiles carry their own credit.
    layout["annotations"] = [note for note in layout["annotations"] if note != backdrop.credit()]
    return go.Figure([_on_tiles(trace) for trace in own], layout)


def _on_tiles(trace: go.Scatter) -> go.Scattermap:
    marker = trace.marker.to_plotly_json()
    for unavailable in ("symbol", "line"):
        marker.pop(unavailable, None)
    return go.Scattermap(
        lon=trace.x,
        lat=trace.y,
        marker=marker,
        line={"color": trace.line.color, "width": trace.line.width},
        **{name: trace[name] for name in _CARRIED},
    )
