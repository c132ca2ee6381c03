"""The Quality page's findings, each with its evidence and remedies, and the mends made."""

from collections.abc import Iterable, Mapping
from typing import Any

import streamlit as st

from maxmix_core.quality.findings import Finding
from maxmix_core.quality.mends import Mend
from maxmix_core.quality.result import QualityCheck
from maxmix_core.support.wording import counted
from maxmix_core.topics.quality.evidence_figures import evidence_figures
from maxmix_core.topics.quality.words import finding_title
from pages.session import state
from pages.ui import widgets

_AT_A_TIME = 25


def set_mends(mends: Iterable[Mapping[str, Any]]) -> None:
    state.set_setting("mends", list(mends))


def _make(mend: Mend) -> None:
    set_mends(each.to_dict() for each in dict.fromkeys([*state.analysis().mends(), mend]))


def _undo(mend: Mend) -> None:
    set_mends(each.to_dict() for each in state.analysis().mends() if each != mend)


def all_at_once(check: QualityCheck) -> None:
    analysis = state.analysis()
    with st.container(horizontal=True, vertical_alignment="center"):
        if check.mends:
            st.button(
                f"Accept {counted(len(check.mends), 'suggested mend')}",
                "accept_all",
                on_click=set_mends,
                args=(analysis.suggested_mends(),),
                type="primary",
            )
        if analysis.mends():
            st.button("Undo all", "undo_all", on_click=set_mends, args=([],))
        if check.findings or analysis.mends():
            st.caption(
                "Nothing changes until you say so, and the values as read are kept.",
                width="content",
            )


def findings_panel(check: QualityCheck) -> None:
    """A finding keeps its place when it is settled, so that it stays open under the pointer."""
    answers = dict(check.settled)
    place = {gauge: number for number, gauge in enumerate(check.network.ids)}
    findings = sorted(
        [*check.findings, *answers],
        key=lambda f: (place.get(f.id or "", -1), f.first or "", f.kind),
    )
    pages = -(-len(findings) // _AT_A_TIME)
    start = _AT_A_TIME * (st.pagination(pages, key="findings_page") - 1) if pages > 1 else 0
    for number, finding in enumerate(findings[start : start + _AT_A_TIME], start):
        with st.container(border=True):
            _finding(check, finding, answers.get(finding), number)


def _finding(check: QualityCheck, finding: Finding, answer: Mend | None, number: int) -> None:
    sign = ":violet[:material/check_circle:]" if answer else ":orange[:material/warning:]"
    title, message = widgets.escaped(finding_title(finding)), widgets.escaped(finding.message)
    st.markdown(f"{sign} **{title}**  \n{message}")
    with st.container(horizontal=True, vertical_alignment="center"):
        if answer:
            st.markdown(f"Your choice: {widgets.escaped(answer.change)}.", width="content")
            st.button("Undo", f"undo_{number}", on_click=_undo, args=(answer,))
        else:
            for place, mend in enumerate(finding.remedies):
                label = mend.change + (" (suggested)" if mend == finding.suggestion else "")
                st.button(label, f"mend_{number}_{place}", on_click=_make, args=(mend,))
            if finding.kind == "reading_hour" and state.analysis().settings.days == 1:
                use: dict[str, Any] = {"on_click": state.set_setting, "args": ("days", 3)}
                st.button("Use totals over 3 days", f"totals_{number}", **use)
        shown = st.toggle("Show the evidence", number == 0, key=f"evidence_{number}")
    if shown:
        figures = evidence_figures(check, finding)
        for place, column in enumerate(st.columns(len(figures), gap="large")):
            with column:
                widgets.chart(figures[place], f"evidence_{number}_{place}")


def other_mends(answered: Iterable[Mend]) -> None:
    """Mends from a saved file or for another selection, which no finding on the page shows."""
    shown = set(answered)
    if others := [mend for mend in state.analysis().mends() if mend not in shown]:
        st.subheader("Other mends", anchor=False)
    for number, mend in enumerate(others):
        with st.container(horizontal=True, vertical_alignment="center"):
            st.markdown(widgets.escaped(mend), width="content")
            st.button("Undo", f"undo_other_{number}", on_click=_undo, args=(mend,))
