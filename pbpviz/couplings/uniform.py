"""The uniform row of Table 1."""

from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from pbpviz.couplings.family import couple, draw, log_density


class Uniform(NamedTuple):
    """The low end is below the high one."""

    low: float
    high: float

    def is_valid(self) -> bool:
        return self.low < self.high


@couple.register(Uniform)
def couple_uniform(
    before: Uniform, after: Uniform, value: float, kappa: float, rng: Generator
) -> float:
    return after.low + (value - before.low) / (before.high - before.low) * (after.high - after.low)


@draw.register(Uniform)
def draw_uniform(distribution: Uniform, rng: Generator) -> float:
    return distribution.low + (distribution.high - distribution.low) * rng.random()


@log_density.register(Uniform)
def log_uniform(distribution: Uniform, value: float) -> float:
    low, high = distribution
    return -np.log(high - low) if low <= value <= high else -np.inf
