"""The data behind a point: one gauge's series, one pair's values, and maps of a gauge or a day."""

from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from maxmix_core.data.geometry import separation
from maxmix_core.data.network import Network
from maxmix_core.estimation.chi import ChiEstimate
from maxmix_core.estimation.pair_profile import PairProfile
from maxmix_core.estimation.records import row_labels
from maxmix_core.figures import maps, theme
from maxmix_core.figures.dependence import MEASURE_COLOURS, MEASURE_TITLES
from maxmix_core.support.arrays import Floats

_MOST_ORDINARY = 1500
_GAUGES_AROUND_A_PAIR = 15
_STAR = {
    "color": theme.CHOSEN,
    "size": 18,
    "symbol": "star",
    "line": {"color": "white", "width": 1},
}
_NO_VALUE = {"color": theme.OBSERVED, "symbol": "x-thin", "size": 7}


def chi_map(estimate: ChiEstimate, gauge: str) -> go.Figure:
    """χ between one gauge and each of the others."""
    network, pairs = estimate.network, estimate.network.pairs
    own = network.positions(gauge)[0]
    involved = (pairs.first == own) | (pairs.second == own)
    chi = np.full(len(network.ids), np.nan)
    chi[(pairs.first + pairs.second - own)[involved]] = estimate.chi[involved]
    is_own = np.arange(len(chi)) == own
    details = [f"χ = {value:.2f}" for value in chi]
    traces = _valued(network, chi, details, "χ", (0, _top(chi)), np.isnan(chi) & ~is_own)
    traces.append(maps.gauge_markers(network, _STAR, name="Chosen gauge", shown=is_own))
    return maps.on_map(network, traces, showlegend=True)


def rain_map(network: Network, row: int) -> go.Figure:
    """Every gauge's value in one row of the series."""
    values = network.values[row]
    unit = theme.plain(network.unit)
    details = [f"{value:.4g} {unit}" for value in values]
    ends = np.fmin.reduce(values, initial=0), _top(values)
    title = f"Rain<br>({unit})" if unit else "Value"
    traces = _valued(network, values, details, title, ends, np.isnan(values))
    label = {"text": row_labels(network.series.index[[row]])[0], "x": 0, "xref": "paper"}
    return maps.on_map(network, traces, showlegend=True, title=label | {"font_size": 15})


def with_chosen(figure: go.Figure, network: Network, gauge: str) -> go.Figure:
    """Ring one gauge on a map."""
    ring = {"color": theme.CHOSEN, "size": 22, "symbol": "circle-open", "line": {"width": 3}}
    shown = np.array(network.ids) == gauge
    return figure.add_trace(maps.gauge_markers(network, ring, name="Chosen gauge", shown=shown))


def pair_map(profile: PairProfile) -> go.Figure:
    """The two gauges among those around them, so that a close pair is not one dot."""
    network = profile.network
    places, ends = network.coordinates, network.positions(profile.gauges)
    apart = separation(places[ends, None], places, network.geographic)[0]
    reach = max(apart[0, ends[1]], np.sort(apart.min(axis=0))[:_GAUGES_AROUND_A_PAIR][-1])
    network = network.select(stations=np.array(network.ids)[apart.min(axis=0) <= reach].tolist())
    chosen = np.isin(network.ids, profile.gauges)
    pair = maps.gauge_markers(network, _STAR, name="The pair", shown=chosen)
    pair.update(mode="lines+markers", line={"color": theme.CHOSEN, "width": 2})
    others = maps.gauge_markers(network, {"color": theme.OBSERVED, "size": 7}, shown=~chosen)
    return maps.on_map(network, [others, pair], 500)


def series_figure(network: Network, gauge: str, events: pd.DataFrame) -> go.Figure:
    """The whole record, broken at gaps and between seasons, with `events` marked."""
    series = network.series[gauge]
    marked = series[np.isin(row_labels(series.index), events.index)]
    if network.row_name == "day":
        series = series.asfreq("D")
        series = series[series.notna() | series.shift().notna()]  # one empty day breaks the line
    hover = {"hovertemplate": "%{x}: %{y:.4g}<extra></extra>"}
    x = row_labels(series.index) if network.time_kind == "date" else series.index
    traces = [
        theme.line(x, series.to_numpy(np.float32), "Record", theme.OBSERVED, width=1, **hover),
        theme.points(marked.index, marked, f"Largest {len(marked)}", theme.CHOSEN, **hover),
    ]
    if network.is_maxima:
        traces[0].mode = "lines+markers"
    axes = {"xaxis_title": network.time_kind.capitalize(), "yaxis_title": _at(network, gauge)}
    return theme.styled(go.Figure(traces), 420, network.simulated, **axes)


