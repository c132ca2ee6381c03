"""What a max-mixture looks like: its fields, its curves, and two of its sites."""

from collections.abc import Mapping

import numpy as np
import plotly.graph_objects as go

from maxmix_core.data.arrays import Floats
from maxmix_core.figures import theme
from maxmix_core.models.madogram import model_madogram
from maxmix_core.models.mixture import MaxMixture

MADOGRAM_POWERS = (0.5, 1.0, 1.5, 3.0)
SCATTER_LEVEL = 0.99

_DISTANCE = "Distance (map units)"


def fields_figure(
    fields: Mapping[str, Floats], extent: float, limits: tuple[float, float], height: int
) -> go.Figure:
    """Square fields side by side, on one logarithmic colour scale between `limits`."""
    figure = go.Figure()
    for k, (name, field) in enumerate(fields.items(), start=1):
        cells, suffix = np.linspace(0, extent, len(field)), str(k) if k > 1 else ""
        figure.add_heatmap(
            x=cells,
            y=cells,
            z=np.log(field).astype(np.float32),
            name=name,
            coloraxis="coloraxis",
            xaxis=f"x{suffix}",
            yaxis=f"y{suffix}",
            hovertemplate="log value %{z:.2f}<extra></extra>",
        )
        fixed = {"constrain": "domain", "showgrid": False, "nticks": 4}
        domain = [(k - 0.97) / len(fields), (k - 0.03) / len(fields)]
        side = {"title": "y (map units)"} if k == 1 else {"showticklabels": False}
        figure.layout[f"xaxis{suffix}"] = {
            "domain": domain,
            "anchor": f"y{suffix}",
            "title": name,
            **fixed,
        }
        figure.layout[f"yaxis{suffix}"] = {
            "anchor": f"x{suffix}",
            "scaleanchor": f"x{suffix}",
            **side,
            **fixed,
        }
    low, high = np.log(limits)
    scale = {"colorscale": theme.SCALE, "cmin": low, "cmax": high}
    colours = {"colorbar": {"title": "log value", "thickness": 12}, **scale}
    return theme.styled(figure, height, simulated=True, coloraxis=colours)


def coefficients_figure(model: MaxMixture, extent: float) -> go.Figure:
    """θ(h) of X, η(h) of Y and χ(h) of the mixture."""
    distance = _distances(extent)
    traces = [theme.line(distance, model.chi(distance), "χ of Z", theme.CHOSEN)]
    if model.x:
        traces.append(
            theme.line(distance, model.x.theta(distance), "θ of X", theme.SERIES[0], "dash")
        )
    if model.y:
        traces.append(
            theme.line(distance, 1 / model.y.theta(distance), "η of Y", theme.SERIES[1], "dot")
        )
    y_axis = {"title": "Coefficient", "range": [-0.03, 2.05]}
    return theme.styled(go.Figure(traces), 370, xaxis_title=_DISTANCE, yaxis=y_axis)


def model_madogram_figure(model: MaxMixture, extent: float) -> go.Figure:
    distance = _distances(extent)
    traces = [
        theme.line(distance, model_madogram(model, power, distance), f"λ = {power:g}", colour, dash)
        for power, colour, dash in zip(MADOGRAM_POWERS, theme.SERIES, theme.DASHES, strict=False)
    ]
    y_axis = {"title": "Madogram of Z", "range": [0, 0.18]}
    return theme.styled(go.Figure(traces), 370, xaxis_title=_DISTANCE, yaxis=y_axis)


def two_sites_figure(values: Floats) -> go.Figure:
    """Replicates at two sites on unit Fréchet margins; those extreme at both stand out."""
    level = -1 / np.log(SCATTER_LEVEL)
    shown = values[values.max(axis=1) > level / 10].astype(np.float32)
    both = (shown > level).all(axis=1)
    quiet = {"hovertemplate": None, "hoverinfo": "skip"}
    traces = [
        theme.points(
            *shown[~both].T, "Others", theme.faded(theme.OBSERVED, 0.5), marker={"size": 4}, **quiet
        ),
        theme.points(
            *shown[both].T,
            f"Both in the top 1% ({both.sum()})",
            theme.CHOSEN,
            marker={"size": 6},
            **quiet,
        ),
    ]
    axis = {"type": "log", "range": [0, 4.2], "dtick": 1}
    axes = {
        "xaxis": {"title": "Z at the first site", **axis},
        "yaxis": {"title": "Z at the second site", **axis},
    }
    return theme.styled(go.Figure(traces), 370, simulated=True, showlegend=True, **axes)


def _distances(extent: float) -> Floats:
    return extent * np.linspace(0, 1, 100) ** 2
