"""The Bernoulli row of Table 1."""

from typing import NamedTuple

from numpy.random import Generator

from pbpviz.arrays import Floats
from pbpviz.compiled import inlined
from pbpviz.couplings.family import couple, density_ratio, recall
from pbpviz.couplings.product import Product


class Bernoulli(NamedTuple):
    chance: float


@inlined
def probability(distribution: Bernoulli, value: float) -> float:
    # Arithmetic, not `if`: the processor cannot predict a branch on a coin toss.
    return value * distribution.chance + (1.0 - value) * (1.0 - distribution.chance)


@couple.register(Bernoulli)
def couple_bernoulli(
    before: Bernoulli, after: Bernoulli, value: float, kappa: float, rng: Generator
) -> float:
    # Both cases of Table 1 at once: a value that has become less likely survives in proportion.
    flips = rng.random() * probability(before, value) >= probability(after, value)
    return abs(value - flips)


@density_ratio.register(Bernoulli)
def bernoulli_ratio(top: Bernoulli, bottom: Bernoulli, value: float) -> Product:
    return Product(probability(top, value) / probability(bottom, value), 0.0)


@recall.register(Bernoulli)
def recall_bernoulli(like: Bernoulli, table: Floats, row: int) -> Bernoulli:
    return Bernoulli(table[row, 0])
