"""The season and the duration, which every result rests on and any page can change."""

from calendar import month_abbr

import streamlit as st

from maxmix_core.data.times import is_daily
from maxmix_core.data.totals import MOST_DAYS
from maxmix_core.topics.data.words import season_name
from pages.session import state
from pages.ui import controls

_USUAL_SEASONS: tuple[list[int], ...] = ([], [4, 5, 6, 7, 8, 9], [10, 11, 12, 1, 2, 3])


def season_and_duration(place: str) -> None:
    """`place` tells these controls from the same ones elsewhere on the page."""
    loaded = state.loaded()
    if loaded.time_kind != "date" or loaded.is_maxima:
        st.caption("These rows have no season or duration to choose.")
        return
    present = set(loaded.series.index.month)
    chosen = state.analysis().settings.months or sorted(present)
    label = (
        f"Season: **{season_name(chosen, short=True) if len(set(chosen)) < 12 else 'whole year'}**"
    )
    with st.popover(label, width="stretch", key=f"{place}_season", wrap=False):
        st.caption(
            "Joint extremes differ by season, so choose one. A season that crosses New Year "
            "counts in the year it starts. The Data page suggests one."
        )
        with st.container(horizontal=True):
            for number, months in enumerate(_USUAL_SEASONS):
                st.button(
                    season_name(months) if months else "All months",
                    f"{place}_season_{number}",
                    on_click=state.set_setting,
                    args=("months", months),
                    disabled=not present.issuperset(months),
                )
        look = {"format_func": month_abbr.__getitem__, "selection_mode": "multi"}
        controls.several(
            "months", "Or these months", range(1, 13), [], st.pills, key=f"{place}_months", **look
        )
    duration(place)


def duration(place: str) -> None:
    loaded = state.loaded()
    if is_daily(loaded.series.index) and loaded.days == 1:
        controls.number(
            "days",
            "Duration (days)",
            1,
            MOST_DAYS,
            1,
            key=f"{place}_days",
            help="Floods on large rivers come from several days of rain, and such totals also "
            "soften differences in reading hour. A total with a missing day is missing.",
        )
