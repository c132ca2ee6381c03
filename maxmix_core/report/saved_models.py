"""Fitted parametric models as plain JSON, for the saved file."""

import json
import math
from collections.abc import Iterable, Mapping
from dataclasses import asdict
from typing import Any, get_args

import numpy as np
import pandas as pd

from maxmix_core.estimation.likelihood.candidates import parse_candidate
from maxmix_core.estimation.likelihood.options import LikelihoodOptions
from maxmix_core.estimation.likelihood.results import ModelComparison, ParametricFit, Status
from maxmix_core.models.mixture import MaxMixture
from maxmix_core.topics.models.choices import Fitted

_BY_PARAMETER = ("parameters", "standard_errors", "known_margin_errors")
_NUMBERS = ("log_likelihood", "clic", "dry_level")
_QQ_TYPES = {"id": str, "observed": float, "fitted": float}


def models_to_json(fitted: Iterable[Fitted]) -> bytes:
    saved = [
        {
            "fingerprint": mark,
            "options": each.options,
            "pairs": each.pairs,
            "blocks": each.blocks,
            "notes": each.data_notes,
            "qq": None if each.qq is None else each.qq.to_dict("list"),
            "fits": [vars(fit) | {"model": fit.model.to_dict()} for fit in each.fits],
        }
        for mark, each in fitted
    ]
    return json.dumps(_strict(saved), allow_nan=False).encode()


def models_from_json(content: bytes) -> list[Fitted]:
    """Every value is converted to its type, so damage shows now and not on a later page."""
    return [(str(saved["fingerprint"]), _comparison(saved)) for saved in json.loads(content)]


def _strict(value: Any) -> Any:
    """JSON has no NaN or infinity, so they are written as the text that `float` reads."""
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {name: _strict(part) for name, part in value.items()}
    if isinstance(value, list | tuple):
        return [_strict(part) for part in value]
    return str(value) if isinstance(value, float) and not math.isfinite(value) else value


def _comparison(saved: Mapping[str, Any]) -> ModelComparison:
    fits = tuple(map(_fit, saved["fits"]))
    if len({fit.block_values.shape for fit in fits}) > 1:
        raise ValueError("The fits rest on different blocks")
    qq = saved["qq"]
    return ModelComparison(
        fits=fits,
        options=asdict(LikelihoodOptions(**saved["options"])),
        pairs=int(saved["pairs"]),
        blocks=int(saved["blocks"]),
        qq=None if qq is None else pd.DataFrame(qq).astype(_QQ_TYPES),
        data_notes=tuple(map(str, saved["notes"])),
    )


def _fit(saved: Mapping[str, Any]) -> ParametricFit:
    if saved["status"] not in get_args(Status):
        raise ValueError("Unknown status")
    numbers: dict[str, Any] = {name: float(saved[name]) for name in _NUMBERS}
    for name in _BY_PARAMETER:
        numbers[name] = {key: float(value) for key, value in saved[name].items()}
    return ParametricFit(
        name=parse_candidate(saved["name"]).name,
        model=MaxMixture.from_dict(saved["model"]),
        status=saved["status"],
        block_values=np.array([float(value) for value in saved["block_values"]]),
        notes=tuple(map(str, saved["notes"])),
        **numbers,
    )
