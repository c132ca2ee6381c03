"""Tables as files that are safe to open in a spreadsheet."""

import codecs
import csv
import io
import zipfile
from collections.abc import Mapping

import pandas as pd

from maxmix_core.data.network import Network
from maxmix_core.readers.cells.formulas import guarded
from maxmix_core.readers.layouts.truth import truth_bytes


def csv_bytes(frame: pd.DataFrame) -> bytes:
    """CSV whose text stays text in a spreadsheet of any locale, and which the readers read back."""
    safe = frame.set_axis([_inert(column) for column in frame.columns], axis=1)
    for position, dtype in enumerate(frame.dtypes):
        if dtype.kind not in "biufMm":
            safe.isetitem(position, frame.iloc[:, position].map(_inert))
    text = safe.to_csv(index=False, lineterminator="\n")
    if any(mark in text for mark in ";\t\r"):  # some programs split at these and commas alike
        text = safe.to_csv(index=False, lineterminator="\n", quoting=csv.QUOTE_NONNUMERIC)
    return _marked(text.encode())


def network_files(network: Network) -> dict[str, bytes]:
    """A network as the two files that `read_network` reads back, with its model if simulated."""
    times = network.series.index.name
    files = {
        "series.csv": csv_bytes(network.series.reset_index(names=times, allow_duplicates=True)),
        "stations.csv": csv_bytes(network.stations.reset_index(names="id")),
    }
    if network.simulated:
        files["truth.json"] = truth_bytes(network)
    return files


def zip_bytes(files: Mapping[str, bytes]) -> bytes:
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, content in files.items():
            archive.writestr(name, _marked(content) if name.endswith(".txt") else content)
    return buffer.getvalue()


def _inert(cell: object) -> object:
    return guarded(cell) if isinstance(cell, str) else cell


def _marked(text: bytes) -> bytes:
    """Without the mark, Excel on Windows takes UTF-8 for the local code page."""
    return text if text.isascii() else codecs.BOM_UTF8 + text.removeprefix(codecs.BOM_UTF8)
