"""Whether to trust the pooled fit: the checks, and the figures behind them."""

from functools import partial

import streamlit as st

from maxmix_core.topics.mixing.figures import match_figure, stability_figure
from maxmix_core.topics.mixing.words import VERDICTS, describe_checklist
from pages.session import state
from pages.ui import contents, widgets

_BADGES = {True: "blue", False: "orange", None: "gray"}


def checklist_panel() -> None:
    analysis = state.analysis()
    checklist, fit = analysis.checklist(), analysis.pooled()
    left, right = st.columns([3, 2], gap="large")
    with left:
        st.markdown(widgets.escaped(describe_checklist(checklist)))
        for check in checklist.checks:
            badge = f":{_BADGES[check.passed]}-badge[{VERDICTS[check.passed]}]"
            remedy = "" if check.passed else f" *{widgets.escaped(check.remedy)}*"
            st.markdown(f"{badge} **{check.heading}.** {widgets.escaped(check.finding)}{remedy}")
            if "Quality page" in remedy:
                contents.link("Quality", "Check the gauges")
        with st.container(horizontal=True):
            tables = analysis.checklist_tables()
            widgets.download_table("Download checklist", tables["checklist"], "checklist")
            widgets.download_table("Download estimates by level", tables["stability"], "stability")
    with right:
        widgets.chart(partial(stability_figure, checklist.stability, fit), "stability", height=290)
        widgets.chart(partial(match_figure, fit), "match", height=350)
