"""One event, and the chance that it reaches a second place."""

import numpy as np

from maxmix_core.data.network import Network
from maxmix_core.data.return_periods import period_unit
from maxmix_core.prediction.scenario import WhatIf, at_another_a
from maxmix_core.support.wording import percent, rounded
from maxmix_core.topics.data.words import season_of

_VAGUE_WIDTH = 0.45
_FEWEST_EVENTS = 8


def describe_scenario(scenario: WhatIf) -> str:
    network, fit = scenario.network, scenario.fit
    names, distance = (
        network.stations["name"],
        f"{rounded(scenario.distance)} {network.distance_unit}",
    )
    second = (
        f"{names[scenario.other]}, {distance} away,"
        if scenario.other
        else f"a place {distance} away"
    )
    second += f" has its own {_together(network)}"
    opening = f"hen {names[scenario.gauge]} has its {describe_event(scenario)}, {second}"
    band = f"{percent(scenario.low)} to {percent(scenario.high)}" if fit.interval else ""
    if scenario.a != fit.a:
        rejected = ", which the data reject" if scenario.rejected else ""
        fitted = at_another_a(scenario, fit.a).probability
        return (
            f"With a = {scenario.a:.2f}{rejected}: w{opening} {percent(scenario.probability)} of "
            f"the time. The fitted a = {fit.a:.2f} gives {percent(fitted)}{band and f' ({band})'}."
        )
    if is_vague(scenario):
        return f"These data say little about this. W{opening} anywhere from {band} of the time."
    rival = at_another_a(scenario, 0.0 if scenario.a > 0.5 else 1.0)
    assumption = "Max-stability (a = 1)" if rival.a else "Assuming a = 0"
    verdict = "but the data reject it" if rival.rejected else "and the data do not rule it out"
    return (
        f"W{opening} {percent(scenario.probability)} of the time{band and f' (95% band {band})'}. "
        f"{assumption} would give {percent(rival.probability)}{f', {verdict}' if band else ''}."
    )


def is_vague(scenario: WhatIf) -> bool:
    """Whether the band is too wide for a single number to be quoted."""
    return scenario.high - scenario.low > _VAGUE_WIDTH


def describe_event(scenario: WhatIf) -> str:
    """Such as "10-year day of April–September (52 mm)"."""
    network, period = scenario.network, rounded(scenario.return_period)
    if period_unit(network) != "year":
        event = f"1-in-{period} event"
    elif network.days > 1:
        event = f"{period}-year {network.days}-day total"
    else:
        event = f"{period}-year {'maximum' if network.is_maxima else network.row_name}"
    if season := season_of(network):
        event += f" of {season}"
    if not np.isnan(scenario.amount):
        unit = network.unit or "in the data's unit"
        event += f" ({rounded(scenario.amount)} {unit})"
    return event


def describe_pair(scenario: WhatIf) -> str:
    """What the two gauges recorded, beside a typical pair. Empty without a second gauge."""
    if scenario.other is None:
        return ""
    seen, network = scenario.observed(), scenario.network
    typical = f"For a typical pair this far apart the chance is {percent(scenario.typical)}."
    if seen.empty:
        return f"{typical} These two have too little record in common to say how they differ."
    enough = seen[seen.exceedances >= _FEWEST_EVENTS]
    row = enough.iloc[-1] if len(enough) else seen.iloc[0]
    names = network.stations["name"]
    return (
        f"{typical} In their common record, {names[scenario.other]} joined {row.joint:.0f} of the "
        f"{row.exceedances:.0f} largest {network.row_name}s at {names[scenario.gauge]}."
    )


def _together(network: Network) -> str:
    if network.days > 1:
        return "on the same days"
    usual = f"in the same {network.row_name}"
    return {"replicate": "with it", "day": "on the same day"}.get(network.row_name, usual)


def scenario_assumptions(scenario: WhatIf) -> str:
    network = scenario.network
    if network.is_maxima:
        counting = "A joint event is two large maxima in one year, not always on one day."
        tail = "a GEV fitted to the gauge's maxima"
    else:
        counting = "Return periods count replicates, since the rows have no dates."
        if network.days > 1:
            counting = "Return periods count storms, not the overlapping totals that hold them."
        elif network.rows_per_year:
            counting = (
                f"Return periods count the {rounded(network.rows_per_year)} {network.row_name}s a "
                f"year of the chosen season; a storm of two {network.row_name}s counts twice."
            )
        tail = "the gauge's own values, with a generalised Pareto tail"
    basis = "distance alone" if scenario.fit.geometry.plain else "the stretched distance"
    pair = (
        "The chance of a typical pair this far apart is moved towards these two gauges' own record."
        if scenario.other and scenario.own_pair
        else "The chance is that of a typical pair this far apart."
    )
    return (
        f"Dependence is taken to rest on {basis}, and the climate to be steady. {pair} {counting} "
        f"Amounts come from {tail}. The band allows for sampling, for pairs differing, and for two "
        "forms of fading dependence; real rain may follow neither."
    )
