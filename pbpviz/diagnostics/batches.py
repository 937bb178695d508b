"""Batch means: rough Monte Carlo errors for many quantities at once, far cheaper than their ESS.

Arrays are (chain, draw, ...), and each later axis is kept.
"""

import numpy as np

from pbpviz.arrays import Floats

BATCHES = 32  # over all the chains


def thinned(chains: Floats, most: int) -> Floats:
    return chains[:, :: -(-chains.shape[1] // most)]


def batch_means(chains: Floats) -> Floats:
    """A row for each batch. No batch spans two chains, and the first few draws are left out."""
    count = min(-(-BATCHES // len(chains)), chains.shape[1])
    whole = chains[:, chains.shape[1] % count :]
    return whole.reshape(len(chains) * count, -1, *chains.shape[2:]).mean(axis=1)


def rough_sizes(chains: Floats) -> Floats:
    """Like an ESS, for each parameter: the lesser for its centre and its spread. 0 if constant."""
    distances = chains - np.median(chains, axis=(0, 1))
    is_far = np.abs(distances) > np.median(np.abs(distances), axis=(0, 1))
    signs = np.stack([np.sign(distances), is_far], axis=-1)
    means = batch_means(signs)
    with np.errstate(divide="ignore", invalid="ignore"):
        sizes = len(means) * signs.var(axis=(0, 1)) / means.var(axis=0, ddof=1)
    return np.nan_to_num(np.fmin(sizes[:, 0], sizes[:, 1]))
