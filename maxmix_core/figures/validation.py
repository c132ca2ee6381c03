"""P-P plots of predicted against observed chances."""

from collections.abc import Sequence

import numpy as np
import plotly.graph_objects as go

from maxmix_core.data.network import Network
from maxmix_core.figures import theme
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
