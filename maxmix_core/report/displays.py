"""Tables worded for people, which the pages and the report share."""

import pandas as pd

from maxmix_core.figures.theme import METHOD_LABELS
from maxmix_core.prediction.cross_validation import error_summary

VERDICTS = {True: "Passed", False: "Caution", None: "Cannot tell"}
ERROR_KEY = (
    "Miss is the mean error in percentage points. Bias is above 0 where predictions run high. In "
    "band is the share of predictions within the 95% sampling band of what was observed."
)


def error_table(predictions: pd.DataFrame) -> pd.DataFrame:
    summary = error_summary(predictions)
    return pd.DataFrame(
        {
            "Method": summary.method.map(METHOD_LABELS),
            "Miss (pts)": 100 * summary.mae,
            "Bias (pts)": 100 * summary.bias,
            "In band (%)": 100 * summary.within_band,
        }
    )
