"""Coasts, borders, water and towns from the bundled map data; nothing is downloaded."""

from dataclasses import dataclass
from functools import cache
from typing import TYPE_CHECKING

import numpy as np
import shapely

from maxmix_core.support.arrays import Floats, Ints
from maxmix_core.support.bundle import OUTLINES

if TYPE_CHECKING:
    from geopandas import GeoDataFrame

Bounds = tuple[float, float, float, float]
"""West, south, east and north. Longitudes may run past ±180."""

CREDIT = "Map: Natural Earth; towns: GeoNames (CC BY 4.0)"

_FILE = OUTLINES / "basemap.npz"
_AREAS = ("land", "lakes")


@dataclass(frozen=True, eq=False)
class Towns:
    """Largest first."""

    names: list[str]
    countries: list[str]
    places: Floats


@cache
def countries() -> "GeoDataFrame":
    import geopandas  # slow to import, and maps do not need it

    return geopandas.read_file(OUTLINES / "countries_50m.geojson")


def outlines(layer: str, bounds: Bounds, detail: float) -> Floats:
    """The layer "land", "lakes", "rivers", "countries" or "states", true to `detail` degrees.

    It is (lon, lat) rows with NaN after each part. Areas run anticlockwise.
    """
    west, south, east, north = bounds
    points, edges, low, high = _layer(layer)
    visible = (high - low).max(axis=1) > (6 if layer in _AREAS else 2) * detail
    rows = [np.empty((0, 2))]
    for turn in (-360, 0, 360):
        meets = ((high > (west - turn, south)) & (low < (east - turn, north))).all(axis=1)
        for part in np.flatnonzero(visible & meets):
            course = points[edges[part] : edges[part + 1]] + np.array([turn, 0])
            shape = shapely.Polygon(course) if layer in _AREAS else shapely.LineString(course)
            for piece in shapely.get_parts(_clipped(shape, bounds)):
                rows += [_simplified(piece, detail), np.full((1, 2), np.nan)]
    return np.concatenate(rows).astype(np.float32)


def towns(bounds: Bounds) -> Towns:
    west, south, east, north = bounds
    names, country_names, country, places = _towns()
    places = np.column_stack([west + (places[:, 0] - west) % 360, places[:, 1]])
    inside = np.flatnonzero(((places >= (west, south)) & (places <= (east, north))).all(axis=1))
    return Towns(
        [names[town] for town in inside],
        [country_names[number] for number in country[inside]],
        places[inside],
    )


def _clipped(shape: shapely.Geometry, bounds: Bounds) -> shapely.Geometry:
    try:
        return shapely.clip_by_rect(shape, *bounds)
    except shapely.errors.GEOSException:  # rounding can make a coast touch itself
        return shapely.intersection(shape.buffer(0), shapely.box(*bounds))


def _simplified(piece: shapely.Geometry, detail: float) -> Floats:
    line = getattr(piece, "exterior", piece)
    course = shapely.get_coordinates(line)
    if len(course) < 3:
        return course
    if line is not piece and not line.is_ccw:
        course = course[::-1]
    simple = shapely.simplify(shapely.LineString(course), detail, preserve_topology=False)
    return shapely.get_coordinates(simple)


@cache
def _layer(name: str) -> tuple[Floats, Ints, Floats, Floats]:
    """All points, where each part starts, and each part's lowest and highest corner."""
    with np.load(_FILE) as file:
        points = file[f"{name}_moves"].cumsum(axis=1) * file["step"]
        edges = np.append(0, file[f"{name}_sizes"].cumsum())
    low, high = (side.reduceat(points, edges[:-1], axis=1).T for side in (np.minimum, np.maximum))
    return points.T, edges, low, high


@cache
def _towns() -> tuple[list[str], list[str], Ints, Floats]:
    with np.load(_FILE) as file:
        names, country_names = (
            file[key].tobytes().decode().split("\n") for key in ("town_names", "country_names")
        )
        return names, country_names, file["town_countries"], file["town_places"].T * file["step"]
