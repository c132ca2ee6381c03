"""Parquet files."""

import numpy as np
import pandas as pd
import pyarrow as pa

from maxmix_core.data.errors import InputError
from maxmix_core.readers.common import limits
from maxmix_core.readers.common.table import Cells, Table, as_cells
from maxmix_core.readers.containers.files import File
from maxmix_core.readers.formats.parquet_pages import page_sizes


def is_parquet(file: File) -> bool:
    return file.content.startswith(b"PAR1")


def read_parquet(file: File) -> Table:
    from pyarrow.parquet import ParquetFile

    try:
        stored = ParquetFile(pa.BufferReader(file.content))
        about = stored.metadata
        limits.check_values(about.num_rows * max(about.num_columns - 2, 1), file.name)
        limits.check_bytes(sum(page_sizes(file.content, about)), file.name)
        schema = stored.schema_arrow
        names = [field.name for field in schema if _is_plain(field.type)]
        described = (schema.pandas_metadata or {}).get("columns", [])
        periods = {
            column["field_name"]: column["numpy_type"][len("period[") : -1]
            for column in described
            if str(column["numpy_type"]).startswith("period[")
        }
        blocks, size = [], 0
        # A repeated text is stored once, so the size on reading is only known as it grows.
        for batch in stored.iter_batches(batch_size=16_384, columns=names):
            blocks.append([_cells(batch[n], periods.get(name)) for n, name in enumerate(names)])
            size += sum(cells.nbytes - 4 * len(cells) for cells in blocks[-1])
            limits.check_bytes(size, file.name)
    except InputError:
        raise
    except (
        pa.ArrowException,
        OSError,
        ValueError,
        LookupError,
        TypeError,
        RecursionError,
    ) as error:
        raise InputError(
            f"{file.name} cannot be read as Parquet ({error}). Write it again, or save it as CSV."
        ) from None
    if not blocks or not names:
        raise InputError(f"{file.name} has no rows. Write it again with the data.")
    columns = {
        name: pa.concat_arrays(parts)
        for name, parts in zip(names, zip(*blocks, strict=True), strict=True)
    }
    # pandas stores its index last, or only describes it if it counts evenly.
    for index in (schema.pandas_metadata or {}).get("index_columns", []):
        if isinstance(index, dict):
            counter = np.arange(about.num_rows) * index["step"] + index["start"]
            columns = {index["name"] or "": as_cells(pa.array(counter))} | columns
        elif index in columns:
            columns = {index: columns[index]} | columns
    headings = ["" if name.startswith("__index_level_") else name.strip() for name in columns]
    lines = np.arange(about.num_rows) + 1
    return Table(file.name, file.stem, headings, list(columns.values()), lines, "row")


def _cells(column: pa.Array, period: str | None) -> Cells:
    """pandas stores a period as a count of such periods from 1970."""
    if period is None:
        return as_cells(column)
    counts = getattr(column, "storage", column).fill_null(pd.NaT.value).to_numpy()
    index = pd.PeriodIndex.from_ordinals(counts, freq=period)
    if period[0] in "YA":
        return as_cells(pa.array(index.year, mask=index.isna()))
    return as_cells(pa.array(index.to_timestamp().as_unit("s")))


def _is_plain(kind: pa.DataType) -> bool:
    binary = pa.types.is_binary(kind) or pa.types.is_large_binary(kind)
    return not (binary or pa.types.is_nested(kind))
