"""Station series in NetCDF, in the time-series layouts of the CF conventions."""

import math
import re
import warnings
import zlib
from dataclasses import replace
from io import BytesIO
from typing import Any

import numpy as np

from maxmix_core.data.errors import InputError
from maxmix_core.readers.cells.codes import SEVERAL_DAYS, blank_codes
from maxmix_core.readers.cells.headings import role_of
from maxmix_core.readers.cells.units import Unit, read_unit
from maxmix_core.readers.cells.variables import variable_in
from maxmix_core.readers.common import limits
from maxmix_core.readers.common.account import Account
from maxmix_core.readers.common.options import Options
from maxmix_core.readers.common.table import Table, as_cells
from maxmix_core.readers.containers.files import File
from maxmix_core.readers.geodata.cf import read_amounts, read_clock
from maxmix_core.readers.layouts.coordinates import read_places
from maxmix_core.readers.layouts.legend import relabelled
from maxmix_core.readers.layouts.records import Contents, Places, RecordMaker
from maxmix_core.support.arrays import Ints
from maxmix_core.support.wording import listed

_HDF5 = b"\x89HDF"
_STANDARD_NAMES = {
    "longitude": "lon",
    "latitude": "lat",
    "projection_x_coordinate": "x",
    "projection_y_coordinate": "y",
    "surface_altitude": "elevation",
    "platform_name": "name",
}
_AXIS_UNITS = {r"degrees?_?e(ast)?": "lon", r"degrees?_?n(orth)?": "lat"}


def is_netcdf(file: File) -> bool:
    return file.content.startswith((_HDF5, b"CDF\x01", b"CDF\x02", b"CDF\x05"))


def read_netcdf(file: File, options: Options, account: Account) -> Contents:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            with _open(file) as dataset:
                return _read(dataset, file, options, account)
    except ImportError:
        raise InputError(
            f"Reading {file.name} needs the NetCDF extra. In maxmix's folder, run: "
            'pip install ".[netcdf]"'
        ) from None
    except InputError:
        raise
    except (OSError, ValueError, TypeError, LookupError, OverflowError, zlib.error) as error:
        raise InputError(
            f"{file.name} cannot be read as station NetCDF ({error}). Check that it is whole and "
            "follows the CF conventions for time series, or save the series as CSV."
        ) from None


def _open(file: File) -> Any:
    import xarray

    hdf5 = file.content.startswith(_HDF5)
    if hdf5:
        _check_self_contained(file)
    return xarray.open_dataset(
        BytesIO(file.content),
        engine="h5netcdf" if hdf5 else "scipy",
        decode_times=False,
        mask_and_scale=False,
    )


def _check_self_contained(file: File) -> None:
    """HDF5 can point at other files on this machine, and can declare far more than it stores."""
    import h5py

    with h5py.File(BytesIO(file.content)) as root:
        for name in root:
            stored = root[name] if isinstance(root.get(name, getlink=True), h5py.HardLink) else None
            is_array = isinstance(stored, h5py.Dataset)
            if stored is None or (is_array and (stored.external or stored.is_virtual)):
                raise InputError(f"{file.name} links to other files. Save it as one whole file.")
            if is_array:
                limits.check_values(stored.size or 0, file.name)
                limits.check_bytes(stored.nbytes, file.name)
                if stored.compression == "gzip":
                    _check_chunks(stored, file.name)


def _check_chunks(stored: Any, name: str) -> None:
    """HDF5 unpacks a chunk to its end, whatever size it should have."""
    stated = math.prod(stored.chunks) * stored.id.get_type().get_size()
    limits.check_bytes(stated, name)

    def check(chunk: Any) -> None:
        # Deflate packs at most 1,032 to 1, so a small chunk cannot take a quarter of the limit.
        if chunk.size * 1032 > limits.MOST_BYTES / 4 and not chunk.filter_mask:
            packed = stored.id.read_direct_chunk(chunk.chunk_offset)[1]
            room = 2 * stated + 1024  # other filters, and text, add to it
            if len(zlib.decompressobj().decompress(packed, room)) == room:
                raise InputError(f"{name} holds more than it says. Get a new copy from its source.")

    stored.id.chunk_iter(check)


def _read(stored: Any, file: File, options: Options, account: Account) -> Contents:
    import xarray

    dataset = xarray.decode_cf(stored, decode_times=False, decode_timedelta=False)
    clocks = [v for v in dataset.variables.values() if " since " in str(v.attrs.get("units"))]
    clocks = [clock for clock in clocks if clock.ndim]
    if not clocks:
        raise InputError(f"{file.name} has no time variable with units such as 'days since …'.")
    clock = max(clocks, key=lambda v: (v.attrs.get("standard_name") == "time", "bounds" in v.attrs))
    name = _choose_variable(dataset, clock, file.name, options, account)
    flat = [dim for dim, size in dataset[name].sizes.items() if size == 1 and dim not in clock.dims]
    variable, packed = (each.variables[name].squeeze(flat) for each in (dataset, stored))
    if variable.ndim > 2:
        raise InputError(
            f"'{name}' in {file.name} is a grid ({listed(variable.dims)}), not station series. "
            "Extract the cells you want as a table."
        )
    along, owner = _station_axis(dataset, variable, clock)
    count = dataset.sizes[along] if along else 1
    limits.check_stations(count, file.name)
    facts = _station_facts(dataset, along)
    ids = facts.pop("id", None) or ([file.stem] if count == 1 else list(map(str, range(count))))
    if len(set(ids)) < count:
        raise InputError(f"The station ids in {file.name} repeat. Give each station its own.")

    if variable.ndim == 2:
        variable, packed = variable.transpose(along, ...), packed.transpose(along, ...)
        clock = clock.transpose(along, ...) if clock.ndim == 2 else clock
    values = read_amounts(packed, variable, file.name, account)
    values = values.reshape(count if variable.ndim == 2 else 1, -1)
    blank_codes(values, file.name, options, account)
    bounds = dataset.variables.get(clock.attrs.get("bounds"))
    times, real, long = read_clock(clock, bounds, file.name, account)
    if long.any():
        account.blank(values, long.reshape(-1, values.shape[1]), file.name, SEVERAL_DAYS)
    written = str(variable.attrs.get("units", ""))
    unit = read_unit(written, _is_rain(name, variable)) or Unit(written)
    if unit.factor == 1 and not unit.seconds:
        unit = relabelled(unit.label, file.name, options, account)
    maker = RecordMaker(
        file.name, options if bounds is None else replace(options, stamps="start"), account
    )
    records = []
    for number, station in enumerate(ids):
        if clock.ndim == 2:
            rows = np.arange(values.shape[1]) + number * values.shape[1]
        else:
            rows = np.flatnonzero(real if owner is None else owner == number)
        rows = rows[real[rows]]
        series = (values[number] if clock.ndim < variable.ndim else values.ravel())[rows]
        records.append(maker.record(station, times[rows], series, unit))
    account.decide(file.name, f"NetCDF station series of '{name}'")
    if name != options.columns.get("value") and variable_in(name) == "other":
        records = [replace(record, other=name) for record in records]
    return Contents(records, _places(ids, facts, file, options, account))


