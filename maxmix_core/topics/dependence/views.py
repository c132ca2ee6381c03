"""How its results print and plot in Python."""

from functools import partial

import plotly.graph_objects as go

from maxmix_core.estimation.chi import ChiEstimate
from maxmix_core.estimation.direction import Directions, compare_directions
from maxmix_core.estimation.madogram import Madograms
from maxmix_core.support.wording import counted
from maxmix_core.topics.dependence.figures import madogram_figure, sector_figure
from maxmix_core.topics.dependence.words import describe_dependence
from maxmix_core.topics.parts import View, view_of

_MEASURES = ("chi", "chi_bar")


@view_of.register
def _chi(estimate: ChiEstimate) -> View:
    def figure(measure: str) -> go.Figure:
        return sector_figure(compare_directions(estimate.network, estimate.threshold), measure)

    return View(
        f"χ and χ̄ of {counted(len(estimate.chi), 'pair')} at level {estimate.threshold:g}, the "
        "closest first.",
        {measure: partial(figure, measure) for measure in _MEASURES},
        lambda: estimate.to_frame().sort_values("distance"),
    )


@view_of.register
def _directions(directions: Directions) -> View:
    figures = {name: partial(sector_figure, directions, name) for name in _MEASURES}
    return View(describe_dependence(directions), figures)


@view_of.register
def _madograms(madograms: Madograms) -> View:
    return View(
        f"Madograms of {counted(len(madograms.values), 'pair')}, the closest first.",
        {"madogram": partial(madogram_figure, madograms)},
        lambda: madograms.to_frame().sort_values("distance"),
    )
