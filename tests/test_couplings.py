"""Each row of Table 1 against the two conditions of Eq. 6."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from pbpviz.couplings import Bernoulli, Normal, Poisson, couple, density_ratio
from pbpviz.couplings.product import ONE, Product, log_of, times

PAIRS = 20_000
SMALLEST_P_VALUE = 1e-4
CASES = [
    *((Normal(1.0, 2.0), Normal(-3.0, 0.7), kappa) for kappa in (0.0, 0.03, 0.5, 1.0)),
    (Normal(0.0, 1.0), Normal(5.0, 1.0), 0.5),
    (Poisson(0.4), Poisson(2.5), 0.0),
    (Poisson(0.0), Poisson(1.5), 0.0),
    (Poisson(11.0), Poisson(14.0), 0.0),
    (Poisson(20.0), Poisson(45.0), 0.0),
    (Bernoulli(0.2), Bernoulli(0.7), 0.0),
    (Bernoulli(0.95), Bernoulli(0.9), 0.0),
]


def in_scipy(distribution):
    family = {Normal: stats.norm, Poisson: stats.poisson, Bernoulli: stats.bernoulli}
    return family[type(distribution)](*distribution)


def reversibility_p_value(move, first, second, kappa):
    """Condition 1: f₁(x) g(x → y) = f₂(y) g(y → x), so pairs made either way have one law."""
    rng = np.random.default_rng(6)
    starts, ends = (in_scipy(d).rvs(PAIRS, random_state=rng).astype(float) for d in (first, second))
    forward = starts, [move(first, second, value, kappa, rng) for value in starts]
    backward = [move(second, first, value, kappa, rng) for value in ends], ends
    edges = [
        np.concatenate([[-np.inf], in_scipy(d).ppf(np.arange(1, 8) / 8) + 1e-9, [np.inf]])
        if d != Poisson(0.0)
        else [-np.inf, 0.5, np.inf]
        for d in (first, second)
    ]
    edges = [np.unique(edge) for edge in edges]
    table = np.array([np.histogram2d(*pairs, edges)[0].ravel() for pairs in (forward, backward)])
    return stats.chi2_contingency(table[:, table.sum(axis=0) > 0]).pvalue


@pytest.mark.parametrize(("first", "second", "kappa"), CASES)
def test_condition_1(first, second, kappa):
    assert reversibility_p_value(couple, first, second, kappa) > SMALLEST_P_VALUE


def keeps_value(before, after, value, kappa, rng):
    return value


def fresh_one_way(before, after, value, kappa, rng):
    """Each direction gives the right distribution, but the two do not mirror each other."""
    if after[-1] > before[-1]:
        return couple(before, after, value, kappa, rng)
    return rng.normal(*after) if isinstance(after, Normal) else rng.poisson(after.rate)


@pytest.mark.parametrize("broken", [keeps_value, fresh_one_way])
@pytest.mark.parametrize("case", [CASES[2], CASES[5]])
def test_condition_1_fails_for_a_broken_coupling(broken, case):
    assert reversibility_p_value(broken, *case) < SMALLEST_P_VALUE


@given(
    st.one_of(
        st.builds(Normal, st.floats(-100, 100), st.floats(0.01, 100)),
        st.builds(Poisson, st.floats(0.01, 100)),
        st.builds(Bernoulli, st.floats(0.01, 0.99)),
    ),
    st.floats(0, 1),
    st.integers(0, 1000),
)
def test_condition_2(distribution, kappa, seed):
    rng = np.random.default_rng(seed)
    value = float(in_scipy(distribution).rvs(random_state=rng))
    assert couple(distribution, distribution, value, kappa, rng) == pytest.approx(value, abs=1e-10)
    nearby = type(distribution)(*(parameter * (1 + 1e-12) for parameter in distribution))
    assert couple(distribution, nearby, value, kappa, rng) == pytest.approx(value, abs=1e-3)


class FixedNoise:
    def __init__(self, noise):
        self.standard_normal = lambda: noise


@given(st.floats(0.1, 5), st.floats(0.1, 5), st.floats(0, 1), st.floats(-5, 5), st.floats(-3, 3))
def test_normal_row_is_the_one_printed(sd_i, sd_p, kappa, value, noise):
    ratio = sd_p**2 / sd_i**2
    if sd_p > sd_i:
        gain, variance = np.sqrt(kappa + (1 - kappa) * ratio), kappa * (sd_p**2 - sd_i**2)
    else:
        gain = np.sqrt(kappa + (1 - kappa) / ratio) * ratio
        variance = kappa * ratio * (sd_i**2 - sd_p**2)
    moved = couple(Normal(1.0, sd_i), Normal(-2.0, sd_p), value, kappa, FixedNoise(noise))
    assert moved == pytest.approx(-2 + gain * (value - 1) + np.sqrt(variance) * noise, abs=1e-6)


@pytest.mark.parametrize(("top", "bottom", "kappa"), [c for c in CASES if c[0] != Poisson(0.0)])
@pytest.mark.parametrize("value", [0.0, 1.0])
def test_density_ratio(top, bottom, kappa, value):
    method = "logpdf" if isinstance(top, Normal) else "logpmf"
    expected = getattr(in_scipy(top), method)(value) - getattr(in_scipy(bottom), method)(value)
    assert log_of(density_ratio(top, bottom, value)) == pytest.approx(expected)


@pytest.mark.parametrize("factor", [1e-30, 1e30])
def test_a_long_product_stays_in_range(factor):
    product = ONE
    for _ in range(1000):
        product = times(product, Product(factor, 0.5))
    assert log_of(product) == pytest.approx(1000 * (np.log(factor) + 0.5))
