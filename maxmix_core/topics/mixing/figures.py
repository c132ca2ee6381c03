"""The two criteria, the θ curves, and the plots behind the checklist."""

from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go
from plotly.colors import sample_colorscale

from maxmix_core.data.geometry import root_spaced
from maxmix_core.data.network import Network
from maxmix_core.drawing import theme
from maxmix_core.estimation.dc.fit import DcFit
from maxmix_core.estimation.pooled.result import PooledFit
from maxmix_core.estimation.result import MixingFit
from maxmix_core.models.mixture import MaxMixture
from maxmix_core.support.arrays import Floats
from maxmix_core.support.wording import rounded
from maxmix_core.topics.mixing.lasting_figures import distance_title

A_AXIS = {"title": "Mixing coefficient a", "range": [-0.02, 1.02]}

_TALLEST_MISFIT = 120
_THETA_TITLES = ("θx: dependence that lasts", "θy: dependence that fades")


def criterion_figure(
    fit: MixingFit, network: Network, previous: pd.DataFrame | None = None
) -> go.Figure:
    """The criterion with its minimum and interval. `previous` is an earlier `to_frame()`."""
    colour, pooled = theme.METHOD_COLOURS[fit.method], fit.method == "pooled"

    def heights(values: Floats) -> Floats:
        return values - values.min() if pooled else values

    curve = heights(fit.criterion)
    figure = go.Figure()
    if previous is not None:
        faint = theme.faded(colour, 0.3)
        figure.add_trace(
            theme.line(previous.a, heights(previous.value), "Previous settings", faint)
        )
    figure.add_trace(
        theme.line(fit.grid, curve, theme.METHOD_LABELS[fit.method], colour, showlegend=False)
    )
    marker = {"size": 13, "symbol": theme.METHOD_SYMBOLS[fit.method]}
    name = f"Minimum, a = {fit.a:.2f}"
    figure.add_trace(
        theme.points([fit.a], [curve.min()], name, colour, marker=marker, cliponaxis=False)
    )
    if fit.interval:
        theme.shade(figure, *fit.interval, "95% interval", colour)
    if network.truth:
        theme.mark(figure, network.truth["a"], "True a", theme.TRUTH)
    y_axis: dict[str, object] = {"title": "DC(a), lower is better", "exponentformat": "none"}
    if pooled:
        top = max(min(curve.max(), _TALLEST_MISFIT * max(getattr(fit, "misfit_ratio", 1), 1)), 10)
        y_axis = {
            "title": "Misfit, lower is better",
            "range": [-0.03 * top, 1.05 * top],
        }
    return theme.styled(figure, 390, network.simulated, xaxis=A_AXIS, yaxis=y_axis)


def theta_figures(pooled: PooledFit | None, dc: DcFit, a: float) -> list[go.Figure | None]:
    """θx(h) and θy(h) refitted at this a; None for the one that means nothing at a = 0 or 1."""
    network = dc.madograms.network
    distance = root_spaced(network.pairs.distance.min(), network.pairs.distance.max())
    per_pair = dc.pair_thetas(a)
    truth = MaxMixture.from_dict(network.truth).theta(distance) if network.truth else None
    figures: list[go.Figure | None] = []
    for k, title in enumerate(_THETA_TITLES):
        if a == k:
            figures.append(None)
            continue
        # DC's pairs stand at their true distances, which a stretched fit's axis does not show.
        plain = not pooled or pooled.geometry.plain
        traces = (
            [theme.pair_cloud(network, per_pair[k], "DC, each pair", theme.DC)] if plain else []
        )
        if pooled and pooled.interval:
            inside = distance.clip(*pooled.distance_range)
            traces.append(
                theme.band(inside, *pooled.theta_bands(inside)[k], "95% band", theme.POOLED)
            )
        if pooled:
            traces.append(
                theme.line(distance, pooled.theta(distance, a)[k], "Pooled", theme.POOLED)
            )
        if truth:
            traces.append(theme.line(distance, truth[k], "Truth", theme.TRUTH, "dash"))
        axes = {
            "xaxis_title": distance_title(pooled) if pooled else theme.distance_title(network),
            "yaxis": {"title": title, "range": [0.97, 2.03]},
        }
        figures.append(
            theme.styled(
                go.Figure(traces), 410, network.simulated, margin=theme.FIXED_MARGINS, **axes
            )
        )
    return figures


def stability_figure(stability: pd.DataFrame, fit: PooledFit) -> go.Figure:
    """The estimate and its interval against the lowest level."""
    levels, within = stability.lowest_level, (stability.low, stability.high)
    figure = go.Figure(
        theme.points(
            _odds(levels),
            stability.a,
            "Estimate, 95% interval",
            theme.POOLED,
            within=within,
            customdata=levels,
            hovertemplate="from %{customdata}: a = %{y:.2f}<extra></extra>",
            cliponaxis=False,
        )
    )
    if fit.network.truth:
        ends = _odds(levels.iloc[[0, -1]])
        figure.add_trace(
            theme.line(ends, [fit.network.truth["a"]] * 2, "True a", theme.TRUTH, "dash")
        )
    theme.mark(figure, _odds(fit.lowest_level), "In use", theme.OBSERVED, "dot")
    x_axis = _level_axis(levels.to_numpy(), "Lowest level")
    return theme.styled(figure, 380, fit.network.simulated, xaxis=x_axis, yaxis=A_AXIS)


def match_figure(fit: PooledFit) -> go.Figure:
    """Observed (points) and fitted (lines) chances against level, for some distance classes."""
    classes = [part for _, part in fit.match_frame().groupby(["shortest", "longest"])]
    shown = classes[::-2][::-1]
    traces = []
    for part, colour in zip(
        shown, sample_colorscale(theme.SCALE, np.linspace(0.15, 0.85, len(shown))), strict=True
    ):
        span = "–".join(rounded(ends.iloc[0], 2) for ends in (part.shortest, part.longest))
        name = f"{span} {fit.network.distance_unit}"
        hover = {"hovertemplate": "%{y:.3f}"}
        within = (
            part.observed - 1.96 * part.standard_error,
            part.observed + 1.96 * part.standard_error,
        )
        traces.append(theme.line(_odds(part.level), part.fitted, name, colour, **hover))
        traces.append(
            theme.points(
                _odds(part.level),
                part.observed,
                name,
                colour,
                within=within,
                showlegend=False,
                **hover,
            )
        )
    return theme.styled(
        go.Figure(traces),
        380,
        fit.network.simulated,
        xaxis=_level_axis(fit.problem.levels, "Level"),
        yaxis={"title": "Chance that the other exceeds too", "range": [0, 1], "tickformat": ".0%"},
    )


def _odds(level: Any) -> Any:
    return (1 - level) / level


def _level_axis(levels: Floats, title: str) -> dict[str, object]:
    """For values of `_odds`: rarer events lie further right."""
    ticks = {"tickvals": _odds(levels), "ticktext": [f"{level:.3g}" for level in levels]}
    return {"title": f"{title} (quantile)", "type": "log", "autorange": "reversed", **ticks}
