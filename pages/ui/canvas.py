"""Where a figure is drawn. This module must itself import in no time.

`st.plotly_chart` builds a changed chart anew, which takes three drawings and loses the zoom.
"""

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

import plotly
import streamlit as st
from streamlit.components.v1 import declare_component

from maxmix_core.drawing import TOWNS_SCRIPT

_MOVING, _CHART, _LIVE = (
    Path(__file__).with_name(f"{name}.js").read_text("utf-8")
    for name in ("moving", "chart", "live")
)
_SCRIPT = TOWNS_SCRIPT + _MOVING + _CHART
_LIBRARY = f"plotly_{plotly.__version__}"


def load_library() -> None:
    """Have the browser read Plotly now, while it has nothing else to do."""
    _mount("chart_library", {})


def draw(
    key: str,
    parts: Mapping[str, Any],
    picked: Callable[[list[Any], bool], None] | None,
) -> None:
    """`parts` are what chart.js reads. `picked` gets points' `customdata`, and if by a click."""

    def forward() -> None:
        if picked and (event := st.session_state[key].picked):
            picked(event["picked"], event["clicked"])

    _mount(key, {**parts, "key": key, "picks": bool(picked)}, on_picked_change=forward)


def mount_live(key: str, data: Mapping[str, Any], **options: Any) -> None:
    """A slider, a sentence or a film of live.js."""
    component = st.components.v2.component("maxmix_live", js=_LIVE, isolate_styles=False)
    component(key=key, data=data, **options)


def _mount(key: str, data: Mapping[str, Any], **options: Any) -> None:
    component = st.components.v2.component("maxmix_chart", js=_SCRIPT, isolate_styles=False)
    component(key=key, data={**data, "library": _library_address()}, **options)


def _library_address() -> str:
    if "library_address" not in st.session_state:
        # Declaring a component is Streamlit's way to serve a folder: here, Plotly's own.
        served = declare_component(_LIBRARY, path=Path(plotly.__file__).with_name("package_data"))
        st.session_state["library_address"] = f"component/{served.name}/plotly.min.js"
    return st.session_state["library_address"]
