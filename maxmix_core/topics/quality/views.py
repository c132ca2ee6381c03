"""How its results print and plot in Python."""

from functools import partial

import numpy as np

from maxmix_core.quality.result import QualityCheck
from maxmix_core.topics.data.figures import coverage_figure
from maxmix_core.topics.parts import Figures, View, view_of
from maxmix_core.topics.quality.figures import agreement_figure, quality_map
from maxmix_core.topics.quality.words import describe_quality


@view_of.register
def _quality(check: QualityCheck) -> View:
    figures: Figures = {"agreement": partial(agreement_figure, check)} if check.agreement else {}
    placed = not np.isnan(check.network.coordinates).all()
    figures |= {"map": partial(quality_map, check)} if placed else {}
    figures["record"] = partial(coverage_figure, check.network)
    return View(
        describe_quality(check), figures, lambda: check.to_frame()[["id", "kind", "first", "last"]]
    )
