"""How its results print and plot in Python."""

from functools import partial

from maxmix_core.prediction.depths.design import DesignDepths
from maxmix_core.topics.depths.figures import depth_figure, duration_figure
from maxmix_core.topics.depths.maps import depth_map
from maxmix_core.topics.depths.words import describe_depths
from maxmix_core.topics.parts import Figures, View, view_of


@view_of.register
def _depths(depths: DesignDepths) -> View:
    first = depths.gauges[0]
    figures: Figures = {
        "return_period": partial(depth_figure, depths, first),
        "map": partial(depth_map, depths),
    }
    if len(depths.durations) > 1:
        figures["duration"] = partial(duration_figure, depths, first)
    return View(describe_depths(depths, first), figures, lambda: depths.table.drop(columns="name"))
