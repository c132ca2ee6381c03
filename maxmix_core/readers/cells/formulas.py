"""The apostrophe that keeps exported text from being run as a formula, put in and taken out.

Where a spreadsheet splits at semicolons or tabs, it ignores the quotation marks of a CSV with
commas. So a cell may start after any of those, or after a line end.
"""

import re

import pyarrow.compute as pc

from maxmix_core.readers.common.table import Cells

_CELL_START = r"(^|[;\t\r\n])"
_FORMULA = """(['" ]*[-=+@＝＋－＠])"""  # with apostrophes, so that a name's own come back
_UNGUARDED = re.compile(_CELL_START + _FORMULA)


def guarded(text: str) -> str:
    return _UNGUARDED.sub(r"\1'\2", text)


def unguarded(cells: Cells, headings: bool = False) -> Cells:
    """In `headings`, tabs and line ends have already become spaces."""
    if not pc.any(pc.match_substring(cells, "'")).as_py():
        return cells
    start = "(^|[; ])" if headings else _CELL_START
    return pc.replace_substring_regex(cells, f"{start}'{_FORMULA}", r"\1\2")
