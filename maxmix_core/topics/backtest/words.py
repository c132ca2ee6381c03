"""How well rarer events were predicted, in years that took no part in the fit."""

from maxmix_core.data.return_periods import period_unit
from maxmix_core.prediction.backtesting import Backtest
from maxmix_core.support.wording import percent, rounded


def describe_backtest(result: Backtest) -> str:
    row, network = result.to_frame().iloc[-1], result.tested
    event = f"{rounded(row.return_period, 2)}-{period_unit(network)} event"
    outside = max(row.low - row.pooled, row.pooled - row.high) > 0
    verdict = "within that range"
    if outside:
        side = "high" if row.pooled > row.high else "low"
        verdict = f"which is {100 * abs(row.pooled - row.observed):.0f} points too {side}"
    return (
        f"In the years left out of the fit, a close neighbour shared a gauge's {event} "
        f"{percent(row.observed)} of the time ({percent(row.low)} to {percent(row.high)}). Fitted "
        f"to only a quarter of the years, the model predicted {percent(row.pooled)}, {verdict}. "
        f"Assuming max-stability gave {percent(row.max_stable)}, and independence "
        f"{percent(row.independence)}."
    )
