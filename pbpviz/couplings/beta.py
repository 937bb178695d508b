"""The beta row of Table 1."""

import math
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from pbpviz.compiled import compiled
from pbpviz.couplings.family import corner, couple, draw, log_density


class Beta(NamedTuple):
    """Both shapes are above 0."""

    a: float
    b: float

    def is_valid(self) -> bool:
        return self.a > 0 and self.b > 0


@compiled
def change_second_shape(a: float, old: float, new: float, value: float, rng: Generator) -> float:
    if new > old:
        return value * rng.beta(a + old, new - old)
    if new < old:
        return value / (value + (1.0 - value) * rng.beta(new, old - new))
    return value


@compiled
def change_one_shape(before: Beta, after: Beta, value: float, rng: Generator) -> float:
    if after.a == before.a:
        return change_second_shape(before.a, before.b, after.b, value, rng)
    # The table's two cases for the first shape are the mirror image of those for the second.
    return 1.0 - change_second_shape(before.b, before.a, after.a, 1.0 - value, rng)


@couple.register(Beta)
def couple_beta(before: Beta, after: Beta, value: float, kappa: float, rng: Generator) -> float:
    stop = Beta(*corner(before, after))
    return change_one_shape(stop, after, change_one_shape(before, stop, value, rng), rng)


@draw.register(Beta)
def draw_beta(distribution: Beta, rng: Generator) -> float:
    return rng.beta(distribution.a, distribution.b)


@log_density.register(Beta)
def log_beta(distribution: Beta, value: float) -> float:
    if not 0.0 < value < 1.0:
        return -np.inf
    a, b = distribution
    constant = math.lgamma(a + b) - math.lgamma(a) - math.lgamma(b)
    return constant + (a - 1.0) * np.log(value) + (b - 1.0) * np.log1p(-value)
