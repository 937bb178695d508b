"""The gamma row of Table 1."""

import math
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from pbpviz.couplings.family import couple, draw, log_density


class Gamma(NamedTuple):
    """The shape and the rate are above 0."""

    shape: float
    rate: float

    def is_valid(self) -> bool:
        return self.shape > 0 and self.rate > 0


@couple.register(Gamma)
def couple_gamma(before: Gamma, after: Gamma, value: float, kappa: float, rng: Generator) -> float:
    if after.shape > before.shape:
        value += draw(Gamma(after.shape - before.shape, before.rate), rng)
    elif after.shape < before.shape:
        value *= rng.beta(after.shape, before.shape - after.shape)
    return value * (before.rate / after.rate)


@draw.register(Gamma)
def draw_gamma(distribution: Gamma, rng: Generator) -> float:
    return rng.standard_gamma(distribution.shape) / distribution.rate


@log_density.register(Gamma)
def log_gamma(distribution: Gamma, value: float) -> float:
    if not 0.0 < value < np.inf:
        return -np.inf
    shape, rate = distribution
    return shape * np.log(rate * value) - np.log(value) - rate * value - math.lgamma(shape)
