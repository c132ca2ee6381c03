"""The parametric models, once they have been fitted."""

from maxmix_core.analysis.analysis import Analysis
from maxmix_core.output.markup import figures_html, table_html
from maxmix_core.topics.models.figures import fitted_chi_figure, mixing_by_model_figure
from maxmix_core.topics.models.words import describe_comparison
from maxmix_core.topics.parts import Section


def section(analysis: Analysis) -> Section | None:
    if not (comparison := analysis.finished_comparison()):
        return None
    network, observed, pooled = analysis.network, analysis.chi(), analysis.pooled()
    return Section(
        describe_comparison(comparison),
        lambda: (
            table_html(comparison.to_table())
            + figures_html(
                fitted_chi_figure(comparison, observed),
                mixing_by_model_figure(comparison, pooled, network),
            )
        ),
        analysis.model_tables(),
        comparison.notes,
        ["models = analysis.comparison()", "print(models.to_table())"],
    )


SECTIONS = {"Models": section}
