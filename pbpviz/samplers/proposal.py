"""The random walk on all parameters at once (Eq. 8), and its adaptation (Appendix C)."""

import math
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from pbpviz.arrays import Floats
from pbpviz.compiled import compiled
from pbpviz.samplers.metropolis import tuned

FIRST_JUMP = 0.3
REFIT_EVERY = 100
# The paper's whole warm-up. A longer one is thinned to fit, so that memory stays bounded.
HISTORY_ROWS = 10_000


class RandomWalk(NamedTuple):
    jump: Floats  # j, in an array of one so that kernels can change it
    cholesky: Floats  # B of Eq. G3, a square root of Σ
    scales: Floats  # a first guess at each parameter's posterior sd
    history: Floats  # the warm-up's draws, one in every `stride`
    stride: int
    mean: Floats  # working space


def new_random_walk(scales: Floats, warmup: int) -> RandomWalk:
    stride = max(1, math.ceil(warmup / HISTORY_ROWS))
    history = np.zeros((math.ceil(warmup / stride), len(scales)))
    return RandomWalk(
        np.array([FIRST_JUMP]), np.diag(scales), scales, history, stride, np.zeros(len(scales))
    )


@compiled
def propose(walk: RandomWalk, theta: Floats, proposed: Floats, rng: Generator) -> None:
    """Eq. 8: proposed ~ N(θ, j² Σ)."""
    for row in range(len(theta)):
        proposed[row] = theta[row]
    for column in range(len(theta)):
        push = walk.jump[0] * rng.standard_normal()
        for row in range(column, len(theta)):
            proposed[row] += walk.cholesky[row, column] * push


@compiled
def adapt(walk: RandomWalk, theta: Floats, accepted: bool, index: int) -> None:
    """Learn from warm-up update number `index`, which ended at `theta`."""
    walk.jump[0] = tuned(walk.jump[0], accepted)
    if index % walk.stride == 0:
        row = index // walk.stride
        for k in range(len(theta)):
            walk.history[row, k] = theta[k]
        if (row + 1) % REFIT_EVERY == 0:
            fit_covariance(walk, (row + 1) // 2, row + 1)
            factorise(walk.cholesky)


@compiled
def fit_covariance(walk: RandomWalk, first: int, last: int) -> None:
    """Eq. C1 on these rows of the history, written to the lower triangle of `walk.cholesky`."""
    history, mean, count = walk.history, walk.mean, last - first
    for m in range(len(mean)):
        mean[m] = 0.0
        for row in range(first, last):
            mean[m] += history[row, m] / count
        for n in range(m + 1):
            total = 0.0
            for row in range(first, last):
                total += (history[row, m] - mean[m]) * (history[row, n] - mean[n])
            walk.cholesky[m, n] = total / (count - 1)
        # A window with few accepted moves has a singular covariance, which would trap the walk
        # in a plane. This ridge fades as the window grows.
        walk.cholesky[m, m] += 0.1 * walk.scales[m] ** 2 / count + 1e-10 * walk.cholesky[m, m]


@compiled
def factorise(matrix: Floats) -> None:
    """Cholesky's factorisation, in place: NumPy's would allocate, which kernels may not."""
    for row in range(len(matrix)):
        for column in range(row + 1):
            rest = matrix[row, column]
            for k in range(column):
                rest -= matrix[row, k] * matrix[column, k]
            matrix[row, column] = np.sqrt(rest) if row == column else rest / matrix[column, column]
