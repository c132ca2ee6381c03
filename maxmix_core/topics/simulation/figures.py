"""What a max-mixture looks like: its fields, its curves, and two of its sites."""

from collections.abc import Mapping

import numpy as np
import plotly.graph_objects as go

from maxmix_core.data.geometry import root_spaced
from maxmix_core.drawing import theme
from maxmix_core.models.madogram import model_madogram
from maxmix_core.models.mixture import MaxMixture
from maxmix_core.models.simulation.fields import Draw
from maxmix_core.models.simulation.sampler import mix
from maxmix_core.support.arrays import Floats

MADOGRAM_POWERS = (0.5, 1.0, 1.5, 3.0)

_EXTREME = -1 / np.log(0.99)
_COMMON_POINTS = 400
_DISTANCE = "Distance (map units)"


def fields_figure(
    fields: Mapping[str, Floats], extent: float, limits: tuple[float, float], title: str
) -> go.Figure:
    """Square fields side by side, on one logarithmic colour scale between `limits`."""
    figure, moving = go.Figure(), fields_changes(fields)
    for k, (name, field) in enumerate(fields.items(), start=1):
        cells, suffix = np.linspace(0, extent, len(field)), str(k) if k > 1 else ""
        figure.add_heatmap(
            x=cells,
            y=cells,
            **moving[name],
            name=name,
            meta=name,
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
    return theme.styled(figure, 260, simulated=True, title=title, coloraxis=colours)


def fields_changes(fields: Mapping[str, Floats]) -> theme.Changes:
    return {name: {"z": np.log(field).astype(np.float32)} for name, field in fields.items()}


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
    traces = [theme.labelled(trace) for trace in traces]
    y_axis = {"title": "Coefficient", "range": [-0.03, 2.3]}
    return theme.styled(
        go.Figure(traces),
        370,
        title="What lasts (χ), by distance",
        xaxis_title=_DISTANCE,
        yaxis=y_axis,
    )


def coefficients_changes(model: MaxMixture, extent: float) -> theme.Changes:
    return {"chi": {"y": model.chi(_distances(extent))}}


def model_madogram_figure(model: MaxMixture, extent: float) -> go.Figure:
    curves = model_madogram_changes(model, extent)
    traces = [
        theme.line(_distances(extent), curves[name]["y"], name, colour, dash, meta=name)
        for name, colour, dash in zip(curves, theme.SERIES, theme.DASHES, strict=False)
    ]
    y_axis = {"title": "Madogram of Z", "range": [0, 0.18]}
    return theme.styled(
        go.Figure(traces),
        370,
        title="Madograms: how unlike two sites are",
        xaxis_title=_DISTANCE,
        yaxis=y_axis,
        legend=theme.legend_inside(edge="bottom"),
    )


def model_madogram_changes(model: MaxMixture, extent: float) -> theme.Changes:
    return {
        f"λ = {power:g}": {"y": model_madogram(model, power, _distances(extent))}
        for power in MADOGRAM_POWERS
    }


def two_sites_figure(pair: Draw, a: float) -> go.Figure:
    """Replicates at two sites on unit Fréchet margins; the corner holds those extreme at both."""
    moving, colour = two_sites_changes(pair, a)["replicates"], theme.faded(theme.OBSERVED, 0.7)
    figure = go.Figure(theme.points(**moving, colour=colour, marker={"size": 4}, meta="replicates"))
    corner = {"x0": _EXTREME, "y0": _EXTREME, "x1": 1e5, "y1": 1e5, "layer": "below"}
    figure.add_shape(
        type="rect", fillcolor=theme.faded(theme.CHOSEN, 0.18), line_width=0, opacity=1, **corner
    )
    axis = {"type": "log", "range": [-1, 4.3], "dtick": 1}
    return theme.styled(
        figure,
        370,
        simulated=True,
        title="Two sites; shaded: both in the top 1%",
        xaxis={"title": "Z at the first site", **axis},
        yaxis={"title": "Z at the second", **axis},
    )


def two_sites_changes(pair: Draw, a: float) -> theme.Changes:
    """Every replicate that is extreme at some a is drawn, and a few of the rest."""
    shown = (np.maximum(pair.x, pair.y) > _EXTREME).any(axis=1)
    shown[:_COMMON_POINTS] = True
    x, y = mix(a, pair.x[shown], pair.y[shown]).astype(np.float32).T
    name = f"{(np.minimum(x, y) > _EXTREME).sum()} at both"
    return {"replicates": {"x": x, "y": y, "name": name}}


def _distances(extent: float) -> Floats:
    return root_spaced(0, extent, 100)