def _choose_variable(
    dataset: Any, clock: Any, source: str, options: Options, account: Account
) -> str:
    series = {
        str(name): variable
        for name, variable in dataset.data_vars.items()
        if set(clock.dims) <= set(variable.dims)
        and variable.dtype.kind in "fiu"
        and not {"instance_dimension", "flag_values"} & set(variable.attrs)
        and name != clock.attrs.get("bounds")
        and " since " not in str(variable.attrs.get("units"))
    }
    account.headings.update(dict.fromkeys(series))
    if (chosen := options.columns.get("value")) in series:
        return str(chosen)
    rain = [name for name, variable in series.items() if _is_rain(name, variable)]
    rain = [name for name in rain if role_of(name) == "rain"] or rain
    if len(found := rain or list(series)) != 1:
        raise InputError(
            f"In {source}, the values could be in any of {listed(found) or 'no variables'}. "
            "Choose one (--column value=NAME)."
        )
    return found[0]


def _is_rain(name: str, variable: Any) -> bool:
    said = [str(variable.attrs.get(key, "")) for key in ("standard_name", "long_name")]
    if role_of(name) == "flag" or re.search("flag|quality|error", " ".join(said)):
        return False
    return (
        role_of(name) == "rain" or next(filter(None, map(variable_in, [*said, name])), "") == "rain"
    )


def _station_axis(dataset: Any, variable: Any, clock: Any) -> tuple[str | None, Ints | None]:
    """The stations' dimension and, in a ragged array, the station of each value."""
    if variable.ndim == 2:
        others = [dim for dim in variable.dims if dim not in clock.dims]
        described = {dim for v in dataset.variables.values() if v.ndim == 1 for dim in v.dims}
        placed = [d for d in variable.dims if d in described and _station_facts(dataset, d)]
        return (others or placed or variable.dims)[0], None
    for other in dataset.variables.values():
        if other.attrs.get("sample_dimension") == variable.dims[0]:
            owner = np.full(variable.size, -1)
            ends = np.minimum(np.cumsum(np.nan_to_num(other.values)), variable.size).astype(int)
            owner[: ends[-1]] = np.repeat(np.arange(len(ends)), np.diff(ends, prepend=0))
            return other.dims[0], owner
        if "instance_dimension" in other.attrs and other.dims == variable.dims:
            owner = np.nan_to_num(other.values, nan=-1).astype(np.int64)
            return other.attrs["instance_dimension"], owner
    return None, None


def _station_facts(dataset: Any, along: str | None) -> dict[str, list[str]]:
    """Ids, names and coordinates as text, by role."""
    facts: dict[str, list[str]] = {}
    for name, variable in dataset.variables.items():
        if (variable.dims != (along,)) if along else variable.size != 1:
            continue
        role = _STANDARD_NAMES.get(variable.attrs.get("standard_name")) or role_of(str(name))
        units = str(variable.attrs.get("units")).lower()
        role = next((axis for form, axis in _AXIS_UNITS.items() if re.fullmatch(form, units)), role)
        if variable.attrs.get("cf_role") == "timeseries_id":
            role = "cf"
        elif name == along and role not in ("lon", "lat", "x", "y"):
            role = "axis"
        facts.setdefault(role or "", [_text(cell) for cell in variable.values.ravel()])
    for role in ("cf", "station", "axis", "site", "name"):
        if role in facts:
            facts.setdefault("id", facts[role])
    kept = ("id", "name", "lon", "lat", "x", "y", "elevation")
    return {role: cells for role, cells in facts.items() if role in kept}


def _text(cell: Any) -> str:
    text = cell.decode(errors="replace") if isinstance(cell, bytes) else str(cell)
    return text.removesuffix(".0") if isinstance(cell, np.floating) else text.strip("\0 ")


def _places(
    ids: list[str], facts: dict[str, list[str]], file: File, options: Options, account: Account
) -> list[Places]:
    if not ({"lon", "lat"} <= facts.keys() or {"x", "y"} <= facts.keys()):
        return []
    columns = [as_cells(cells) for cells in facts.values()]
    table = Table(file.name, file.stem, list(facts), columns, np.arange(len(ids)) + 1, "station")
    return [read_places(table, ids, list(facts), options, account)]
