"""Which sizes of event a catchment can be asked about."""

from collections.abc import Sequence

from maxmix_core.data.errors import InputError
from maxmix_core.data.margins import dry_share
from maxmix_core.data.network import Network
from maxmix_core.data.return_periods import level_of_period, period_of_level, period_unit
from maxmix_core.prediction.catchment.sampling import RAREST_RATE
from maxmix_core.prediction.scenario import DEFAULT_RETURN_PERIOD
from maxmix_core.support.wording import rounded

_HIGHEST = 1 - 100 * RAREST_RATE  # judged: well inside what the sampler reaches


def event_level(
    network: Network, gauges: Sequence[str], return_period: float | None, q: float | None
) -> float:
    if return_period is not None and q is not None:
        raise InputError("Give the event one way only: a return period or a level.")
    if q is None:
        period = DEFAULT_RETURN_PERIOD if return_period is None else return_period
        if not period > (shortest := float(period_of_level(network, 0))):
            raise InputError(
                f"A return period must be longer than {rounded(shortest, 2)} "
                f"{period_unit(network)}s, not {period:g}."
            )
        q = min(float(level_of_period(network, period)), 1 - RAREST_RATE)
    check_level(network, gauges, q)
    return q


def check_level(network: Network, gauges: Sequence[str], q: float) -> None:
    if not 0 < q < 1:
        raise InputError(f"A level lies between 0 and 1, such as 0.99, not {q:g}.")
    if q > _HIGHEST:
        longest = rounded(float(period_of_level(network, _HIGHEST)))
        raise InputError(
            f"That event is too rare: the limit is level {_HIGHEST:.7f}, a return period of "
            f"{longest} {period_unit(network)}s."
        )
    dry = dry_share(network.values[:, network.positions(gauges)])
    if q <= dry.max():
        driest = gauges[int(dry.argmax())]
        raise InputError(
            f"That event is a dry day: {driest} is dry on {dry.max():.0%} of days. Raise it."
        )
