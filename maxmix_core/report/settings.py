"""The choices that decide an analysis's numbers. The dashboard, report and script share them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields
from typing import Any

from maxmix_core.data.network import Network
from maxmix_core.data.screening import usable

DATA_BOUND = (
    "months",
    "years",
    "excluded",
    "min_completeness",
    "chi_threshold",
    "lowest_level",
    "held_out",
    "trial_a",
    "what_if_",
)
"""Settings whose names start like this belong to one data set, and are dropped with it."""


@dataclass(frozen=True)
class Settings:
    """None leaves a choice to the data. The names are keys of the saved file: never rename one."""

    months: Sequence[int] | None = None
    years: Sequence[int] | None = None  # first and last
    excluded: Sequence[str] = ()
    min_completeness: float = 0.0
    chi_threshold: float | None = None
    lowest_level: float | None = None
    dc_powers: Sequence[float] = (1.0, 3.0)
    dc_check_power: float = 1.5
    dc_distance_quantile: float = 1.0
    dc_step: float = 0.01
    dc_ties: str = "average"
    held_out: Sequence[str] | None = None

    @classmethod
    def from_mapping(cls, values: Mapping[str, Any]) -> "Settings":
        """Pick these settings out of a mapping that may hold others too."""
        return cls(**{item.name: values[item.name] for item in fields(cls) if item.name in values})

    def selection(self) -> tuple[Any, ...]:
        """Whatever decides which rows and stations are used."""
        return (self.months, self.years, self.excluded, self.min_completeness)

    def select_options(self, network: Network) -> dict[str, Any]:
        """Keywords of `Network.select`, for the choices that were made."""
        options: dict[str, Any] = {}
        if self.months:
            options["months"] = sorted(self.months)
        if self.years:
            options["years"] = range(self.years[0], self.years[1] + 1)
        if self.excluded:
            options["stations"] = [name for name in network.ids if name not in self.excluded]
        if self.min_completeness:
            options["min_completeness"] = self.min_completeness
        return options

    def apply(self, network: Network) -> Network:
        return usable(network.select(**self.select_options(network)))

    def dc_options(self) -> dict[str, Any]:
        """Keywords of `fit_mixing` for the method "dc"."""
        return {
            "powers": tuple(sorted(self.dc_powers)),
            "check_power": self.dc_check_power,
            "distance_quantile": self.dc_distance_quantile,
            "step": self.dc_step,
            "ties": self.dc_ties,
        }

    def pooled_options(self) -> dict[str, Any]:
        """Keywords of `fit_mixing` for the method "pooled"."""
        return {"lowest_level": self.lowest_level}
