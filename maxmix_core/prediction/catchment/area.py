"""Which gauges stand for an area, and the share that each stands for (Thiessen 1911)."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely
from pyproj import Transformer

from maxmix_core.data.errors import InputError
from maxmix_core.data.geometry import separation
from maxmix_core.data.network import Network
from maxmix_core.prediction.catchment.boundary import LON_LAT, Boundary, projected
from maxmix_core.support.arrays import Floats, Ints

MOST_GAUGES = 200  # judged: bounds the time and the memory

_USUAL_GAUGES = 10  # judged: the size at which the accuracy is measured


@dataclass(frozen=True, eq=False)
class Area:
    """`outline` is in the network's coordinates, and `size` in its unit of distance, squared."""

    gauges: tuple[str, ...]
    weights: Floats
    name: str | None = None
    outline: shapely.Geometry | None = None
    size: float | None = None
    notes: tuple[str, ...] = ()

    @property
    def digest(self) -> str:
        """All that a simulation of the area depends on."""
        return repr((self.gauges, self.weights.tolist()))


def usual_gauges(network: Network) -> tuple[str, ...]:
    """The ten gauges that stand closest around one of them."""
    count = min(_USUAL_GAUGES, len(network.ids))
    pairs, apart = network.pairs, np.zeros((len(network.ids),) * 2)
    apart[pairs.first, pairs.second] = apart[pairs.second, pairs.first] = pairs.distance
    centre = np.sort(apart, axis=1)[:, :count].sum(axis=1).argmin()
    return _ids(network, np.argsort(apart[centre], kind="stable")[:count])


def area_of_gauges(network: Network, gauges: Sequence[str]) -> Area:
    """With no outline to share out, the gauges count equally."""
    chosen = _ids(network, np.unique(np.array(network.positions(gauges), dtype=int)))
    _check_count(chosen, "The choice")
    return Area(chosen, np.full(len(chosen), 1 / len(chosen)))


def area_inside(network: Network, boundary: Boundary) -> Area:
    """The gauges inside or on the boundary, each weighted by its Thiessen polygon within it."""
    outline = boundary.among(network)
    polygon, points = outline, shapely.multipoints(network.coordinates)
    if network.geographic:
        polygon, points = (projected(each, _equal_area(outline)) for each in (polygon, points))
        polygon = shapely.make_valid(polygon)
    places = shapely.get_parts(points)
    # Projecting moves a gauge that stands on the edge a little to either side.
    inside = np.flatnonzero(shapely.dwithin(polygon, places, 1e-6 * np.sqrt(polygon.area)))
    if not len(inside):
        raise InputError(_no_gauge_inside(network, boundary, outline))
    chosen = _ids(network, inside)
    _check_count(chosen, f"The boundary {boundary.name}")
    cells = shapely.get_parts(
        shapely.voronoi_polygons(shapely.multipoints(places[inside]), extend_to=polygon)
    )
    own = shapely.STRtree(cells).nearest(places[inside])
    shares = shapely.area(shapely.intersection(cells[own], polygon))
    notes = boundary.notes
    if not network.geographic and boundary.crs not in (None, LON_LAT):
        notes += (
            f"The gauges' x and y have no coordinate system, so they are taken to be in that of "
            f"the boundary {boundary.name}.",
        )
    return Area(chosen, shares / shares.sum(), boundary.name, outline, polygon.area, notes)


def _ids(network: Network, columns: Ints) -> tuple[str, ...]:
    return tuple(network.ids[column] for column in np.sort(columns))


def _check_count(gauges: Sequence[str], what: str) -> None:
    if len(gauges) < 2:
        held = f"a single gauge, {gauges[0]}" if gauges else "no gauge"
        raise InputError(
            f"{what} holds {held}, and a catchment needs at least two. Choose a larger area, or "
            "use What if for one gauge."
        )
    if len(gauges) > MOST_GAUGES:
        raise InputError(
            f"{what} holds {len(gauges)} gauges, and the limit is {MOST_GAUGES}. Choose a smaller "
            "area, or leave some gauges out."
        )


def _equal_area(outline: shapely.Geometry) -> Transformer:
    """To a map in km. Centred on a vertex, it is right across the 180th meridian too."""
    lon, lat = shapely.get_coordinates(outline)[0]
    plane = f"+proj=laea +lon_0={lon} +lat_0={lat} +ellps=WGS84 +units=km"
    return Transformer.from_pipeline(
        f"+proj=pipeline +step +proj=unitconvert +xy_in=deg +xy_out=rad +step {plane}"
    )


def _no_gauge_inside(network: Network, boundary: Boundary, outline: shapely.Geometry) -> str:
    edge = shapely.get_coordinates(outline)
    edge = edge[:: len(edge) // 200 + 1, None]
    apart = separation(edge, network.coordinates, network.geographic)[0].min(axis=0)
    advice = "Check its coordinate system, and that its gauges are not left out on the Data page."
    if not network.geographic:
        advice = "The gauges have plain x and y, so the boundary must be in those same units."
    return (
        f"No gauge in use lies inside the boundary {boundary.name}. The nearest, "
        f"{network.ids[apart.argmin()]}, is about {float(f'{apart.min():.2g}'):,g} "
        f"{network.distance_unit} away. {advice}"
    )
