"""The Data page's choice of season, years and gauges."""

import calendar

import streamlit as st

from maxmix_core.data.network import Network
from maxmix_core.data.times import is_daily
from maxmix_core.data.totals import MOST_DAYS
from maxmix_core.drawing.theme import station_labels
from pages.ui import controls


def selection_panel(loaded: Network) -> None:
    index = loaded.series.index
    left, right = st.columns(2, gap="large")
    if loaded.time_kind == "date" and not loaded.is_maxima:
        with left:
            controls.several(
                "months",
                "Months",
                range(1, 13),
                [],
                format_func=lambda month: calendar.month_abbr[month],
                placeholder="All months",
                help="Joint extremes differ by season, so choose one. A season that crosses New "
                "Year counts in the year it starts.",
            )
    if is_daily(index) and loaded.days == 1:
        with right:
            controls.number(
                "days",
                "Totals over how many days",
                1,
                MOST_DAYS,
                1,
                help="Floods on large rivers come from several days of rain, and such totals also "
                "soften differences in reading hour. A total with a missing day is missing. "
                "Return periods count storms, not the overlapping totals in them.",
            )
    years = getattr(index, "year", index)
    if loaded.time_kind != "replicate" and years[0] < years[-1]:
        with right:
            first, last = int(years[0]), int(years[-1])
            controls.slider("years", "Years", first, last, (first, last))
        with left:
            controls.several(
                "skipped_years", "Leave out years", range(first, last + 1), [], placeholder="None"
            )
    labels = dict(zip(loaded.ids, station_labels(loaded), strict=True))
    with left:
        controls.several(
            "excluded",
            "Leave out gauges",
            loaded.ids,
            [],
            format_func=labels.get,
            placeholder="None",
        )
    with right:
        controls.slider(
            "min_completeness",
            "Least completeness",
            0.0,
            1.0,
            0.0,
            step=0.05,
            format="percent",
            help="Leave out gauges that report less than this share of the chosen record.",
        )
