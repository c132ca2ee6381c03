"""The figure of docs/accuracy.csv."""

from pathlib import Path

import pandas as pd
from matplotlib.figure import Figure

from maxmix_core.drawing import theme

PANELS = {
    "No dry days": ["No dry days", "Other mixtures, no dry days"],
    "65% dry days": ["65% dry days", "Other mixtures, 65% dry days"],
    "With gaps, or storms of three days": [
        "65% dry days, 20% of station-years missing",
        "65% dry days, each day three times",
    ],
    "45 maxima": ["45 maxima"],
}


def draw(table: pd.DataFrame, path: Path) -> None:
    figure = Figure((11, 5.2), layout="constrained")
    grid = figure.subplots(2, len(PANELS), sharex=True, sharey="row", height_ratios=[2, 1])
    for (title, cases), top, bottom in zip(PANELS.items(), *grid, strict=True):
        top.plot([0, 1], [0, 1], "--", color=theme.TRUTH, label="Truth")
        bottom.axhline(90, linestyle=":", color=theme.OBSERVED)
        for _, line in table[table.case.isin(cases)].groupby(["case", "model"]):
            top.plot(
                line.true_a, line.pooled_mean, "o-", color=theme.POOLED, ms=3, lw=1, label="Pooled"
            )
            top.plot(
                line.true_a, line.dc_mean, "D-", color=theme.DC, ms=3, lw=1, label="DC (paper)"
            )
            bottom.plot(line.true_a, 100 * line.coverage, "o", color=theme.POOLED, ms=4, alpha=0.6)
        top.set_title(title, fontsize=11)
        bottom.set(xlabel="True a", ylim=(80, 101), xticks=[0, 0.25, 0.5, 0.75, 1])
    grid[0, 0].set_ylabel("Mean estimate")
    grid[1, 0].set_ylabel("Interval holds\nthe true a (%)")
    grid[0, -1].legend(frameon=False)
    figure.suptitle("Simulated data: one line a model", fontsize=10, color=theme.OBSERVED)
    figure.savefig(path, dpi=100)
