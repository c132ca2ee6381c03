"""The pieces of an HTML file that needs no internet and prints well."""

from html import escape
from pathlib import Path
from string import Template

import pandas as pd
import plotly.graph_objects as go
from plotly.offline import get_plotlyjs

from maxmix_core import __version__
from maxmix_core.drawing import TOWNS_SCRIPT, backdrop, theme

_TEMPLATE = Path(__file__).with_name("template.html")


def filled(template: Path, **parts: str) -> str:
    return Template(template.read_text(encoding="utf-8")).substitute(parts)


def page_html(title: str, body: str) -> str:
    scripts = {"plotly": get_plotlyjs(), "towns": TOWNS_SCRIPT}
    return filled(_TEMPLATE, title=escape(title), version=__version__, body=body, **scripts)


def table_html(frame: pd.DataFrame, decimals: int = 1) -> str:
    with pd.option_context("display.max_colwidth", None):
        return frame.to_html(
            index=False, border=0, na_rep="–", float_format=f"{{:.{decimals}f}}".format
        )


def figures_html(*figures: go.Figure | None) -> str:
    parts = []
    plots = sum(not backdrop.is_under(figure) for figure in filter(None, figures))
    for figure in filter(None, figures):
        is_map = backdrop.is_under(figure)
        is_tall = is_map or any(trace.type == "heatmap" for trace in figure.data)
        size = {"width": 720 if is_map or plots == 1 else 360, "height": 480 if is_tall else 370}
        figure.update_layout(font={"family": "sans-serif", "size": 11}, **size)
        grid = {"gridcolor": theme.faded(theme.OBSERVED, 0.2)}
        spec = figure.update_xaxes(**grid).update_yaxes(**grid).to_json().replace("<", "\\u003c")
        script = f'<script type="application/json">{spec}</script>'
        parts.append(f'<figure style="width:{size["width"]}px">{script}</figure>')
    return f'<div class="figures">{"".join(parts)}</div>'
