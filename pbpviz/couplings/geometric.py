"""The geometric row of Table 1."""

from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from pbpviz.couplings.family import couple, draw, is_count, log_density, log_power


class Geometric(NamedTuple):
    """The failures before the first success, whose chance is above 0 and at most 1."""

    chance: float

    def is_valid(self) -> bool:
        return 0 < self.chance <= 1


@couple.register(Geometric)
def couple_geometric(
    before: Geometric, after: Geometric, value: float, kappa: float, rng: Generator
) -> float:
    if after.chance > before.chance:  # one of the failures may turn into a success
        extra = Geometric((after.chance - before.chance) / (1.0 - before.chance))
        return min(value, draw(extra, rng))
    if rng.random() < after.chance / before.chance:
        return value
    return value + 1.0 + draw(after, rng)  # the success turns into a failure


@draw.register(Geometric)
def draw_geometric(distribution: Geometric, rng: Generator) -> float:
    return rng.geometric(distribution.chance) - 1.0


@log_density.register(Geometric)
def log_geometric(distribution: Geometric, value: float) -> float:
    if not is_count(value):
        return -np.inf
    return np.log(distribution.chance) + log_power(1.0 - distribution.chance, value)
