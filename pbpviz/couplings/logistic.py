"""The logistic row of Table 1."""

from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from pbpviz.couplings.family import couple, draw, log_density


class Logistic(NamedTuple):
    """The scale is above 0."""

    mean: float
    scale: float

    def is_valid(self) -> bool:
        return self.scale > 0


@couple.register(Logistic)
def couple_logistic(
    before: Logistic, after: Logistic, value: float, kappa: float, rng: Generator
) -> float:
    # The table subtracts the new mean, by mistake.
    return after.mean + (value - before.mean) * after.scale / before.scale


@draw.register(Logistic)
def draw_logistic(distribution: Logistic, rng: Generator) -> float:
    return rng.logistic(distribution.mean, distribution.scale)


@log_density.register(Logistic)
def log_logistic(distribution: Logistic, value: float) -> float:
    distance = abs(value - distribution.mean) / distribution.scale
    return -distance - 2.0 * np.log1p(np.exp(-distance)) - np.log(distribution.scale)
