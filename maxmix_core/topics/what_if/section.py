"""One event, and the chance that it reaches a second place."""

from html import escape

from maxmix_core.analysis.analysis import Analysis
from maxmix_core.output.markup import figures_html
from maxmix_core.topics.backtest.words import backtest_warnings
from maxmix_core.topics.depths.figures import return_level_figure
from maxmix_core.topics.parts import Section
from maxmix_core.topics.what_if.choices import scenario_verdict
from maxmix_core.topics.what_if.figures import distance_figure, rarity_figure
from maxmix_core.topics.what_if.maps import reach_map, what_if_map
from maxmix_core.topics.what_if.words import (
    describe_pair,
    describe_reach,
    describe_scenario,
    scenario_assumptions,
)


def section(analysis: Analysis) -> Section:
    scenario = analysis.scenario()
    return Section(
        f"{describe_scenario(scenario)} {describe_pair(scenario)}".strip(),
        lambda: (
            f"<p>{escape(scenario_assumptions(scenario))}</p>"
            + figures_html(
                rarity_figure(scenario),
                distance_figure(scenario),
                what_if_map(scenario),
                return_level_figure(scenario.network, scenario.gauge, scenario.q, scenario.tails),
            )
        ),
        analysis.what_if_tables(),
        (*backtest_warnings(scenario_verdict(analysis)), *scenario.notes),
        [
            "scenario = analysis.scenario()",
            'print(f"chance that the second place exceeds too: {scenario.probability:.4f}")',
        ],
    )


def reach_section(analysis: Analysis) -> Section:
    reach = analysis.reach()
    return Section(
        describe_reach(reach),
        lambda: figures_html(reach_map(reach)),
        {"reach": reach.to_frame()},
        (),
        ["reach = analysis.reach()", "print(reach.to_frame().reach.describe())"],
    )


SECTIONS = {"What if": section, "Reach of extremes": reach_section}
