"""How often k gauges are hit at once, how deep the rain is, and how the record compares."""

from typing import Any

import numpy as np
import plotly.graph_objects as go

from maxmix_core.data.return_periods import period_of_level
from maxmix_core.drawing import theme
from maxmix_core.drawing.theme import amount_title, period_axis
from maxmix_core.prediction.catchment.result import CatchmentRisk
from maxmix_core.prediction.catchment.tail import UNRESOLVED

_HEIGHT = 440
_HOVER: dict[str, Any] = {"hovertemplate": "%{x:,.3~r}: %{y:,.3~r}"}
_THIN: dict[str, Any] = {"width": 1.8, **_HOVER}
_STAR: dict[str, Any] = {"marker": {"size": 14, "symbol": "star"}, "showlegend": False, **_HOVER}


def at_least_figure(risk: CatchmentRisk) -> go.Figure:
    table, network = risk.at_least, risk.network
    fitted = risk.periods(table.fitted)
    measured = table.simulation_error <= UNRESOLVED
    chosen = np.where(measured, table.return_period, np.nan)
    fitted[risk.fitted_tail.error(risk.q) > UNRESOLVED] = np.nan
    independent, stable = risk.periods(table.independent), risk.periods(table.max_stable)
    top = 8 * np.nanmax([*chosen, *fitted, risk.return_period])
    bottom = np.nanmin([independent[0], chosen[0]]) / 2
    traces = [
        theme.line(
            table.k,
            independent.clip(max=1e100),
            "Independent",
            theme.OBSERVED,
            "dot",
            **_THIN,
        ),
        theme.line(table.k, stable, "Max-stable (a = 1)", theme.OBSERVED, "dash", **_THIN),
    ]
    band = risk.periods(table.high), np.minimum(risk.periods(table.low), 10 * top)
    traces += _estimates(risk, table.k, band, fitted, chosen)
    seen = table[table.observed > 0]
    if len(seen):
        counts = {"text": seen.observed_count, "hovertemplate": "%{x}: %{y:,.3~r}, %{text} seen"}
        traces.append(
            theme.points(seen.k, risk.periods(seen.observed), "Observed", theme.OBSERVED, **counts)
        )
    traces.append(theme.points([risk.k], [chosen[risk.k - 1]], "This event", theme.CHOSEN, **_STAR))
    x_axis = {"title": "At least this many gauges at once", "dtick": len(table) // 16 + 1}
    y_axis = period_axis(network) | {"range": np.log10([bottom, top])}
    layout = {"title": "How often gauges are hit at once", "xaxis": x_axis, "yaxis": y_axis}
    return theme.styled(go.Figure(traces), _HEIGHT, network.simulated, **layout)


def depth_figure(risk: CatchmentRisk) -> go.Figure | None:
    table, network = risk.areal, risk.network
    if table.empty:
        return None
    period, fitted = table.return_period, table.fitted_factor * table.point_depth
    traces = [
        theme.line(period, table.point_depth, "At one gauge", theme.OBSERVED, "dot", **_THIN),
        *_estimates(risk, period, (table.depth_low, table.depth_high), fitted, table.depth),
    ]
    means = np.sort(risk.model.record.values @ risk.area.weights)[::-1]
    seen = period_of_level(network, 1 - np.arange(1, len(means) + 1) / (len(means) + 1))
    shown = np.flatnonzero(seen >= period.iloc[0] / 1.5)
    shown = shown[:: len(shown) // 300 + 1]
    traces.append(theme.points(seen[shown], means[shown], "Observed", theme.OBSERVED, **_HOVER))
    # The band's upper end runs away at the longest periods, and would flatten all else.
    top = 1.1 * max(table.point_depth.max(), table.depth.max(), *means[:1])
    y_axis = {"title": amount_title(network, "Mean depth over the area"), "range": [0, top]}
    return _by_period(risk, traces, "depth", y_axis)


def factor_figure(risk: CatchmentRisk) -> go.Figure | None:
    table = risk.areal
    if table.empty:
        return None
    period, stable = table.return_period, table.max_stable_factor
    band = table.factor_low, table.factor_high
    traces = [
        theme.line(period, stable, "Max-stable (a = 1)", theme.OBSERVED, "dash", **_THIN),
        *_estimates(risk, period, band, table.fitted_factor, table.factor),
    ]
    if table.observed_factor.notna().any():
        traces.append(
            theme.points(period, table.observed_factor, "Observed", theme.OBSERVED, **_HOVER)
        )
    top = 1.03 * max(1, stable.max(), table.factor.max())
    return _by_period(
        risk, traces, "factor", {"title": "Areal reduction factor", "range": [0, top]}
    )


def check_figure(risk: CatchmentRisk) -> go.Figure | None:
    """Each observed count over the one that the process expects."""
    counts = risk.check[risk.check.quantity == "count"]
    if counts.empty:
        return None
    labels = [[f"level {level:g}" for level in counts.level], [f"≥ {k:.0f}" for k in counts.k]]
    # A ratio to an expected count of nearly 0 would say nothing.
    scale = np.maximum(counts.predicted, 1)
    expected: dict[str, Any] = {
        "within": (counts.low / scale, counts.high / scale),
        "marker": {"symbol": "line-ew", "size": 18, "line": {"width": 2, "color": theme.POOLED}},
        "text": counts.predicted.round(1),
        "hovertemplate": "%{text} expected",
    }
    name = "Expected, with its 99.5% range"
    traces = [theme.points(labels, counts.predicted / scale, name, theme.POOLED, **expected)]
    looks = (("Observed", theme.OBSERVED, "circle"), ("Observed, and at odds", theme.CHOSEN, "x"))
    for (name, colour, symbol), shown in zip(looks, (counts.agrees, ~counts.agrees), strict=True):
        if shown.any():
            seen: dict[str, Any] = {"text": counts.observed, "hovertemplate": "%{text} observed"}
            marker = {"symbol": symbol, "size": 11}
            ratio = (counts.observed / scale).where(shown)
            traces.append(theme.points(labels, ratio, name, colour, marker=marker, **seen))
    layout: dict[str, Any] = {
        "title": "The record beside the process",
        "xaxis_title": f"Gauges at once, of {len(risk.model.checked)}",
        "yaxis": {"title": "Count over the expected count", "rangemode": "tozero"},
    }
    return theme.styled(go.Figure(traces), _HEIGHT, risk.network.simulated, **layout)


def _estimates(risk: CatchmentRisk, x: Any, band: Any, fitted: Any, chosen: Any) -> list[Any]:
    name = f"Fitted a = {risk.fit.a:.2f}"
    traces = [theme.line(x, fitted, name, theme.POOLED, width=4, **_HOVER)]
    if risk.fit.interval:
        traces.insert(0, theme.band(x, band[0], band[1], "95% band", theme.POOLED))
    if risk.a != risk.fit.a:
        traces.append(theme.line(x, chosen, f"Your a = {risk.a:.2f}", theme.CHOSEN, **_HOVER))
    return traces


def _by_period(
    risk: CatchmentRisk, traces: list[Any], column: str, y_axis: dict[str, Any]
) -> go.Figure:
    here, network = risk.areal[risk.areal.q == risk.q], risk.network
    star = theme.points(here.return_period, here[column], "This event", theme.CHOSEN, **_STAR)
    axes: dict[str, Any] = {"xaxis": period_axis(network), "yaxis": y_axis}
    axes["title"] = f"The area's {column} by return period"
    return theme.styled(go.Figure([*traces, star]), _HEIGHT, network.simulated, **axes)
