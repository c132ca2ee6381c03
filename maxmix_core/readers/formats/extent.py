"""How far a workbook's cells reach, found before it is loaded.

A sheet is loaded as a full rectangle, so one stray cell far away can take gigabytes, and a failed
allocation there ends the whole process.
"""

import re
import struct
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from io import BytesIO
from string import ascii_uppercase, digits

from maxmix_core.data.errors import InputError
from maxmix_core.readers.common import limits
from maxmix_core.readers.containers.files import File
from maxmix_core.readers.containers.zips import chunks, open_zip

_HARMLESS = 5_000_000  # cells in the rectangle, however few are filled
_SPARSEST = 20  # cells in the rectangle for each filled one
_TAG = re.compile(rb"<(?:\w+:)?(row|c)((?:\s[^>]*?)?)(/?)>(</)?")
_UNUSUAL_CELLS = (rb'<c(?:[\t\r\n>]| (?!r="[A-Z]{1,7}\d{1,10}"))', rb":c[\s>]")
_REFERENCE = re.compile(rb"""\sr\s*=\s*["']([A-Za-z]{0,7})(\d{1,10})""")
_ODS_TAG = re.compile(rb"<table:(?:covered-)?table-cell\b([^>]*)>")


@dataclass
class _Extent:
    rows: int = 0
    columns: int = 0
    filled: int = 0

    def reach(self, row: int, column: int) -> None:
        self.rows, self.columns = max(self.rows, row), max(self.columns, column)
        self.filled += 1

    @property
    def cells(self) -> int:
        return self.rows * self.columns

    @property
    def is_sparse(self) -> bool:
        return self.cells > max(_HARMLESS, _SPARSEST * self.filled)


def check_sheets(file: File) -> bool:
    """Refuse a workbook that is too large. True if it may hold dates as negative serials."""
    if not file.content.startswith(b"PK"):
        return False  # the old .xls has at most 17 million cells a sheet
    archive = open_zip(BytesIO(file.content), file.name)
    extents: list[_Extent] = []
    early = False
    for entry in archive.infolist():
        member, content = entry.filename, chunks(archive, entry, file.name)
        if member == "content.xml":
            sheets = re.split(rb"<table:table\s", b"".join(content))[1:]
            extents += map(_ods_extent, sheets)
            # All the sheets of an OpenDocument file are loaded at once.
            whole = _Extent(sum(e.cells for e in extents), 1, sum(e.filled for e in extents))
            if whole.is_sparse:
                _refuse_stray(max(extents, key=lambda extent: extent.cells), file.name)
            limits.check_cells(whole.cells, file.name)
        elif re.fullmatch(r"(?i)xl/.*\.xml", member):
            extent, negative = _xlsx_bound(content)
            if extent.is_sparse or extent.cells > limits.MOST_CELLS:
                extent = _xlsx_extent(chunks(archive, entry, file.name))
            extents.append(extent)
            early |= negative
        elif re.fullmatch(r"xl/worksheets/[^/]*\.bin", member):
            extents.append(_xlsb_extent(b"".join(content)))
        for _ in content:  # whatever is left: calamine must get no member that was not counted
            pass
    for extent in extents:
        if extent.is_sparse:
            _refuse_stray(extent, file.name)
        limits.check_cells(extent.cells, file.name)
    return early


def _refuse_stray(extent: _Extent, name: str) -> None:
    letters, number = "", extent.columns
    while number:
        number, place = divmod(number - 1, 26)
        letters = chr(ord("A") + place) + letters
    raise InputError(
        f"{name} has stray cells far from its table: a sheet reaches row {extent.rows:,} and "
        f"column {letters}, but is nearly empty. Go there (Ctrl+End) and delete them, or copy the "
        "table to a new workbook."
    )


def _pieces(content: Iterable[bytes]) -> Iterator[bytes]:
    """The XML in large pieces that end between two tags."""
    tail = b""
    for chunk in content:
        text = tail + chunk
        end = text.rfind(b"<")
        end = end if end > 0 else len(text)
        yield text[:end]
        tail = text[end:]
    yield tail


def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**place for place, letter in enumerate(letters.upper()[::-1]))


def _xlsx_bound(content: Iterable[bytes]) -> tuple[_Extent, bool]:
    """Quickly, a rectangle that holds every cell, even an empty one with a format."""
    letters, rows, filled, negative = set(), {b"1"}, 0, False
    for piece in _pieces(content):
        if any(re.search(pattern, piece) for pattern in _UNUSUAL_CELLS):
            return _Extent(_HARMLESS, _HARMLESS), True
        references = re.findall(rb'<c r="([^"]*)', piece)
        joined = b" ".join(references)
        letters.update(joined.translate(None, digits.encode()).split())
        rows.update(joined.translate(None, ascii_uppercase.encode()).split())
        filled += piece.count(b"</c>")
        negative = negative or (b"<v>-" in piece and _has_styled_negatives(piece))
    width = max(map(_column_number, letters), default=0)
    return _Extent(max(map(int, rows)), width, filled), negative


def _has_styled_negatives(piece: bytes) -> bool:
    """Other than the usual codes for a gap, which would cost a second reading for nothing."""
    return bool(re.search(rb""" s=["'][1-9][^<]*<v>-(?!9+[.<])""", piece))


def _xlsx_extent(content: Iterable[bytes]) -> _Extent:
    extent, row, column = _Extent(), 0, 0
    for piece in _pieces(content):
        for tag, attributes, empty, closed in _TAG.findall(piece):
            place = _REFERENCE.search(attributes)
            if tag == b"row":
                row, column = int(place[2]) if place else row + 1, 0
                continue
            column = _column_number(place[1]) if place else column + 1
            if not (empty or closed):
                extent.reach(int(place[2]) if place else row, column)
    return extent


def _ods_extent(sheet: bytes) -> _Extent:
    """A repeated row or cell is stored once, with the number of repeats."""
    extent, row = _Extent(), 0
    for text in re.split(rb"<table:table-row\b", sheet)[1:]:
        row += _repeats(text[: text.find(b">")], b"rows")
        last = max(text.rfind(b"value"), text.rfind(b":formula"))
        if last < 0:
            continue
        used = text[: text.find(b">", last) + 1]
        if b"-repeated" in used:
            width = sum(_repeats(cell, b"columns") for cell in _ODS_TAG.findall(used))
        else:
            width = used.count(b"<table:table-cell") + used.count(b"<table:covered-table-cell")
        extent.reach(row, width)
        extent.filled += used.count(b"office:value-type")
    return extent


def _repeats(attributes: bytes, what: bytes) -> int:
    match = re.search(rb"""%b-repeated\s*=\s*["']\+?0*(\d{1,20})""" % what, attributes)
    return int(match[1]) if match else 1


def _xlsb_extent(sheet: bytes) -> _Extent:
    """Records of a type and a size, each 7 bits to a byte. Type 0 is a row; 2 to 11 are cells."""
    extent, row, at = _Extent(), 0, 0
    while at < len(sheet):
        kind, at = _seven_bits(sheet, at)
        size, at = _seven_bits(sheet, at)
        if kind <= 11 and kind != 1 and size >= 4 and at + 4 <= len(sheet):
            (number,) = struct.unpack_from("<I", sheet, at)
            if kind:
                extent.reach(row, number + 1)
            else:
                row = number + 1
        at += size
    return extent


def _seven_bits(content: bytes, at: int) -> tuple[int, int]:
    number = 0
    for shift, byte in enumerate(content[at : at + 4]):
        number |= (byte & 127) << 7 * shift
        at += 1
        if byte < 128:
            break
    return number, at
