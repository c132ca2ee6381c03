"""The chance that an extreme reaches each place around its gauge."""

from functools import lru_cache

import numpy as np
import plotly.graph_objects as go

from maxmix_core.data.geometry import root_spaced, separation
from maxmix_core.data.network import Network
from maxmix_core.drawing import theme
from maxmix_core.drawing.maps import gauge_markers, map_places, map_view, on_map, view_sides
from maxmix_core.prediction.scenario import WhatIf
from maxmix_core.support.arrays import Bools, Floats

Row = tuple[float, ...]
_FIELD_CELLS, _CELLS_ACROSS_THE_GAUGES = (105, 65), 46
_CHANCE_HOVER = "%{text}<br>%{hovertext}<extra></extra>"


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
    return on_map(
        network,
        traces,
        520,
        title="The chance of being hit too, for a typical pair",
    )


def what_if_map_changes(scenario: WhatIf) -> theme.Changes:
    """The parts of `what_if_map` that move with a."""
    network = scenario.network
    centre = map_places(network)[network.positions(scenario.gauge)[0]]
    apart = _to_cells(tuple(centre), *map(tuple, _field_axes(network)), network.geographic)
    distance = scenario.fit.geometry.stretched(*apart)  # the height between gauges is unknown
    roles = _roles(scenario)
    chances = np.array([f"{chance:.1%}" for chance in scenario._at_gauges()], dtype=object)
    chances[roles["Gauge"]] = "chosen gauge"
    knots = root_spaced(0, distance.max(), 200)  # far quicker than every cell, at every a
    field = np.interp(distance, knots, scenario.chance(knots, scenario.q))
    return {
        "field": {"z": (100 * field).round().astype(np.uint8)},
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
    sides, scale = view_sides(network)
    cell = sides.max() / _CELLS_ACROSS_THE_GAUGES * scale
    x, y = (
        middle + step * (np.arange(count) - count // 2)
        for middle, step, count in zip((low + high) / 2, cell, _FIELD_CELLS, strict=True)
    )
    return x, y[np.abs(y) <= 90] if network.geographic else y
