import numpy as np
import pytest

from maxmix_core.estimation.season import seasonality
from maxmix_core.topics.data.words import describe_seasonality, season_name
from tests.helpers import dated, edited, small_network, yearly


def with_wet(months):
    network = dated(small_network(sites=3, rows=7300), months=range(1, 13))
    factor = np.where(network.series.index.month.isin(months), 30, 1)[:, None]
    return edited(network, network.series * factor)


@pytest.mark.parametrize(
    ("months", "name"), [((6, 7, 8), "June–August"), ((12, 1, 2), "December–February")]
)
def test_the_wet_months_are_suggested(months, name):
    found = seasonality(with_wet(months))
    assert found.season == months and name in describe_seasonality(found)


def test_without_a_season_none_is_suggested():
    assert seasonality(with_wet(())).season == ()
    assert seasonality(yearly(small_network(rows=40))) is None
    assert season_name({1, 3}) == "Jan, Mar"
