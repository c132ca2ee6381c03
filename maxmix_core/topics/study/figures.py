"""The figures of a simulation study."""

from typing import Any

import numpy as np
import plotly.graph_objects as go

from maxmix_core.drawing import theme
from maxmix_core.study.result import Study

_COEFFICIENTS = {
    "theta_x": ("θx", theme.SERIES[0], "circle"),
    "theta_y": ("θy", theme.SERIES[1], "square"),
}
_DISTANCE = "Distance (map units)"


def recovery_figure(study: Study) -> go.Figure:
    """Both methods' estimates against the true a."""
    estimates = study.estimates()
    figure = go.Figure(theme.line([0, 1], [0, 1], "Truth", theme.TRUTH, "dash"))
    for method, shift in (("pooled", -0.02), ("dc", 0.02)):
        figure.add_box(
            x=estimates.true_a + shift,
            y=estimates[method],
            name=theme.METHOD_LABELS[method],
            marker={"color": theme.METHOD_COLOURS[method], "size": 4},
            width=0.03,
        )
    x_axis = {"title": "True a", "tickvals": study.design.a_values}
    return theme.styled(
        figure,
        400,
        True,
        title="Each method's estimates of a",
        xaxis=x_axis,
        yaxis={"title": "Estimated a", "range": [-0.03, 1.03]},
    )


def detail_figures(study: Study, true_a: float) -> dict[str, go.Figure]:
    """The paper's figures for one true a, by name."""
    criteria = study.criteria().query("true_a == @true_a")
    boxes = go.Figure(go.Box(x=criteria.candidate, y=criteria.dc, name="DC", marker_color=theme.DC))
    theme.mark(boxes, true_a, "True a", theme.TRUTH)
    x_axis = {"title": "Candidate a", "tickvals": criteria.candidate.unique()}
    theme.styled(
        boxes,
        380,
        True,
        title="DC at each candidate",
        xaxis=x_axis,
        yaxis_title="DC(a), lower is better",
    )

    means, errors, histogram = go.Figure(), go.Figure(), go.Figure()
    thetas = study.thetas().query("true_a == @true_a").sort_values("distance")
    for number, (coefficient, part) in enumerate(thetas.groupby("coefficient")):
        name, colour, symbol = _COEFFICIENTS[coefficient]
        if len(part) > theme.MOST_POINTS:
            name += f" ({theme.MOST_POINTS:,} pairs shown)"
            part = part.iloc[np.linspace(0, len(part) - 1, theme.MOST_POINTS).astype(int)]
        marker = {"size": 4, "symbol": symbol, "opacity": 0.6}
        means.add_trace(theme.points(part.distance, part["mean"], name, colour, marker=marker))
        means.add_trace(
            theme.line(
                part.distance, part.truth, "Truth", theme.TRUTH, "dash", showlegend=not number
            )
        )
        errors.add_trace(
            theme.points(part.distance, part.relative_mse, name, colour, marker=marker)
        )
        histogram.add_histogram(x=part.relative_mse, name=name, marker_color=colour, opacity=0.65)
    error = "Relative mean squared error"
    shared: dict[str, Any] = {"height": 380, "simulated": True, "showlegend": True}
    return {
        "dc_boxes": boxes,
        "theta_means": theme.styled(
            means,
            **shared,
            title="Each pair's mean θ",
            xaxis_title=_DISTANCE,
            yaxis_title="Mean estimate of θ",
        ),
        "theta_errors": theme.styled(
            errors,
            **shared,
            title="The error of each pair's θ",
            xaxis_title=_DISTANCE,
            yaxis_title=error,
        ),
        "error_histogram": theme.styled(
            histogram,
            **shared,
            title="The same errors, counted",
            xaxis_title=error,
            yaxis_title="Pairs",
            barmode="overlay",
        ),
    }
