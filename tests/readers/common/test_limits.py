import bz2
import gzip
import io
import lzma
import subprocess
import sys
import tracemalloc
import zipfile
import zlib
from functools import cache

import h5py
import numpy as np
import openpyxl
import pandas as pd
import pytest
from pyarrow.parquet import ParquetFile

from maxmix_core import open_analysis, read_boundary
from maxmix_core.data.errors import InputError
from maxmix_core.readers.common import limits
from maxmix_core.readers.read import read_network
from tests.readers.made_up import SERIES, STATIONS_TEXT, WIDE_TEXT, assert_clean, read, zipped


def test_too_many_stations():
    wide = "date," + ",".join(f"S{n}" for n in range(2001)) + "\n2001-01-31" + ",1" * 2001
    long = "date,station,rain\n" + "".join(f"2001-01-31,S{n},1\n" for n in range(2001))
    for text in (wide, long):
        with pytest.raises(InputError, match=r"2,001 stations in rain\.csv.*limit is 2,000"):
            read(text, None)


def test_a_small_long_table_cannot_spread_into_a_vast_one():
    text = "replicate,station,rain\n" + "".join(f"{n},S{n % 2000},1\n" for n in range(60_000))
    with pytest.raises(InputError, match="limit is 100,000,000"):
        read(text, None)


def test_a_stray_cell_cannot_make_a_vast_sheet():
    book, packed = openpyxl.Workbook(), io.BytesIO()
    book.active["A1"], book.active["ZZ1000000"] = "date", 1
    book.save(packed)
    with pytest.raises(InputError, match="stray cells"):
        read(packed.getvalue(), name="rain.xlsx")


def ods(*rows):
    text = '<table:table-cell office:value-type="string"><text:p>{}</text:p></table:table-cell>'
    table = [("year", "A"), (1990, 1), (1991, 2)]
    filled = "".join(
        f"<table:table-row>{''.join(map(text.format, row))}</table:table-row>" for row in table
    )
    members = {
        "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
        "META-INF/manifest.xml": "<m/>",
    }
    sheet = f'<table:table table:name="a">{filled}{"".join(rows)}</table:table>'
    return zipped(members | {"content.xml": f"<office:body>{sheet}</office:body>"})


def ods_row(rows, columns, last=""):
    return (
        f'<table:table-row table:number-rows-repeated="{rows}">'
        f'<table:table-cell table:number-columns-repeated="{columns}"/>{last}</table:table-row>'
    )


ONE = '<table:table-cell office:value-type="float" office:value="1"/>'
XLSB_CELL = bytes([0, 4]) + (99_999).to_bytes(4, "little") + bytes([2, 4, 90, 0, 0, 0])
UNNUMBERED = '<row r="100000">' + "<c/>" * 90 + "<c><v>1</v></c></row>"


@pytest.mark.parametrize(
    "book",
    [
        ods(ods_row(99_996, 16_384), ods_row(1, 90, ONE)),
        ods(ods_row(99_997, 90, ONE)),
        zipped({"xl/workbook.xml": "", "xl/worksheets/sheet1.xml": UNNUMBERED}),
        zipped({"xl/workbook.bin": "", "xl/worksheets/sheet1.bin": XLSB_CELL}),
    ],
    ids=["ods", "ods, repeated", "xlsx without references", "xlsb"],
)
def test_a_stray_cell_is_placed_in_every_kind_of_workbook(book):
    with pytest.raises(InputError, match=r"stray cells.*row 100,000 and column CM"):
        read(book, None, "rain.book")


def test_empty_rows_to_the_end_of_a_sheet_are_no_fault():
    assert read(ods(ods_row(1_048_573, 16_384)), None, "a.ods").values.tolist() == [[1], [2]]


@pytest.mark.parametrize(
    "pack",
    [
        gzip.compress,
        lambda content: bz2.compress(content, 1),
        lambda content: lzma.compress(content, preset=0),
        lambda content: zipped({"a.csv": content}),
    ],
)
def test_archives_are_refused_before_they_are_unpacked(monkeypatch, pack):
    monkeypatch.setattr(limits, "MOST_BYTES", 40_000_000)
    packed = pack(b"0" * 41_000_000)
    tracemalloc.start()
    with pytest.raises(InputError, match="unpacked, which is the limit"):
        read(packed)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 20_000_000


def test_the_limit_holds_for_all_files_together(monkeypatch):
    monkeypatch.setattr(limits, "MOST_BYTES", 3 * len(WIDE_TEXT))
    with pytest.raises(InputError, match="which is the limit"):
        read_network([(f"{n}.zip", zipped({"a.csv": WIDE_TEXT})) for n in range(4)])


