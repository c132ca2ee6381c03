"""How well rarer events were predicted, in years that took no part in the fit."""

from maxmix_core.prediction.backtest_verdict import Verdict
from maxmix_core.prediction.backtesting import Backtest
from maxmix_core.support.wording import counted, percent
from maxmix_core.topics.data.words import event_name, with_chance

_CONSEQUENCES = {
    "low": "That is the unsafe side: joint extremes may come more often than stated",
    "high": "That is the cautious side: joint extremes may come less often than stated",
}


def describe_backtest(result: Backtest) -> str:
    """One quarter."""
    table = result.to_frame()
    row, gaps = table.iloc[-1], table.local - table.observed
    period = float(f"{row.return_period:.2g}")
    event = event_name(result.tested, period) + with_chance(result.tested, period)
    levels = f"It was too low at {(gaps < 0).sum()} of {counted(len(gaps), 'level')}"
    if (gaps > 0).sum() > (gaps < 0).sum():
        levels = f"It was too high at {(gaps > 0).sum()} of {counted(len(gaps), 'level')}"
    return (
        f"In the years left out of one quarter's fit, a close neighbour shared a gauge's "
        f"{event} {percent(row.observed)} of the time ({percent(row.low)} to "
        f"{percent(row.high)}). Fitted to only a quarter of the years, the model predicted "
        f"{percent(row.local)}. {levels}, and missed by {100 * gaps.abs().mean():.0f} points on "
        f"average. Assuming max-stability gave {percent(row.max_stable)}, and independence "
        f"{percent(row.independence)}."
    )


def describe_verdict(verdict: Verdict | None) -> str:
    """All quarters and levels. Empty where the record is too short."""
    if verdict is None:
        return ""
    rarest, table = verdict.rarest, verdict.table
    event = event_name(verdict.network, float(f"{rarest.return_period:.2g}"))
    scope = counted(table.quarter.nunique(), "quarter")
    if verdict.gauges < len(verdict.network.ids):
        scope += f" (at {verdict.gauges} of the gauges)"
    figures = (
        f"Over all levels and {scope} it gave a close neighbour's chance as "
        f"{percent(verdict.predicted)} where "
        f"{percent(verdict.observed)} was observed, and for the "
        f"{event} {percent(rarest[verdict.method])} against "
        f"{percent(rarest.observed)}."
    )
    if not verdict.leaning:
        return f"In the backtest the model does not clearly run low or high. {figures}"
    doubt = "" if verdict.beyond_chance else ", though so few storms cannot rule out chance"
    return (
        f"In the backtest the model runs {verdict.leaning}. {_CONSEQUENCES[verdict.leaning]}. "
        f"{figures} It was too {verdict.leaning} in {verdict.on_that_side} of {len(table)} "
        f"comparisons{doubt}."
    )


def backtest_warnings(verdict: Verdict | None) -> tuple[str, ...]:
    """To go with any chance that is quoted for design."""
    return (describe_verdict(verdict),) if verdict and verdict.leaning else ()
