"""How its results print and plot in Python."""

from functools import partial

from maxmix_core.prediction.backtesting import Backtest
from maxmix_core.topics.backtest.figures import backtest_figure
from maxmix_core.topics.backtest.words import describe_backtest
from maxmix_core.topics.parts import View, view_of


@view_of.register
def _backtest(result: Backtest) -> View:
    columns = ["level", "observed", "low", "high", "local", "pooled", "max_stable", "independence"]
    figures = {"backtest": partial(backtest_figure, result)}
    return View(describe_backtest(result), figures, lambda: result.to_frame()[columns])
