"""How often many gauges are hit at once, and how hard."""

from html import escape

from maxmix_core.analysis.analysis import Analysis
from maxmix_core.output.markup import figures_html
from maxmix_core.topics.catchment import figures, words
from maxmix_core.topics.catchment.maps import area_map
from maxmix_core.topics.parts import Section


def section(analysis: Analysis) -> Section:
    risk = analysis.catchment()

    def html() -> str:
        sentences = (
            words.describe_area(risk.network, risk.area),
            words.describe_rivals(risk),
            words.catchment_assumptions(risk),
        )
        return "".join(f"<p>{escape(each)}</p>" for each in sentences) + figures_html(
            area_map(risk.network, risk.gauges, risk.area),
            figures.at_least_figure(risk),
            figures.depth_figure(risk),
            figures.factor_figure(risk),
            figures.check_figure(risk),
        )

    script = [
        "catchment = analysis.catchment()",
        'print(f"return period of the joint event: {catchment.joint_return_period:.3g}")',
    ]
    if len(risk.areal):
        script.append('# analysis.event_set().to_frame().to_parquet("simulated_events.parquet")')
    sentences = (
        words.describe_catchment(risk),
        words.describe_depth(risk),
        words.describe_check(risk),
    )
    finding = " ".join(filter(None, sentences))
    return Section(finding, html, analysis.catchment_tables(), risk.notes, script)


SECTIONS = {"Catchment": section}
