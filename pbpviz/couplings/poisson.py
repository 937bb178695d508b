"""The Poisson row of Table 1."""

from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from pbpviz.arrays import Floats
from pbpviz.compiled import allocating, inlined
from pbpviz.couplings.family import couple, density_ratio, recall
from pbpviz.couplings.product import ONE, Product

# Up to this many events, handling each in turn is quicker than the library's draws.
FEW_EVENTS = 12


class Poisson(NamedTuple):
    rate: float


@allocating
def draw_many_events(rate: float, rng: Generator) -> float:
    return float(rng.poisson(rate))


@inlined
def draw_poisson(rate: float, rng: Generator) -> float:
    if rate > FEW_EVENTS:
        return draw_many_events(rate, rng)
    events, time = 0.0, rng.standard_exponential()
    while time < rate:
        events += 1.0
        time += rng.standard_exponential()
    return events


@couple.register(Poisson)
def couple_poisson(
    before: Poisson, after: Poisson, value: float, kappa: float, rng: Generator
) -> float:
    if after.rate >= before.rate:
        return value + draw_poisson(after.rate - before.rate, rng)  # Eq. 4: add the extra events
    survival = after.rate / before.rate  # Eq. 5: keep each event with this probability
    if value > FEW_EVENTS:
        return float(rng.binomial(int(value), survival))
    kept = 0.0
    for _ in range(int(value)):
        kept += rng.random() < survival
    return kept


@density_ratio.register(Poisson)
def poisson_ratio(top: Poisson, bottom: Poisson, value: float) -> Product:
    if top.rate == bottom.rate:
        return ONE
    log_odds = value * np.log(top.rate / bottom.rate) if value > 0.0 else 0.0
    return Product(1.0, log_odds + bottom.rate - top.rate)


@recall.register(Poisson)
def recall_poisson(like: Poisson, table: Floats, row: int) -> Poisson:
    return Poisson(table[row, 0])
