import numpy as np
import pandas as pd
import pytest

from maxmix_core.data.times import block_labels, rows_per_year

DAYS = pd.date_range("1980-01-01", "2009-12-31")


def test_blocks_are_consecutive_and_never_span_two_seasons():
    summers = DAYS[DAYS.month.isin(range(4, 10))]
    spans = summers.to_series().groupby(block_labels(summers)).agg(np.ptp)
    assert set(spans.dt.days + 1) == {30, 31}


def test_each_year_of_maxima_is_a_block():
    assert block_labels(pd.date_range("1970", periods=45, freq="YS")).tolist() == list(range(45))


@pytest.mark.parametrize(
    ("index", "expected"),
    [
        (DAYS, 365.25),
        (DAYS[DAYS.month.isin(range(4, 10))], 183),
        (DAYS[DAYS.month.isin([12, 1, 2])], 90.25),
        (DAYS[DAYS.day == 1], 12),
        (pd.Index(range(1950, 1990), name="year"), 1),
        (pd.Index(range(100), name="replicate"), None),
    ],
)
def test_rows_a_year_count_the_season(index, expected):
    assert rows_per_year(index) == expected
