"""A slider for a, over the fitted value and its interval."""

import streamlit as st

from maxmix_core.drawing import theme
from maxmix_core.estimation.pooled.result import PooledFit
from pages.session import state
from pages.ui import controls


def a_slider(name: str, fit: PooledFit) -> float:
    """`name` is the setting that it sets."""
    a = controls.slider(
        name,
        "Mixing coefficient a",
        0.0,
        1.0,
        fit.a,
        step=0.01,
        help="0: rarer events are ever more local. 1: they stay as widespread as common ones.",
    )
    _scale(fit)
    return a


def back_to_fitted(name: str) -> None:
    st.button(
        "Back to the fitted a",
        on_click=state.set_setting,
        args=(name, None),
        disabled=state.setting(name) is None,
    )


def _scale(fit: PooledFit) -> None:
    """The fitted a and its interval, drawn to the scale of the slider above."""
    low, high = fit.interval or (fit.a, fit.a)
    at = f"position:absolute; left:{fit.a:.0%}"
    st.html(
        f"""<div style="position:relative; height:2rem; margin:-1.6rem 6px 0; pointer-events:none">
        <div style="position:absolute; left:{low:.0%}; width:{high - low:.0%}; height:8px; top:2px;
            background:{theme.faded(theme.POOLED, 0.35)}"></div>
        <div style="{at}; margin-left:-1px; width:3px; height:12px;
            background:{theme.POOLED}"></div>
        <div style="{at}; top:13px; transform:translateX(-{fit.a:.0%}); font-size:.85rem;
            white-space:nowrap">fitted {fit.a:.2f}, 95% interval {low:.2f} to {high:.2f}</div>
        </div>"""
    )
