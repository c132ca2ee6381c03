"""Simulated networks, with the dry days and gaps of real ones."""

from typing import Any

import numpy as np
import pandas as pd
import scipy
from numpy.typing import ArrayLike
from scipy.special import gammainccinv

from maxmix_core.data.checks import check_count, checked
from maxmix_core.data.errors import InputError
from maxmix_core.data.geometry import all_pairs
from maxmix_core.data.network import Network
from maxmix_core.data.tables import match_stations
from maxmix_core.models.mixture import MaxMixture
from maxmix_core.models.simulation.sampler import MOST_SITES, planar_points, simulate
from maxmix_core.support.arrays import Bools, Floats
from maxmix_core.support.wording import listed

SEASON_ROWS = 183  # April to September

# Streams 0 and 1 of a seed belong to X and Y.
_SITE_STREAM, _GAP_STREAM = 2, 3
_WET_DAY_SHAPE = 0.7  # judged, as is the next: they make amounts look like rain, and keep the ranks
_TAIL_SHAPE = 0.08
_NOTABLE_STRETCH = 0.01  # judged: a map that stretches distances more gets a note


@checked
def simulate_network(
    model: MaxMixture,
    sites: int | pd.DataFrame = 50,
    replicates: int = 2000,
    *,
    extent: float | None = None,
    seed: int = 0,
    dry_share: float = 0.0,
    gap_share: float = 0.0,
) -> Network:
    """Simulate a network of independent replicates on unit Fréchet margins.

    Use it to try a method on data with a known answer. The network is labelled simulated, and keeps
    the model as its `truth`.

    Parameters
    ----------
    model
        The max-mixture to draw from.
    sites
        A number of sites, placed uniformly in a square, or a station table with `lon`, `lat` or
        `x`, `y`.
    replicates
        The number of rows.
    extent
        The side of that square. By default, three times the model's largest range or radius.
    seed
        The same seed gives the same draw at every a.
    dry_share
        The share of each station's values, its lowest, that is set to 0.
    gap_share
        The share of station-years (runs of 183 rows) that is removed.

    Returns
    -------
    Network
        One row a replicate.

    Examples
    --------
    >>> mm.simulate_network(mm.MaxMixture(0.3, mm.Smith(50), mm.Smith(200)), 10, 500)
    <simulated Network: 10 gauges × 500 replicates>
    """
    check_count(seed, "The seed", 0)
    _check_share(dry_share, "dry days")
    _check_share(gap_share, "gaps")
    if isinstance(sites, pd.DataFrame):
        stations = _given_stations(sites)
    else:
        stations = _random_stations(
            sites, _default_extent(model) if extent is None else extent, seed
        )
    geographic = "lon" in stations
    coordinates = stations[["lon", "lat"] if geographic else ["x", "y"]].to_numpy(float)
    values = simulate(model, coordinates, replicates, seed, geographic)
    if dry := round(dry_share * replicates):
        values[values <= np.partition(values, dry - 1, axis=0)[dry - 1]] = 0.0
    if gap_share:
        values[gap_mask(replicates, len(stations), gap_share, seed)] = np.nan
    index = pd.RangeIndex(1, replicates + 1, name="replicate")
    return Network.from_frames(
        pd.DataFrame(values, index=index, columns=stations.index),
        stations,
        source="the simulated network",
        notes=_stretch_notes(coordinates) if geographic else (),
        truth=model.to_dict(),
    )


