"""What a max-mixture looks like: its fields, its curves, and two of its sites."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import plotly.graph_objects as go

from maxmix_core.data.geometry import root_spaced
from maxmix_core.drawing import theme
from maxmix_core.models.madogram import model_madogram
from maxmix_core.models.mixture import MaxMixture
from maxmix_core.support.arrays import Bools, Floats

MADOGRAM_POWERS = (0.5, 1.0, 1.5, 3.0)
SCATTER_LEVEL = 0.99

_COMMON_POINTS = 400
_DISTANCE = "Distance (map units)"


def fields_figure(
    fields: Mapping[str, Floats], extent: float, limits: tuple[float, float], height: int
) -> go.Figure:
    """Square fields side by side, on one logarithmic colour scale between `limits`."""
    figure, moving = go.Figure(), fields_changes(fields)
    for k, (name, field) in enumerate(fields.items(), start=1):
        cells, suffix = np.linspace(0, extent, len(field)), str(k) if k > 1 else ""
        figure.add_heatmap(
            x=cells,
            y=cells,
            **moving[f"field {k}"],
            meta=f"field {k}",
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


def fields_changes(fields: Mapping[str, Floats]) -> theme.Changes:
    changes: theme.Changes = {"layout": {}}
    for k, (name, field) in enumerate(fields.items(), start=1):
        changes[f"field {k}"] = {"z": np.log(field).astype(np.float32), "name": name}
        changes["layout"][f"xaxis{k if k > 1 else ''}.title.text"] = name
    return changes


def coefficients_figure(model: MaxMixture, extent: float) -> go.Figure:
    """θ(h) of X, η(h) of Y and χ(h) of the mixture."""
    distance = _distances(extent)
    chi = coefficients_changes(model, extent)["chi"]["y"]
    traces = [theme.line(distance, chi, "χ of Z", theme.CHOSEN, meta="chi")]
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


def coefficients_changes(model: MaxMixture, extent: float) -> theme.Changes:
    return {"chi": {"y": model.chi(_distances(extent))}}


def model_madogram_figure(model: MaxMixture, extent: float) -> go.Figure:
    curves = model_madogram_changes(model, extent)
    traces = [
        theme.line(_distances(extent), curves[name]["y"], name, colour, dash, meta=name)
        for name, colour, dash in zip(curves, theme.SERIES, theme.DASHES, strict=False)
    ]
    y_axis = {"title": "Madogram of Z", "range": [0, 0.18]}
    return theme.styled(go.Figure(traces), 370, xaxis_title=_DISTANCE, yaxis=y_axis)


def model_madogram_changes(model: MaxMixture, extent: float) -> theme.Changes:
    return {
        f"λ = {power:g}": {"y": model_madogram(model, power, _distances(extent))}
        for power in MADOGRAM_POWERS
    }


def two_sites_figure(values: Floats) -> go.Figure:
    """Replicates at two sites on unit Fréchet margins; those extreme at both stand out."""
    looks = {"others": (theme.faded(theme.OBSERVED, 0.5), 4), "both": (theme.CHOSEN, 6)}
    moving = two_sites_changes(values)
    traces = [
        theme.points(
            **moving[group], colour=colour, marker={"size": size}, meta=group, legendgroup=group
        )
        for group, (colour, size) in looks.items()
    ]
    axis = {"type": "log", "range": [-1, 4.3], "dtick": 1}
    axes = {
        "xaxis": {"title": "Z at the first site", **axis},
        "yaxis": {"title": "Z at the second site", **axis},
    }
    return theme.styled(go.Figure(traces), 370, simulated=True, showlegend=True, **axes)


def two_sites_changes(values: Floats) -> theme.Changes:
    first, second = (values > -1 / np.log(SCATTER_LEVEL)).T
    both = first & second
    others = ~both & (first | second | (np.arange(len(values)) < _COMMON_POINTS))

    def group(rows: Bools, name: str) -> dict[str, Any]:
        x, y = values[rows].astype(np.float32).T
        return {"x": x, "y": y, "name": name}

    return {
        "others": group(others, "Others (thinned)"),
        "both": group(both, f"Both in the top 1% ({both.sum()})"),
    }


def _distances(extent: float) -> Floats:
    return root_spaced(0, extent, 100)
