"""Hold the arguments of public functions to their annotations, with messages that help.

pydantic, beartype, typeguard and msgspec all refuse one item for a list, and an array for a list,
which are released behaviour, so these conversions and messages would remain around any of them.
"""

import inspect
import os
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from functools import cache, wraps
from numbers import Integral, Real
from types import NoneType, UnionType
from typing import IO, Any, Literal, TypeVar, Union, cast, get_args, get_origin, get_type_hints

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from maxmix_core.data.errors import InputError
from maxmix_core.support.arrays import Floats
from maxmix_core.support.wording import listed, suggestion

Function = TypeVar("Function", bound=Callable[..., Any])

_NOUNS: dict[Any, str] = {
    Any: "anything",
    bool: "True or False",
    int: "a whole number",
    float: "a number",
    str: "text",
    NoneType: "None",
    os.PathLike: "a path",
    Callable: "a function",
    Mapping: "a dictionary",
}
_REMEDIES = {
    "Network": "Make one with read_network(files) or Network.from_frames(series, stations).",
    "PooledFit": "Make one with fit_mixing(network), whose method is 'pooled'.",
    "Analysis": "Make one with Analysis(network, settings).",
    "MaxMixture": "Make one such as MaxMixture(0.5, Smith(50), Smith(200)).",
}


class _MismatchError(Exception):
    pass


def checked(function: Function) -> Function:
    """Refuse a wrong argument by name. One item stands for a list of it, and 7 for the id "7"."""
    signature = inspect.signature(function)
    title = function.__qualname__.removesuffix(".__init__")
    kinds = cache(lambda: get_type_hints(function))

    @wraps(function)
    def call(*args: Any, **keywords: Any) -> Any:
        refuse_unknown(keywords, signature.parameters, f"{title} has no option")
        try:
            bound = signature.bind(*args, **keywords)
        except TypeError as error:
            raise InputError(f"In the call of {title}: {error}.") from None
        for name, value in bound.arguments.items():
            if name in kinds():
                bound.arguments[name] = conformed(value, kinds()[name], f"In {title}, {name}")
        return function(*bound.args, **bound.kwargs)

    return cast(Function, call)


def known_keywords(function: Function, opening: str) -> Function:
    """Refuse a misspelt keyword with a suggestion, where Python would raise a TypeError."""
    known = inspect.signature(function).parameters

    @wraps(function)
    def call(*args: Any, **keywords: Any) -> Any:
        refuse_unknown(keywords, known, opening)
        return function(*args, **keywords)

    return cast(Function, call)


def conformed(value: Any, kind: Any, what: str, loosely: bool = True) -> Any:
    """`value` as an instance of the annotation `kind`; `what` names it in the message."""
    try:
        return _conformed(value, kind, loosely)
    except _MismatchError:
        remedy = _REMEDIES.get(getattr(kind, "__name__", ""), "")
        message = f"{what} must be {_noun(kind)}, not {_shown(value)}. {remedy}"
        raise InputError(message.strip()) from None


def refuse_unknown(given: Iterable[str], known: Collection[str], opening: str) -> None:
    for name in given:
        if name not in known:
            choices = f" Choose from {listed((each for each in known if each != 'self'), 12)}."
            raise InputError(f"{opening} {name!r}.{suggestion(name, known) or choices}")


def check_count(value: Any, what: str, least: int, most: int | None = None) -> None:
    whole = isinstance(value, Integral) and not isinstance(value, bool)
    if not whole or value < least or (most is not None and value > most):
        limits = f"of at least {least}" if most is None else f"from {least} to {most:,}"
        raise InputError(f"{what} must be a whole number {limits}, not {value!r}.")


def check_distances(distance: ArrayLike) -> Floats:
    distance = np.asarray(distance, dtype=float)
    if not (distance >= 0).all():
        raise InputError("A distance must be a number of at least 0.")
    return distance


def check_shapes(distance: ArrayLike, q: ArrayLike) -> None:
    try:
        np.broadcast_shapes(np.shape(distance), np.shape(q))
    except ValueError:
        raise InputError(
            f"There are {np.size(distance)} distances and {np.size(q)} levels. Give as many of "
            "each, or the distances as a column for every combination."
        ) from None


