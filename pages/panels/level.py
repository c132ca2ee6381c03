"""A slider for a quantile level, which says what the level amounts to."""

import numpy as np
import streamlit as st

from maxmix_core.topics.data.words import amount
from maxmix_core.topics.dependence.choices import level_amounts
from maxmix_core.topics.dependence.words import describe_level
from pages.session import state
from pages.ui import controls, widgets

# Each step is about a fifth rarer than the last, so the rare levels get most of the slider.
_LEVELS = (
    *(0.5, 0.6, 0.7, 0.75, 0.8, 0.85, 0.88, 0.9, 0.92, 0.93, 0.94, 0.95, 0.96, 0.97, 0.975),
    *(0.98, 0.985, 0.99, 0.993, 0.995, 0.997, 0.998, 0.999),
)
_FEWEST_EXCEEDANCES = 3


def level_slider(name: str, label: str, help: str) -> float:
    """It offers the levels above the dry days and within the record."""
    analysis = state.analysis()
    network, usual, chosen = analysis.network, analysis.suitable_threshold, state.setting(name)
    highest = 1 - _FEWEST_EXCEEDANCES / np.median(network.series.count())
    levels = {usual, *(level for level in _LEVELS if network.dry_level < level <= highest)}
    if isinstance(chosen, float) and 0 < chosen < 1:
        levels.add(chosen)
    if len(levels) == 1:  # a slider needs two ends
        levels.add(round((1 + usual) / 2, 4))
    amounts = level_amounts(analysis, sorted(levels))
    shown = {
        level: widgets.escaped(f"{level:g} · {amount(typical, network)}" if network.unit else level)
        for level, typical in amounts.typical.items()
    }
    level = controls.choice(
        name,
        label,
        sorted(levels),
        usual,
        st.select_slider,
        format_func=lambda level: shown.get(level, f"{level:g}"),
        help=help,
    )
    if level in shown:
        st.caption(widgets.escaped(describe_level(level, amounts.loc[level], network)))
    return level
