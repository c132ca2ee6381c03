"""The mixing coefficient by both criteria, and the checklist."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import pandas as pd

from maxmix_core.analysis.topics.base import Tables, of_the_data
from maxmix_core.analysis.topics.selection import Selection, SelectionSettings
from maxmix_core.estimation.checklist import Checklist, assemble_checklist
from maxmix_core.estimation.dc.fit import DcFit, fit_dc
from maxmix_core.estimation.pooled.fit import RESAMPLES, fit_pooled, with_uncertainty
from maxmix_core.estimation.pooled.result import PooledFit
from maxmix_core.estimation.season import Seasonality, seasonality


@dataclass(frozen=True, kw_only=True)
class MixingSettings(SelectionSettings):
    lowest_level: float | None = of_the_data()
    pooled_resamples: int = of_the_data(RESAMPLES)
    pooled_seed: int = of_the_data(0)
    anisotropy: bool = of_the_data(False)
    elevation: bool = of_the_data(False)
    dc_powers: Sequence[float] = (1.0, 3.0)
    dc_check_power: float = 1.5
    dc_distance_quantile: float = 1.0
    dc_step: float = 0.01
    dc_ties: str = "average"
    dc_most_pairs: int | None = of_the_data()  # None or 0 for every pair


class Mixing(Selection):
    settings: MixingSettings

    def pooled_estimate(self) -> PooledFit:
        """The pooled fit without its interval, which takes longer."""
        return self._run(fit_pooled, self.network, resamples=0, **self._pooled_options())

    def pooled(self) -> PooledFit:
        estimate, resamples = self.pooled_estimate(), self.settings.pooled_resamples
        return self._run(with_uncertainty, estimate, resamples) if resamples else estimate

    def dc(self) -> DcFit:
        options = self._dc_options()
        share = options.pop("distance_quantile")
        fit = self._run(fit_dc, self.network, **options)
        return fit if share == 1 else fit._nearest(share)

    def checklist(self) -> Checklist:
        return assemble_checklist(self.pooled(), self._run)

    def seasonality(self) -> Seasonality | None:
        """When in the year the extremes fall, before any choice of months."""
        return self._run(seasonality, self.data)

    def estimates_table(self) -> pd.DataFrame:
        pooled = self.pooled()
        rows = [
            ("pooled", pooled.a, *(pooled.interval or (None, None))),
            ("dc", self.dc().a, None, None),
        ]
        return pd.DataFrame(rows, columns=["method", "a", "low", "high"])

    def pooled_tables(self) -> Tables:
        fit = self.pooled()
        return {
            "pooled_criterion": fit.to_frame(),
            "pooled_thetas": fit.curves_frame(),
            "pooled_match": fit.match_frame(),
        } | ({"lasting": fit.lasting_frame()} if fit.interval else {})

    def dc_tables(self, a: float | None = None) -> Tables:
        """The criterion, and each pair's θx and θy at DC's estimate or at another `a`."""
        fit = self.dc()
        theta_x, theta_y = fit.pair_thetas(a)
        pairs = fit.madograms.to_frame().assign(theta_x=theta_x, theta_y=theta_y)
        return {"dc_criterion": fit.to_frame(), "dc_pairs": pairs}

    def checklist_tables(self) -> Tables:
        checklist = self.checklist()
        return {"checklist": checklist.to_frame(), "stability": checklist.stability}

    def _pooled_options(self) -> dict[str, Any]:
        chosen = self.settings
        geometry = {"anisotropy": chosen.anisotropy, "elevation": chosen.elevation}
        return {"lowest_level": chosen.lowest_level, "seed": chosen.pooled_seed, **geometry}

    def _dc_options(self) -> dict[str, Any]:
        chosen = self.settings
        return {
            "powers": tuple(sorted(chosen.dc_powers)),
            "check_power": chosen.dc_check_power,
            "distance_quantile": chosen.dc_distance_quantile,
            "step": chosen.dc_step,
            "ties": chosen.dc_ties,
            "most_pairs": chosen.dc_most_pairs or None,
        }
