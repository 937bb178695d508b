"""The lognormal row of Table 1. It is the normal row, on the logarithm."""

from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from pbpviz.couplings.family import couple, draw, log_density
from pbpviz.couplings.normal import Normal


class Lognormal(NamedTuple):
    """The mean and sd of the logarithm. The sd is above 0."""

    mean: float
    sd: float

    def is_valid(self) -> bool:
        return self.sd > 0


@couple.register(Lognormal)
def couple_lognormal(
    before: Lognormal, after: Lognormal, value: float, kappa: float, rng: Generator
) -> float:
    old, new = Normal(before.mean, before.sd), Normal(after.mean, after.sd)
    return np.exp(couple(old, new, np.log(value), kappa, rng))


@draw.register(Lognormal)
def draw_lognormal(distribution: Lognormal, rng: Generator) -> float:
    return np.exp(draw(Normal(distribution.mean, distribution.sd), rng))


@log_density.register(Lognormal)
def log_lognormal(distribution: Lognormal, value: float) -> float:
    if not value > 0.0:
        return -np.inf
    return log_density(Normal(distribution.mean, distribution.sd), np.log(value)) - np.log(value)
