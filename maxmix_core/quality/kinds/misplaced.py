"""A gauge whose record goes with gauges far from where its coordinates put it."""

import numpy as np
import scipy

from maxmix_core.data.geometry import separation
from maxmix_core.data.network import Network
from maxmix_core.quality.findings import Finding
from maxmix_core.quality.mends import Mend
from maxmix_core.support.arrays import Floats, Ints
from maxmix_core.support.wording import listed, rounded

FEWEST_GAUGES = 5  # the gauge, its partners, and one more to compare them with

_PARTNERS = 3  # the gauges most like it: several, so that one odd pair does not decide
_FARTHER = 3.0  # times the distance at which gauges are usually so alike
_LEAST_EXCESS = 0.12  # on Fisher's scale
_SPREADS = 3.0  # the excess must also stand this far out of the scatter of all pairs


def find(network: Network, alike: Floats, distances: Floats) -> list[Finding]:
    """`alike` and `distances` are gauges × gauges. Each gauge found is set aside for the rest."""
    alike, found = np.where(np.isnan(distances), np.nan, alike), []
    while suspect := _worst(np.arctanh(alike.clip(-0.999, 0.999)), distances):
        gauge, partners = suspect
        found.append(_finding(network, gauge, partners, alike[gauge], distances[gauge]))
        alike[gauge] = alike[:, gauge] = np.nan
    return found


def _worst(alike: Floats, distances: Floats) -> tuple[int, Ints] | None:
    gauges = np.flatnonzero((~np.isnan(alike)).sum(axis=1) >= FEWEST_GAUGES - 1)
    if len(gauges) < FEWEST_GAUGES:
        return None
    partners = np.argsort(-alike[gauges], axis=1)[:, :_PARTNERS]
    apart = np.take_along_axis(distances[gauges], partners, axis=1)
    best = np.take_along_axis(alike[gauges], partners, axis=1)
    scores = np.zeros(len(gauges))
    for place in np.flatnonzero(np.median(apart, axis=1) > 2 * np.median(apart)):
        distance, typical, spread = _typical(alike, distances, gauges[place])
        excess = best[place] - np.interp(apart[place], distance, typical)
        usual = np.interp(-best[place], -typical, distance)
        if np.median(apart[place] - _FARTHER * usual) > 0 and excess.min() > 0:
            scores[place] = np.median(excess) / max(_LEAST_EXCESS, _SPREADS * spread)
    worst = int(scores.argmax())
    return (int(gauges[worst]), partners[worst]) if scores[worst] >= 1 else None


def _typical(alike: Floats, distances: Floats, without: int) -> tuple[Floats, Floats, float]:
    """The other gauges' correlation as a falling curve of distance, and the spread about it."""
    known = np.triu(~np.isnan(alike))
    known[without] = known[:, without] = False
    order = np.argsort(distances[known])
    distance, value = distances[known][order], alike[known][order]
    edges = np.unique((np.linspace(0, 1, 16) ** 2 * len(order)).astype(int))[1:-1]
    middles = np.array([np.median(part) for part in np.split(distance, edges)])
    levels = [np.median(part) for part in np.split(value, edges)]
    curve = scipy.optimize.isotonic_regression(levels, increasing=False).x
    spread = 1.48 * np.median(np.abs(value - np.interp(distance, middles, curve)))
    return middles, curve, float(spread)


def _finding(
    network: Network, gauge: int, partners: Ints, alike: Floats, distance: Floats
) -> Finding:
    name, names = network.ids[gauge], tuple(network.ids[partner] for partner in partners)
    apart, places = float(np.median(distance[partners])), network.coordinates
    advice = "Its coordinates may be mistyped or belong to another gauge"
    if not network.geographic or abs(places[gauge, 0]) <= 90:
        swapped = separation(places[gauge, ::-1], places[partners], network.geographic)[0]
        if np.median(swapped) < apart / 5:
            advice = "Its two coordinates seem to be swapped"
    message = (
        f"Its record is most like those of {listed(names)} (correlation "
        f"{np.median(alike[partners]):.2f}), yet it is placed about {rounded(apart, 2)} "
        f"{network.distance_unit} from them. {advice}: correct the station table if you can."
    )
    rows = network.series[name].dropna().index
    first, last = (str(rows[end])[:10] if network.time_kind == "date" else None for end in (0, -1))
    return Finding(name, "misplaced", first, last, message, Mend("leave_out", name), (name,), names)
