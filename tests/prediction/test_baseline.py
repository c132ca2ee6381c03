import numpy as np
import pytest

from maxmix_core import load_sample
from maxmix_core.estimation.exceedances import count_exceedances
from maxmix_core.prediction.baseline import Baseline


@pytest.mark.parametrize("asked", [[150.0, 400.0], [1.0], [1.0, 150.0, 3000.0]])
def test_it_is_the_mean_of_the_pairs_in_a_window_that_doubles_until_it_holds_one(asked):
    network, levels = load_sample(), np.array([0.9, 0.99])
    observed = count_exceedances(network, levels).conditional
    expected = []
    for distance in asked:
        gap, width = np.abs(network.pairs.distance - distance), 10
        while not (gap <= width).any():
            width *= 2
        expected.append(observed[gap <= width].mean(axis=0))
    predicted = Baseline(network).conditional_probability(np.array(asked)[:, None], levels)
    np.testing.assert_allclose(predicted, expected)
