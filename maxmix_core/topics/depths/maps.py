"""One design depth at every gauge."""

import numpy as np
import plotly.graph_objects as go

from maxmix_core.drawing import theme
from maxmix_core.drawing.maps import colour_scaled, gauge_markers, on_map
from maxmix_core.prediction.depths.curves import depth_curves
from maxmix_core.prediction.depths.design import DesignDepths
from maxmix_core.topics.depths import words


def depth_map(depths: DesignDepths, gauge: str | None = None) -> go.Figure | None:
    """The headline depth, with a ring around `gauge` and a cross on each discordant one."""
    network, days = depths.network, words.headline_days(depths)
    period = words.headline_period(depths.return_periods)
    curves = depth_curves(network, depths.tails, days)
    found = curves.depth(list(range(len(network.ids))), period)[:, 0]
    if np.isnan(network.coordinates).any() or np.isnan(found).all():
        return None
    scale = theme.plain(network.unit), float(np.nanmin(found)), float(np.nanmax(found))
    details = [
        "too few storms" if np.isnan(each) else words.amount(network, each) for each in found
    ]
    traces = [gauge_markers(network, colour_scaled(found, *scale) | {"size": 10}, details)]
    marks = (
        ("Chosen", np.equal(network.ids, gauge or ""), "circle-open", 18),
        ("Discordant", curves.own.discordant, "x-thin-open", 14),
    )
    for name, shown, symbol, size in marks:
        if shown.any():
            marker = {"symbol": symbol, "size": size, "color": theme.CHOSEN, "line": {"width": 2}}
            about = [f"{each}, {name.lower()}" for each in details]
            traces.append(gauge_markers(network, marker, about, name, shown))
    title = f"The {words.rarity(network, period)} depth{words.lasting(network, days)}"
    return on_map(network, traces, 480, title=title)
