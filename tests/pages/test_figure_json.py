from functools import partial

import plotly.graph_objects as go
import streamlit as st

from pages.ui.figure_json import encoded


class Result:
    """Like the real ones, two of these can print alike and differ."""

    def __repr__(self):
        return "a is about 0.3"


def test_a_figure_is_built_again_exactly_when_something_behind_it_changes(monkeypatch):
    monkeypatch.setattr(st, "session_state", {})
    built = []

    def figure(results, level):
        built.append(level)
        return go.Figure(layout={"height": 900, "margin": {"t": 30}})

    first, second = Result(), Result()
    for result, level in ((first, 0.9), (first, 0.9), (first, 0.95), (second, 0.95)):
        assert encoded(partial(figure, [result], level=level), "key").height == 900
    assert built == [0.9, 0.95, 0.95]
    st.session_state["on_a_phone"] = True
    assert encoded(partial(figure, [second], level=0.95), "key").height < 900
