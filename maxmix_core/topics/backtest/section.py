"""Rarer events, in years that took no part in the fit."""

from maxmix_core.analysis.analysis import Analysis
from maxmix_core.output.markup import figures_html
from maxmix_core.topics.backtest.figures import backtest_figure
from maxmix_core.topics.backtest.words import describe_backtest, describe_verdict
from maxmix_core.topics.parts import Section


def section(analysis: Analysis) -> Section:
    result, verdict = analysis.backtest(), analysis.backtest_verdict()
    return Section(
        f"{describe_verdict(verdict)} {describe_backtest(result)}".strip(),
        lambda: figures_html(backtest_figure(result, verdict)),
        {"backtest": result.to_frame()} | ({"backtest_quarters": verdict.table} if verdict else {}),
        result.notes,
        ["backtest = analysis.backtest()", "print(backtest.to_frame())"],
    )


SECTIONS = {"Backtest": section}
