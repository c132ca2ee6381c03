"""P-P plots of predicted against observed chances."""

from collections.abc import Sequence

import numpy as np
import plotly.graph_objects as go

from maxmix_core.data.wording import rounded
from maxmix_core.figures import theme
from maxmix_core.prediction.validation import Validation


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
            "95% sampling band",
            theme.OBSERVED,
        ),
        theme.line(
            [0, 1], [0, 1], "1:1", theme.OBSERVED, width=1.5, hovertemplate=None, hoverinfo="skip"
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
    title = f"{theme.plain(held.ids[site])}<br><sup>given {theme.plain(held.neighbours[site])}, {distance} away</sup>"
    axis = {"range": [0, 1], "tickformat": ".0%", "dtick": 0.25, "constrain": "domain"}
    return theme.styled(
        go.Figure(traces),
        430,
        held.rest.simulated,
        title={"text": title, "font_size": 15, "x": 0, "xref": "paper"},
        margin_t=55,
        xaxis={"title": "Observed chance", **axis},
        yaxis={"title": "Predicted chance", **axis},
    )
