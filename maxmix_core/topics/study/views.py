"""How its results print and plot in Python."""

from functools import partial

from maxmix_core.study.result import Study
from maxmix_core.topics.parts import View, view_of
from maxmix_core.topics.study.figures import recovery_figure
from maxmix_core.topics.study.words import describe_study


@view_of.register
def _study(study: Study) -> View:
    return View(describe_study(study), {"recovery": partial(recovery_figure, study)})
