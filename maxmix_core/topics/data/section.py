"""The gauges and their records."""

from maxmix_core.analysis.analysis import Analysis
from maxmix_core.drawing import maps
from maxmix_core.output.markup import figures_html
from maxmix_core.topics.data.figures import coverage_figure
from maxmix_core.topics.data.words import describe_data
from maxmix_core.topics.parts import Section


def section(analysis: Analysis) -> Section:
    network = analysis.network
    return Section(
        describe_data(network),
        lambda: figures_html(maps.station_map(network), coverage_figure(network)),
        {"stations": network.to_frame()},
        (*analysis.notes, *network.notes),
    )


SECTIONS = {"Data": section}
