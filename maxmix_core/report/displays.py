"""Tables worded for people, which the pages and the report share."""

import pandas as pd

from maxmix_core.figures.theme import METHOD_LABELS
from maxmix_core.prediction.cross_validation import error_summary

VERDICTS = {True: "Passed", False: "Caution", None: "Cannot tell"}


def error_table(predictions: pd.DataFrame) -> pd.DataFrame:
    summary = error_summary(predictions)
    return pd.DataFrame(
        {
            "Method": summary.method.map(METHOD_LABELS),
            "Mean miss (points)": 100 * summary.mae,
            "Too high by (points)": 100 * summary.bias,
            "Inside the band (%)": 100 * summary.within_band,
        }
    )
