"""A fitted parametric model, and several of them side by side."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from maxmix_core.data.checks import checked
from maxmix_core.data.errors import InputError
from maxmix_core.data.margins import wet_only
from maxmix_core.data.network import Network
from maxmix_core.estimation.intervals import Z
from maxmix_core.estimation.likelihood.candidates import parse_candidate
from maxmix_core.models.mixture import MaxMixture
from maxmix_core.support.arrays import Floats
from maxmix_core.support.displayed import Displayed
from maxmix_core.support.wording import listed

Status = Literal["ok", "on a bound", "singular", "not converged"]

_ORDER = (
    "range_x",
    "radius_x",
    "smooth_x",
    "dof_x",
    "a",
    "range_y",
    "radius_y",
    "smooth_y",
    "dof_y",
)


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class ParametricFit(Displayed):
    """One model fitted by pairwise likelihood.

    Attributes
    ----------
    parameters
        The estimates: `a` for a mixture, then `range_x`, `radius_x`, `range_y` and so on.
    standard_errors
        Sandwich errors that allow for the margins being estimated. NaN unless `status` is "ok".
    known_margin_errors
        The usual sandwich errors, which treat the margins as known and are often too small. For
        comparing with the paper and other software.
    clic
        Lower is better. NaN when the fit did not converge.
    status
        "ok", "on a bound", "singular" or "not converged"; `notes` explain.
    block_values
        Each block of days' effect on the log-likelihood, centred: the noise in CLIC.

    Examples
    --------
    >>> network = mm.simulate_network(mm.MaxMixture(0.5, mm.Smith(80), mm.Smith(50)), 8, 2000)
    >>> list(mm.compare_models(network, "smith").best.parameters)
    ['range_x']
    """

    name: str
    model: MaxMixture
    parameters: Mapping[str, float]
    standard_errors: Mapping[str, float]
    known_margin_errors: Mapping[str, float]
    log_likelihood: float
    clic: float
    status: Status
    block_values: Floats
    notes: tuple[str, ...]
    dry_level: float = 0.0

    def __repr__(self) -> str:
        return f"<{self.name} fit, {self.status}: {self.model.describe()}>"

    @property
    def converged(self) -> bool:
        return self.status != "not converged"

    @property
    def title(self) -> str:
        """For tables: "Mb (TEG + inverted Smith)"."""
        return parse_candidate(self.name).title

    @property
    def short_name(self) -> str:
        """For sentences and legends: "Mb", or "Brown–Resnick"."""
        return parse_candidate(self.name).short_name

    @property
    def interval(self) -> tuple[float, float] | None:
        """A 95% interval for a, formed on the logit scale; None where a has no standard error."""
        a, error = self.model.a, self.standard_errors.get("a", np.nan)
        if np.isnan(error):
            return None
        reach = min(Z * error / (a * (1 - a)), 50.0)
        low, high = (float(a / (a + (1 - a) * np.exp(side))) for side in (reach, -reach))
        return low, high

    @checked
    def conditional_probability(self, distance: ArrayLike, q: ArrayLike) -> Floats:
        """The chance that a site this far away exceeds its q-quantile when a gauge does."""
        return self.model.conditional_probability(distance, q) * wet_only(q, self.dry_level)

    def to_frame(self) -> pd.DataFrame:
        """One row a parameter."""
        columns = {
            "estimate": self.parameters,
            "standard_error": self.standard_errors,
            "known_margin_error": self.known_margin_errors,
        }
        return pd.DataFrame(columns).rename_axis("parameter").reset_index()


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class ModelComparison(Displayed):
    """Models fitted to the same data with the same settings.

    Attributes
    ----------
    fits
        In the order they were asked for.
    options
        The keywords of `compare_models` that were used.
    pairs, blocks
        How many pairs of stations entered, and how many blocks of days the errors rest on.
    qq
        With GEV margins, observed and fitted quantiles at each station.
    data_notes
        The warnings that concern all fits; `notes` adds those about each fit and the ranking.

    Examples
    --------
    >>> network = mm.simulate_network(mm.MaxMixture(0.5, mm.Smith(80), mm.Smith(50)), 8, 2000)
    >>> mm.compare_models(network, ["Md", "Me"])["Me"].title
    'Me (Inverted Smith)'
    """

    fits: tuple[ParametricFit, ...]
    options: Mapping[str, Any]
    pairs: int
    blocks: int
    qq: pd.DataFrame | None
    data_notes: tuple[str, ...]
    network: Network | None = None

    def __repr__(self) -> str:
        best = self.best.name if self.best else "none"
        return f"<comparison of {listed(fit.name for fit in self.fits)}; best: {best}>"

    def __getitem__(self, name: str) -> ParametricFit:
        for fit in self.fits:
            if fit.name.lower() == str(name).lower():
                return fit
        names = listed(fit.name for fit in self.fits)
        raise InputError(f"The model {name!r} was not fitted. Choose from {names}.")

    @property
    def threshold(self) -> float:
        """The level that was used; 0 is no censoring."""
        return float(self.options["threshold"])

    @property
    def best(self) -> ParametricFit | None:
        """The fit with the lowest CLIC, or None if none converged."""
        ranked = [fit for fit in self.fits if fit.converged]
        return min(ranked, key=lambda fit: fit.clic, default=None)

    def difference(self, fit: ParametricFit) -> tuple[float, float]:
        """How far its CLIC is above the best, and the standard error of that."""
        best = self.best
        if best is None or not fit.converged:
            return np.nan, np.nan
        if fit is best:
            return 0.0, np.nan
        return fit.clic - best.clic, 2 * float(np.linalg.norm(fit.block_values - best.block_values))

    @property
    def rivals(self) -> tuple[ParametricFit, ...]:
        """The other fits that the data cannot tell from the best."""
        gaps = ((fit, *self.difference(fit)) for fit in self.fits)
        # Two models that collapse to the same one differ by almost nothing, with almost no error.
        return tuple(fit for fit, gap, error in gaps if gap < 2 * error + 2)

    @property
    def notes(self) -> tuple[str, ...]:
        notes = [*self.data_notes, *(note for fit in self.fits for note in fit.notes)]
        if self.best and self.rivals:
            notes.append(
                f"{self.best.short_name} is not clearly better than "
                f"{listed(fit.short_name for fit in self.rivals)}: the difference in CLIC is "
                "within two standard errors."
            )
        return tuple(dict.fromkeys(notes))

    @property
    def parameter_names(self) -> list[str]:
        """Those that any fit has, in the order of the paper's table."""
        return [name for name in _ORDER if any(name in fit.parameters for fit in self.fits)]

    def to_frame(self) -> pd.DataFrame:
        """One row a model; each parameter's standard error is in the column after it."""
        rows = []
        for fit in self.fits:
            row: dict[str, Any] = {
                "model": fit.name,
                "description": parse_candidate(fit.name).label,
            }
            for name in self.parameter_names:
                row[name] = fit.parameters.get(name, np.nan)
                row[f"{name}_error"] = fit.standard_errors.get(name, np.nan)
            gap, error = self.difference(fit)
            row |= {"log_likelihood": fit.log_likelihood, "clic": fit.clic}
            rows.append(row | {"difference": gap, "difference_error": error, "status": fit.status})
        return pd.DataFrame(rows)

    def to_table(self) -> pd.DataFrame:
        """The paper's table, as text for people: estimates with their errors in brackets."""
        rows = []
        for fit in self.fits:
            row = {"Model": fit.title}
            for name in self.parameter_names:
                cell = _with_error(fit.parameters.get(name), fit.standard_errors.get(name))
                row[parameter_label(name)] = cell
            gap, error = self.difference(fit)
            row["CLIC"] = f"{fit.clic:,.0f}" if fit.converged else "–"
            row["Above best"] = "best" if fit is self.best else _with_error(round(gap, 0), error)
            rows.append(row | {"Status": fit.status})
        return pd.DataFrame(rows)


def parameter_label(name: str) -> str:
    """For people: "X range" for "range_x"."""
    parameter, _, role = name.partition("_")
    return f"{role.upper()} {parameter}".strip()


def _with_error(value: float | None, error: float | None) -> str:
    if value is None or np.isnan(value):
        return "–"
    if error is None or np.isnan(error):
        return _rounded(value, 3)
    return f"{_rounded(value, 3)} ({_rounded(error, 2)})"


def _rounded(value: float, digits: int) -> str:
    return f"{value:,.0f}" if abs(value) >= 10**digits - 0.5 else f"{value:.{digits}g}"
