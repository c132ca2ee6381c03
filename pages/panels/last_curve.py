"""The fit that a figure showed before this one, to draw faint behind it."""

from typing import TypeVar

import streamlit as st

from maxmix_core.estimation.dc.fit import DcFit
from maxmix_core.estimation.pooled.result import PooledFit
from pages.session import state

Fit = TypeVar("Fit", DcFit, PooledFit)


def last_fit(figure: str, fit: Fit, at_first: Fit | None = None) -> Fit | None:
    """Nothing is carried over from other data: the figure then starts with `at_first`."""
    key, data = f"last_fit_{figure}", state.loaded().digest
    source, current, previous = st.session_state.get(key, ("", None, None))
    if source != data:
        current, previous = at_first, None
    if current and current.criterion.tolist() != fit.criterion.tolist():
        previous = current
    st.session_state[key] = (data, fit, previous)
    return previous
