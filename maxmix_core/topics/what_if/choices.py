"""One event, a second place, and a choice of a."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from maxmix_core.prediction.scenario import (
    DEFAULT_RETURN_PERIOD,
    WhatIf,
    at_another_a,
    nearest_gauge,
    what_if,
)
from maxmix_core.support.wording import rounded
from maxmix_core.topics.parts import Tables, of_the_data

if TYPE_CHECKING:
    from maxmix_core.analysis.analysis import Analysis


@dataclass(frozen=True, kw_only=True)
class WhatIfSettings:
    what_if_gauge: str | None = of_the_data()
    what_if_target: str = of_the_data("gauge")  # or "distance"
    what_if_other: str | None = of_the_data()
    what_if_distance: float | None = of_the_data()
    what_if_event: str = of_the_data("return_period")  # or "q" or "amount"
    what_if_return_period: float | None = of_the_data()
    what_if_q: float | None = of_the_data()
    what_if_amount: float | None = of_the_data()
    what_if_a: float | None = of_the_data()
    what_if_hold_thetas: bool = of_the_data(False)
    what_if_own_pair: bool = of_the_data(True)


def what_if_choices(analysis: Analysis) -> dict[str, Any]:
    """Every what-if setting, with defaults from the data for those not made."""
    network, chosen = analysis.network, analysis.settings
    places = network.coordinates
    central = network.ids[np.hypot(*(places - np.median(places, axis=0)).T).argmin()]
    gauge = chosen.what_if_gauge if chosen.what_if_gauge in network.ids else central
    other = chosen.what_if_other
    return {
        "gauge": gauge,
        "other": other
        if other in network.ids and other != gauge
        else nearest_gauge(network, gauge),
        "distance": _given(chosen.what_if_distance, _round(2 * network.spacing)),
        "return_period": _given(chosen.what_if_return_period, DEFAULT_RETURN_PERIOD),
        "q": _given(chosen.what_if_q, 0.99),
        "amount": _given(chosen.what_if_amount, _round(network.series[gauge].nlargest(4).iloc[-1])),
    }


def what_if_options(analysis: Analysis) -> dict[str, Any]:
    """Keywords of `what_if`."""
    chosen, choices = analysis.settings, analysis.what_if_choices()
    place = "distance" if chosen.what_if_target == "distance" else "other"
    event = chosen.what_if_event if chosen.what_if_event in ("q", "amount") else "return_period"
    options = {name: choices[name] for name in ("gauge", place, event)}
    return options | {"a": chosen.what_if_a, "refit": not chosen.what_if_hold_thetas}


def scenario(analysis: Analysis) -> WhatIf:
    return at_another_a(fitted_scenario(analysis), analysis.settings.what_if_a)


def fitted_scenario(analysis: Analysis) -> WhatIf:
    options = analysis.what_if_options() | {
        "a": None,
        "own_pair": analysis.settings.what_if_own_pair,
        "tails": analysis.settings.tails,
    }
    return analysis._run(what_if, analysis.pooled(), **options)


def what_if_tables(analysis: Analysis) -> Tables:
    scenario = analysis.scenario()
    return {
        "what_if_by_rarity": scenario.to_frame(),
        "what_if_by_distance": scenario.by_distance(),
        "what_if_at_gauges": scenario.at_gauges(),
    }


def _given(value: float | None, default: float) -> float:
    return default if value is None else value


def _round(number: float) -> float:
    return float(rounded(number, 2).replace(",", ""))
