"""P-P plots of predicted against observed chances, and maps of the gauges tested."""

from collections.abc import Mapping, Sequence

import numpy as np
import plotly.graph_objects as go

from maxmix_core.data.network import Network
from maxmix_core.drawing import theme
from maxmix_core.drawing.maps import colour_scaled, gauge_markers, map_places, on_map
from maxmix_core.prediction.cross_validation import CrossValidation
from maxmix_core.prediction.validation import Validation
from maxmix_core.support.wording import rounded

_LONGEST_NAME = 20


def pp_figure(validations: Sequence[Validation], site: int) -> go.Figure:
    """One held-out gauge: a point for each level and method, with the 1:1 line and its band."""
    held = validations[0].held_out
    observed = held.observed
    seen = observed.probability[site]
    order = np.argsort(seen)
    traces = [
        theme.band(
            seen[order],
            observed.low[site, order],
            observed.high[site, order],
            "95% band",
            theme.OBSERVED,
        ),
        theme.line(
            [0, 1],
            [0, 1],
            "1:1",
            theme.OBSERVED,
            width=1.5,
            hovertemplate=None,
            hoverinfo="skip",
            showlegend=False,
        ),
    ]
    for validation in validations:
        colour = theme.METHOD_COLOURS[validation.method]
        marker = {
            "symbol": theme.METHOD_SYMBOLS[validation.method],
            "line": {"color": colour, "width": 1.5},
        }
        traces.append(
            theme.points(
                seen,
                validation.predicted[site],
                theme.METHOD_LABELS[validation.method],
                colour,
                marker=marker,
                customdata=observed.levels,
                hovertemplate="level %{customdata}<br>observed %{x:.1%}<br>predicted %{y:.1%}",
                cliponaxis=False,
            )
        )
    distance = f"{rounded(observed.distance[site])} {held.rest.distance_unit}"
    gauge, neighbour = (_label(held.network, ends[site]) for ends in (held.ids, held.neighbours))
    title = f"<b>{gauge}</b><br>given {neighbour}<br>{distance} away"
    drawn = [
        observed.low[site],
        observed.high[site],
        *(each.predicted[site] for each in validations),
    ]
    low, high = np.fmin.reduce(drawn, axis=None), np.fmax.reduce(drawn, axis=None)
    axis = {"range": [max(low - 0.03, 0), min(high + 0.03, 1)], "tickformat": ".0%", "nticks": 6}
    return theme.styled(
        go.Figure(traces),
        450,
        held.rest.simulated,
        title={"text": title, "font": {"size": 16, "weight": 400}, "x": 0.02, "y": 0.95},
        margin_t=90,
        xaxis={"title": "Observed chance", **axis},
        yaxis={"title": "Predicted chance", **axis},
    )


def _label(network: Network, gauge: str) -> str:
    """Its name, if that fits above a small plot and is its own; otherwise its id."""
    names = network.stations["name"]
    usable = len(names[gauge]) <= _LONGEST_NAME and (names == names[gauge]).sum() == 1
    return theme.plain(names[gauge] if usable else gauge)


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
