"""What every result offers to a person: a figure, a short summary, and a form for notebooks."""

from types import ModuleType
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from plotly.graph_objects import Figure


class Displayed:
    """The only place where an import goes up the package, and only once it is needed."""

    def plot(self, kind: str | None = None) -> "Figure":
        """The dashboard's figure for this result, as a Plotly figure.

        Parameters
        ----------
        kind
            Which of the result's figures; by default the main one. A wrong name lists them.
        """
        return _display().plot(self, kind)

    def __str__(self) -> str:
        return _display().as_text(self)

    def __repr__(self) -> str:
        return str(self)

    def _repr_html_(self) -> str:
        return _display().as_html(self)


def _display() -> ModuleType:
    from maxmix_core.report import display

    return display
