"""How much a Parquet file unpacks to. Its footer may understate that; Arrow goes by each page."""

from collections.abc import Iterator
from io import BytesIO
from typing import Any

_UNPACKED, _PACKED = 2, 3  # fields of PageHeader in parquet.thrift
_FLAGS, _INTEGERS, _BINARY, _STRUCT = (1, 2), (4, 5, 6), 8, 12  # Thrift's compact types


def page_sizes(content: bytes, metadata: Any) -> Iterator[int]:
    stream = BytesIO(content)
    for group in map(metadata.row_group, range(metadata.num_row_groups)):
        for column in map(group.column, range(group.num_columns)):
            start = min(column.data_page_offset, column.dictionary_page_offset or len(content))
            end = stream.seek(start) + column.total_compressed_size
            while column.num_values and stream.tell() < end:
                header = _integer_fields(stream)
                yield header[_UNPACKED]
                stream.seek(header[_PACKED], 1)


def _integer_fields(stream: BytesIO) -> dict[int, int]:
    fields, number = {}, 0
    while mark := stream.read(1)[0]:
        step, kind = divmod(mark, 16)
        number = number + step if step else _varint(stream) >> 1
        if kind in _INTEGERS:
            fields[number] = _varint(stream) >> 1
        elif kind == _BINARY:
            stream.seek(_varint(stream), 1)
        elif kind == _STRUCT:
            _integer_fields(stream)
        elif kind not in _FLAGS:
            raise ValueError("a page's header is damaged")
    return fields


def _varint(stream: BytesIO) -> int:
    number = 0
    for shift in range(0, 70, 7):
        byte = stream.read(1)[0]
        number |= (byte & 127) << shift
        if byte < 128:
            break
    return number
