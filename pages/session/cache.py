"""A bounded cache of results, shared by all browsers.

Keys hold the Network's full digest, so a result is only found by someone who has the same data.
`st.cache_data` is not used: it hashes only a sample of large arrays, and cannot show progress.
"""

import threading
import time
from collections import OrderedDict
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, TypeVar
from weakref import WeakValueDictionary

import streamlit as st

from maxmix_core.analysis.memo import call_key
from maxmix_core.support.threads import Progress, call_with_progress
from pages.session.sizes import Sizes, measure, total_bytes

Result = TypeVar("Result")

_MOST_BYTES = 400_000_000
_MOST_RESULTS = 300
_PATIENCE_SECONDS = 0.4
_WORKING = "Working… (slower the first time after installing)"

_results: OrderedDict[str, tuple[Any, Sizes]] = OrderedDict()
_key_locks: WeakValueDictionary[str, Any] = WeakValueDictionary()
_lock = threading.Lock()
_only_ready = ContextVar("only_ready", default=False)


class NotReadyError(Exception):
    """Raised by `cached`, within `only_if_ready`, where it would have had to compute."""


def cached(function: Callable[..., Result], *args: Any, **options: Any) -> Result:
    """Call `function` once for these arguments, with a progress bar if it takes `progress`."""
    key = call_key(function, args, options)
    used_results().add(key)
    with _lock:
        if key in _results:
            _results.move_to_end(key)
            return _results[key][0]
    if _only_ready.get():
        raise NotReadyError
    with working(), progress_bar() as bar:
        return computed(bar, function, *args, **options)


@contextmanager
def only_if_ready() -> Iterator[None]:
    before = _only_ready.set(True)
    try:
        yield
    finally:
        _only_ready.reset(before)


@contextmanager
def working() -> Iterator[None]:
    """Say so in the page's corner, where it moves nothing else."""
    corner = st.session_state.get("working_corner") or st.empty()
    with corner.container(), st.spinner(_WORKING, show_time=True):
        yield
    corner.empty()


def computed(
    progress: Progress | None, function: Callable[..., Result], /, *args: Any, **options: Any
) -> Result:
    """`cached` with nothing shown, for work outside a page."""
    key = call_key(function, args, options)
    with _lock:
        key_lock = _key_locks.setdefault(key, threading.RLock())
    # A class that opens one page together waits for one computation.
    with key_lock:
        if found := _results.get(key):
            return found[0]
        result = call_with_progress(progress, function, *args, **options)
        _store(key, result)
    return result


def used_results() -> set[str]:
    """Results hold the data, so they go when their owner's work does. A sample's are nobody's."""
    if "sample" in (st.session_state.get("recipe") or {}):
        return {"of a sample"}
    used = st.session_state.setdefault("results", set())
    if len(used) > 2 * _MOST_RESULTS:
        with _lock:
            used &= _results.keys()
    return used


def drop_results(keys: set[str]) -> None:
    """Drop these results, and empty the set: `cached` keeps a session's under its "results"."""
    with _lock:
        while keys:
            _results.pop(keys.pop(), None)


@contextmanager
def progress_bar() -> Iterator[Progress]:
    """A bar that appears only if the work is slow. Each update lets Streamlit stop the work."""
    slot = st.empty()
    next_update = time.monotonic() + _PATIENCE_SECONDS

    def show(done: float, label: str) -> None:
        nonlocal next_update
        if time.monotonic() >= next_update:
            next_update = time.monotonic() + 0.1
            slot.progress(min(done, 1.0), label)

    try:
        yield show
    finally:
        slot.empty()


def _store(key: str, result: Any) -> None:
    sizes = measure(result)
    with _lock:
        _results[key] = (result, sizes)
        while len(_results) > 1 and (len(_results) > _MOST_RESULTS or _held() > _MOST_BYTES):
            _results.popitem(last=False)


def _held() -> int:
    return total_bytes(sizes for _, sizes in _results.values())
