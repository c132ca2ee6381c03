"""From whatever files the user has to a Network."""

import os
from collections.abc import Iterable
from io import BytesIO
from pathlib import Path
from typing import Any

import pandas as pd

from maxmix_core.data.errors import InputError
from maxmix_core.data.network import Network


def read_network(files: Any, stations: Any = None, *, unit: str | None = None) -> Network:
    """Read station series and their coordinates."""
    series = table = None
    names = ["the data", "the station table"]
    for name, content in _contents([files] if stations is None else [files, stations]):
        frame = pd.read_csv(
            BytesIO(content),
            dtype={"id": str},
            skiprows=int(content.startswith(b"#")),
            compression="gzip" if content[:2] == b"\x1f\x8b" else None,
        )
        if "id" in frame:
            table, names[1] = frame, name
        else:
            series, names[0] = frame.set_index(frame.columns[0]), name
    if series is None:
        raise InputError("There are no series in these files. Add a table of values by date.")
    if not pd.api.types.is_integer_dtype(series.index):
        series.index = pd.to_datetime(series.index)
    return Network.from_frames(
        series, table, unit=unit or "", source=names[0], stations_source=names[1]
    )


def _contents(files: Any) -> Iterable[tuple[str, bytes]]:
    if isinstance(files, str | os.PathLike):
        path = Path(files)
        if not path.exists():
            raise InputError(f"There is no file {path}. Check the name and the folder.")
        for member in sorted(path.glob("*.csv*")) if path.is_dir() else [path]:
            yield member.name, member.read_bytes()
    elif isinstance(files, tuple) and isinstance(files[-1], bytes):
        yield files
    else:
        for item in files:
            yield from _contents(item)
