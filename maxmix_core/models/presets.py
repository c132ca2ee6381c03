"""The models of the paper's simulation study, its rainfall fit and its figures."""

from dataclasses import dataclass

from maxmix_core.models.families import BrownResnick, ExtremalT, Family, Smith, Teg
from maxmix_core.models.mixture import MaxMixture


@dataclass(frozen=True)
class Preset:
    """A choice of X and Y, with the side of a square of sites that suits it and a usual `a`."""

    x: Family
    y: Family
    extent: float
    description: str
    a: float = 0.5

    def mixture(self, a: float | None = None) -> MaxMixture:
        return MaxMixture(self.a if a is None else a, self.x, self.y)


_MADOGRAM_X = Teg(0.2, 0.25)

PRESETS: dict[str, Preset] = {
    "M1": Preset(Teg(0.1, 0.2), Teg(0.7, 0.9), 2.0, "The paper's first simulation study"),
    "M2": Preset(
        BrownResnick(0.1, 2), ExtremalT(1.5, 2), 5.0, "The paper's second simulation study"
    ),
    "Mb": Preset(
        Teg(93.16, 166.92),
        Smith(971.65),
        1000.0,
        "The paper's best fit to East Australian rainfall, in km",
        a=0.27,
    ),
    "fields": Preset(
        ExtremalT(1, 1), BrownResnick(1.5, 2), 5.0, "The paper's figure of five fields"
    ),
    "fields_extremal_t": Preset(
        ExtremalT(1, 1), ExtremalT(1.5, 2), 5.0, "The fields in the paper's appendix, top row"
    ),
    "fields_brown_resnick": Preset(
        BrownResnick(1, 2),
        BrownResnick(1.5, 2),
        5.0,
        "The fields in the paper's appendix, bottom row",
    ),
    "madogram_teg": Preset(
        _MADOGRAM_X, Teg(0.4, 0.5), 2.0, "The paper's madogram figure, left panel"
    ),
    "madogram_extremal_t": Preset(
        _MADOGRAM_X, ExtremalT(0.6, 1), 2.0, "The paper's madogram figure, middle panel"
    ),
    # Its caption gives the semivariogram h², so the variogram is 2h².
    "madogram_brown_resnick": Preset(
        _MADOGRAM_X, BrownResnick(0.5**0.5, 2), 2.0, "The paper's madogram figure, right panel"
    ),
}