def test_parquet_is_measured_before_it_is_read(monkeypatch):
    monkeypatch.setattr(limits, "MOST_VALUES", 100)
    with pytest.raises(InputError, match=r"Reading rain\.parquet would take"):
        read(SERIES.to_parquet(), name="rain.parquet")


def test_archives_nest_only_so_deep():
    packed = WIDE_TEXT
    for _ in range(3):
        packed = zipped({"inner": packed})
    assert_clean(read(packed))
    with pytest.raises(InputError, match="inside too many others"):
        read(zipped({"inner": packed}))


def test_member_names_are_only_labels(tmp_path, monkeypatch):
    (inside := tmp_path / "inside").mkdir()
    monkeypatch.chdir(inside)
    members = {"../rain.csv": WIDE_TEXT, str(tmp_path / "gauges.csv"): STATIONS_TEXT}
    assert_clean(read_network(("all.zip", zipped(members))))
    assert list(tmp_path.rglob("*")) == [inside]


def test_plain_tables_import_no_heavy_library():
    script = (
        "import sys; from maxmix_core.readers.read import read_network;"
        "read_network(('a.csv', b'year,A,B\\n1990,1,2\\n1991,2,3'));"
        "print({'geopandas', 'xarray', 'h5py', 'python_calamine'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "set()"


METHODS = {"deflate": zipfile.ZIP_DEFLATED, "bzip2": zipfile.ZIP_BZIP2, "lzma": zipfile.ZIP_LZMA}


@cache
def understated(method):
    """50 MB, with the size and checksum of its first 100 bytes."""
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", METHODS[method], compresslevel=1) as archive:
        archive.writestr("analysis.json", bytes(50_000_000))
        entry = archive.getinfo("analysis.json")
        entry.file_size, entry.CRC = 100, zlib.crc32(bytes(100))
    return packed.getvalue()


def in_workbook(content):
    with zipfile.ZipFile(packed := io.BytesIO(content), "a") as archive:
        archive.writestr("xl/workbook.xml", "")
    return read(packed.getvalue(), name="rain.xlsx")


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    "opener",
    [read, in_workbook, open_analysis, lambda content: read_boundary(("a.kmz", content))],
    ids=["upload", "workbook", "saved", "boundary"],
)
def test_a_zip_that_understates_its_size_is_refused_early(method, opener):
    packed = understated(method)
    with pytest.raises(InputError):
        opener(packed[:-30])  # imports take memory too
    tracemalloc.start()
    with pytest.raises(InputError, match=r"more than it says: analysis\.json .* 100 bytes"):
        opener(packed)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < (100_000_000 if method == "lzma" else 20_000_000)


@pytest.mark.parametrize("method", METHODS.values())
def test_an_honest_zip_is_read_whatever_its_method(method):
    with zipfile.ZipFile(packed := io.BytesIO(), "w", method) as archive:
        archive.writestr("rain.csv", WIDE_TEXT)
    assert_clean(read(packed.getvalue()))


def test_parquet_is_measured_by_its_pages_and_not_its_footer(monkeypatch):
    def varint(number):
        return bytes([(2 * number >> shift) & 127 | 128 * (shift < 21) for shift in (0, 7, 14, 21)])

    monkeypatch.setattr(limits, "MOST_BYTES", 1_000_000)
    packed = pd.DataFrame({"rain": np.zeros(300_000)}).to_parquet(use_dictionary=False)
    size = ParquetFile(io.BytesIO(packed)).metadata.row_group(0).total_byte_size
    assert varint(size) in packed
    with pytest.raises(InputError, match="unpacked, which is the limit"):
        read(packed.replace(varint(size), varint(100)), name="rain.parquet")


def test_a_netcdf_chunk_cannot_outgrow_its_size(monkeypatch):
    monkeypatch.setattr(limits, "MOST_BYTES", 1_000_000)
    with h5py.File(packed := io.BytesIO(), "w") as root:
        rain = root.create_dataset("rain", (10,), "f4", compression="gzip")
        rain.id.write_direct_chunk((0,), zlib.compress(bytes(2_000_000)))
    with pytest.raises(InputError, match="more than it says"):
        read(packed.getvalue(), name="rain.nc")


def test_the_rows_kept_of_a_file_by_year_count(monkeypatch):
    monkeypatch.setattr(limits, "MOST_BYTES", 100_000)
    rows = "ZZN00000001,20040226,PRCP,1,,,a,\nZZN00000002,20040226,PRCP,1,,,a,\n" * 5000
    with pytest.raises(InputError, match="unpacked, which is the limit"):
        read(gzip.compress(rows.encode()), None, "2004.csv.gz")
