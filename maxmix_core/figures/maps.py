"""Maps of the gauges, in true proportions."""

from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import Any

import numpy as np
import plotly.graph_objects as go

from maxmix_core.data.geometry import separation
from maxmix_core.data.network import Network
from maxmix_core.figures import backdrop, theme
from maxmix_core.prediction.cross_validation import CrossValidation
from maxmix_core.prediction.scenario import WhatIf
from maxmix_core.support.arrays import Bools, Floats

Row = tuple[float, ...]

_FIELD_CELLS, _CELLS_ACROSS_THE_GAUGES = (105, 65), 46
_CHANCE_HOVER = "%{text}<br>%{hovertext}<extra></extra>"


def station_map(network: Network) -> go.Figure:
    """Every gauge, coloured by the share of the record it reports."""
    complete = 100 * network.series.notna().mean().to_numpy()
    marker = colour_scaled(complete, "Complete<br>(%)", min(complete.min(), 90), 100)
    return on_map(
        network, [gauge_markers(network, marker, [f"{c:.0f}% complete" for c in complete])]
    )


def held_out_map(network: Network, neighbours: Mapping[str, str | None]) -> go.Figure:
    """Held-out gauges, each joined to its neighbour."""
    held = np.isin(network.ids, list(neighbours))
    places = map_places(network)
    joins = [
        row
        for gauge, neighbour in neighbours.items()
        if neighbour
        for row in (*places[network.positions([gauge, neighbour])], (np.nan, np.nan))
    ]
    x, y = np.reshape(joins, (-1, 2)).T
    traces = [
        theme.line(x, y, "To its neighbour", theme.CHOSEN, hovertemplate=None, hoverinfo="skip")
    ]
    traces.append(gauge_markers(network, {"color": theme.OBSERVED}, name="Fitted", shown=~held))
    marker = {"color": theme.CHOSEN, "size": 15, "symbol": "star"}
    traces.append(gauge_markers(network, marker, name="Held out", shown=held))
    return on_map(network, traces, showlegend=True)


def error_map(result: CrossValidation, method: str) -> go.Figure:
    """Each gauge's cross-validated error, on one scale for all methods."""
    table = result.to_frame()
    errors = 100 * table[f"mae_{method}"].to_numpy()
    highest = 100 * table.filter(like="mae_").max(axis=None)
    details = [f"error {error:.1f} points" for error in errors]
    marker = colour_scaled(errors, "Error<br>(points)", 0, highest)
    title = {"text": theme.METHOD_LABELS[method], "font_size": 14, "x": 0.0, "xref": "paper"}
    return on_map(result.network, [gauge_markers(result.network, marker, details)], title=title)


def what_if_map(scenario: WhatIf) -> go.Figure:
    """The chance of exceeding too, everywhere around the chosen gauge."""
    network, moving = scenario.network, what_if_map_changes(scenario)
    x, y = _field_axes(network)
    field = go.Heatmap(
        x=x,
        y=y,
        **moving["field"],
        meta="field",
        zmin=0,
        zmax=100,
        zsmooth="fast",
        colorscale=[
            [0, theme.faded(theme.CHOSEN, 0)],
            [0.2, theme.faded(theme.CHOSEN, 0.3)],
            [1, theme.CHOSEN],
        ],
        colorbar={"title": "Chance<br>(%)", "thickness": 12},
        hoverinfo="none",
    )
    star = {"size": 18, "symbol": "star", "line": {"color": "white", "width": 1.5}}
    markers = {
        "Others": {"color": theme.OBSERVED, "size": 8},
        "Gauge": {"color": theme.CHOSEN, **star},
        "Second gauge": {"color": theme.OBSERVED, "size": 12, "symbol": "square"},
    }
    traces = [field]
    for name, shown in _roles(scenario).items():
        traces.append(gauge_markers(network, markers[name], name=name, shown=shown))
        traces[-1].update(meta=name, hovertemplate=_CHANCE_HOVER, **moving[name])
    return on_map(network, traces, 600, showlegend=True)


def what_if_map_changes(scenario: WhatIf) -> theme.Changes:
    """The parts of `what_if_map` that move with a."""
    network = scenario.network
    centre = map_places(network)[network.positions(scenario.gauge)[0]]
    apart = _to_cells(tuple(centre), *map(tuple, _field_axes(network)), network.geographic)
    distance = scenario.fit.geometry.stretched(*apart)  # the height between gauges is unknown
    roles = _roles(scenario)
    chances = np.array([f"{chance:.1%}" for chance in scenario._at_gauges()], dtype=object)
    chances[roles["Gauge"]] = "chosen gauge"
    return {
        "field": {"z": (100 * scenario.chance(distance, scenario.q)).astype(np.float32)},
        **{name: {"hovertext": chances[shown].tolist()} for name, shown in roles.items()},
    }


