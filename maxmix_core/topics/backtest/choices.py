"""Which years are fitted, to predict the others."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from maxmix_core.prediction import backtesting
from maxmix_core.prediction.backtest_verdict import Verdict, judge_backtests
from maxmix_core.topics.mixing.choices import pooled_options
from maxmix_core.topics.parts import of_the_data

if TYPE_CHECKING:
    from maxmix_core.analysis.analysis import Analysis


@dataclass(frozen=True, kw_only=True)
class BacktestSettings:
    backtest_quarter: int = of_the_data(1)


def backtest(analysis: Analysis) -> backtesting.Backtest:
    options = {"quarter": analysis.settings.backtest_quarter, **pooled_options(analysis)}
    return analysis._run(backtesting.backtest, analysis.network, **options)


def backtest_verdict(analysis: Analysis, method: str = "local") -> Verdict | None:
    """Of "local" or "pooled", over all quarters. None if the record is too short for any."""
    verdict = analysis._run(judge_backtests, analysis.network, **pooled_options(analysis))
    return verdict and replace(verdict, method=method)