def scatter_figure(profile: PairProfile) -> go.Figure:
    """One gauge against the other. Every extreme is drawn; ordinary days are thinned."""
    values, extreme = profile.values, profile.above.sum(axis=1)
    ordinary = np.flatnonzero(extreme == 0)
    step = -(-len(ordinary) // _MOST_ORDINARY) or 1
    one, both = np.flatnonzero(extreme == 1), np.flatnonzero(extreme == 2)
    groups = (
        (f"Neither{f' (1 in {step} shown)' * (step > 1)}", ordinary[::step], theme.OBSERVED, 3),
        (f"Extreme at one ({len(one):,})", one, theme.SERIES[2], 5),
        (f"At both ({len(both):,})", both, theme.CHOSEN, 7),
    )
    traces = [
        theme.points(
            values.iloc[rows, 0].to_numpy(np.float32),
            values.iloc[rows, 1].to_numpy(np.float32),
            name,
            colour,
            marker={"size": size, "opacity": 0.75},
            text=row_labels(values.index[rows]),
            hovertemplate="%{text}: %{x:.4g} and %{y:.4g}<extra></extra>",
        )
        for name, rows, colour, size in groups
    ]
    x_title, y_title = (_at(profile.network, gauge) for gauge in profile.gauges)
    axes = {"xaxis_title": x_title, "yaxis_title": y_title}
    return theme.styled(go.Figure(traces), 500, profile.network.simulated, **axes)


def level_figure(profile: PairProfile, measure: str) -> go.Figure:
    """The measure "chi" or "chi_bar" from common levels to rare ones, with its band."""
    curves, colour = profile.curves, MEASURE_COLOURS[measure == "chi_bar"]
    rarity = -np.log10(1 - curves.level)
    low, high = curves[f"{measure}_low"], curves[f"{measure}_high"]
    hover = {"customdata": curves.level, "hovertemplate": "level %{customdata:.4f}: %{y:.2f}"}
    traces = [
        theme.band(rarity, low, high, "95% band", colour),
        theme.line(rarity, curves[measure], "Observed", colour, **hover),
    ]
    ticks = np.array([0.5, 0.8, 0.9, 0.95, 0.98, 0.99, 0.995, 0.998, 0.999, 0.9995, 0.9999])
    x_axis = {"title": "Level u (quantile)", "tickvals": -np.log10(1 - ticks), "ticktext": ticks}
    floor = min(-0.05, np.fmin.reduce(curves[measure], initial=0) - 0.1)
    y_axis = {"title": MEASURE_TITLES[measure], "range": [floor, 1.03]}
    figure = theme.styled(
        go.Figure(traces), 380, profile.network.simulated, xaxis=x_axis, yaxis=y_axis
    )
    theme.mark(figure, -np.log10(1 - profile.threshold), "Threshold", theme.OBSERVED, "dot")
    return figure


def _valued(
    network: Network,
    values: Floats,
    details: list[str],
    title: str,
    ends: tuple[float, float],
    lacking: Any,
) -> list[go.Scatter]:
    known = ~np.isnan(values)
    marker = maps.colour_scaled(values[known], title, *ends) | {
        "size": 14 if len(values) < 200 else 9
    }
    coloured = maps.gauge_markers(network, marker, details, shown=known).update(showlegend=False)
    return [maps.gauge_markers(network, _NO_VALUE, name="No value", shown=lacking), coloured]


def _top(values: Floats) -> float:
    return float(np.fmax.reduce(values, initial=0)) or 1.0


def _at(network: Network, gauge: str) -> str:
    unit = f" ({network.unit})" if network.unit else ""
    return theme.plain(f"{network.stations.at[gauge, 'name']}{unit}")