@lru_cache(maxsize=8)
def _to_cells(centre: Row, x: Row, y: Row, geographic: bool) -> tuple[Floats, Floats]:
    return separation(np.array(centre), np.stack(np.meshgrid(x, y), axis=-1), geographic)


def _roles(scenario: WhatIf) -> dict[str, Bools]:
    ids = np.array(scenario.network.ids, dtype=object)
    first, second = ids == scenario.gauge, ids == scenario.other
    return {"Others": ~(first | second), "Gauge": first, "Second gauge": second}


def _field_axes(network: Network) -> tuple[Floats, Floats]:
    """Square cells, well past the gauges: a wide plot shows more than their own box."""
    low, high = map_view(map_places(network), 0.1)
    sides, scale = _sides(network)
    cell = sides.max() / _CELLS_ACROSS_THE_GAUGES * scale
    x, y = (
        middle + step * (np.arange(count) - count // 2)
        for middle, step, count in zip((low + high) / 2, cell, _FIELD_CELLS, strict=True)
    )
    return x, y[np.abs(y) <= 90] if network.geographic else y


def map_places(network: Network) -> Floats:
    """Coordinates for drawing: longitudes run on past 180° instead of splitting the network."""
    places = network.coordinates.copy()
    if network.geographic:
        middle = np.degrees(np.angle(np.nanmean(np.exp(1j * np.radians(places[:, 0])))))
        places[:, 0] = middle + (places[:, 0] - middle + 180) % 360 - 180
    return places


def is_wide(network: Network) -> bool:
    """Whether half a page's width would leave most of its map empty."""
    width, height = _sides(network)[0]
    return bool(width > 1.1 * height)


def _sides(network: Network) -> tuple[Floats, Floats]:
    """The first view's true width and height, and the coordinates in a unit of each."""
    low, high = map_view(map_places(network), 0.1)
    scale = np.array([backdrop.stretch((*low, *high)) if network.geographic else 1, 1])
    return (high - low) / scale, scale


def map_view(places: Floats, margin: float) -> tuple[Floats, Floats]:
    low, high = np.nanmin(places, axis=0), np.nanmax(places, axis=0)
    pad = margin * ((high - low).max() or 1.0)
    return low - pad, high + pad


def colour_scaled(values: Floats, title: str, low: float, high: float) -> dict[str, Any]:
    scale = {"colorscale": theme.SCALE, "cmin": low, "cmax": high}
    return {"color": values, "colorbar": {"title": title, "thickness": 12}, **scale}


def gauge_markers(
    network: Network,
    marker: dict[str, Any],
    details: Sequence[str] | None = None,
    name: str = "Gauges",
    shown: Any = slice(None),
) -> go.Scatter:
    """Points that carry their station id as `customdata`, for selections."""
    labels = [theme.plain(label) for label in theme.station_labels(network)]
    if details:
        labels = [f"{label}<br>{detail}" for label, detail in zip(labels, details, strict=True)]
    x, y = map_places(network)[shown].T
    return go.Scatter(
        x=x,
        y=y,
        name=name,
        mode="markers",
        marker={
            "size": 10 if len(labels) < 120 else 8,
            "line": {"width": 0.8, "color": "#777"},
            **marker,
        },
        unselected={"marker": {"opacity": 1}},
        customdata=np.array(network.ids, dtype=object)[shown].tolist(),
        text=np.array(labels, dtype=object)[shown].tolist(),
        hovertemplate="%{text}<extra></extra>",
    )


def on_map(network: Network, traces: list[Any], height: int = 640, **layout: Any) -> go.Figure:
    places = map_places(network)
    (west, south), (east, north) = map_view(places, 0.1)
    x_axis: dict[str, Any] = {"title": "x (map units)", "range": [west, east], "showgrid": False}
    y_axis = {
        "title": "y (map units)",
        "range": [south, north],
        "showgrid": False,
        "scaleanchor": "x",
    }
    if network.geographic:
        view = (west, south, east, north)
        longitude, latitude = backdrop.degree_axes(view)
        x_axis |= longitude
        y_axis |= latitude | {"scaleratio": backdrop.stretch(view)}
        traces = [*backdrop.traces(view, places), *traces]
        layout["annotations"] = [*layout.get("annotations", ()), backdrop.credit()]
    layout = {
        "showlegend": False,
        "legend_traceorder": "normal",
        "xaxis": x_axis,
        "yaxis": y_axis,
        **layout,
    }
    return theme.styled(go.Figure(traces), height, network.simulated, **layout)
