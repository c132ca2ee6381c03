"""Quality: which gauges look faulty, and what mending them does to the answer."""

import streamlit as st

from maxmix_core.topics.quality.figures import agreement_figure, quality_map
from maxmix_core.topics.quality.words import describe_effect, describe_quality, effect_table
from pages.panels.findings import all_at_once, findings_panel, other_mends
from pages.session import state
from pages.ui import widgets

QUESTION = "Which gauges can't be trusted, and what should I do about them?"
CHECKS = """
Each gauge is compared with its nearest neighbours, over its whole record. The checks look for rain
dated a day off, another reading hour, totals of several days, gaps written as zero, a change of
unit or scale, a stuck value, a lone large value, absent dry days, running totals and wrong
coordinates.

A finding is evidence, not proof. A lone large value may be a true local storm, so it is blanked
only if you choose that, or if it is impossible. A fault that most gauges share, or one that lasts
only weeks, can be missed.
"""

with widgets.page("Quality", QUESTION):
    analysis = state.analysis()
    check = analysis.quality()
    widgets.answer(describe_quality(check))
    all_at_once(check)
    outcome = st.container()
    with st.container():
        for note in check.notes:
            st.info(widgets.escaped(note), icon=":material/info:")

    left, right = widgets.map_and_panel(check.network, [1, 1])
    if years := agreement_figure(check):
        with left:
            st.subheader("Each gauge, year by year", anchor=False)
            widgets.chart(years, "agreement")
            st.caption("A sound gauge's daily rain correlates with its neighbours' in every year.")
    if places := quality_map(check):
        with right if years else left:
            st.subheader("Where they are", anchor=False)
            widgets.chart(places, "quality_map")
    if check.findings or check.settled:
        st.subheader("Findings", anchor=False)
        findings_panel(check)
    other_mends(mend for _, mend in check.settled)
    with st.container(horizontal=True):
        for name, table in analysis.quality_tables().items():
            widgets.download_table(f"Download {name.removeprefix('quality_')}", table, name)
    with st.expander("What is checked"):
        st.markdown(CHECKS)

    # The fits take longest, so they come last and fill a place near the top.
    with outcome, widgets.explained():
        if check.mends or any(mend.action != "keep" for mend in analysis.mends()):
            effect = analysis.mending_effect()
            st.markdown(widgets.escaped(describe_effect(effect, analysis.selected)))
            st.dataframe(effect_table(effect), hide_index=True, width="content")
            widgets.download_table("Download table", effect, "mending_effect")
