"""Draws kept in bounded memory, however many arrive.

When the store fills, it drops every other draw and doubles its stride. Thinned draws alone would
cap a fast chain's ESS at their own number, so the store also keeps the mean of each block of
`stride` draws. Those means still know how precise the whole chain's average is.
"""

from typing import NamedTuple

import numpy as np

from pbpviz.arrays import Floats


class Draws(NamedTuple):
    """Arrays are (chain, block, parameter), or (chain, block) for one parameter."""

    kept: Floats  # the first draw of each block
    block_means: Floats
    stride: int

    def of(self, parameter: int) -> "Draws":
        return Draws(self.kept[..., parameter], self.block_means[..., parameter], self.stride)


class DrawStore:
    def __init__(self, chains: int, parameters: int, capacity: int) -> None:
        """`capacity`, an even number, is the most draws that are kept of each chain."""
        self._kept = np.zeros((chains, capacity, parameters))
        self._sums = np.zeros((chains, capacity, parameters))
        self._stride = 1
        self.count = 0

    def add(self, draws: Floats) -> None:
        """Take the next draws of all chains, as (chain, draw, parameter)."""
        while self.count + draws.shape[1] > self._stride * self._kept.shape[1]:
            self._halve()
        block, offset = divmod(self.count, self._stride)
        self.count += draws.shape[1]
        if offset:  # the last block is still open
            filling, draws = np.split(draws, [self._stride - offset], axis=1)
            self._sums[:, block] += filling.sum(axis=1)
            block += 1
        starts = np.arange(0, draws.shape[1], self._stride)
        if len(starts):
            self._kept[:, block : block + len(starts)] = draws[:, starts]
            self._sums[:, block : block + len(starts)] = np.add.reduceat(draws, starts, axis=1)

    def snapshot(self, first: int | None = None) -> Draws:
        """A copy of the complete blocks, of all the draws or of the first so many."""
        blocks = (self.count if first is None else first) // self._stride
        means = self._sums[:, :blocks] / self._stride
        return Draws(self._kept[:, :blocks].copy(), means, self._stride)

    def _halve(self) -> None:
        half = self._kept.shape[1] // 2
        self._kept[:, :half] = self._kept[:, ::2]
        self._sums[:, :half] = self._sums[:, ::2] + self._sums[:, 1::2]
        self._sums[:, half:] = 0.0
        self._stride *= 2
