"""Rarer events, in years that took no part in the fit."""

from maxmix_core.analysis.analysis import Analysis
from maxmix_core.output.markup import figures_html
from maxmix_core.topics.backtest.figures import backtest_figure
from maxmix_core.topics.backtest.words import describe_backtest
from maxmix_core.topics.parts import Section


def section(analysis: Analysis) -> Section:
    result = analysis.backtest()
    return Section(
        describe_backtest(result),
        lambda: figures_html(backtest_figure(result)),
        {"backtest": result.to_frame()},
        result.notes,
        ["backtest = analysis.backtest()", "print(backtest.to_frame())"],
    )


SECTIONS = {"Backtest": section}
