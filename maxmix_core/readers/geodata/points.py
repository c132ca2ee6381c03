"""Stations as the points of a map layer."""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from maxmix_core.readers.common.account import Account
from maxmix_core.readers.common.options import Options
from maxmix_core.readers.common.table import NotDataError, Table, as_cells
from maxmix_core.readers.containers.files import File
from maxmix_core.readers.geodata.layers import Layer, known_crs, read_layers
from maxmix_core.readers.layouts.coordinates import read_station_table, to_degrees
from maxmix_core.readers.layouts.records import Contents, Places
from maxmix_core.readers.layouts.time_columns import column_roles


def is_json(text: bytes) -> bool:
    return bool(re.match(rb"\s*(\[\s*)?\{", text))


def read_points(file: File, files: Sequence[File], options: Options, account: Account) -> Contents:
    layers = read_layers(file, files, needed=[".dbf"])
    if not layers and file.suffix != ".gpkg":
        raise NotDataError(
            f"{file.name} is not a GeoJSON collection of features. Export it again; or, if it "
            "holds series, export them as CSV."
        )
    places = [_places(layer, file, options, account) for layer in layers if _is_points(layer)]
    if not places:
        raise NotDataError(f"{file.name} has no layer of points. Export the gauges as points.")
    return Contents(places=places)


def _is_points(layer: Layer) -> bool:
    shapes = [shape for shape in layer.shapes if shape is not None]
    return bool(shapes) and all(
        shape.geom_type in ("Point", "MultiPoint") and len(getattr(shape, "geoms", ())) <= 1
        for shape in shapes
    )


def _places(layer: Layer, file: File, options: Options, account: Account) -> Places:
    x, y = np.transpose([shape.bounds[:2] if shape else (np.nan, np.nan) for shape in layer.shapes])
    axes = ["x", "y"]
    # In GeoJSON, a name with no code is nearly always one of the many for degrees.
    if options.epsg is None and layer.crs and (not layer.is_geojson or "EPSG" in str(layer.crs)):
        axes, crs = ["lon", "lat"], known_crs(layer.crs)
        if crs.to_epsg() != 4326:
            x, y = to_degrees(x, y, crs, file.name, account)
    elif options.epsg is None and layer.is_geojson and not (np.abs([x, y]) > 360).any():
        axes = ["lon", "lat"]
    fields = layer.fields
    # GIS programs number features from 0 unasked; that would match numbered gauges wrongly.
    if any(str(key) != str(number) for number, key in enumerate(layer.ids)):
        fields = [
            row if key is None else row | {"id": row.get("id", key)}
            for row, key in zip(fields, layer.ids, strict=True)
        ]
    names = dict.fromkeys(name for row in fields for name in row)
    columns = [as_cells([_text(row.get(name)) for row in fields]) for name in names]
    rows = np.arange(len(fields)) + 1
    table = Table(file.name, file.stem, list(map(str, names)), columns, rows, "feature")
    account.headings.update(dict.fromkeys(table.headings))
    # The geometry outranks any attribute that looks like a coordinate.
    roles = [
        None if role in ("lon", "lat", "x", "y") else role for role in column_roles(table, options)
    ]
    points = [as_cells([_text(float(value)) for value in axis]) for axis in (x, y)]
    table = replace(table, headings=[*table.headings, *axes], columns=[*columns, *points])
    account.previews[file.name] = table.preview()
    return read_station_table(table, [*roles, *axes], replace(options, decimal="."), account)


def _text(cell: Any) -> str:
    if pd.api.types.is_scalar(cell) and pd.isna(cell):
        return ""
    return str(cell).removesuffix(".0") if isinstance(cell, float) else str(cell)
