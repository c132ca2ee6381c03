"""The choices behind depths, which several pages share."""

from collections.abc import Sequence

import streamlit as st

from maxmix_core.data.durations import possible_durations
from maxmix_core.data.network import Network
from pages.ui import controls

TAILS = {"regional": "Pooled with neighbours", "site": "Each gauge alone"}
DURATIONS = (1, 2, 3, 4, 5, 7, 10, 15, 20, 30)


def tails_control() -> None:
    controls.choice(
        "tails",
        "Tails",
        list(TAILS),
        "regional",
        format_func=TAILS.get,
        help="One record holds few rare storms. Pooling those of nearby, similar gauges predicts "
        "unseen years better. The choice holds for the amounts on every page.",
    )


def durations_control(name: str, network: Network, chosen: Sequence[int]) -> None:
    offered = sorted({*possible_durations(network, DURATIONS), *chosen})
    controls.several(name, "Durations (days)", offered, chosen, st.pills, selection_mode="multi")
