"""Where and when the findings are."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from maxmix_core.drawing import theme
from maxmix_core.drawing.maps import gauge_markers, on_map
from maxmix_core.quality.findings import KINDS, Finding
from maxmix_core.quality.result import QualityCheck

OPEN, SETTLED = theme.SERIES[4], theme.SERIES[0]

_MOST_LABELS = 24  # that a phone or the report has room for
_LABEL_SHARE, _MOST_SHARE, _GAP = 0.04, 0.72, 0.02  # of the plot's height
_COLOURS = {
    "cmin": 0,
    "cmax": 1,
    "colorscale": [
        [0, theme.SERIES[1]],
        [0.5, theme.faded(theme.SERIES[1], 0.45)],
        [1, theme.faded(theme.OBSERVED, 0.12)],
    ],
    "colorbar": {"title": "Correlation<br>with<br>neighbours", "thickness": 12},
}
_GAUGES = {"type": "category", "autorange": "reversed", "tickfont_size": 10, "showgrid": False}


def agreement_figure(check: QualityCheck) -> go.Figure | None:
    """Gauges × years: how well each agrees with its neighbours, with the findings' periods.

    Among many gauges, those with a period come first, in rows tall enough for their names.
    """
    if not check.agreement or check.agreement[0].isna().all(axis=None):
        return None
    table = check.agreement[0]
    table = table.reindex(range(table.index[0], table.index[-1] + 1))
    table = table.rename(columns=theme.gauge_names(check.network)).rename(columns=theme.plain)
    periods = list(_periods(check, table.columns))
    named = table.columns.isin([label for trace in periods for label in trace.y])
    years = {"title": "Year", "range": [table.index[0] - 0.5, table.index[-1] + 0.5]}
    layout: dict[str, Any] = {"xaxis": years | {"showgrid": False}, "coloraxis": _COLOURS}
    layout["xaxis"] |= {"dtick": 1} if len(table) < 8 else {}
    if len(named) <= _MOST_LABELS or named.all() or not named.any():
        rows = [_heatmap(table, "y")]
        layout["yaxis"] = _GAUGES | {"title": "Gauge"}
    else:
        rows = [_heatmap(table.loc[:, named], "y"), _heatmap(table.loc[:, ~named], "y2")]
        split = 1 - min(max(named.mean(), _LABEL_SHARE * named.sum()), _MOST_SHARE)
        layout["yaxis"] = _GAUGES | {"domain": [split, 1]}
        layout["yaxis2"] = _GAUGES | {"domain": [0, split - _GAP], "title": "Other gauges"}
        layout["xaxis"]["anchor"] = "y2"
    height = int(np.clip(9 * len(named) + 120, 420, 620))
    figure = go.Figure([*rows, *periods])
    return theme.styled(
        figure,
        height,
        check.network.simulated,
        showlegend=True,
        title="How well each gauge agrees with its neighbours, year by year",
        **layout,
    )


def _heatmap(table: pd.DataFrame, axis: str) -> go.Heatmap:
    return go.Heatmap(
        x=table.index,
        y=list(table.columns),
        z=table.to_numpy().T.astype(np.float32).round(2),
        yaxis=axis,
        coloraxis="coloraxis",
        hovertemplate="%{y}, %{x}: correlation %{z:.2f}<extra></extra>",
        hoverongaps=False,
    )


def _periods(check: QualityCheck, labels: pd.Index) -> Iterator[go.Scatter]:
    names = theme.gauge_names(check.network)
    for name, colour, symbol, findings in _groups(check):
        points = [
            point
            for each in findings
            if each.id and (label := theme.plain(names[each.id])) in labels
            for point in (
                (_year(each.first), label, KINDS[each.kind]),
                (_year(each.last), label, KINDS[each.kind]),
                (None, None, None),
            )
        ]
        if points:
            x, y, text = zip(*points, strict=True)
            trace = theme.line(x, y, name, colour, text=text, hovertemplate="%{y}: %{text}")
            yield trace.update(mode="lines+markers", marker={"symbol": symbol, "size": 7})


def quality_map(check: QualityCheck) -> go.Figure | None:
    """The checked gauges, marked where a finding names them."""
    network = check.network
    if not check.checked or np.isnan(network.coordinates).any(axis=1).all():
        return None
    network = network.select(stations=check.checked)
    plain, traces = np.ones(len(network.ids), dtype=bool), []
    for name, colour, symbol, findings in _groups(check):
        kinds = [
            ", ".join(dict.fromkeys(KINDS[each.kind] for each in findings if each.id == gauge))
            for gauge in network.ids
        ]
        shown = plain & np.array(list(map(bool, kinds)))
        marker = {"color": colour, "symbol": symbol, "size": 14}
        traces.append(gauge_markers(network, marker, kinds, name, shown))
        plain &= ~shown
    others = gauge_markers(network, {"color": theme.OBSERVED, "size": 8}, None, "No finding", plain)
    return on_map(network, [others, *traces], showlegend=True, title="Where the findings are")


def _groups(check: QualityCheck) -> Iterator[tuple[str, str, str, list[Finding]]]:
    yield "Needs a look", OPEN, "diamond", list(check.findings)
    yield "Settled", SETTLED, "square", [finding for finding, _ in check.settled]


def _year(day: str | None) -> float:
    """On an axis where each year's cell is centred on its number."""
    date = pd.Timestamp(day)
    return date.year + date.day_of_year / 366 - 0.5
