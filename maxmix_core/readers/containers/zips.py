"""Unpack a zip's members without trusting the sizes that it states.

`zipfile` cuts a member to its stated size only after unpacking it, and calamine does not at all.
"""

import bz2
import copy
import lzma
import zlib
from collections.abc import Iterator
from io import BytesIO
from typing import IO, Any
from zipfile import ZIP_BZIP2, ZIP_DEFLATED, ZIP_STORED, BadZipFile, ZipFile, ZipInfo

from maxmix_core.data.errors import InputError
from maxmix_core.readers.common import limits

CHUNK = 1 << 22
_PACKED_CHUNK = 1 << 12  # LZMA makes at most about 30 MB of this


def open_zip(source: str | IO[bytes], name: str, spent: int = 0) -> ZipFile:
    """Refused if what it states, with the bytes already `spent`, is over the limit."""
    archive = ZipFile(source)
    try:
        limits.check_bytes(spent + sum(entry.file_size for entry in archive.infolist()), name)
    except InputError:
        archive.close()
        raise
    return archive


def unzipped(archive: ZipFile, member: str | ZipInfo, name: str) -> bytes:
    content = BytesIO()
    content.writelines(chunks(archive, member, name))
    return content.getvalue()


def chunks(archive: ZipFile, member: str | ZipInfo, name: str) -> Iterator[bytes]:
    """The member's bytes, refused as soon as there are more than it states."""
    entry = archive.getinfo(member) if isinstance(member, str) else member
    count = 0
    try:
        for chunk in _chunks(archive, copy.copy(entry)):
            count += len(chunk)
            if count > entry.file_size:
                raise InputError(
                    f"{name} holds more than it says: {entry.filename} unpacks to over the "
                    f"{entry.file_size:,} bytes stated. Get a new copy from its source."
                )
            yield chunk
    # A damaged LZMA header can ask for 4 GB, and a password is a RuntimeError.
    except (OSError, lzma.LZMAError, zlib.error, MemoryError, RuntimeError) as error:
        raise BadZipFile(error) from None


def _chunks(archive: ZipFile, entry: ZipInfo) -> Iterator[bytes]:
    method, entry.file_size = entry.compress_type, 1 << 62
    if method == ZIP_BZIP2:  # 1 kB of it can make 1 GB, so it is taken raw; it has its own checksum
        entry.compress_type = ZIP_STORED
        del entry.CRC
    with archive.open(entry) as member:
        stream: Any = bz2.open(member) if method == ZIP_BZIP2 else member  # noqa: SIM115
        # Of other methods, zipfile unpacks at once as many packed bytes as are asked for.
        size = CHUNK if method in (ZIP_STORED, ZIP_DEFLATED, ZIP_BZIP2) else _PACKED_CHUNK
        while chunk := stream.read(size):
            yield chunk