def _split(kind: Any) -> tuple[Any, tuple[Any, ...]]:
    """An annotation's origin and arguments, behind any `type` alias such as NumPy 2.5's NDArray."""
    if kind == ArrayLike:
        return ArrayLike, ()
    origin = get_origin(kind) or kind
    if hasattr(origin, "__value__"):
        return _split(origin.__value__)
    return origin, get_args(kind) or (Any, Any)


def _conformed(value: Any, kind: Any, loosely: bool) -> Any:
    origin, parts = _split(kind)
    if origin is Any or IO[bytes] in parts:  # the readers know best what a file is
        return value
    if origin is ArrayLike:
        return _numbers(value)
    if origin in (Union, UnionType):
        for loose in dict.fromkeys((False, loosely)):
            for option in parts:
                try:
                    return _conformed(value, option, loose)
                except _MismatchError:
                    pass
        raise _MismatchError
    if origin is Literal:  # the function names the choices in its own words
        return _scalar(value, str, loosely=False)
    if origin in (Iterable, Sequence):
        return _items(value, parts[0], loosely)
    if origin is Mapping and isinstance(value, Mapping):
        return {key: _conformed(item, parts[1], loosely) for key, item in value.items()}
    if origin in (bool, int, float, str):
        return _scalar(value, origin, loosely)
    if origin is np.ndarray and not loosely:
        return _numbers(value) if np.ndim(value) and isinstance(value, np.ndarray) else _refuse()
    try:
        return value if isinstance(value, origin) else _refuse()
    except TypeError:  # an annotation that cannot be checked must not stop a right call
        return value


def _scalar(value: Any, kind: type, loosely: bool) -> Any:
    if isinstance(value, np.ndarray) and not value.ndim:
        value = value.item()
    if isinstance(value, bool | np.bool_):
        return value if kind is bool else _refuse()
    if isinstance(value, Integral if kind is int else Real if kind is float else kind):
        return value
    if loosely and kind is bool and (value is None or isinstance(value, Integral)):
        return bool(value)
    if loosely and kind is str and isinstance(value, Integral | os.PathLike):
        return str(value)
    whole = isinstance(value, Real) and float(value).is_integer()
    if loosely and kind is int and (whole or (isinstance(value, str) and value.isdecimal())):
        return int(value)
    return _refuse()


def _items(value: Any, kind: Any, loosely: bool) -> Any:
    if isinstance(value, str | bytes) or not np.iterable(value):
        return [_conformed(value, kind, loosely)] if loosely else _refuse()
    if not loosely and not isinstance(value, Collection):
        raise _MismatchError  # an iterator can be read only once, so it waits for the last try
    if isinstance(value, pd.DataFrame) and kind is not str:
        raise _MismatchError
    items = [_conformed(item, kind, loosely) for item in value]
    if isinstance(value, range) and list(value) == items:
        return value
    return next((kept(items) for kept in (tuple, set, frozenset) if isinstance(value, kept)), items)


def _numbers(value: Any) -> Any:
    try:
        np.asarray(value, dtype=float)
    except (TypeError, ValueError):
        raise _MismatchError from None
    return _refuse() if value is None else value


def _refuse() -> Any:
    raise _MismatchError


def _noun(kind: Any) -> str:
    origin, parts = _split(kind)
    if origin is ArrayLike:
        return "a number or an array of numbers"
    if origin in (Union, UnionType):
        options = (part for part in parts if _split(part)[0] is not np.ndarray)
        return " or ".join(dict.fromkeys(map(_noun, options)))
    if origin is Literal:
        return f"one of {listed(map(repr, parts))}"
    if origin in (Iterable, Sequence):
        return f"a list, each item {_noun(parts[0])}"
    if origin is Mapping and parts[1] is not Any:
        return f"a dictionary, each value {_noun(parts[1])}"
    return _NOUNS.get(origin) or f"a {getattr(origin, '__name__', origin)}"


def _shown(value: Any) -> str:
    text = repr(value)
    return text if len(text) <= 60 and "\n" not in text else f"a {type(value).__name__}"
