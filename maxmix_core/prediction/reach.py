"""How far extremes reach from each place on the map."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
import scipy

from maxmix_core.data.errors import InputError
from maxmix_core.data.network import Network
from maxmix_core.estimation.local.fit import LocalFit, links_between, local_fit
from maxmix_core.estimation.odds import shifted, to_odds
from maxmix_core.estimation.pooled.result import PooledFit
from maxmix_core.support.arrays import Floats

_CELLS = 56  # along the longer side
_BEARINGS = (0, 60, 120)  # the fewest over which an effect of direction cancels
_KM_A_DEGREE = 111.2
_FARTHEST = 4.0  # judged: times the typical reach, or a part of it; neighbours show no more


@dataclass(frozen=True, eq=False)
class Reach:
    """The distance at which two places share only `chance` of their extremes above level `q`.

    Attributes
    ----------
    distance
        For pairs centred on each cell of `y` × `x`, over all directions. It is NaN where it is not
        known: where fewer than two gauges lie within `typical`.
    typical
        The same for a typical pair.
    """

    network: Network
    q: float
    chance: float
    typical: float
    x: Floats
    y: Floats
    distance: Floats

    def to_frame(self) -> pd.DataFrame:
        """One row for each cell where the reach is known."""
        x, y = np.meshgrid(self.x, self.y)
        axes = {"x": x, "y": y}
        if self.network.geographic:
            axes = {"lon": (x + 180) % 360 - 180, "lat": y}
        columns = {**axes, "reach": self.distance}
        return pd.DataFrame({name: part.ravel() for name, part in columns.items()}).dropna()


def map_reach(pooled: PooledFit) -> Reach:
    network, fit = pooled.network, local_fit(pooled)
    if not len(fit.evidence):
        raise InputError(
            f"The {len(network.ids)} gauges of {network.source} have too few pairs in common to "
            "show how the reach of extremes varies. That takes about seven gauges, and far more "
            "for a useful map."
        )
    length, q = fit.trend.scales.length, float(fit.trend.levels[-1])
    x, y = _axes(network, length / 2)
    cells = np.stack(np.meshgrid(x, y), axis=-1).reshape(-1, 2)
    gauges = scipy.spatial.KDTree(fit.gauges.points)
    known = gauges.query(fit.terrain.places(cells).points, [2])[0][:, 0] <= length

    distances = length * np.geomspace(1 / _FARTHEST, _FARTHEST, 41)
    shift = fit.trend.shift(distances) + fit.trend.fading(distances) * fit.tilt.at(q)
    curve = np.minimum.accumulate(shifted(pooled.conditional_probability(distances, q), shift, q))
    chance = float(curve[len(curve) // 2])
    lost = to_odds(chance) - to_odds(curve)
    # The slight slope keeps a level stretch of the curve from deciding between its ends.
    lost += 0.02 * np.log(distances / length)
    reach = np.full(len(cells), np.nan)
    reach[known] = np.exp(np.interp(_gains(fit, cells[known], length), lost, np.log(distances)))
    return Reach(network, q, chance, length, x, y, reach.reshape(len(y), len(x)))


def _gains(fit: LocalFit, cells: Floats, length: float) -> Floats:
    """In log odds, of pairs `length` apart around each cell, over a typical such pair."""
    angles = np.radians(_BEARINGS)[:, None, None]
    steps = length / 2 * np.concatenate([np.sin(angles), np.cos(angles)], axis=-1)
    steps = steps / _unit_lengths(fit.pooled.network, cells[:, 1])
    ends = ((cells + side * steps).reshape(-1, 2) for side in (-1, 1))
    limit = [np.inf, 90 if fit.pooled.network.geographic else np.inf]
    first, second = (fit.terrain.places(end.clip(np.negative(limit), limit)) for end in ends)
    links = links_between(fit.pooled, first, second)
    gains = fit.departures(links, with_doubt=False).shift - fit.trend.shift(links.distance)
    return gains.reshape(len(_BEARINGS), -1).mean(axis=0)


def _axes(network: Network, margin: float) -> tuple[Floats, Floats]:
    """Of square cells over the gauges. Longitudes run on past 180°."""
    places = network.coordinates.copy()
    if network.geographic:
        middle = np.degrees(np.angle(np.exp(1j * np.radians(places[:, 0])).mean()))
        places[:, 0] = middle + (places[:, 0] - middle + 180) % 360 - 180
    unit = _unit_lengths(network, np.array([places[:, 1].mean()]))[0]
    low, high = places.min(axis=0) - margin / unit, places.max(axis=0) + margin / unit
    step = ((high - low) * unit).max() / _CELLS / unit
    x, y = (np.arange(*span, dtype=float) for span in zip(low, high + step, step, strict=True))
    return x, y[np.abs(y) < 90] if network.geographic else y


def _unit_lengths(network: Network, latitude: Floats) -> Floats:
    """The distance that one unit of each coordinate covers."""
    if not network.geographic:
        return np.ones((len(latitude), 2))
    return _KM_A_DEGREE * np.column_stack([np.cos(np.radians(latitude)), np.ones(len(latitude))])
