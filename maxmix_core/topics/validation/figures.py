"""P-P plots of predicted against observed chances, and maps of the gauges tested."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import plotly.graph_objects as go

from maxmix_core.data.geometry import SECTOR_NAMES
from maxmix_core.data.network import Network
from maxmix_core.drawing import theme
from maxmix_core.drawing.maps import STAR, colour_scaled, gauge_markers, map_places, on_map
from maxmix_core.prediction.cross_validation import CrossValidation
from maxmix_core.prediction.validation import Validation
from maxmix_core.support.arrays import Ints
from maxmix_core.support.wording import rounded

_LONGEST_NAME = 28
_LINKS_A_GAUGE = 8  # the closest pairs, of which a sector lights up its own


def pp_figure(validations: Sequence[Validation], site: int) -> go.Figure:
    """One held-out gauge: a point for each level and method, with the leading method's band."""
    held = validations[0].held_out
    observed = held.observed
    seen, low, high = (part[site] for part in (observed.probability, *validations[0].band))
    if validations[0].method == "local":  # whose points are the pooled fit's, moved
        validations = [each for each in validations if each.method != "pooled"]
    order = np.argsort(seen)
    quiet: dict[str, Any] = {"hovertemplate": None, "hoverinfo": "skip", "showlegend": False}
    traces = [
        theme.band(
            seen[order], low[order], high[order], "95% band", theme.OBSERVED, showlegend=False
        ),
        theme.line([0, 1], [0, 1], "1:1", theme.OBSERVED, width=1.5, **quiet),
    ]
    for validation in reversed(validations):  # the leading method on top
        method, colour = validation.method, theme.METHOD_COLOURS[validation.method]
        traces.append(
            theme.points(
                seen,
                validation.predicted[site],
                theme.METHOD_LABELS[method],
                colour,
                marker={
                    "symbol": theme.METHOD_SYMBOLS[method],
                    "line": {"color": colour, "width": 1.5},
                },
                meta=method,
                customdata=observed.levels,
                hovertemplate="level %{customdata}<br>observed %{x:.1%}<br>predicted %{y:.1%}",
                cliponaxis=False,
            )
        )
    names = theme.gauge_names(held.network)
    gauge, neighbour = (_shortened(names[ends[site]]) for ends in (held.ids, held.neighbours))
    distance = f"{rounded(observed.distance[site])} {held.rest.distance_unit}"
    given = (
        f'<span style="font-size:12px;font-weight:400">given {neighbour}, {distance} away</span>'
    )
    drawn = [low, high, *(each.predicted[site] for each in validations)]
    least, most = np.fmin.reduce(drawn, axis=None), np.fmax.reduce(drawn, axis=None)
    axis = {"range": [max(least - 0.05, 0), min(most + 0.05, 1)], "tickformat": ".0%", "nticks": 6}
    return theme.styled(
        go.Figure(traces),
        400,
        held.rest.simulated,
        title={"text": f"P-P plot: {gauge}<br>{given}", "pad_t": 18},
        margin_t=44,
        xaxis={"title": "Observed chance", **axis},
        yaxis={"title": "Predicted chance", **axis},
        legend=theme.legend_inside("right", "bottom") | {"traceorder": "reversed"},
    )


def pp_changes(validation: Validation, site: int, a: float) -> theme.Changes:
    """One method's points on `pp_figure`, had its fit chosen this a."""
    name = f"{theme.METHOD_LABELS[validation.method]}, your a"
    return {validation.method: {"y": validation.predicted_at(a)[site], "name": name}}


def _shortened(name: str) -> str:
    return theme.plain(name if len(name) <= _LONGEST_NAME else f"{name[: _LONGEST_NAME - 1]}…")


def held_out_map(
    network: Network, neighbours: Mapping[str, str | None], sector: str | None = None
) -> go.Figure:
    """Held-out gauges, each joined to its neighbour. A `sector` has its closest pairs drawn."""
    traces = []
    if sector:
        number, pairs = SECTOR_NAMES.index(sector), network.pairs
        close = pairs[np.argsort(pairs.distance)[: _LINKS_A_GAUGE * len(network.ids) // 2]]
        lit = close[close.sector == number]
        ends = np.column_stack([lit.first, lit.second])
        traces.append(_links(network, ends, f"Close {sector} pairs", theme.SERIES[number]))
    joined = [network.positions(pair) for pair in neighbours.items() if pair[1]]  # type: ignore[arg-type]
    traces.append(_links(network, np.array(joined, int), "To its neighbour", theme.CHOSEN))
    held = np.isin(network.ids, list(neighbours))
    traces.append(gauge_markers(network, {"color": theme.OBSERVED}, name="Fitted", shown=~held))
    traces.append(gauge_markers(network, STAR, name="Held out", shown=held))
    return on_map(network, traces, title="The held-out gauges (★)")


def _links(network: Network, ends: Ints, name: str, colour: str) -> go.Scatter:
    segments = map_places(network)[ends.reshape(-1, 2)]
    x, y = np.pad(segments, ((0, 0), (0, 1), (0, 0)), constant_values=np.nan).reshape(-1, 2).T
    return theme.line(x, y, name, colour, width=2, hovertemplate=None, hoverinfo="skip")


def error_map(result: CrossValidation, method: str) -> go.Figure:
    """Each gauge's cross-validated error, on one scale for all methods."""
    table = result.to_frame()
    errors = 100 * table[f"mae_{method}"].to_numpy()
    highest = 100 * table.filter(like="mae_").max(axis=None)
    details = [f"error {error:.1f} points" for error in errors]
    marker = colour_scaled(errors, "Error<br>(points)", 0, highest)
    title = f"Each gauge's held-out error: {theme.METHOD_LABELS[method]}"
    return on_map(result.network, [gauge_markers(result.network, marker, details)], title=title)
