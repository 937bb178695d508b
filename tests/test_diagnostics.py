"""ESS against AR(1) series, whose true ESS is n (1 − ρ) / (1 + ρ), and when a figure counts."""

import numpy as np
import pytest
from arviz_stats.base import array_stats
from hypothesis import given
from hypothesis import strategies as st
from scipy.signal import lfilter

from pbpviz.diagnostics.ess import effective_size, paper_ess
from pbpviz.diagnostics.store import DrawStore
from pbpviz.diagnostics.summary import Status, summarise


def ar1(rho, length, chains=4):
    noise = np.random.default_rng(1).standard_normal((chains, length))
    noise[:, 0] /= np.sqrt(1 - rho**2)
    return lfilter([1], [1, -rho], noise)


def stored(chains, capacity=4096):
    store = DrawStore(len(chains), 1, capacity)
    for piece in np.array_split(chains, 7, axis=1):
        store.add(piece[..., None])
    return store.snapshot().of(0)


@pytest.mark.parametrize("estimator", ["arviz", "paper"])
@pytest.mark.parametrize("rho", [0.0, 0.5, 0.9, 0.99, 0.999])
def test_ess_stays_right_when_draws_are_thinned(rho, estimator):
    chains = ar1(rho, 1_000_000)
    draws, truth = stored(chains), chains.size * (1 - rho) / (1 + rho)
    assert draws.stride == 256
    # Three standard errors, and the 5% that Appendix L's cut-off leaves out of the sum.
    tolerance = 3 * np.sqrt(10 / min(truth, draws.kept.size)) + 0.05 * (estimator == "paper")
    assert effective_size(draws, estimator) == pytest.approx(truth, rel=tolerance)


def test_thinned_draws_alone_would_cap_a_fast_chain():
    draws = stored(ar1(0.5, 1_000_000))
    assert array_stats.ess(draws.kept) < effective_size(draws, "arviz") / 50


def test_unthinned_figures_are_arvizs_own_in_any_units():
    chains = np.exp(ar1(0.8, 2000))
    summary = summarise(stored(1e-20 * chains), 2.0, "arviz")
    assert summary.ess == pytest.approx(array_stats.ess(chains, method="bulk"))
    assert summary.rhat == pytest.approx(array_stats.rhat(chains))
    assert summary.seconds_per_100_ess == pytest.approx(200 / summary.ess)


def test_the_papers_estimator_stops_at_the_first_small_autocorrelation():
    chain = np.sin(np.arange(400) / 6) + ar1(0, 400, 1)[0] / 4  # it rises past 0.05 again and again
    centred, total = chain - chain.mean(), 0
    for lag in range(1, len(chain)):
        correlation = np.mean(centred[:-lag] * centred[lag:]) / chain.var(ddof=1)
        if correlation <= 0.05:
            break
        total += correlation
    assert paper_ess(chain[None]) == pytest.approx(len(chain) / (1 + 2 * total))


@given(st.lists(st.integers(0, 300), min_size=1, max_size=12))
def test_the_store_is_bounded_and_blind_to_slicing(lengths):
    store, values = DrawStore(1, 1, 16), np.arange(float(sum(lengths))) ** 2
    for piece in np.split(values, np.cumsum(lengths)[:-1]):
        store.add(piece[None, :, None])
    kept, means, stride = store.snapshot().of(0)
    blocks = values[: len(values) // stride * stride].reshape(-1, stride)
    assert min(8, len(values)) <= kept.shape[1] <= 16
    np.testing.assert_array_equal(kept[0], blocks[:, 0])
    np.testing.assert_allclose(means[0], blocks.mean(axis=1))


@pytest.mark.parametrize("frozen", [slice(None), slice(0, 1)])
def test_a_frozen_chain_is_stuck_and_has_no_ess(frozen):
    chains = ar1(0, 1000)
    chains[frozen] = 0.3
    summary = summarise(stored(chains), 1.0, "arviz")
    assert (summary.status, summary.ess, summary.ess_per_second) == (Status.STUCK, None, None)


@pytest.mark.parametrize(
    ("chains", "status"),
    [
        (ar1(0.5, 1000), Status.OK),
        (ar1(0.5, 1000, 1), Status.OK),
        (ar1(0.99, 1000), Status.UNRELIABLE),
        (ar1(0, 1000) * np.array([[1], [1], [1], [5]]), Status.UNRELIABLE),  # by R-hat alone
        (ar1(0, 1000, 1) + np.arange(1000) / 200, Status.UNRELIABLE),
        (ar1(0, 10), Status.TOO_SHORT),
        (np.zeros((4, 0)), Status.TOO_SHORT),
    ],
)
def test_status(chains, status):
    assert summarise(stored(chains), 1.0, "arviz").status is status
