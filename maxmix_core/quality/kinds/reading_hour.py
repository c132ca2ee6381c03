"""A gauge read at another hour, so that part of each day's rain is dated a day off."""

from collections.abc import Iterator

import numpy as np

from maxmix_core.quality.findings import Finding
from maxmix_core.quality.record import Suspicion, WorkingCopy, earlier
from maxmix_core.quality.stretches import correlation, stretches, yearly_correlations
from maxmix_core.support.arrays import Floats

_TRIAL_LEAN = 0.35  # the share of rain dated a day off that the search assumes
_LEAST_LEAN = 0.2  # the least share that is reported, as travelling storms give some too
_EVIDENCE = 20  # log-likelihood ratio
_MOST_A_DAY = 2.0  # caps one day's evidence, so that no single storm decides
_FEWEST_DAYS = 300  # more than for a whole day's shift, as the signal is weaker
_CLEAR_GAIN = 0.05  # in correlation
_OFF_SHARE = 0.4  # of the years
_MOST_NAMED, _MOST_NAMED_SHARE = 4, 0.15  # more gauges make one finding for the network
_REMEDY = "No shift mends that; totals over 2 or 3 days soften it."


def find(record: WorkingCopy) -> list[Finding]:
    """Where many gauges differ, that is said once, and only the worst few are named besides."""
    compared = len(record.compared())
    most_named = max(_MOST_NAMED, int(_MOST_NAMED_SHARE * compared))
    worst = sorted(_mostly_off(record), key=lambda suspicion: -suspicion[0])[:most_named]
    found = record.worst_first(_examine)
    gauges = tuple(sorted({name for finding in found for name in finding.gauges}))
    if len(gauges) <= most_named:
        return found
    message = (
        f"The gauges are not all read at the same hour. At {len(gauges)} of {compared}, for some "
        "or all of the record, part of the rain is dated a day before or after the neighbours'. "
        f"That makes shared extreme days look rarer than they are. {_REMEDY}"
    )
    first, last = min(str(each.first) for each in found), max(str(each.last) for each in found)
    whole = Finding(None, "reading_hour", first, last, message, None, gauges)
    return [whole, *(finding for _, finding in worst)]


def _mostly_off(record: WorkingCopy) -> Iterator[Suspicion]:
    """Gauges that in many years match another day better than the same day."""
    for gauge in record.compared():
        around = record.around(gauge)
        same, before, after = (
            yearly_correlations(record.roots[gauge], earlier(around, lag), record.year_starts)
            for lag in (0, 1, -1)
        )
        years = (~np.isnan(same)).sum()
        off, way = max(
            ((before - same > _CLEAR_GAIN, "before"), (after - same > _CLEAR_GAIN, "after")),
            key=lambda side: side[0].sum(),
        )
        if off.sum() >= max(_OFF_SHARE * years, 3):
            message = (
                f"In {off.sum()} of its {years} years it matches its neighbours' rain of the day "
                f"{way} better than that of the same day, without being a whole day out: its "
                f"reading hour is far from theirs. {_REMEDY}"
            )
            first, last = np.flatnonzero(off)[[0, -1]]
            edges = np.append(record.year_starts, len(around))
            period = record.period(gauge, slice(edges[first], edges[last + 1]))
            yield off.sum() / years, record.finding(gauge, "reading_hour", period, message)


def _examine(record: WorkingCopy, gauge: int) -> Iterator[Suspicion]:
    own, around = record.roots[gauge].astype(float), record.around(gauge)
    days = np.array([earlier(around), around, earlier(around, -1)])
    known = ~np.isnan(own + days.sum(axis=0))
    if known.sum() < _FEWEST_DAYS:
        return
    weights = _regression(own[known], days[:, known])
    # What is left once the gauge is taken to lean neither way, against what a lean would add.
    sides = (weights[0] + weights[2]) / 2
    rest = own - weights[1] * around - sides * (days[0] + days[2])
    rest -= np.nanmean(rest)
    lean = _TRIAL_LEAN * weights.clip(0).sum() * (days[0] - days[2]) / 2
    travel = _lean_from_travel(record.reach[gauge], correlation(own, weights @ days))
    for sign in (1, -1):
        scores = (sign * lean * rest - lean**2 / 2) / (np.nanvar(rest) or np.inf)
        scores = scores.clip(-_MOST_A_DAY, _MOST_A_DAY)
        for part in stretches(scores, _EVIDENCE):
            rows = part.start + np.flatnonzero(known[part])
            if len(rows) < _FEWEST_DAYS:
                continue
            inside = _regression(own[rows], days[:, rows])
            share = sign * (inside[0] - inside[2]) / (np.abs(inside).sum() or np.inf)
            if share < max(_LEAST_LEAN, travel):
                continue
            message = (
                f"Roughly {round(share, 1):.0%} of its rain is dated a day "
                f"{'later' if sign > 0 else 'earlier'} than at its neighbours, as if it were read "
                f"{'earlier' if sign > 0 else 'later'} in the day. {_REMEDY}"
            )
            period = record.period(gauge, part, widen=True)
            yield share, record.finding(gauge, "reading_hour", period, message)


def _lean_from_travel(reach: float, agreement: float) -> float:
    """Storms travel, so a sound gauge leans too, and more the further off its neighbours are.

    Both lines lie above nearly all the leans in thinned-out networks of German gauges.
    """
    return 1.05 - agreement if np.isnan(reach) else 0.1 + reach / 550


def _regression(own: Floats, days: Floats) -> Floats:
    centred = days - days.mean(axis=1, keepdims=True)
    return np.linalg.lstsq(centred @ centred.T, centred @ own)[0]
