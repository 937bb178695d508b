"""The exponential row of Table 1."""

from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from pbpviz.couplings.family import couple, draw, log_density


class Exponential(NamedTuple):
    """The rate is above 0."""

    rate: float

    def is_valid(self) -> bool:
        return self.rate > 0


@couple.register(Exponential)
def couple_exponential(
    before: Exponential, after: Exponential, value: float, kappa: float, rng: Generator
) -> float:
    if after.rate > before.rate:
        # An extra event may come first. The table prints "later", by mistake.
        return min(value, rng.standard_exponential() / (after.rate - before.rate))
    if rng.random() < after.rate / before.rate:
        return value
    return value + draw(after, rng)  # the event is struck out, and the wait goes on


@draw.register(Exponential)
def draw_exponential(distribution: Exponential, rng: Generator) -> float:
    return rng.standard_exponential() / distribution.rate


@log_density.register(Exponential)
def log_exponential(distribution: Exponential, value: float) -> float:
    return np.log(distribution.rate) - distribution.rate * value if value >= 0.0 else -np.inf
