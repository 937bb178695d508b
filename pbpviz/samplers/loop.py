"""The loop that every sampler runs in.

A sampler is a NamedTuple of all that a chain must remember, with its current `State` in the field
`state`. Nothing else survives between calls of `advance`, so slicing a run cannot change it.
"""

from typing import Any

from numpy.random import Generator

from pbpviz.arrays import Floats
from pbpviz.compiled import generic
from pbpviz.samplers.interface import derive


@generic
def update(sampler: Any, model: Any, index: int, adapting: bool, rng: Generator) -> float:
    """Make update number `index`, and return the share of its proposals that were accepted."""
    raise NotImplementedError


def advance(
    sampler: Any,
    model: Any,
    first: int,
    warmup: int,
    draws: Floats,
    acceptance: Floats,
    rng: Generator,
) -> None:
    """Fill each row of `draws` with θ after one more update, the first being number `first`."""
    if first == 0:
        derive(model, sampler.state)
    theta = sampler.state.theta
    for row in range(len(draws)):
        index = first + row
        acceptance[row] = update(sampler, model, index, index < warmup, rng)
        for k in range(len(theta)):
            draws[row, k] = theta[k]
