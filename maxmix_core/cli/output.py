"""What commands print: a summary or one JSON object, and progress on standard error."""

import argparse
import json
import math
import sys
import time
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd

_QUIET_SECONDS = 1.0
_last_progress = time.monotonic()


def emit(
    args: argparse.Namespace, payload: Mapping[str, Any], text: str, notes: Iterable[str]
) -> None:
    """Print `payload` with --json and `text` otherwise, each with the notes."""
    distinct = list(dict.fromkeys(notes))
    if getattr(args, "json", False):
        print(json.dumps(_plain({**payload, "notes": distinct}), allow_nan=False))
    else:
        print("\n".join([text, *(f"Note: {note}" for note in distinct)]))


def progress(done: float, label: str) -> None:
    """Report long work, at most once a second."""
    global _last_progress
    if time.monotonic() - _last_progress >= _QUIET_SECONDS:
        _last_progress = time.monotonic()
        print(f"{done:4.0%} {label}", file=sys.stderr, flush=True)


def table_text(frame: pd.DataFrame) -> str:
    return frame.to_string(index=False, na_rep="–", float_format="{:.3f}".format)


def _plain(value: Any) -> Any:
    if isinstance(value, pd.DataFrame):
        return _plain(value.to_dict("records"))
    if isinstance(value, np.ndarray | np.generic):
        return _plain(value.tolist())
    if isinstance(value, Mapping):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    if value is pd.NA or (isinstance(value, float) and not math.isfinite(value)):
        return None
    return value
