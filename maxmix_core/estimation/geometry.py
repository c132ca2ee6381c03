"""Distance stretched along a bearing (geometric anisotropy) and by differences in height."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import scipy
from scipy.special import expit

from maxmix_core.data.errors import InputError
from maxmix_core.data.geometry import Pairs, separation
from maxmix_core.data.network import Network
from maxmix_core.estimation.intervals import Z
from maxmix_core.estimation.pair_shares import pair_shares
from maxmix_core.models.simulation.sampler import planar_points
from maxmix_core.support.arrays import Floats
from maxmix_core.support.wording import listed

Interval = tuple[float, float]

_FEWEST_PAIRS = 25  # judged: a curve and up to three parameters are fitted to them
_PAIRS_A_GAUGE = 20  # judged: the closest pairs carry the signal
_MOST_PAIRS = 4000  # bounds the time
_LARGEST_RATIO = 10.0  # judged: a limit of the search
_MOST_WITHOUT_HEIGHT = 0.25  # judged: so many gauges may borrow a neighbour's elevation


@dataclass(frozen=True)
class Geometry:
    """What "effective distance" means in a fit. The default is plain distance.

    Attributes
    ----------
    ratio, bearing
        Dependence reaches `ratio` times further along the bearing (degrees from north) than
        across it. Areas are kept, so on average over directions a distance keeps its size.
    height_distance
        The distance that parts two gauges as much as 100 m of height does.
    ratio_interval, bearing_interval, height_interval
        95% intervals, or None for what was not fitted. The bearing has none where any would do.

    Examples
    --------
    >>> network = mm.simulate_network(mm.MaxMixture(0.5, mm.Smith(80), mm.Smith(50)), 8, 2000)
    >>> mm.fit_mixing(network, anisotropy=True, resamples=0).geometry.ratio < 1.3
    True
    """

    ratio: float = 1.0
    bearing: float = 0.0
    height_distance: float = 0.0
    ratio_interval: Interval | None = None
    bearing_interval: Interval | None = None
    height_interval: Interval | None = None

    @property
    def anisotropy(self) -> bool:
        return self.ratio_interval is not None

    @property
    def elevation(self) -> bool:
        return self.height_interval is not None

    @property
    def plain(self) -> bool:
        return not (self.anisotropy or self.elevation)

    def distance(self, network: Network, pairs: Pairs) -> Floats:
        """The effective distance of these pairs of the network's gauges."""
        if self.plain:
            return pairs.distance
        return self.stretched(
            pairs.distance, pairs.bearing, _rises(network, pairs) if self.elevation else 0.0
        )

    def stretch(self, network: Network, pairs: Pairs) -> Pairs:
        return Pairs(pairs.first, pairs.second, self.distance(network, pairs), pairs.bearing)

    def points(self, network: Network) -> Floats:
        """The gauges in a flat space whose distances are the effective ones."""
        points = planar_points(network.coordinates, network.geographic)
        if self.anisotropy:
            sin, cos, root = *_sin_cos(self.bearing), np.sqrt(self.ratio)
            points = points @ np.array([[sin / root, cos * root], [cos / root, -sin * root]])
        if self.elevation:
            points = np.column_stack([points, self.height_distance * _heights(network)])
        return points

    def stretched(self, distance: Floats, bearing: Floats, rise: Any = 0.0) -> Floats:
        """The effective distance along these bearings; `rise` is in hundreds of metres."""
        across, along = _sin_cos(bearing - self.bearing)
        flat = distance**2 * (along**2 / self.ratio + across**2 * self.ratio)
        return np.sqrt(flat + (self.height_distance * rise) ** 2)


