"""Whether direction and height earn their place: cross-validation with and without each."""

from dataclasses import dataclass
from typing import Any

import pandas as pd

from maxmix_core.data.errors import InputError
from maxmix_core.data.network import Network
from maxmix_core.prediction.cross_validation import cross_validate, error_gain
from maxmix_core.support.threads import Progress

OPTIONS = ("anisotropy", "elevation")

_ONE_SIDED = 1.645  # standard errors, in a one-sided test at 5%


@dataclass(frozen=True, eq=False)
class GeometryTrial:
    """For each option: the held-out error without and with it, and whether it is `favoured`.

    An option is favoured if its gain is beyond what chance gives, at 5%.
    """

    table: pd.DataFrame
    notes: tuple[str, ...]

    @property
    def favoured(self) -> list[str]:
        return self.table.option[self.table.favoured].tolist()

    def to_frame(self) -> pd.DataFrame:
        return self.table


def try_geometries(
    network: Network,
    options: tuple[str, ...] = OPTIONS,
    *,
    progress: Progress | None = None,
    **pooled: Any,
) -> GeometryTrial:
    """Each geometry is fitted again in every fold, without the held-out gauges."""

    def errors(**option: bool) -> pd.Series:
        folds = cross_validate(
            network, ["pooled"], options={"pooled": pooled | option}, progress=progress
        )
        return folds.to_frame().mae_pooled

    plain, rows, notes = errors(), [], []
    for option in options:
        try:
            stretched = errors(**{option: True})
        except InputError as error:
            notes.append(f"The option {option} could not be tried. {error}")
            continue
        gain, doubt = error_gain(stretched, plain)
        rows.append(
            (option, plain.mean(), stretched.mean(), gain, doubt, gain > _ONE_SIDED * doubt)
        )
    columns = ["option", "mae_without", "mae_with", "gain", "gain_error", "favoured"]
    return GeometryTrial(
        pd.DataFrame(rows, columns=columns).astype({"favoured": bool}), tuple(notes)
    )
