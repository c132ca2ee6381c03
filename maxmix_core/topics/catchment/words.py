"""How often many gauges are hit at once, and how hard."""

import numpy as np

from maxmix_core.data.network import Network
from maxmix_core.data.return_periods import period_unit
from maxmix_core.prediction.catchment.area import Area
from maxmix_core.prediction.catchment.events import EventSet
from maxmix_core.prediction.catchment.result import CatchmentRisk
from maxmix_core.prediction.catchment.tail import UNRESOLVED
from maxmix_core.support.wording import counted, rounded
from maxmix_core.topics.data.words import season_of


def describe_catchment(risk: CatchmentRisk) -> str:
    network, row = risk.network, risk.at_least.iloc[risk.k - 1]
    count, unit, fitted = len(risk.gauges), period_unit(network), risk.a == risk.fit.a
    where = f"the {count} gauges in {risk.area.name}" if risk.area.name else f"these {count} gauges"
    how_many = "all of" if risk.k == count else f"at least {risk.k} of"
    event = f"exceed their {_rarity(risk)} amount {_together(network)}"
    if risk.k == 1:
        event = f"exceeds its {_rarity(risk)} amount"
    band = ""
    if fitted and np.isfinite(row.high):
        band = f" (95% band {_span(*risk.periods(np.array([row.high, row.low])))})"
    often = f"once in {_period(row.return_period)} {unit}s{band}"
    if row.simulation_error > UNRESOLVED:
        often = "too rarely for the simulation to measure"
    sentence = f"{how_many} {where} {event} {often}."
    if season := season_of(network):
        sentence = f"in {season}, {sentence}"
    if fitted:
        return sentence[0].upper() + sentence[1:]
    return f"With a = {risk.a:.2f}: {sentence}"


def describe_rivals(risk: CatchmentRisk) -> str:
    row, network = risk.at_least.iloc[risk.k - 1], risk.network
    stable, independent = (
        f"once in {_period(period)} {period_unit(network)}s"
        for period in risk.periods(np.array([row.max_stable, row.independent]))
    )
    if risk.model.max_stable.error(risk.q)[risk.k - 1] > UNRESOLVED:
        stable = "too small a chance to measure"
    sentence = (
        f"A max-stable model, in which rare events are as widespread as common ones, gives "
        f"{stable}, and independent gauges {independent}."
    )
    if np.isnan(row.observed):
        return sentence
    complete = counted(len(risk.model.record.values), _row_name(network))
    expected = rounded(row.expected_count, 2) if row.expected_count >= 0.01 else "under 0.01"
    return (
        f"{sentence} In the record it happened on {row.observed_count:,.0f} of {complete}, where "
        f"the model expects {expected}."
    )


def describe_depth(risk: CatchmentRisk) -> str:
    """Nothing, where the data have no areal depth."""
    if risk.areal.empty:
        return ""
    network, row = risk.network, risk.areal[risk.areal.q == risk.q].iloc[0]
    depth_band = factor_band = ""
    if risk.a == risk.fit.a and np.isfinite(row.depth_high):
        depth_band = f" ({rounded(row.depth_low)} to {rounded(row.depth_high)})"
        factor_band = f" ({row.factor_low:.2f} to {row.factor_high:.2f})"
    lasting = f" in {counted(network.days, network.row_name)}" if network.rows_per_year else ""
    return (
        f"The area's {_rarity(risk)} mean depth is {_amount(network, row.depth)}{depth_band}"
        f"{lasting}, against {_amount(network, row.point_depth)} at a single gauge: an areal "
        f"reduction factor of {row.factor:.2f}{factor_band}."
    )


def describe_check(risk: CatchmentRisk) -> str:
    check = risk.check
    if check.empty:
        return "The record is too short to check the process against."
    compared = f"{len(check)} comparisons, up to level {check.level.max():g}"
    if check.agrees.all():
        return f"The process agrees with these gauges' own record in all {compared}."
    failed = (~check.agrees).sum()
    return f"The process disagrees with these gauges' own record in {failed} of {compared}."


def describe_area(network: Network, area: Area) -> str:
    if area.size is None:
        return f"{counted(len(area.gauges), 'gauge')}, weighted equally."
    unit = "km²" if network.geographic else "square map units"
    return (
        f"{area.name}: {rounded(area.size)} {unit} with {counted(len(area.gauges), 'gauge')}, each "
        "weighted by the part that is nearest to it (Thiessen weights)."
    )


def describe_events(events: EventSet) -> str:
    network = events.network
    return (
        f"{counted(len(events.year), 'simulated event')} in "
        f"{counted(events.years, period_unit(network))}, each with at least one gauge above its "
        f"level {events.q:g}."
    )


def catchment_assumptions(risk: CatchmentRisk) -> str:
    network = risk.network
    counting = "Return periods count replicates, since the rows have no dates."
    if network.is_maxima:
        counting = "Gauges are hit together when their maxima are large in one year."
    elif network.days > 1:
        counting = "Return periods count the storms of the chosen season."
    elif network.rows_per_year:
        counting = f"Return periods count the {network.row_name}s of the chosen season."
    sentences = (
        "Pairs of gauges do not determine what many do together, so these numbers rest on a "
        f"further assumption: a whole process ({risk.chosen.blend.describe()}), fitted to the "
        "chances of these pairs. The bands allow for sampling error, the doubt about a, and "
        f"other forms of process. {counting}"
    )
    if risk.areal.empty:
        return sentences
    return (
        f"{sentences} The areal depth is a mean of the gauges: where they are few, the true mean "
        "over the ground is smoother, and its reduction factor lower."
    )


def _rarity(risk: CatchmentRisk) -> str:
    period = rounded(risk.return_period)
    return f"{period}-year" if risk.network.rows_per_year else f"1-in-{period}"


def _row_name(network: Network) -> str:
    return network.row_name if network.days == 1 else f"{network.days}-day total"


def _together(network: Network) -> str:
    if network.days > 1:
        return f"in the same {network.days} days"
    return f"{'on' if network.row_name == 'day' else 'in'} the same {network.row_name}"


def _amount(network: Network, value: float) -> str:
    return f"{rounded(value)} {network.unit}".strip()


def _period(period: float) -> str:
    return rounded(period, 2) if period < 1e9 else "over a billion"


def _span(shortest: float, longest: float) -> str:
    return f"{_period(shortest)} to {_period(longest)}"
