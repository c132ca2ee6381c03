"""While the first pages are read, compile the kernels and work out what the next ones show."""

import threading
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import cache
from typing import Any

import streamlit as st

from maxmix_core.analysis.analysis import Analysis
from maxmix_core.analysis.compiling import compile_kernels
from maxmix_core.analysis.memo import call_key
from maxmix_core.data.errors import InputError
from maxmix_core.support.blas import single_threaded_blas
from pages.session import state
from pages.session.cache import computed, drop_results, used_results, working

_MOST_VALUES = 1_500_000  # a page could not stop this work, nor show its progress
_SETTLING_SECONDS = 2  # more changes often follow the first
_RESULTS = {
    "pairs": ("directions", "dc"),
    "pooled": ("pooled_estimate", "pooled", "checklist"),
}  # by compile job
_one_at_a_time = threading.Lock()
_compiled = {job: threading.Event() for job in _RESULTS}


class _Unwanted(Exception):
    """The data or the settings have changed, or the work was forgotten."""


@cache
def compile_once() -> None:
    def work(first: str, *others: str) -> None:
        try:
            compile_kernels(first)
        finally:
            _compiled[first].set()
        for job in others:
            compile_kernels(job)

    for jobs in (("pooled",), ("pairs", "simulation", "likelihood")):
        threading.Thread(target=work, args=jobs, daemon=True).start()


def wait_for_kernels(result: str) -> None:
    """Compiling them here too would take the processor from those who are at it."""
    for job, results in _RESULTS.items():
        if st.context.url and result in results and not _compiled[job].is_set():
            compile_once()
            with working():
                while not _compiled[job].wait(0.1):
                    st.session_state.get("tab")  # which lets a click stop the wait


def start() -> None:
    """For this session's data and settings as they now stand, in place of its last ones."""
    analysis = state.analysis()
    asked = (analysis.data.digest, analysis.settings)
    last_asked, last_replaced = st.session_state.get("ahead", (None, threading.Event()))
    if asked == last_asked:
        return
    last_replaced.set()
    work = Ahead(analysis, used_results())
    st.session_state["ahead"] = (asked, work.replaced)
    if analysis.data.values.size <= _MOST_VALUES:
        threading.Thread(target=_when_compiled, args=(work,), daemon=True).start()


class Ahead(Analysis):
    """Puts its results in the cache, until it is `replaced` or `drop_results` empties `used`."""

    def __init__(self, analysis: Analysis, used: set[str]) -> None:
        super().__init__(analysis.data, analysis.settings)
        self.used, self.replaced = used, threading.Event()

    def work_out(self, results: Sequence[str]) -> None:
        with suppress(InputError, _Unwanted), single_threaded_blas():  # a page explains bad input
            for result in results:
                getattr(self, result)()

    def _run(self, function: Callable[..., Any], *args: Any, **options: Any) -> Any:
        if self.replaced.is_set() or not self.used:
            raise _Unwanted
        key = call_key(function, args, options)
        self.used.add(key)
        result = computed(None, function, *args, **options)
        if key not in self.used:
            drop_results({key})
            raise _Unwanted
        return result


def _when_compiled(work: Ahead) -> None:
    time.sleep(_SETTLING_SECONDS)
    for job, results in _RESULTS.items():
        _compiled[job].wait()
        with _one_at_a_time:
            work.work_out(results)
