"""The choices that all fits of one comparison share."""

from dataclasses import dataclass
from numbers import Real
from typing import Any, Literal, get_args

from maxmix_core.data.errors import InputError
from maxmix_core.models.correlation import Correlation
from maxmix_core.models.families import Overlap
from maxmix_core.support.wording import listed

Margins = Literal["ranks", "gev"]
Censoring = Literal["site", "pair"]

DAILY_THRESHOLD = 0.9  # the paper's


@dataclass(frozen=True)
class LikelihoodOptions:
    """See `compare_models`."""

    threshold: float
    max_distance: float | None = None
    margins: Margins = "ranks"
    censoring: Censoring = "site"
    correlation: Correlation = "exponential"
    overlap: Overlap = "exact"

    def __post_init__(self) -> None:
        if not (_is_number(self.threshold) and 0 <= self.threshold < 1):
            raise InputError(
                "The threshold is a quantile level below 1, such as 0.9, or 0 for no censoring; "
                f"not {self.threshold!r}."
            )
        if self.max_distance is not None and not (
            _is_number(self.max_distance) and self.max_distance > 0
        ):
            raise InputError(f"The distance cut-off must be above 0, not {self.max_distance!r}.")
        choices = {
            "margins": Margins,
            "censoring": Censoring,
            "correlation": Correlation,
            "overlap": Overlap,
        }
        for name, allowed in choices.items():
            if getattr(self, name) not in get_args(allowed):
                raise InputError(
                    f"The setting '{name}' cannot be {getattr(self, name)!r}. Choose from "
                    f"{listed(get_args(allowed))}."
                )


def _is_number(value: Any) -> bool:
    return isinstance(value, Real) and not isinstance(value, bool)