def as_rainfall(frechet: ArrayLike, dry_share: ArrayLike, wet_mean: ArrayLike = 7.0) -> Floats:
    """Plausible daily millimetres, to 0.1 mm, from unit Fréchet values. It never reverses an order.

    Wet days follow a gamma distribution with a slightly heavier tail, and average about `wet_mean`
    mm. `dry_share` and `wet_mean` may each be one number, or one a station.
    """
    _check_share(dry_share, "dry days")
    wet_mean = np.asarray(wet_mean, dtype=float)
    if not (wet_mean > 0).all():
        raise InputError("The mean of wet days must be above 0 mm.")
    with np.errstate(divide="ignore"):
        above = -np.expm1(-1 / np.asarray(frechet, dtype=float))
    among_wet = above / (1 - np.asarray(dry_share, dtype=float))
    gamma = gammainccinv(_WET_DAY_SHAPE, np.minimum(among_wet, 1.0))
    mean = ((1 - _TAIL_SHAPE) ** -_WET_DAY_SHAPE - 1) / _TAIL_SHAPE
    amount = wet_mean * np.expm1(_TAIL_SHAPE * gamma) / _TAIL_SHAPE / mean
    return np.where(among_wet >= 1, 0.0, np.maximum(amount.round(1), 0.1))


def gap_mask(rows: int, stations: int, share: float, seed: int) -> Bools:
    """True in a random share of the station-years. Every station keeps at least one year.

    A record of under ten years is cut into ten runs instead, so that it can have gaps too.
    """
    run = min(SEASON_ROWS, max(rows // 10, 1))
    year = np.arange(rows) // run
    random = np.random.default_rng(np.random.SeedSequence(int(seed), spawn_key=(_GAP_STREAM,)))
    order = random.random((year[-1] + 1, stations))
    order[random.integers(rows // run, size=stations), np.arange(stations)] = np.inf
    removed = np.zeros(order.size, dtype=bool)
    removed[
        np.argsort(order, axis=None)[: min(round(share * order.size), order.size - stations)]
    ] = 1
    return removed.reshape(order.shape)[year]


def _check_share(share: Any, what: str) -> None:
    if not np.all((np.asarray(share) >= 0) & (np.asarray(share) < 1)):
        raise InputError(f"The share of {what} must be at least 0 and below 1, not {share}.")


def _default_extent(model: MaxMixture) -> float:
    parameters = [family.parameters for family in (model.x, model.y) if family]
    return 3 * max(values.get(name, 0.0) for values in parameters for name in ("range", "radius"))


def _random_stations(count: int, extent: float, seed: int) -> pd.DataFrame:
    check_count(count, "The number of sites", 1, MOST_SITES)
    if not 0 < extent < np.inf:
        raise InputError(f"The side of the square of sites must be above 0, not {extent}.")
    random = np.random.default_rng(np.random.SeedSequence(int(seed), spawn_key=(_SITE_STREAM,)))
    x, y = random.uniform(0, extent, (count, 2)).T
    numbers = [f"{number:0{max(len(str(count)), 2)}d}" for number in range(1, count + 1)]
    return pd.DataFrame(
        {"name": [f"Simulated site {number}" for number in numbers], "x": x, "y": y},
        index=pd.Index([f"S{number}" for number in numbers], name="id"),
    )


def _given_stations(table: pd.DataFrame) -> pd.DataFrame:
    ids = [str(station) for station in table.get("id", table.index)]
    stations, _ = match_stations(ids, table, "the simulation", "the station table")
    axes = ["lon", "lat"] if "lon" in stations else ["x", "y"]
    if unplaced := list(stations.index[stations[axes].isna().any(axis=1)]):
        raise InputError(
            f"The station table has no coordinates for {listed(unplaced)}. Add them or remove "
            "those rows."
        )
    names = [
        name if "simulated" in name.lower() else f"{name} (simulated)" for name in stations["name"]
    ]
    return stations.assign(name=names)


def _stretch_notes(coordinates: Floats) -> tuple[str, ...]:
    some = slice(None, None, len(coordinates) // 200 + 1)
    geodesic = all_pairs(coordinates[some], True).distance
    planar = scipy.spatial.distance.pdist(planar_points(coordinates, True)[some])
    stretch = np.max(planar / np.maximum(geodesic, 1e-3), initial=1.0) - 1
    if stretch < _NOTABLE_STRETCH:
        return ()
    return (
        f"The sites were simulated on a flat map, which overstates their distances by up to "
        f"{stretch:.0%}. Use a smaller region if that matters.",
    )
