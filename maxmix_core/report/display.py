"""A result as a figure, as a few lines of text, or as HTML."""

import textwrap
from html import escape
from typing import Any

import pandas as pd
import plotly.graph_objects as go

from maxmix_core.data.errors import InputError
from maxmix_core.support.wording import listed
from maxmix_core.topics import modules
from maxmix_core.topics.parts import view_of

modules("views")  # each registers its results with `view_of`

MOST_LINES = 25

_WIDTH = 100
_MOST_ROWS, _MOST_NOTES = 8, 3


def plot(result: Any, kind: str | None) -> go.Figure:
    figures = view_of(result).figures
    if kind not in (None, *figures):
        raise InputError(
            f"There is no figure {kind!r} of this result. Choose from {listed(figures)}."
        )
    kind = kind or next(iter(figures))
    if (figure := figures[kind]()) is None:
        raise InputError(f"These data have no figure {kind!r}; the result's notes say why.")
    return figure


def as_text(result: Any) -> str:
    """The sentence and the warnings come first when lines are short; the table gets the rest."""
    view, notes = view_of(result), _notes(result)
    sentence = textwrap.wrap(view.sentence, _WIDTH, max_lines=8)
    warnings = [line for note in notes for line in textwrap.wrap(note, _WIDTH, max_lines=3)]
    rows = min(_MOST_ROWS, MOST_LINES - len(sentence) - len(warnings) - 4)
    table = _table(result).to_string(
        index=False,
        max_rows=rows,
        min_rows=rows,
        max_cols=8,
        max_colwidth=24,
        float_format="{:.4g}".format,
    )
    return "\n".join([*sentence, "", table, *([""] if warnings else []), *warnings])


def as_html(result: Any) -> str:
    table = _table(result).to_html(
        index=False, max_rows=_MOST_ROWS + 2, border=0, float_format="{:.4g}".format
    )
    notes = "".join(f"<p><em>{escape(note)}</em></p>" for note in _notes(result))
    return f"<div><p>{escape(view_of(result).sentence)}</p>{table}{notes}</div>"


def _table(result: Any) -> pd.DataFrame:
    return (view_of(result).table or result.to_frame)()


def _notes(result: Any) -> list[str]:
    notes = [f"Note: {note}" for note in result.notes[:_MOST_NOTES]]
    more = len(result.notes) - len(notes)
    return [*notes, f"{more} more in .notes."] if more else notes
