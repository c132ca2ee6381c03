"""Design depths: drawn for one gauge, and in the tables for all."""

from html import escape

from maxmix_core.analysis.analysis import Analysis
from maxmix_core.output.markup import figures_html, table_html
from maxmix_core.topics.depths import words
from maxmix_core.topics.depths.figures import depth_figure, duration_figure
from maxmix_core.topics.depths.maps import depth_map
from maxmix_core.topics.parts import Section


def section(analysis: Analysis) -> Section:
    depths, gauge = analysis.depths(), analysis.depths_gauge()
    return Section(
        words.describe_depths(depths, gauge),
        lambda: (
            f"<p>{escape(words.depth_assumptions(depths))}</p>"
            + table_html(words.depth_table(depths, gauge))
            + figures_html(
                depth_figure(depths, gauge),
                duration_figure(depths, gauge),
                depth_map(depths, gauge),
            )
        ),
        analysis.depth_tables(),
        depths.notes,
        ["depths = analysis.depths()", "print(depths.table)"],
    )


SECTIONS = {"Depths": section}
