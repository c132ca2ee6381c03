"""How its results print and plot in Python."""

from functools import partial

from maxmix_core.estimation.chi import estimate_chi
from maxmix_core.estimation.likelihood import ModelComparison, ParametricFit
from maxmix_core.topics.models.figures import fitted_chi_figure, mixing_by_model_figure
from maxmix_core.topics.models.words import describe_comparison
from maxmix_core.topics.parts import Figures, View, view_of
from maxmix_core.topics.simulation.figures import coefficients_figure


@view_of.register
def _comparison(comparison: ModelComparison) -> View:
    network = comparison.network
    assert network
    figures: Figures = {
        "chi": lambda: fitted_chi_figure(comparison, estimate_chi(network)),
        "a": partial(mixing_by_model_figure, comparison, None, network),
    }
    columns = ["model", "log_likelihood", "clic", "difference", "status"]
    return View(describe_comparison(comparison), figures, lambda: comparison.to_frame()[columns])


@view_of.register
def _parametric(fit: ParametricFit) -> View:
    reach = 3 * min(value for name, value in fit.parameters.items() if name.startswith("range"))
    return View(
        f"{fit.title}, {fit.status}: {fit.model.describe()}.",
        {"coefficients": partial(coefficients_figure, fit.model, reach)},
    )