def fit_geometry(network: Network, anisotropy: bool, elevation: bool) -> Geometry:
    """The stretch under which the pairs' shares of exceedances lie closest to one smooth curve."""
    if not (anisotropy or elevation):
        return Geometry()
    count = min(_PAIRS_A_GAUGE * len(network.ids), _MOST_PAIRS)
    nearest = network.pairs[np.argsort(network.pairs.distance, kind="stable")[:count]]
    shares = pair_shares(network, nearest)
    known = ~np.isnan(shares.score)
    if known.sum() < _FEWEST_PAIRS:
        raise InputError(
            f"Direction and height need {_FEWEST_PAIRS} pairs of gauges with a common record, and "
            f"{network.source} has {known.sum()}. Add gauges, or leave those options out."
        )
    pairs, seen = nearest[known], expit(shares.score[known])
    rise = _rises(network, pairs) if elevation else np.zeros(len(pairs))
    if elevation and not rise.any():
        raise InputError(
            f"All gauges of {network.source} have one elevation. Leave that option out."
        )
    # In these units a height term of 1 doubles a typical pair's squared distance.
    unit = np.median(pairs.distance) / np.sqrt(np.mean(rise**2)) if elevation else 0.0
    free = np.array([anisotropy, anisotropy, elevation])

    def parts(point: Floats) -> tuple[float, float, float]:
        east, north, height = np.eye(3)[free].T @ point
        bearing = np.degrees(np.arctan2(east, north)) / 2 % 180
        return float(np.exp(np.hypot(east, north))), float(bearing), float(unit * np.sqrt(height))

    def residuals(point: Floats) -> Floats:
        trend = _trend_basis(Geometry(*parts(point)).stretched(pairs.distance, pairs.bearing, rise))
        return seen - trend @ np.linalg.lstsq(trend, seen)[0]

    reach = np.log(_LARGEST_RATIO)
    bounds = np.array([[-reach, -reach, 0], [reach, reach, 25]])[:, free]
    best = scipy.optimize.least_squares(
        residuals, np.array([0.01, 0.01, 0.01])[free], bounds=bounds, x_scale="jac"
    )

    # The doubt comes from which gauges there are, and from which storms there were.
    effect = np.linalg.pinv(best.jac)
    by_pair = effect * best.fun
    by_gauge = [np.bincount(np.r_[pairs.first, pairs.second], np.tile(row, 2)) for row in by_pair]
    by_block = effect @ (shares.block_errors[known] * (seen * (1 - seen))[:, None])
    errors = np.hstack([by_gauge, by_block])
    covariance, (ratio, bearing, height) = errors @ errors.T, parts(best.x)
    turned = (
        _direction_intervals(best.x[:2], covariance[:2, :2], bearing)
        if anisotropy
        else (None, None)
    )
    heights = None
    if elevation:
        ends = best.x[-1] + Z * np.sqrt(covariance[-1, -1]) * np.array([-1, 1])
        low, high = (unit * np.sqrt(ends.clip(min=0))).tolist()
        heights = (low, high)
    return Geometry(ratio, bearing, height, turned[0], turned[1], heights)


def _direction_intervals(
    point: Floats, covariance: Floats, bearing: float
) -> tuple[Interval, Interval | None]:
    """`point` has the log of the ratio as its length, and twice the bearing as its angle."""
    size = max(float(np.hypot(*point)), 1e-12)
    outwards, sideways = point / size, np.array([point[1], -point[0]]) / size
    radial, turning = (Z * np.sqrt(axis @ covariance @ axis) for axis in (outwards, sideways))
    ratios = float(np.exp(max(size - radial, 0))), float(np.exp(min(size + radial, 7)))
    if max(turning, radial) >= size:
        return ratios, None
    turn = float(np.degrees(np.arcsin(turning / size)) / 2)
    return ratios, (bearing - turn, bearing + turn)


def _trend_basis(distance: Floats) -> Floats:
    log = np.log(distance + np.quantile(distance, 0.05))
    return np.vander((log - log.mean()) / (log.std() + 1e-9), 5)


def _sin_cos(degrees: Any) -> tuple[Any, Any]:
    return np.sin(np.radians(degrees)), np.cos(np.radians(degrees))


def height_notes(network: Network) -> tuple[str, ...]:
    lacking = network.stations.index[network.stations.elevation.isna()]
    note = f"There is no elevation for {listed(lacking)}, so that of the nearest gauge is used."
    return (note,) if len(lacking) else ()


def _heights(network: Network) -> Floats:
    """In hundreds of metres."""
    stations = network.stations
    if "elevation" not in stations or stations.elevation.isna().mean() > _MOST_WITHOUT_HEIGHT:
        raise InputError(
            f"Too few stations of {network.source} have an elevation. Add a column of that name, "
            "in metres, or leave that option out."
        )
    heights = stations.elevation.to_numpy(float) / 100
    if (lacking := np.isnan(heights)).any():
        places = network.coordinates
        apart = separation(places[lacking, None], places[~lacking], network.geographic)[0]
        heights[lacking] = heights[~lacking][apart.argmin(axis=1)]
    return heights


def _rises(network: Network, pairs: Pairs) -> Floats:
    heights = _heights(network)
    return np.abs(heights[pairs.first] - heights[pairs.second])
