"""χ and χ̄ by distance and direction."""

from maxmix_core.analysis.analysis import Analysis
from maxmix_core.output.markup import figures_html
from maxmix_core.topics.dependence.figures import sector_figure
from maxmix_core.topics.dependence.words import describe_dependence
from maxmix_core.topics.parts import Section


def section(analysis: Analysis) -> Section:
    directions = analysis.directions()
    return Section(
        describe_dependence(directions),
        lambda: figures_html(*(sector_figure(directions, name) for name in ("chi", "chi_bar"))),
        analysis.dependence_tables(),
        directions.notes,
        ["chi = analysis.chi()", "print(chi.to_frame().head())"],
    )


SECTIONS = {"Dependence": section}
