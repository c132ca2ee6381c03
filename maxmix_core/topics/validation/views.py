"""How its results print and plot in Python."""

from functools import partial

from maxmix_core.prediction.cross_validation import CrossValidation
from maxmix_core.prediction.validation import Validation
from maxmix_core.topics.parts import View, view_of
from maxmix_core.topics.validation.figures import error_map, pp_figure
from maxmix_core.topics.validation.words import (
    describe_cross_validation,
    describe_validation,
    error_table,
)


@view_of.register
def _validation(result: Validation) -> View:
    held = result.held_out
    figures = {gauge: partial(pp_figure, [result], site) for site, gauge in enumerate(held.ids)}
    columns = ["id", "neighbour", "q", "empirical", "low", "high", "predicted"]
    return View(describe_validation([result]), figures, lambda: result.to_frame()[columns])


@view_of.register
def _cross_validation(result: CrossValidation) -> View:
    return View(
        describe_cross_validation(result),
        {method: partial(error_map, result, method) for method in result.mae},
        partial(error_table, result.predictions),
    )
