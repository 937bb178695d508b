"""Effective sample size and R-hat. Arrays are (chain, draw)."""

from typing import Any, Literal

import numpy as np

from pbpviz.arrays import Floats
from pbpviz.diagnostics.store import Draws

Estimator = Literal["arviz", "paper"]
PAPER_CUTOFF = 0.05


def arviz() -> Any:
    # The import takes over a second, which the first page need not wait for.
    from arviz_stats.base import array_stats

    return array_stats


def effective_size(draws: Draws, estimator: Estimator) -> float:
    """The ESS of all the draws that were made, not only of those that were kept."""
    kept, means = (
        _standardised(draws.kept, draws.kept),
        _standardised(draws.block_means, draws.kept),
    )
    if estimator == "paper":
        return paper_ess(means) / means.var()
    bulk = float(arviz().ess(kept, method="bulk"))
    if draws.stride == 1:
        return bulk
    # Thinning raised the variance of the average by this factor: about 1 for a slow chain, and up
    # to the stride for a fast one.
    return bulk * _variance_of_average(kept) / _variance_of_average(means)


def _standardised(values: Floats, like: Floats) -> Floats:
    # ArviZ takes any range under 1e-15 for a constant, whatever the parameter's units.
    return (values - like.mean()) / like.std()


def _variance_of_average(chains: Floats) -> float:
    return float(chains.var() / arviz().ess(chains, method="mean"))


def paper_ess(chains: Floats) -> float:
    """Appendix L's estimator, added up over the chains."""
    length = chains.shape[1]
    # Eq. L1 divides each lag by its own number of pairs, and Eq. L2 by one less than the length.
    correlations = arviz().autocorr(chains)[:, 1:] * (length - 1) / np.arange(length - 1, 0, -1)
    before_cutoff = np.logical_and.accumulate(correlations > PAPER_CUTOFF, axis=1)  # Eq. L4
    return float(np.sum(length / (1 + 2 * np.sum(correlations * before_cutoff, axis=1))))  # Eq. L3


def rhat(chains: Floats) -> float:
    """Rank-normalised split R-hat. A lone chain's two halves stand in for two chains."""
    if len(chains) == 1:
        chains = chains[0, : chains.shape[1] // 2 * 2].reshape(2, -1)
    with np.errstate(divide="ignore", invalid="ignore"):
        return float(arviz().rhat(chains))


def autocorrelation(chains: Floats) -> Floats:
    """At each lag from 0, averaged over the chains."""
    covariances = arviz().autocov(chains).mean(axis=0)
    return covariances / covariances[0]
