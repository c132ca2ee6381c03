"""Map layers, of gauges or of catchments: GeoJSON, GeoPackage, shapefile and KML."""

import json
import re
import tempfile
import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

from pyproj import CRS
from pyproj.exceptions import CRSError

from maxmix_core.data.errors import InputError
from maxmix_core.readers.common.table import NotDataError
from maxmix_core.readers.containers.files import SHAPEFILE_PARTS, File

_GEOPACKAGE, _SHAPEFILE = b"SQLite format 3", b"\x00\x00\x27\x0a"


@dataclass(frozen=True)
class Layer:
    """For each feature, its Shapely geometry or None, and its fields.

    `crs` is as the file names it, or None. Only GeoJSON has `ids`, which are apart from the fields.
    """

    title: str
    shapes: Sequence[Any]
    fields: Sequence[dict[Any, Any]]
    crs: CRS | str | None
    ids: Sequence[Any] = ()

    @property
    def is_geojson(self) -> bool:
        return bool(self.ids)


def is_binary_layer(file: File) -> bool:
    return file.content.startswith((_GEOPACKAGE, _SHAPEFILE)) and file.suffix != ".shx"


def read_layers(file: File, files: Sequence[File], needed: Sequence[str] = ()) -> list[Layer]:
    """Empty for a file of another kind. A shapefile's parts, some `needed`, are among `files`."""
    # GDAL would follow links and commands in a text file, so it gets only the binary formats.
    binary = is_binary_layer(file)
    start = file.content[:10_000].removeprefix(b"\xef\xbb\xbf").lstrip()
    try:
        if binary:
            return _binary(file, files, (".shx", *needed))
        if start.startswith(b"{"):
            return _geojson(file)
        return [_kml(file)] if b"<kml" in start else []
    except InputError:
        raise
    except Exception as error:  # GDAL, GEOS, JSON and XML each have their own
        fault, reason = (InputError, "") if binary else (NotDataError, f" ({error})")
        raise fault(
            f"{file.name} is damaged, or holds an invalid polygon or point{reason}. Export it "
            "again from your GIS."
        ) from None


def known_crs(given: CRS | str) -> CRS:
    try:
        return CRS(given)
    except CRSError:
        raise InputError(
            f"There is no coordinate system {given}. Give an EPSG code, such as 4326."
        ) from None


def _binary(file: File, files: Sequence[File], needed: Sequence[str]) -> list[Layer]:
    import geopandas  # slow to import

    parts = {".gpkg": file}
    if file.content.startswith(_SHAPEFILE):
        stem = file.name[: -len(file.suffix) or None]
        siblings = [part for part in files if part.name[:-4] == stem]
        parts = {".shp": file} | {p.suffix: p for p in siblings if p.suffix in SHAPEFILE_PARTS}
        if absent := [suffix for suffix in needed if suffix not in parts]:
            raise InputError(
                f"The shapefile {file.name} lacks its {' and '.join(absent)}. Zip all its parts "
                "together."
            )
    layers = []
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings(action="ignore"):
        for suffix, part in parts.items():
            Path(folder, f"layer{suffix}").write_bytes(part.content)
        path = Path(folder, f"layer{next(iter(parts))}")
        for name in geopandas.list_layers(path).dropna()["name"]:
            frame = geopandas.read_file(path, layer=name)
            rows = frame.drop(columns=frame.geometry.name).to_dict("index")
            fields = [rows.get(row, {}) for row in frame.index]
            title = file.stem if ".shp" in parts else name
            layers.append(Layer(title, list(frame.geometry), fields, frame.crs))
    return layers


def _geojson(file: File) -> list[Layer]:
    from shapely.geometry import shape

    document = json.loads(file.content)
    if not {"type", "features"} & document.keys():
        return []  # some other JSON
    items = document.get("features", [document])
    geometries = [item.get("geometry", item) for item in items]
    shapes = [shape(geometry) if geometry else None for geometry in geometries]
    fields = [dict(item.get("properties") or {}) for item in items]
    stated = document.get("crs") or {}
    code = re.search(r"EPSG\D*(\d+)\W*$", json.dumps(stated))
    named = isinstance(stated, dict) and (stated.get("properties") or {}).get("name")
    crs = named or (code and f"EPSG:{code[1]}") or None
    return [Layer(file.stem, shapes, fields, crs, [item.get("id") for item in items])]


def _kml(file: File) -> Layer:
    """Its polygons only."""
    import shapely

    def rings(polygon: ElementTree.Element, side: str) -> list[list[list[float]]]:
        texts = (ring.text or "" for ring in polygon.iterfind(f"{{*}}{side}//{{*}}coordinates"))
        return [
            [[*map(float, point.split(",")[:2])] for point in text.replace(", ", ",").split()]
            for text in texts
        ]

    shapes, fields = [], []
    for mark in ElementTree.fromstring(file.content.lstrip()).iterfind(".//{*}Placemark"):
        polygons = [
            shapely.Polygon(outer, rings(polygon, "innerBoundaryIs"))
            for polygon in mark.iterfind(".//{*}Polygon")
            for outer in rings(polygon, "outerBoundaryIs")
        ]
        shapes.append(shapely.GeometryCollection(polygons) if polygons else None)
        data = mark.iterfind(".//{*}SimpleData")
        fields.append({"name": mark.findtext("{*}name")} | {d.get("name"): d.text for d in data})
    return Layer(file.stem, shapes, fields, "EPSG:4326")
