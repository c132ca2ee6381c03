"""Where and when the findings are."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from maxmix_core.figures import theme
from maxmix_core.figures.maps import gauge_markers, on_map
from maxmix_core.quality.findings import KINDS, Finding
from maxmix_core.quality.result import QualityCheck

OPEN, SETTLED = theme.SERIES[4], theme.SERIES[0]

_MOST_LABELS = 45


def agreement_figure(check: QualityCheck) -> go.Figure | None:
    """Gauges × years: how well each agrees with its neighbours, with the findings' periods."""
    if not check.agreement or check.agreement[0].isna().all(axis=None):
        return None
    table = check.agreement[0]
    table = table.reindex(range(table.index[0], table.index[-1] + 1))
    labels = {gauge: theme.plain(gauge) for gauge in table.columns}
    heatmap = go.Heatmap(
        x=table.index,
        y=list(labels.values()),
        z=table.to_numpy().T.astype(np.float32).round(2),
        zmin=0,
        zmax=1,
        colorscale=[
            [0, theme.SERIES[1]],
            [0.5, theme.faded(theme.SERIES[1], 0.45)],
            [1, theme.faded(theme.OBSERVED, 0.12)],
        ],
        colorbar={"title": "Correlation<br>with<br>neighbours", "thickness": 12},
        hovertemplate="%{y}, %{x}: correlation %{z:.2f}<extra></extra>",
        hoverongaps=False,
    )
    figure, named = go.Figure(heatmap), set()
    for name, colour, symbol, findings in _groups(check):
        points = [
            point
            for each in findings
            if each.id in labels
            for point in (
                (_year(each.first), labels[each.id], KINDS[each.kind]),
                (_year(each.last), labels[each.id], KINDS[each.kind]),
                (None, None, None),
            )
        ]
        if points:
            x, y, text = zip(*points, strict=True)
            named |= set(y) - {None}
            trace = theme.line(x, y, name, colour, text=text, hovertemplate="%{y}: %{text}")
            figure.add_trace(
                trace.update(mode="lines+markers", marker={"symbol": symbol, "size": 7})
            )
    gauges = {"title": "Gauge", "type": "category", "autorange": "reversed", "tickfont_size": 10}
    if len(labels) > _MOST_LABELS and named:
        gauges["tickvals"] = [label for label in labels.values() if label in named]
    years: dict[str, Any] = {
        "title": "Year",
        "range": [table.index[0] - 0.5, table.index[-1] + 0.5],
    }
    years |= {"dtick": 1} if len(table) < 8 else {}
    height = int(np.clip(9 * len(labels) + 120, 420, 680))
    layout = {"xaxis": years | {"showgrid": False}, "yaxis": gauges | {"showgrid": False}}
    return theme.styled(figure, height, check.network.simulated, showlegend=True, **layout)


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
    return on_map(network, [others, *traces], showlegend=True)


def _groups(check: QualityCheck) -> Iterator[tuple[str, str, str, list[Finding]]]:
    yield "Needs a look", OPEN, "diamond", list(check.findings)
    yield "Settled", SETTLED, "square", [finding for finding, _ in check.settled]


def _year(day: str | None) -> float:
    """On an axis where each year's cell is centred on its number."""
    date = pd.Timestamp(day)
    return date.year + date.day_of_year / 366 - 0.5
