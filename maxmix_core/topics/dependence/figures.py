"""χ, χ̄ and the madogram against distance."""

import numpy as np
import plotly.graph_objects as go

from maxmix_core.data.geometry import SECTOR_BEARINGS, SECTOR_NAMES
from maxmix_core.drawing import theme
from maxmix_core.estimation.direction import Directions
from maxmix_core.estimation.distance_classes import ChiByClass
from maxmix_core.estimation.loess import loess_curve
from maxmix_core.estimation.madogram import Madograms
from maxmix_core.models.madogram import madogram
from maxmix_core.support.wording import counted, rounded

MEASURE_TITLES = {
    "chi": "χ: share of extremes in common",
    "chi_bar": "χ̄: how slowly that share fades",
}
MEASURE_COLOURS = theme.SERIES[4:]
_COMPASS_RADIUS = 24


def sector_figure(
    directions: Directions, measure: str, bands: bool = True, chosen: int | None = None
) -> go.Figure:
    """Grey pairs and each sector's curve, for the measure "chi" or "chi_bar".

    `chosen` is the place in `network.pairs` of a pair to ring.
    """
    network = directions.pairs.network
    traces = [theme.pair_cloud(network, getattr(directions.pairs, measure))]
    curves = directions.curves[directions.curves.measure == measure]
    for name, colour, dash in zip(SECTOR_NAMES, theme.SERIES, theme.DASHES, strict=False):
        curve = curves[curves.sector == name]
        if bands and len(curve):
            traces.append(
                theme.band(curve.distance, curve.low, curve.high, name, colour, showlegend=False)
            )
        traces.append(
            theme.line(
                curve.distance,
                curve.value,
                name,
                colour,
                dash,
                hoverinfo="skip",
                hovertemplate=None,
            )
        )
    if chosen is not None:
        place = [network.pairs.distance[chosen]], [getattr(directions.pairs, measure)[chosen]]
        ring = {"symbol": "circle-open", "size": 14, "line": {"width": 3}}
        traces.append(
            theme.points(*place, "Chosen pair", theme.CHOSEN, marker=ring, showlegend=False)
        )
    return theme.styled(
        go.Figure(traces),
        500,
        network.simulated,
        xaxis={"title": theme.distance_title(network), "rangemode": "tozero"},
        yaxis_title=MEASURE_TITLES[measure],
        margin=theme.FIXED_MARGINS,
        **_compass(),
    )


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
        xaxis_title=theme.distance_title(network),
        yaxis={"title": f"Madogram, λ = {power:g}", "rangemode": "tozero"},
    )


def _compass() -> dict[str, list[dict]]:
    """A rose in the top right corner with a stroke in each sector's direction and colour."""
    anchor = {"xref": "paper", "yref": "paper"}
    in_pixels = {**anchor, "xanchor": 1, "yanchor": 1, "xsizemode": "pixel", "ysizemode": "pixel"}
    x, y = -_COMPASS_RADIUS - 10, -_COMPASS_RADIUS - 22
    shapes = []
    for bearing, colour in zip(np.radians(SECTOR_BEARINGS), theme.SERIES, strict=False):
        east, north = _COMPASS_RADIUS * np.sin(bearing), _COMPASS_RADIUS * np.cos(bearing)
        ends = {"x0": x - east, "x1": x + east, "y0": y - north, "y1": y + north}
        style = {"line": {"color": colour, "width": 3}, "opacity": 1}
        shapes.append({"type": "line", **in_pixels, **ends, **style})
    label = {
        "text": "N",
        "x": 1,
        "y": 1,
        "xanchor": "center",
        "yanchor": "top",
        "xshift": x,
        "showarrow": False,
    }
    return {"shapes": shapes, "annotations": [label | anchor]}
