"""χ, χ̄ and the madogram against distance."""

from typing import Any

import numpy as np
import plotly.graph_objects as go

from maxmix_core.data.geometry import SECTOR_NAMES
from maxmix_core.data.network import Network
from maxmix_core.drawing import theme
from maxmix_core.estimation.direction import Directions
from maxmix_core.estimation.distance_classes import ChiByClass
from maxmix_core.estimation.loess import loess_curve
from maxmix_core.estimation.madogram import Madograms
from maxmix_core.models.madogram import madogram
from maxmix_core.support.arrays import Ints
from maxmix_core.support.wording import counted, rounded

MEASURE_TITLES = {
    "chi": "χ: share of extremes in common",
    "chi_bar": "χ̄: how slowly that share fades",
}
_AXIS_FLOOR = -0.15  # low enough for most thresholds, so that the axis stays put
MEASURE_COLOURS = theme.SERIES[4:]


def sector_figure(
    directions: Directions,
    measure: str,
    bands: bool = True,
    sector: str | None = None,
) -> go.Figure:
    """Grey pairs and each sector's curve, for the measure "chi" or "chi_bar".

    `sector` is one to light up. It has a ring for a pair, which `ring_changes` places.
    """
    network, values = directions.pairs.network, getattr(directions.pairs, measure)
    moving = sector_changes(directions, measure, sector)
    rest, lit = _split(network, sector)
    look: dict[str, Any] = {"strength": 0.12 if sector else 0.3}
    traces = [theme.pair_cloud(network, values, shown=rest, meta="pairs", showlegend=False, **look)]
    lines = []  # over every band
    for name, colour, dash in zip(SECTOR_NAMES, theme.SERIES, theme.DASHES, strict=False):
        if name == sector:
            look = {"shown": lit, "strength": 0.7, "meta": "lit", "showlegend": False}
            traces.append(theme.pair_cloud(network, values, f"{name} pairs", colour, **look))
        if bands and sector in (None, name):
            band = theme.band([], [], [], name, colour, showlegend=False, meta=f"{name} band")
            traces.append(band.update(moving[f"{name} band"], fillcolor=theme.faded(colour, 0.14)))
        look = {"hoverinfo": "skip", "hovertemplate": None, "meta": name}
        width = 2.5 if sector in (None, name) else 1
        lines.append(
            theme.line(**moving[name], name=name, colour=colour, dash=dash, width=width, **look)
        )
    traces += lines
    ring = {"symbol": "circle-open", "size": 14, "line": {"width": 3}}
    look = {"meta": "ring", "showlegend": False, "marker": ring}
    traces.append(theme.points([np.nan], [np.nan], "Chosen pair", theme.CHOSEN, **look))
    pairs = len(network.pairs)
    thinned = f"; {theme.MOST_POINTS:,} of {pairs:,} pairs" if pairs > theme.MOST_POINTS else ""
    lowest = np.fmin.reduce(values[np.append(rest, lit)], initial=_AXIS_FLOOR + 0.03) - 0.03
    return theme.styled(
        go.Figure(traces),
        400,
        network.simulated,
        title=MEASURE_TITLES[measure],
        xaxis={
            "title": f"Distance ({network.distance_unit}{thinned})",
            "range": [0, 1.02 * network.pairs.distance.max()],
        },
        yaxis_range=[lowest, 1.02],
        margin_l=34,
        legend=theme.legend_inside() | {"orientation": "h"},
    )


def sector_changes(
    directions: Directions, measure: str, sector: str | None = None
) -> theme.Changes:
    """The parts of `sector_figure` that move with the threshold."""
    values = getattr(directions.pairs, measure)
    rest, lit = _split(directions.pairs.network, sector)
    changes = {"pairs": {"y": values[rest]}, "lit": {"y": values[lit]}}
    curves = directions.curves[directions.curves.measure == measure]
    for name in SECTOR_NAMES:
        curve = curves.loc[curves.sector == name, ["distance", "value", "low", "high"]]
        distance, value, low, high = curve.to_numpy(float).T
        changes[name] = {"x": distance, "y": value}
        changes[f"{name} band"] = theme.band_outline(distance, low, high)
    return changes


def ring_changes(directions: Directions, measure: str, pair: int | None) -> theme.Changes:
    """`pair` is a place in `network.pairs`."""
    if pair is None:
        return {}
    distance = directions.pairs.network.pairs.distance
    return {"ring": {"x": distance[[pair]], "y": getattr(directions.pairs, measure)[[pair]]}}


def _split(network: Network, sector: str | None) -> tuple[Ints, Ints]:
    """The pairs that are drawn at every threshold: those outside the sector, and those in it."""
    shown = theme.shown_pairs(network)
    inside = np.array(SECTOR_NAMES)[network.pairs[shown].sector] == sector
    return shown[~inside], shown[inside]


def class_figure(classes: ChiByClass) -> go.Figure:
    """Each distance class's mean χ and χ̄, under its number of pairs."""
    table, network = classes.to_frame(), classes.network
    labels = [
        f"{rounded(row.shortest)}–{rounded(row.longest)}<br>{counted(row.pairs, 'pair')}"
        for row in table.itertuples()
    ]
    traces = [
        theme.points(
            labels,
            table[measure],
            MEASURE_TITLES[measure],
            colour,
            marker={"symbol": symbol, "size": 10},
            within=(table[f"{measure}_low"], table[f"{measure}_high"]),
            hovertemplate="%{y:.3f}<extra></extra>",
            offsetgroup=measure,
        )
        for measure, colour, symbol in zip(
            MEASURE_TITLES, MEASURE_COLOURS, ("circle", "diamond"), strict=True
        )
    ]
    return theme.styled(
        go.Figure(traces),
        400,
        network.simulated,
        xaxis={"title": theme.distance_title(network), "type": "category"},
        yaxis={"title": "Mean of the pairs", "rangemode": "tozero"},
        title="χ and χ̄ by distance class",
        scattermode="group",
        scattergap=0.7,
    )


def madogram_figure(madograms: Madograms) -> go.Figure:
    """The first power's madogram, between complete dependence (0) and independence."""
    network, power, values = madograms.network, madograms.powers[0], madograms.values[:, 0]
    known = ~np.isnan(values)
    distance = network.pairs.distance[known]
    at = np.linspace(distance.min(), distance.max(), 60)
    independent = np.full(2, madogram(power, 1, 2, 2))
    traces = [
        theme.pair_cloud(network, values),
        theme.line(at, loess_curve(distance, values[known], at), "Trend", theme.SERIES[4]),
        theme.line([0, at[-1]], independent, "Independent gauges", theme.OBSERVED, "dash"),
    ]
    return theme.styled(
        go.Figure(traces),
        380,
        network.simulated,
        title="How far apart two gauges' ranks are",
        xaxis_title=theme.distance_title(network),
        yaxis={"title": f"Madogram, λ = {power:g}", "rangemode": "tozero"},
    )
