"""How its results print and plot in Python."""

from functools import partial

import numpy as np

from maxmix_core.data.network import Network
from maxmix_core.drawing import maps
from maxmix_core.support.wording import counted
from maxmix_core.topics.data.figures import coverage_figure
from maxmix_core.topics.data.words import describe_data
from maxmix_core.topics.parts import Figures, View, view_of


@view_of.register
def _network(network: Network) -> View:
    placed = len(network.ids) > 1 and not np.isnan(network.coordinates).any()
    figures: Figures = {"map": partial(maps.station_map, network)} if placed else {}
    figures["record"] = partial(coverage_figure, network)
    size = (
        f"{counted(len(network.ids), 'simulated gauge' if network.simulated else 'gauge')} × "
        f"{network.counted_rows}."
    )
    return View(describe_data(network) if placed else size, figures)
