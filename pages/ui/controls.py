"""Input widgets whose values live in `state`, under `name`.

So they survive page switches, are saved with the analysis, and can be set from code. A widget
stretches to hold a number that was set elsewhere, so that a saved analysis gives the same result
here as in a command. Any other value that it cannot show gives way to the default.
"""

from collections.abc import Sequence
from typing import Any

import streamlit as st

from maxmix_core.analysis.settings import is_setting
from maxmix_core.data.network import Network
from maxmix_core.drawing.theme import station_labels
from pages.session import state


def slider(name: str, label: str, low: Any, high: Any, default: Any, **options: Any) -> Any:
    """A slider; with a pair as its default, a range."""
    value = _stored(name, default)
    ends = value if isinstance(value, list | tuple) else [value]
    is_range = isinstance(default, tuple)
    low, high = _stretched(name, ends, low, high)
    if len(ends) == 1 + is_range and all(_within(end, low, high) for end in ends):
        value = tuple(map(type(low), ends)) if is_range else type(low)(ends[0])
    else:
        value = _forget(name, default)
    return st.slider(label, low, high, **_bound(name, value, options))


def number(name: str, label: str, low: Any, high: Any, default: Any, **options: Any) -> Any:
    value = _stored(name, default)
    low, high = _stretched(name, [value], low, high)
    value = type(low)(value) if _within(value, low, high) else _forget(name, default)
    return st.number_input(label, low, high, **_bound(name, value, options))


def choice(
    name: str, label: str, items: Sequence[Any], default: Any, widget: Any = None, **options: Any
) -> Any:
    """One of `items`, in a drop-down or in another `widget` such as st.radio."""
    value = _stored(name, default)
    items = _extended(name, [value], items)
    value = value if value in items else _forget(name, default)
    return (widget or st.selectbox)(label, options=items, **_bound(name, value, options))


def gauge(
    name: str,
    label: str,
    network: Network,
    default: str | None,
    among: Sequence[str] = (),
    **options: Any,
) -> Any:
    """One of the network's gauges, or of those `among` them, by its name."""
    labels = dict(zip(network.ids, station_labels(network), strict=True))
    return choice(name, label, among or network.ids, default, format_func=labels.get, **options)


def several(
    name: str,
    label: str,
    items: Sequence[Any],
    default: Sequence[Any],
    widget: Any = None,
    **options: Any,
) -> list[Any]:
    stored = _stored(name, default)
    stored = stored if isinstance(stored, list | tuple) else []
    items = _extended(name, stored, items)
    value = [item for item in stored if item in items]
    return (widget or st.multiselect)(label, items, **_bound(name, value, {"wrap": True} | options))


def toggle(name: str, label: str, default: bool = False, **options: Any) -> bool:
    return st.toggle(label, **_bound(name, bool(_stored(name, default)), options))


def _stored(name: str, default: Any) -> Any:
    value = state.setting(name)
    return default if value is None else value


def _stretched(name: str, values: Sequence[Any], low: Any, high: Any) -> tuple[Any, Any]:
    ends = [low, high, *map(type(low), _numbers_set(name, values))]
    return min(ends), max(ends)


def _extended(name: str, values: Sequence[Any], items: Sequence[Any]) -> Sequence[Any]:
    if not all(isinstance(item, float) for item in items):
        return items
    return sorted({*items, *map(float, _numbers_set(name, values))})


def _numbers_set(name: str, values: Sequence[Any]) -> list[float]:
    return [value for value in values if is_setting(name) and _within(value, -1e300, 1e300)]


def _within(value: Any, low: float, high: float) -> bool:
    return isinstance(value, int | float) and low <= value <= high


def _forget(name: str, default: Any) -> Any:
    state.all_settings().pop(name, None)
    return default


def _bound(name: str, value: Any, options: dict[str, Any]) -> dict[str, Any]:
    """A second widget for the same setting needs a `key` of its own among its options."""
    key = options.get("key", name)
    # Writing an unchanged value would pull a slider back from under the user's hand.
    if key not in st.session_state or st.session_state[key] != value:
        st.session_state[key] = value
    return {
        **options,
        "key": key,
        "on_change": lambda: state.set_setting(name, st.session_state[key]),
    }
