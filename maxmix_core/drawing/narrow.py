"""A figure rearranged for a phone, where margins and a colour bar would take half the width."""

import textwrap
from typing import Any

import plotly.graph_objects as go

_TALLEST = 420
_BAR_ROOM = 58
_TOOLBAR = 20  # a touch screen always shows it
_TITLE_LETTERS = 46
_BAR_ON_TOP = {"orientation": "h", "y": 1.0, "yanchor": "bottom", "ypad": 18, "thickness": 8}
_ABOVE_THE_BAR = {
    "xref": "paper",
    "yref": "paper",
    "x": 0.5,
    "y": 1,
    "yanchor": "bottom",
    "yshift": 42,
    "showarrow": False,
}


def narrowed(figure: go.Figure) -> go.Figure:
    figure = go.Figure(figure)  # the original may be in a cache that browsers share
    layout = figure.layout
    layout.height = min(layout.height or _TALLEST, _TALLEST)
    layout.margin.update(l=min(layout.margin.l or 48, 48), r=4, t=layout.margin.t + _TOOLBAR)
    layout.title.pad.t = (layout.title.pad.t or 0) + _TOOLBAR
    for axis in (*figure.select_xaxes(), *figure.select_yaxes()):
        axis.update(title_standoff=10, title_font_size=12, tickfont_size=10)
    if (heading := layout.title.text or "") and "<" not in heading:
        lines = textwrap.wrap(heading, _TITLE_LETTERS, break_long_words=False)
        layout.title.text, layout.margin.t = (
            "<br>".join(lines),
            layout.margin.t + 30 * (len(lines) - 1),
        )
    for bar in _colour_bars(figure):
        layout.update(margin_t=layout.margin.t + _BAR_ROOM)
        # Plotly shifts the x axis's title when a level bar has one of its own.
        figure.add_annotation(text=bar.title.text.replace("<br>", " "), **_ABOVE_THE_BAR)
        bar.update(title_text="", **_BAR_ON_TOP)
    return figure


def _colour_bars(figure: go.Figure) -> list[Any]:
    owners = [
        figure.layout.coloraxis,
        *figure.data,
        *(trace.marker for trace in figure.data if "marker" in trace),
    ]
    return [owner.colorbar for owner in owners if "colorbar" in owner and owner.colorbar.title.text]
