"""How pages show things: the frame, the answer, notes, charts and tables."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from typing import Any

import pandas as pd
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from maxmix_core.data.errors import InputError
from maxmix_core.data.network import Network
from maxmix_core.drawing.maps import is_wide
from maxmix_core.drawing.theme import Changes
from maxmix_core.output.exports import csv_bytes
from maxmix_core.support.blas import single_threaded_blas
from pages.session import ahead, keeping, state, warm_up
from pages.ui import canvas, figure_json, layout, quality_notice
from pages.ui.figure_json import Drawing
from pages.ui.text import escaped as escaped


@contextmanager
def page(title: str, question: str) -> Iterator[None]:
    """Frame a page, and turn bad input anywhere in it into a message."""
    layout.heading(title, question)
    if not keeping.resume():
        st.stop()
    figure_json.turn_page(title)
    with explained():
        layout.sidebar()
    layout.loss_notice()
    notice = st.container()
    if title != "Data" or state.has_work():
        warm_up.wait_for_scipy()
    # Idle BLAS threads spin, and take the processor from the other browsers' work.
    with explained(), single_threaded_blas():
        yield
    warm_up.wait_for_scipy()
    if title not in ("Quality", "Simulate"):
        with notice:  # last, so that the page's answer does not wait for the checks
            quality_notice.show()
    layout.next_step(title)
    with suppress(InputError):  # explained above
        keeping.keep()
        if st.context.url:
            ahead.compile_once()
            if title in ("Data", "Quality"):
                ahead.start()


@contextmanager
def explained() -> Iterator[None]:
    """Show bad input as a message, and carry on with the rest of the page."""
    try:
        yield
    except InputError as error:
        st.error(escaped(error), icon=":material/error:")


def answer(sentence: str) -> None:
    """The page's finding, in plain text."""
    with st.container(key="answer"):
        st.markdown(escaped(sentence))


def notes(messages: Iterable[str]) -> None:
    """Warnings in plain text. Those about the data themselves stay on the Data page."""
    about_data = state.network().notes
    for message in dict.fromkeys(messages):
        if message not in about_data:
            warning(message)


def warning(message: str) -> None:
    st.warning(escaped(message), icon=":material/warning:")


def chart(figure: Drawing, key: str, changes: Changes | None = None) -> None:
    """Draw a figure; its camera button saves it in the format chosen in the sidebar."""
    _draw(figure, key, changes)


def gauge_picker(
    figure: Drawing,
    key: str,
    picked: Callable[[list[str], bool], None],
    lasso: bool = False,
    changes: Changes | None = None,
) -> None:
    """A map that calls `picked` with the chosen station ids, and whether they came from a click."""
    _draw(figure, key, changes, picked, tool="lasso" if lasso else "pan")


def pair_picker(figure: Drawing, key: str, picked: Callable[[int], None]) -> None:
    """A cloud of pairs that calls `picked` with the clicked one's place in `network.pairs`."""
    _draw(figure, key, None, lambda pairs, _: picked(pairs[0]))


def _draw(
    drawing: Drawing,
    key: str,
    changes: Changes | None,
    picked: Callable[[list[Any], bool], None] | None = None,
    tool: str | None = None,
) -> None:
    picture = {"format": state.setting("picture_format", "png"), "filename": key, "scale": 2}
    config = {"displaylogo": False, "showSendToCloud": False, "toImageButtonOptions": picture}
    if tool != "lasso":
        config["modeBarButtonsToRemove"] = ["lasso2d", "select2d"]
        if st.session_state.get("on_a_phone"):
            tool = "none"  # figures fill the width, so a finger on one must scroll the page
    figure = figure_json.encoded(drawing, key)
    parts = {"figure": figure.json, "changes": figure_json.encoded_changes(changes or {})}
    canvas.draw(key, {**parts, "config": config, "tool": tool}, figure.height, picked)


def map_and_panel(network: Network, widths: Sequence[int]) -> Sequence[DeltaGenerator]:
    """Two places, side by side; or one above the other, if the map needs the whole width."""
    if is_wide(network):
        return st.container(), st.container()
    return st.columns(widths, gap="large")


@contextmanager
def folded(label: str, key: str) -> Iterator[bool]:
    """An expander that tells whether it is open, so that large tables are only sent when asked."""
    expander = st.expander(label, key=key, on_change="rerun")
    with expander:
        yield bool(expander.open)


def table(frame: pd.DataFrame, name: str, decimals: int = 3, **options: Any) -> None:
    """Show a table with its download button."""
    formats = {
        str(column): st.column_config.NumberColumn(format=f"%.{decimals}f")
        for column in frame.select_dtypes("float")
    }
    formats |= options.pop("column_config", {})
    shown = frame.copy()
    for column in frame.select_dtypes("float"):  # or a small negative number would read -0.0
        shown[column] = frame[column].mask(frame[column].between(-0.5 / 10**decimals, 0), 0.0)
    st.dataframe(shown, hide_index=True, column_config=formats, placeholder="–", **options)
    download_table("Download table", frame, name)


def events_table(events: pd.DataFrame, name: str, network: Network, **options: Any) -> None:
    """Values of some gauges at some times, under the gauges' names."""
    columns = {
        gauge: st.column_config.NumberColumn(network.stations.at[gauge, "name"], format="%.4g")
        for gauge in events.columns
    }
    with st.container(key=f"{name}_table"):
        st.dataframe(events, column_config=columns, placeholder="–", **options)
    download_table("Download table", events.reset_index(allow_duplicates=True), name)


def tables(frames: Mapping[str, pd.DataFrame]) -> None:
    """Several tables, one a tab."""
    titles = [name.replace("_", " ").capitalize().replace("Dc ", "DC ") for name in frames]
    for tab, (name, frame) in zip(st.tabs(titles), frames.items(), strict=True):
        with tab:
            table(frame, name, decimals=5)


def download_table(label: str, frame: pd.DataFrame, name: str) -> None:
    download(label, lambda: csv_bytes(frame), f"{name}.csv")


def download(label: str, content: Any, file_name: str, **options: Any) -> None:
    """A download button; `content` may be a function, which is called on the click."""
    st.download_button(
        label,
        content,
        file_name,
        key=f"download_{file_name}",
        on_click="ignore",
        icon=":material/download:",
        **options,
    )
