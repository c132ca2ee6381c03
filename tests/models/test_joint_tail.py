import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from maxmix_core.data.errors import InputError
from maxmix_core.models import joint_tail
from maxmix_core.models.madogram import madogram, model_madogram
from tests.helpers import mixture

mixings = st.sampled_from([0, 1e-12, 1e-6, 1 - 1e-6, 1 - 1e-12, 1]) | st.floats(0, 1)
thetas = st.sampled_from([1, 1 + 1e-12, 2 - 1e-12, 2]) | st.floats(1, 2)
levels = st.floats(0.01, 1 - 1e-10)
powers = st.floats(0.1, 10)


def test_conditional_probability_matches_mpmath(reference):
    table = reference("conditional_probability.csv")
    found = joint_tail.conditional_probability(table.q, table.a, table.theta_x, table.theta_y)
    np.testing.assert_allclose(found, table.probability, rtol=1e-7)


def test_madogram_matches_mpmath(reference):
    table = reference("madogram.csv")
    found = madogram(table.power, table.a, table.theta_x, table.theta_y)
    np.testing.assert_allclose(found, table.madogram, rtol=0, atol=1e-9)


@given(levels, mixings, thetas, thetas)
def test_probability_lies_between_independence_and_certainty(q, a, theta_x, theta_y):
    assert (1 - q) * (1 - 1e-9) <= joint_tail.conditional_probability(q, a, theta_x, theta_y) <= 1


@given(levels, mixings, powers)
def test_complete_dependence_and_independence(q, a, power):
    assert joint_tail.conditional_probability(q, a, 1, 1) == pytest.approx(1, rel=1e-9)
    assert joint_tail.conditional_probability(q, a, 2, 2) == pytest.approx(1 - q, rel=1e-9)
    assert madogram(power, a, 1, 1) == pytest.approx(0, abs=1e-9)
    assert madogram(power, a, 2, 2) == pytest.approx(power / (power + 1) / (power + 2), abs=1e-9)


@given(powers, thetas, thetas)
def test_madogram_is_continuous_at_both_ends(power, theta_x, theta_y):
    max_stable = power * (theta_x - 1) / ((power + 1) * (power + theta_x))
    assert madogram(power, 1, theta_x, np.nan) == pytest.approx(max_stable, abs=1e-12)
    assert madogram(power, 1 - 1e-10, theta_x, theta_y) == pytest.approx(max_stable, abs=1e-8)
    inverted = madogram(power, 0, np.nan, theta_y)
    assert madogram(power, 1e-10, theta_x, theta_y) == pytest.approx(inverted, abs=1e-8)


@given(mixings, thetas, st.floats(1.5, 2))
def test_chi_tends_to_the_lasting_share(a, theta_x, theta_y):
    assert joint_tail.chi(1 - 1e-12, a, theta_x, theta_y) == pytest.approx(
        a * (2 - theta_x), abs=1e-5
    )


@given(levels, thetas)
def test_chi_bar_of_an_inverted_process_is_constant(u, theta_y):
    chi_bar = 2 * np.log1p(-u) / np.log(joint_tail.joint_exceedance(u, 0, np.nan, theta_y)) - 1
    assert chi_bar == pytest.approx(2 / theta_y - 1, abs=1e-6)


@pytest.mark.parametrize("q", [0, 1, 97, np.nan])
def test_a_level_outside_the_unit_interval_is_refused(q):
    with pytest.raises(InputError, match="between 0 and 1"):
        joint_tail.conditional_probability(q, 0.5, 1.5, 1.5)


@pytest.mark.parametrize("power", [0.5, 1, 3])
def test_quadrature_agrees_with_the_closed_form(power):
    distance = np.array([0.1, 1, 5])
    expected = madogram(power, 0.5, *mixture().theta(distance))
    np.testing.assert_allclose(model_madogram(mixture(), power, distance), expected, atol=1e-5)
